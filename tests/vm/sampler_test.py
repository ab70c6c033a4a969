"""CSTS is read without a pause, by a thread that can have a processor to itself."""

import shlex

import pytest
from benches import MANAGEMENT, SLOT_LOCK, power_by_command, rig_slot
from conftest import Guests
from lab import Lab, wait_until
from machines import Machine

READS = 200
# Fields of /proc/PID/stat, from 1.
PRIORITY_AND_POLICY = "40,41"
SCHED_OTHER = 0
SCHED_FIFO = 1


def await_more_reads(rig: Lab) -> None:
    enough = rig.guest.rig.traffic()["csts-reads"] + READS
    wait_until(lambda: rig.guest.rig.traffic()["csts-reads"] >= enough)


@pytest.mark.parametrize("management", MANAGEMENT)
def test_sampling_goes_on_while_an_i2c_transfer_blocks(rig: Lab, management: str) -> None:
    rig.plug("adapter-stalled", management)
    job, out = rig.start(rig_slot(management=MANAGEMENT[management]), "shutdown/idle[kind=normal]")
    wait_until(lambda: rig.guest.rig.traffic()["transfer-waiting"])

    await_more_reads(rig)

    rig.guest.rig.ask("wires")
    rig.finish(job, out).assert_clean("shutdown.completes")


def test_sampling_goes_on_while_a_power_command_blocks(rig: Lab) -> None:
    rig.plug()
    began, go_on = rig.folder / "began", rig.folder / "go-on"
    cut = shlex.join(power_by_command()["off"])
    off = ["sh", "-c", f'touch "$0"; until [ -e "$1" ]; do sleep 0.1; done; {cut}']
    power = power_by_command(off=[*off, str(began), str(go_on)])
    job, out = rig.start(rig_slot(power=power, management=None), "shutdown/idle[kind=normal]")
    wait_until(began.exists)

    await_more_reads(rig)

    go_on.touch()
    rig.finish(job, out).assert_clean("shutdown.completes")


@pytest.mark.slow(15)
def test_the_sampler_alone_gets_the_processor_and_the_priority(guests: Guests) -> None:
    rig = guests.lab("pinned", Machine.RIG, cpus=2)
    rig.plug()
    rig.guest.must("keep_interrupts_on_cpu_0")
    slot = rig_slot(sampler={"cpu": 1, "priority": 50})
    case = rig.case([], {"pln": "assert"}, {"wait": "600s"})
    job, out = rig.start(slot, "smart/cut-while-running", case)
    wait_until(lambda: rig.guest.rig.state()["pln"])

    threads = rig.guest.must(
        f"for task in /proc/$(cat {SLOT_LOCK})/task/*; do echo "
        "$(sed -n 's/Cpus_allowed_list://p' $task/status) "
        f"$(cut -d ' ' -f {PRIORITY_AND_POLICY} $task/stat); done"
    ).splitlines()

    rig.guest.signal(job, "INT")
    run = rig.finish(job, out)
    assert threads.count(f"1 50 {SCHED_FIFO}") == 1, threads
    assert threads.count(f"0 0 {SCHED_OTHER}") == len(threads) - 1 > 0, threads
    assert "smart/cut-while-running" in run.cases("pass")
    (end,) = run.events("run-end")
    assert 0 < end["sampling.median_ns"] <= end["sampling.p99_ns"] <= end["sampling.worst_ns"]


def test_a_priority_is_refused_on_a_host_with_one_processor(rig: Lab) -> None:
    rig.plug()
    rig.run(rig_slot(sampler={"priority": 50}), "shutdown/idle").assert_rig_error("would starve")
