"""Two drives behind one mux: the rig's own, with a fault, and a sound one as function 1."""

import json
import shlex
from typing import Any

import pytest
from benches import I2C_DEV, SECOND_FUNCTION, Yaml, rig_drive, rig_slot
from lab import Lab
from runs import EXIT_DRIVE_FAILED, EXIT_OK

NEIGHBOUR_SERIAL = "LGNEIGHBOUR01"
UNWIRED = {"aux_power": None, "pln": None, "perst": None, "pla": None}


def bench_of_two(rig: Lab, faulty_bus: Yaml, good_bus: Yaml, **both: object) -> str:
    good_drive = rig_drive(pci=SECOND_FUNCTION, serial=NEIGHBOUR_SERIAL)
    return rig.bench(
        rig_slot(name="faulty", management={**I2C_DEV, **faulty_bus}, **UNWIRED, **both),
        rig_slot(
            name="good", drive=good_drive, management={**I2C_DEV, **good_bus}, **UNWIRED, **both
        ),
    )


def assert_only_the_faulty_drive_fails(rig: Lab, bench: str, case: str, rule: str) -> str:
    """Returns what the run printed."""
    out = rig.folder / "out"
    words = ["lastgasp", "run", case, "--bench", bench, "--out", str(out)]
    outcome = rig.guest.run(shlex.join(words))

    assert outcome.code == EXIT_DRIVE_FAILED, outcome
    slots = {slot["name"]: slot for slot in json.loads((out / "results.json").read_text())["slots"]}
    rules = slots["faulty"]["rules"]
    assert {name for name in rules if rules[name]["verdict"] in ("fail", "warn")} == {rule}, outcome
    assert slots["good"]["verdict"] == slots["good"]["rules"][rule]["verdict"] == "pass", outcome
    return str(outcome.out)


def first_counters(rig: Lab, slot: str) -> Any:
    events = map(json.loads, (rig.folder / "out" / slot / "timeline.jsonl").open())
    return next(event for event in events if event["event"] == "counters")


@pytest.mark.slow(25)
def test_two_drives_on_one_supply_and_one_mux_each_get_their_own_verdict(rig: Lab) -> None:
    rig.plug("mux chassis", faults=["pel.oob-bit"])
    channels = [{"mux": {"address": 0x70, "channel": channel}} for channel in (2, 3)]
    bench = bench_of_two(rig, channels[0], channels[1], shared_supply="backplane")

    assert_only_the_faulty_drive_fails(rig, bench, "ish/wakes-media[kind=normal]", "pel.oob-bit")

    # The other slot's control cycle and its case have both hit this drive.
    assert int(first_counters(rig, "good")["unsafe_shutdowns"]) == 2
    assert rig.guest.rig.traffic()["mux-channels"] == 0
    cuts = rig.guest.rig.state()["cuts"]

    # The first drive has been cut since its turn. The shell adds only the cut that is typed.
    words = ["shell", "--bench", bench, "--slot", "faulty", "--out", str(rig.folder / "shell")]
    typed = "'oob: smart-log' 'power: off'"
    outcome = rig.guest.run(f"printf '%s\\n' {typed} | lastgasp {shlex.join(words)}")
    assert outcome.code == EXIT_OK, outcome
    assert "Get Log Page 02h out of band: success" in outcome.out
    assert rig.guest.rig.state()["cuts"] == cuts + 1
    rig.assert_left_safe()


@pytest.mark.slow(10)
def test_two_channels_of_the_kernels_mux_are_found_to_be_one_bus(rig: Lab) -> None:
    rule = "oob.abort-after-shutdown"
    rig.plug("mux chassis", faults=[rule])
    buses = [{"i2c": f"/dev/i2c-{number}"} for number in (2, 3)]
    bench = bench_of_two(rig, buses[0], buses[1], power=None, power_sense=None)
    case = rig.case(
        [rule], "shutdown", {"await": "shutdown-complete"}, {"oob": "firmware-slot-log"}
    )

    printed = assert_only_the_faulty_drive_fails(rig, bench, case, rule)

    assert "good takes turns with faulty, since they share an SMBus." in printed
