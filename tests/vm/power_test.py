"""The ways of cutting power, and of getting the drive back."""

import shlex

import pytest
from benches import Yaml, power_by_command, rig_slot
from lab import Lab

CUTS = ("smart/cut-while-running", "smart/cut-after-shutdown")
COUNTING_RULES = ("smart.counts-unsafe", "smart.spares-safe")


@pytest.mark.slow(10)
def test_an_external_command_cycles_the_power(rig: Lab) -> None:
    rig.plug()

    run = rig.run(rig_slot(power=power_by_command(), power_sense=None), *CUTS)

    run.assert_clean(*COUNTING_RULES)
    assert run.slot["power_cycles"] == rig.guest.rig.state()["cuts"]
    assert {event["evidence"] for event in run.events("power")} == {"link"}


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"off": ["false"]}, "exited with code 1"),
        ({"off": ["sleep", "600"], "timeout": "5s"}, "did not end within"),
    ],
    ids=["fails", "hangs"],
)
def test_a_power_command_that_goes_wrong_is_a_rig_error(
    rig: Lab, changes: Yaml, complaint: str
) -> None:
    rig.plug()
    run = rig.run(rig_slot(power=power_by_command(**changes)), *CUTS)
    run.assert_rig_error("main power", complaint)
    rig.assert_left_safe()


def test_taking_the_lines_and_leaving_them_moves_no_pin(rig: Lab) -> None:
    rig.plug()
    logged = len(rig.guest.rig.log.read_text())

    rig.run(rig_slot(), "shutdown/idle").assert_clean("shutdown.completes")

    changes = [line.split()[1:] for line in rig.guest.rig.log.read_text()[logged:].splitlines()]
    # Only the control cycle that starts every run.
    moves = [words for words in changes if words[0] != "shutdown"]
    assert moves == [["power", "0"], ["power", "1"]]


@pytest.mark.slow(15)
def test_a_drive_on_a_hot_plug_slot_leaves_and_is_taken_back(rig: Lab) -> None:
    rig.plug("hot-plug")
    rig.guest.must("busybox dmesg -c")

    run = rig.run(rig_slot(), *CUTS)

    run.assert_clean(*COUNTING_RULES)
    arrivals = rig.guest.must("busybox dmesg").count("class 0x010802")
    assert arrivals == run.slot["power_cycles"] == rig.guest.rig.state()["cuts"]
    assert not any(link["kernel_touched"] for link in run.events("link"))
    assert rig.guest.must("drive_driver") == ""


@pytest.mark.slow(20)
def test_the_timeline_says_when_the_kernels_driver_had_the_drive_first(rig: Lab) -> None:
    rig.plug("hot-plug interrupts")
    rig.guest.must("load_nvme")
    # Either may win the race for a drive that returns, so this command lets the kernel win.
    switch = shlex.join(power_by_command()["on"])
    taken = "grep -qs live /sys/class/nvme/nvme*/state || [ -e /dev/vfio/noiommu-* ]"
    power = power_by_command(on=["sh", "-c", f"{switch}; until {taken}; do sleep 0.1; done"])

    run = rig.run(rig_slot(power=power), "smart/cut-while-running", "epf/cut-at-release")

    run.assert_clean("smart.counts-unsafe")
    links = run.events("link")
    assert len(links) > run.slot["power_cycles"] and all(link["kernel_touched"] for link in links)
    assert run.slot["rules"]["epf.recovery-time"]["checks"] == 0
    assert rig.guest.must("drive_driver").strip() == "nvme"


def test_in_place_the_kernels_driver_never_sees_the_drive_come_back(rig: Lab) -> None:
    rig.plug("interrupts")
    rig.guest.must("load_nvme")

    run = rig.run(rig_slot(), "smart/cut-while-running")

    run.assert_clean("smart.counts-unsafe")
    first, *later = run.events("link")
    assert first["kernel_touched"]
    assert later and not any(link["kernel_touched"] or link["host_reset"] for link in later)
    assert rig.guest.must("load_nvme; drive_driver").strip() == "nvme"
