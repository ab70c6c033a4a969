"""Usage: capture_in_wireshark.py LASTGASP ROOT. Has the tshark in ROOT decode a run's capture."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

ISH = 0x04
COMMANDS = """
steps:
  - oob: {opcode: 0xc1, nsid: 1, cdw2: 2, cdw3: 3, cdw10: 10, cdw11: 11, cdw12: 12, cdw13: 13,
          cdw14: 14, cdw15: 15, data: c0ffee11, bytes: 256}
  - oob: {mi_opcode: 0x05, nmd0: 8, nmd1: 16}
  - oob: {command: set-feature, id: 6, value: 1}
  - oob: {command: log, id: 2, offset: 128, bytes: 64}
  - oob: self-test
  - oob: firmware-download
  - oob: format
  - oob: {command: firmware-commit, action: activate-current}
"""
# The timeline's key for each field that tshark shows of an Admin request.
ADMIN_FIELDS = {"opcode": "opcode", "flags": "flags", "sqe1": "nsid", "sqe2": "cdw2",
                "sqe3": "cdw3", "doff": "data_offset", "dlen": "data_length", "sqe10": "word0",
                "sqe11": "word1", "sqe12": "cdw12", "sqe13": "cdw13", "sqe14": "cdw14",
                "sqe15": "cdw15"}


def decode(root: str, capture: bytes) -> list[dict[str, dict[str, str]]]:
    """Each packet's fields by their names."""
    command = ["chroot", root, "tshark", "-n", "-r", "-", "-T", "pdml"]
    pdml = subprocess.run(command, input=capture, capture_output=True, check=True, timeout=300)
    return [
        {field.get("name", ""): field.attrib for field in packet.iter()}
        for packet in ElementTree.fromstring(pdml.stdout).iter("packet")
    ]


def main() -> None:
    program, root = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "commands.yaml").write_text(COMMANDS, encoding="utf-8")
        subprocess.run([program, "run", "full", f"{folder}/commands.yaml",
                        "--out", f"{folder}/out"], check=True, stdout=subprocess.DEVNULL)
        (capture_path,) = Path(folder).glob("out/*/mctp.pcap")
        capture = capture_path.read_bytes()
        with open(capture_path.with_name("timeline.jsonl"), encoding="utf-8") as timeline:
            events = [json.loads(line) for line in timeline]

    packets = decode(root, capture)
    assert len(packets) == sum(event["event"] == "packet" for event in events)
    assert all("mctp" in packet and "_ws.malformed" not in packet for packet in packets)

    messages = [packet for packet in packets if "nvme-mi" in packet]
    mics = [message["nvme-mi.mic"]["showname"] for message in messages]
    assert mics and all("[correct]" in mic for mic in mics), mics

    arrived = {e["id"] for e in events if e["event"] == "oob-sent" and e["acknowledged"]}
    sent = [e["flags"] for e in events
            if e["event"] == "oob-request" and e["type"] == "admin" and e["id"] in arrived]
    seen = [int(m["nvme-mi.admin.flags"]["value"], 16) for m in messages
            if "nvme-mi.admin.flags" in m]
    with_ish = sum(flags & ISH != 0 for flags in seen)
    assert seen == sent, (seen, sent)
    assert 0 < with_ish < len(seen)

    requests = [e for e in events
                if e["event"] == "oob-request" and e["type"] == "admin" and e["id"] in arrived]
    decoded = [m for m in messages if "nvme-mi.admin.flags" in m]
    for request, message in zip(requests, decoded, strict=True):
        for field, key in ADMIN_FIELDS.items():
            shown = int(message[f"nvme-mi.admin.{field}"]["show"], 0)
            assert shown == request.get(key, 0), (field, shown, request)
    assert {0x09, 0x10, 0x11, 0x14, 0x80, 0xC1} <= {request["opcode"] for request in requests}
    (vendor,) = [m for m in decoded if int(m["nvme-mi.admin.opcode"]["show"], 0) == 0xC1]
    assert vendor["nvme-mi.admin.data"]["value"] == "c0ffee11" + "00" * 252

    # The check of the MIC can fail: spoil the last byte of the last NVMe-MI message.
    ends = int(messages[-1]["frame.number"]["show"])
    offset = 24 + sum(16 + int(packet["frame.cap_len"]["show"]) for packet in packets[:ends])
    spoiled = capture[: offset - 1] + bytes([capture[offset - 1] ^ 1])
    assert "[correct]" not in decode(root, spoiled)[-1]["nvme-mi.mic"]["showname"]

    print(f"tshark read {len(packets)} packets and {len(messages)} NVMe-MI messages with good "
          f"MICs; {with_ish} of {len(seen)} Admin requests have ISH set, as in the timeline")


if __name__ == "__main__":
    main()
