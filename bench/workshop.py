"""What a row works with: a folder, the program on the host, and a guest."""

import json
import shlex
import subprocess
from collections.abc import Container, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benches import Yaml
from guest import Guest, Outcome
from lab import Lab
from machines import BUILD, Machine

PROGRAM = BUILD / "lastgasp"
PROBES = BUILD / "bench"
PROGRAM_TIMEOUT_S = 3600
NS_PER_S = 1e9


class NotMeasured(Exception):
    """A run did not do what its figure presumes."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise NotMeasured(complaint)


def first_slot(path: Path) -> Yaml:
    slot: Yaml = json.loads(path.read_text())["slots"][0]
    return slot


@dataclass(frozen=True)
class Cost:
    wall_s: float
    peak_bytes: int


@dataclass(frozen=True)
class Workshop:
    folder: Path
    scale: float

    def scaled(self, amount: int) -> int:
        return max(1, round(amount * self.scale))

    def write(self, name: str, content: Any) -> Path:
        """JSON is YAML too."""
        path = self.folder / f"{name}.yaml"
        path.write_text(json.dumps(content))
        return path

    def lastgasp(
        self, *arguments: object, codes: Container[int] = (0,), cpu: int | None = None
    ) -> Cost:
        """GNU time starts the program, whose peak would otherwise include Python's."""
        meter = self.folder / "cost"
        command = ["/usr/bin/time", "-qf", "%e %M", "-o", meter, PROGRAM, *arguments]
        if cpu is not None:
            command = ["taskset", "-c", cpu, *command]
        words = [str(word) for word in command]
        ended = subprocess.run(words, capture_output=True, text=True, timeout=PROGRAM_TIMEOUT_S)
        outcome = Outcome(ended.returncode, ended.stdout, ended.stderr)
        require(outcome.code in codes, f"{shlex.join(words)}: {outcome}")
        wall_s, peak_kib = meter.read_text().split()
        return Cost(float(wall_s), int(peak_kib) * 1024)

    @contextmanager
    def guest(self, machine: Machine, cpus: int = 1) -> Iterator[Lab]:
        with Guest(machine, self.folder / "guest", cpus, block_bytes=4096) as guest:
            yield Lab(guest, "runs")
