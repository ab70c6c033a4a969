"""What a finished `lastgasp run` left behind."""

import json
from functools import cached_property
from pathlib import Path
from typing import Any

from guest import Outcome

EXIT_OK = 0
EXIT_DRIVE_FAILED = 1
EXIT_RIG_ERROR = 3


def timeline_events(folder: Path, kind: str) -> list[dict[str, Any]]:
    """The events of one kind so far. A line that is still being written is left out."""
    path = folder / "bay0/timeline.jsonl"
    lines = path.read_text().split("\n")[:-1] if path.exists() else []
    return [event for event in map(json.loads, lines) if event["event"] == kind]


class Run:
    def __init__(self, outcome: Outcome, folder: Path) -> None:
        self.outcome = outcome
        self.folder = folder

    @cached_property
    def slot(self) -> dict[str, Any]:
        slot: dict[str, Any] = json.loads((self.folder / "results.json").read_text())["slots"][0]
        return slot

    def events(self, kind: str) -> list[dict[str, Any]]:
        return timeline_events(self.folder, kind)

    def cases(self, verdict: str) -> dict[str, str]:
        """The reason given for each case with that verdict, by name."""
        cases = [case for case in self.slot["cases"] if case["verdict"] == verdict]
        return {case["name"]: case.get("reason", "") for case in cases}

    def rules(self, verdict: str) -> set[str]:
        return {name for name, rule in self.slot["rules"].items() if rule["verdict"] == verdict}

    def assert_exit(self, code: int) -> None:
        assert self.outcome.code == code, f"{self.folder}: {self.outcome}"

    def assert_clean(self, *proven_rules: str) -> None:
        """Nothing failed or warned, and each of these rules was checked."""
        self.assert_exit(EXIT_OK)
        assert not self.rules("warn"), f"{self.folder}: {self.outcome}"
        rules = self.slot["rules"]
        unproven = {name: rules[name] for name in proven_rules if not rules[name]["checks"]}
        assert not unproven, self.folder

    def assert_rig_error(self, *words: str) -> None:
        """It ended in a rig error that says these things, and did not blame the drive."""
        self.assert_exit(EXIT_RIG_ERROR)
        for word in words:
            assert word in self.slot["error"]
        assert not self.rules("fail") and not self.cases("fail")
