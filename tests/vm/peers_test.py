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
        # The endpoint forgot its ID, and gets it again when it is next used.
        {"oob": "controller-health"},
    )
    run = rig.run(slot, case)
    run.assert_clean("pel.oob-bit")
    return run


def assert_same_event_log(rig: Lab, run: Run) -> None:
    command = f"nvme persistent-event-log {ENDPOINT} --action"
    rig.guest.must(f"{command} {ESTABLISH_CONTEXT}")
    theirs = rig.json_of(f"{command} {READ} -o json")
    page = rig.bytes_of(f"{command} {READ} --raw-binary")

    log = run.events("log")[-1]
    assert (theirs["total_num_of_events"], theirs["total_log_len"]) == (log["events"], log["bytes"])
    codes = [event.get("nss_hw_err_code") for event in theirs["list_of_event_entries"]]
    entries = run.events("log-entry")
    assert codes.count(UNSAFE_SHUTDOWN) == len(entries) == 2
    assert all(bytes.fromhex(entry["information"]) in page for entry in entries)


@pytest.mark.slow(15)
def test_nvme_cli_reads_the_same_pages_over_kernel_mctp(rig: Lab) -> None:
    rig.plug(management="kernel-mctp", unsafe_shutdowns=str(UNSAFE_AT_START), old_events=0)
    run = cut_twice(rig, rig_slot(management=KERNEL_MCTP))

    identify = rig.bytes_of(f"nvme id-ctrl {ENDPOINT} --raw-binary")
    smart = rig.json_of(f"nvme smart-log {ENDPOINT} -o json")

    assert identify == bytes.fromhex(run.events("identity")[0]["identify"])
    counters = run.events("counters")[-1]
    assert int(smart["power_cycles"]) == int(counters["power_cycles"])
    assert int(smart["unsafe_shutdowns"]) == int(counters["unsafe_shutdowns"])
    assert int(smart["unsafe_shutdowns"]) == UNSAFE_AT_START + 2
    assert_same_event_log(rig, run)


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
