"""The rate of the write load, on a controller and in memory."""

import json
import subprocess
from collections.abc import Iterator
from statistics import median

from benches import qemu_slot
from figures import Figure, gigabytes_per_second, per_second
from full_rig import SHUTDOWN
from lab import Lab
from machines import Machine
from workshop import NS_PER_S, PROBES, PROGRAM_TIMEOUT_S, Workshop, require

# The 16 MiB that a load uses, in blocks of 4 KiB.
BLOCKS = 4096
ROUNDS = 10

FIO = (
    "fio --name=reference --filename=/dev/nvme0n1 --direct=1 --ioengine=libaio --iodepth=32"
    f" --rw=randwrite --bs=4k --size={BLOCKS * 4}k --verify=crc32c --verify_fatal=1"
    " --verify_state_save=0 --output-format=json"
)


def _fio_s(lab: Lab, rounds: int) -> tuple[float, float]:
    """The seconds that fio takes to write a block, and to verify one."""
    (job,) = lab.json_of(f"load_nvme; {FIO} --loops={rounds}")["jobs"]
    for way in ("write", "read"):
        require(job[way]["total_ios"] == rounds * BLOCKS, f"fio did not {way} every block")
    write_s, read_s = (job[way]["runtime"] / 1e3 / (rounds * BLOCKS) for way in ("write", "read"))
    return write_s, read_s


def _load_s(lab: Lab, rounds: int) -> tuple[float, float]:
    """The same for the harness."""
    steps = [{"load": {"writes": BLOCKS, "depth": 32, "bytes": 4096}}, "read-back"]
    loads = {"repeat": {"times": rounds, "steps": steps}}
    case = lab.case(["shutdown.completes"], loads, *SHUTDOWN)
    scratch = {"namespace": 1, "first_block": 0, "blocks": BLOCKS}
    run = lab.run({**qemu_slot(), "scratch": scratch}, case)
    run.assert_clean()
    begins, ends, readings = map(run.events, ("load-begin", "load-end", "read-back"))
    written = sum(end["acknowledged"] for end in ends)
    require(written == rounds * BLOCKS and len(readings) == rounds, "a load did not finish")
    require(not any(reading["acknowledged_bad"] for reading in readings), "a write was lost")

    write_ns = sum(end["when"][1] - begin["when"][0] for begin, end in zip(begins, ends))
    read_ns = sum(reading["when"][1] - end["when"][1] for end, reading in zip(ends, readings))
    read = sum(reading["intact"] for reading in readings)
    return write_ns / NS_PER_S / written, read_ns / NS_PER_S / read


def against_fio(shop: Workshop) -> Iterator[Figure]:
    """4 KiB random writes at depth 32 on QEMU's controller, against fio with verification"""
    with shop.guest(Machine.IOMMU) as lab:
        theirs = _fio_s(lab, shop.scaled(ROUNDS))
        ours = _load_s(lab, shop.scaled(ROUNDS))
    for name, our_s, their_s in zip(("Blocks written", "Blocks read back"), ours, theirs):
        yield Figure(name, per_second, 1 / our_s, 1 / their_s, at_least=2)


def against_memcpy(_: Workshop) -> Iterator[Figure]:
    """stamping and checking on one core, against memcpy of the same bytes"""
    printed = subprocess.check_output([PROBES / "stamp_rate"], timeout=PROGRAM_TIMEOUT_S)
    trials = [json.loads(line) for line in printed.splitlines()]
    for block_bytes in (4096, 512):
        alike = [trial for trial in trials if trial["block_bytes"] == block_bytes]
        copy_rate = median(trial["memcpy"] for trial in alike)
        for job in ("stamping", "checking"):
            name = f"{job.capitalize()} blocks of {block_bytes} bytes"
            rate = median(trial[job] for trial in alike)
            yield Figure(name, gigabytes_per_second, rate, copy_rate, at_least=0.5)
