"""How fast the virtual bench runs, and how time and memory grow with a run's length."""

import os
import shutil
from collections.abc import Iterator
from statistics import mean, median

from figures import Figure, count, megabytes, per_second, seconds
from runs import EXIT_DRIVE_FAILED
from workshop import NS_PER_S, Cost, Workshop, first_slot, require

CYCLES = 10_000
FAILED = (EXIT_DRIVE_FAILED,)
PEAK_LIMIT_BYTES = 64e6
PAGE_LIMIT_BYTES = 5e6

# Each has one power cycle. The drive's fault fails the last, so the reports have findings to bound.
SOAK_CASES = [
    "smart/cut-while-running",
    "smart/cut-after-shutdown[kind=normal]",
    "smart/cut-during-shutdown[kind=abrupt]",
    "ish/wakes-media[kind=normal]",
]
SOAK_BENCH = {"slots": [{"name": "model", "virtual": {"faults": ["pel.oob-bit"]}}]}


def _explore(shop: Workshop, cycles: int) -> tuple[Cost, int, float]:
    """Also gives the power cycles made, and the simulated seconds."""
    out = shop.folder / "explored"
    cpu = max(os.sched_getaffinity(0))
    # Whether it finds something is for the tests to say.
    cost = shop.lastgasp("explore", "--cycles", cycles, "--out", out, codes=(0, *FAILED), cpu=cpu)
    slot = first_slot(out / "explore.json")
    shutil.rmtree(out)
    require(slot["power_cycles"] >= cycles, f"explore made {slot['power_cycles']} power cycles")
    return cost, slot["power_cycles"], slot["rig_time_ns"] / NS_PER_S


def explore_speed(shop: Workshop) -> Iterator[Figure]:
    """`explore` on one core, against its own wall time"""
    trials = [_explore(shop, shop.scaled(CYCLES)) for _ in range(3)]
    wall_s = median(cost.wall_s for cost, _, _ in trials)
    _, cycles, simulated_s = trials[0]
    yield Figure("Simulated time", seconds, simulated_s, wall_s, at_least=3000)
    yield Figure("Power cycles", per_second, cycles / wall_s)


def _soak(shop: Workshop, cycles: int) -> tuple[dict[str, Cost], dict[str, int]]:
    """The cost of `run` and of `judge`, and the sizes of two files."""
    rounds = max(1, cycles // len(SOAK_CASES))
    campaign = shop.write("soak", {"cases": SOAK_CASES, "repeat": rounds})
    bench = shop.write("bench", SOAK_BENCH)
    ran, judged = shop.folder / "ran", shop.folder / "judged"
    costs = {
        "run": shop.lastgasp("run", campaign, "--bench", bench, "--out", ran, codes=FAILED),
        "judge": shop.lastgasp("judge", ran, "--out", judged, codes=FAILED),
    }
    made = first_slot(judged / "results.json")["power_cycles"]
    require(made == rounds * len(SOAK_CASES) + 1, f"the soak made {made} power cycles")
    sizes = {name: (ran / name).stat().st_size for name in ("report.html", "model/timeline.jsonl")}
    shutil.rmtree(ran)
    shutil.rmtree(judged)
    return costs, sizes


def _compare(command: str, long: Cost, short: list[Cost]) -> Iterator[Figure]:
    wall_s = mean(cost.wall_s for cost in short)
    peak = mean(cost.peak_bytes for cost in short)
    yield Figure(f"{command}: time", seconds, long.wall_s, wall_s, at_most=11)
    name = f"{command}: peak memory"
    yield Figure(name, megabytes, long.peak_bytes, peak, at_most=1.2, under=PEAK_LIMIT_BYTES)


def tenfold(shop: Workshop) -> Iterator[Figure]:
    """a long run, against a tenth of it just before and just after"""
    cycles = shop.scaled(CYCLES)
    lengths = (cycles, 10 * cycles, cycles)
    yield Figure("Power cycles", count, 10 * cycles, cycles)

    before, long, after = (_explore(shop, length)[0] for length in lengths)
    yield from _compare("explore", long, [before, after])

    (first, short_sizes), (soak, sizes), (last, _) = (_soak(shop, length) for length in lengths)
    for command, cost in soak.items():
        yield from _compare(command, cost, [first[command], last[command]])
    for name, size in sizes.items():
        limit = PAGE_LIMIT_BYTES if name == "report.html" else None
        yield Figure(os.path.basename(name), megabytes, size, short_sizes[name], under=limit)
