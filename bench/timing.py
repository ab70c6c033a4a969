"""How finely the harness sees time on the guest's full rig, and whether its bounds are true."""

import shlex
from collections.abc import Iterator
from statistics import median, quantiles

from benches import DRIVE, Yaml, power_by_command
from figures import Figure, count, seconds
from full_rig import SAMPLER_CPU, SAMPLER_PRIORITY, SHUTDOWN, full_rig, pinned_slot
from lab import Lab
from runs import Run
from workshop import NS_PER_S, PROBES, Workshop, require

GAP_ROUNDS = 4
BARE_LOOP_S = 5
LOAD_S = 10
SHUTDOWNS = 1000
QUICK_DRIVE = {**DRIVE, "shutdown_time": "20ms", "jitter": "50%", "event_log": "none"}
GAPS = {"median_ns": "Median", "p99_ns": "99th percentile", "worst_ns": "Worst"}

LONG_READ: Yaml = {"command": "identify", "bytes": 4096}
# The relay is switched by a command, and its `off` comes while a response is on the bus.
TRAFFIC = [
    {"repeat": {"times": 40, "steps": [{"oob": LONG_READ}]}},
    {"oob": {**LONG_READ, "wait": False}},
    {"await": "oob-sent"},
    {"power": "off"},
    {"power": "on"},
]


def _bare_loop(lab: Lab, duration_s: int) -> Yaml:
    like_the_sampler = f"taskset -c {SAMPLER_CPU} chrt -f {SAMPLER_PRIORITY}"
    loop = f"{like_the_sampler} {PROBES}/bare_loop $drive/resource0 {duration_s}"
    gaps: Yaml = lab.json_of(f"echo 1 >$drive/enable; {loop}; echo 0 >$drive/enable")
    return gaps


def _disturbed_bare_loop(lab: Lab, duration_s: int) -> Yaml:
    """Shows what the emulator alone adds when the other processor works the relay."""
    relay = shlex.quote(f"while :; do {shlex.join(power_by_command()['on'])}; done")
    job = lab.guest.start(f"exec taskset -c 0 sh -c {relay}")
    gaps = _bare_loop(lab, duration_s)
    lab.guest.signal(job, "TERM")
    lab.guest.finish(job)
    return gaps


def _busy_s(run: Run) -> float:
    """For how long an out-of-band exchange or a relay command was in flight."""
    began = {event["id"]: event["when"][0] for event in run.events("oob-request")}
    spans: list[tuple[int, ...]]
    spans = [(began[event["id"]], event["ended"][1]) for event in run.events("oob-response")]
    spans += [tuple(event["when"]) for event in run.events("line") if event["wire"] == "main-power"]
    busy_ns = reached_ns = 0
    for first_ns, last_ns in sorted(spans):
        busy_ns += max(0, last_ns - max(first_ns, reached_ns))
        reached_ns = max(reached_ns, last_ns)
    return busy_ns / NS_PER_S


def sampling_gap(shop: Workshop) -> Iterator[Figure]:
    """the gap between CSTS reads under SMBus and relay traffic, against a bare loop"""
    with full_rig(shop, DRIVE) as lab:
        bare = _bare_loop(lab, shop.scaled(BARE_LOOP_S))
        case = lab.case(["oob.normal-operation"], *TRAFFIC)
        slot = pinned_slot(power=power_by_command())
        run = lab.run(slot, case, repeat=shop.scaled(GAP_ROUNDS))
        run.assert_clean("oob.normal-operation")
        disturbed = _disturbed_bare_loop(lab, shop.scaled(BARE_LOOP_S))
    for key, name in GAPS.items():
        gap_s, bare_s = (gaps[key] / NS_PER_S for gaps in (run.slot["sampling"], bare))
        yield Figure(name, seconds, gap_s, bare_s, at_most=2 if key == "p99_ns" else None)
    gap_s, bare_s = (gaps["p99_ns"] / NS_PER_S for gaps in (disturbed, bare))
    yield Figure("Bare loop beside relay commands: 99th", seconds, gap_s, bare_s)
    whole_s = run.slot["duration_ns"] / NS_PER_S
    yield Figure("Time with traffic in flight, of the run's", seconds, _busy_s(run), whole_s)


def gap_under_load(shop: Workshop) -> Iterator[Figure]:
    """the gap between CSTS reads under an endless load of 4 KiB writes, against a bare loop"""
    load = {"writes": "endless", "area": "all", "depth": 256, "queues": 4}
    scratch = {"namespace": 1, "first_block": 0, "blocks": 262144}
    # The other wires bring waits, whose reads of CSTS would thin out those under the load.
    wires = dict.fromkeys(("management", "aux_power", "pln", "perst", "pla", "power_sense"))
    slot = pinned_slot(declares=None, scratch=scratch, slack=None, **wires)
    with full_rig(shop, {**DRIVE, "io_time": "1us", "event_log": "none"}) as lab:
        bare = _bare_loop(lab, shop.scaled(BARE_LOOP_S))
        wait = {"wait": f"{shop.scaled(LOAD_S)}s"}
        case = lab.case(["shutdown.completes"], {"load": load}, wait, *SHUTDOWN)
        run = lab.run(slot, case)
        run.assert_clean("shutdown.completes")
        idle = lab.run(slot, lab.case(["shutdown.completes"], *SHUTDOWN))
    for key, name in GAPS.items():
        gap_s, bare_s = (gaps[key] / NS_PER_S for gaps in (run.slot["sampling"], bare))
        yield Figure(name, seconds, gap_s, bare_s, at_most=4 if key == "p99_ns" else None)
    yield Figure("Blocks written", count, run.slot["data"]["blocks_written"])
    reads = run.slot["sampling"]["reads"]
    loaded = reads - idle.slot["sampling"]["reads"]
    yield Figure("Reads that the load adds, of the run's", count, loaded, reads)


def shutdown_error(shop: Workshop) -> Iterator[Figure]:
    """measured shutdown times in the guest, against the drive's own record"""
    shutdowns = shop.scaled(SHUTDOWNS)
    with full_rig(shop, QUICK_DRIVE) as lab:
        case = lab.case(["shutdown.completes"], *SHUTDOWN)
        run = lab.run(pinned_slot(declares=None), case, repeat=shutdowns)
        run.assert_clean("shutdown.completes")
        # The first is that of the control cycle, which belongs to no case.
        true_ns = lab.guest.rig.shutdown_times_ns()[1:]
    bounds = [
        (took["least_ns"], took["most_ns"])
        for case_result in run.slot["cases"]
        for took in case_result["measurements"]
        if took["quantity"] == "shutdown"
    ]
    require(
        len(bounds) == len(true_ns) == shutdowns,
        f"of {shutdowns} shutdowns, the drive made {len(true_ns)} and {len(bounds)} were measured",
    )

    inside = sum(least <= true <= most for (least, most), true in zip(bounds, true_ns))
    yield Figure("True times inside their bounds", count, inside, shutdowns, at_least=1)
    widths = [(most - least) / NS_PER_S for least, most in bounds]
    yield Figure("Width of the bounds: median", seconds, median(widths))
    if shutdowns >= 100:
        yield Figure("Width of the bounds: 99th percentile", seconds, quantiles(widths, n=100)[-1])
    yield Figure("Width of the bounds: widest", seconds, max(widths))
