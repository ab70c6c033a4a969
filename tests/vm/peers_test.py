"""Software that this project did not write reads the virtual drive, and gets the same values."""

import pytest
from benches import KERNEL_MCTP, rig_slot
from lab import Lab
from runs import Run

# Network 1, the endpoint's ID, and the controller's.
ENDPOINT = "mctp:1,9:1"
UNSAFE_AT_START = 2**64 - 1
READ, ESTABLISH_CONTEXT = 0, 1
UNSAFE_SHUTDOWN = 8
# After a cut the endpoint has forgotten its ID, and gets it again when it is next used.
GIVE_ID = {"oob": "controller-health"}


def cut_twice(rig: Lab, slot: dict[str, object]) -> Run:
    """An unsafe cut while running, and one after an ISH command has woken the media."""
    case = rig.case(
        ["pel.oob-bit"],
        {"power": "off"},
        {"power": "on"},
        {"shutdown": "normal"},
        {"await": "shutdown-complete"},
        {"oob": {"command": "firmware-slot-log", "ish": True}},
        {"power": "off"},
        {"power": "on"},
        GIVE_ID,
    )
    run = rig.run(slot, case)
    run.assert_clean("pel.oob-bit")
    return run


def number_at(page: bytes, offset: int, length: int) -> int:
    return int.from_bytes(page[offset : offset + length], "little")


@pytest.mark.slow(15)
def test_nvme_cli_reads_the_same_pages_over_kernel_mctp(rig: Lab) -> None:
    """From NVMe-MI 1.2 on a log is served only with RAE, which only `get-log` can set."""
    rig.plug(management="kernel-mctp", unsafe_shutdowns=str(UNSAFE_AT_START), old_events=0)
    run = cut_twice(rig, rig_slot(management=KERNEL_MCTP))
    counters, log = run.events("counters")[-1], run.events("log")[-1]
    get_log = f"nvme get-log {ENDPOINT} --rae --raw-binary --log-id"

    identify = rig.bytes_of(f"nvme id-ctrl {ENDPOINT} --raw-binary")
    smart = rig.bytes_of(f"{get_log} 0x02 --log-len 512")
    events = rig.bytes_of(f"{get_log} 0x0d --lsp {ESTABLISH_CONTEXT} --log-len 4096")

    assert identify == bytes.fromhex(run.events("identity")[0]["identify"])
    assert number_at(smart, 112, 16) == int(counters["power_cycles"])
    assert number_at(smart, 144, 16) == int(counters["unsafe_shutdowns"]) == UNSAFE_AT_START + 2
    assert (number_at(events, 4, 4), number_at(events, 8, 8)) == (log["events"], log["bytes"])
    entries = run.events("log-entry")
    assert len(entries) == 2
    assert all(bytes.fromhex(entry["information"]) in events for entry in entries)


@pytest.mark.slow(15)
def test_nvme_cli_decodes_the_same_values_from_an_nvme_mi_1_1_drive(rig: Lab) -> None:
    rig.plug(management="kernel-mctp", revision="1.4", unsafe_shutdowns="41", old_events=0)
    case = rig.case(["pel.count-matches"], {"power": "off"}, {"power": "on"}, GIVE_ID)
    run = rig.run(rig_slot(management=KERNEL_MCTP, declares=None), case)
    run.assert_clean("pel.count-matches")
    counters, log = run.events("counters")[-1], run.events("log")[-1]
    event_log = f"nvme persistent-event-log {ENDPOINT} --action"

    smart = rig.json_of(f"nvme smart-log {ENDPOINT} -o json")
    events = rig.json_of(f"{event_log} {ESTABLISH_CONTEXT} >&2; {event_log} {READ} -o json")

    assert int(smart["power_cycles"]) == int(counters["power_cycles"])
    assert int(smart["unsafe_shutdowns"]) == int(counters["unsafe_shutdowns"]) == 42
    assert (events["total_num_of_events"], events["total_log_len"]) == (log["events"], log["bytes"])
    codes = [event.get("nss_hw_err_code") for event in events["list_of_event_entries"]]
    assert codes.count(UNSAFE_SHUTDOWN) == len(run.events("log-entry")) == 1


@pytest.mark.slow(10)
def test_inspect_shows_the_causes_through_the_kernels_driver(rig: Lab) -> None:
    rig.plug("interrupts", unsafe_shutdowns=str(UNSAFE_AT_START), old_events=0)
    cut_twice(rig, rig_slot())

    shown = rig.json_of("load_nvme; lastgasp inspect /dev/nvme0 --json")

    events = shown["event_log"]["unsafe_shutdowns"]
    causes = {int(event["count"]): event["out_of_band"] for event in events}
    assert causes == {UNSAFE_AT_START + 1: False, UNSAFE_AT_START + 2: True}
    left_out = {rule["name"] for rule in shown["rules"] if not rule["applies"]}
    assert left_out == {rule["name"] for rule in shown["rules"] if rule["name"].startswith("ocp.")}
