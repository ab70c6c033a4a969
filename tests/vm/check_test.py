"""`check --bench` proves a sound rig, and names each wire that is broken."""

import re

import pytest
from benches import MANAGEMENT, Yaml, line, rig_slot
from guest import Outcome
from lab import Lab
from runs import EXIT_OK, EXIT_RIG_ERROR

PARTS = {"drive", "scratch", "management", "adapter", "fru", "power", "aux_power", "perst", "pln", "pla"}


def parts(outcome: Outcome, verdicts: str) -> set[str]:
    return set(re.findall(rf"^  (?:{verdicts}) +(\S+)", outcome.out, re.MULTILINE))


@pytest.mark.parametrize("management", MANAGEMENT)
@pytest.mark.slow(8)
def test_a_sound_rig_is_proved_part_by_part(rig: Lab, management: str) -> None:
    rig.plug(management=management)

    outcome = rig.check(rig_slot(management=MANAGEMENT[management]))

    assert outcome.code == EXIT_OK, outcome
    # A busy host may earn the advice to state more slack.
    assert parts(outcome, "ok|WARN") == PARTS, outcome
    assert parts(outcome, "WARN") <= {"adapter", "power"}, outcome
    rig.assert_left_safe()


BREAKS: dict[str, tuple[str, Yaml, set[str]]] = {
    "relay": ("relay-stuck", {"aux_power": None}, {"power"}),
    "sense": ("sense-cut", {"aux_power": None}, {"power"}),
    "aux": ("aux-stuck", {}, {"aux_power"}),
    "perst": ("perst-cut", {}, {"perst"}),
    "pln": ("pln-cut", {}, {"pln"}),
    "pla": ("pla-cut", {}, {"pla"}),
    "pla-polarity": ("", {"pla": line("pla", "high")}, {"pla"}),
    "smbus": ("smbus-cut", {}, {"management", "fru"}),
    "target": ("adapter-deaf", {}, {"management"}),
    "another-drive": ("smbus-crossed", {"aux_power": None}, {"management"}),
}


@pytest.mark.parametrize("broken", BREAKS)
@pytest.mark.slow(10)
def test_a_broken_wire_is_named_and_no_other(rig: Lab, broken: str) -> None:
    wires, changes, blamed = BREAKS[broken]
    rig.plug(wires)

    outcome = rig.check(rig_slot(**changes))

    assert outcome.code == EXIT_RIG_ERROR, outcome
    assert parts(outcome, "FAIL") == blamed, outcome
    rig.assert_left_safe()
