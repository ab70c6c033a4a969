"""One test's use of a guest: its own folder, and the program run there as a user would."""

import json
import os
import shlex
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benches import DRIVE, Yaml
from guest import JOB_TIMEOUT_S, Guest, Outcome
from runs import Run

LOOK_GAP_S = 0.05
# Each read of CSTS takes this long, which leaves the host's processors free most of the time.
POLL_TIME_US = 1000


def debian_13(program: str) -> str:
    """The command for a program of the Debian 13 build, with that release's libraries."""
    libraries = Path(os.environ["TRIXIE_ROOT"]) / "usr/lib/x86_64-linux-gnu"
    loader = libraries / "ld-linux-x86-64.so.2"
    return shlex.join([str(loader), "--library-path", str(libraries), f"build-trixie/{program}"])


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + JOB_TIMEOUT_S
    while not condition():
        assert time.monotonic() < deadline, "it never came true"
        time.sleep(LOOK_GAP_S)


class Lab:
    def __init__(self, guest: Guest, name: str) -> None:
        self.guest = guest
        self.folder = guest.folder / name
        self.folder.mkdir()
        self._count = 0

    def plug(self, wires: str = "", management: str = "i2c-dev", **settings: object) -> None:
        self.guest.plug(json.dumps({**DRIVE, **settings}), wires)
        self.guest.rig.ask(f"poll-time {POLL_TIME_US}")
        if management == "kernel-mctp":
            self.guest.must("use_mctp")

    def bench(self, *slots: Yaml) -> str:
        return self._write("bench", {"slots": slots})

    def case(self, covers: list[str], *steps: object) -> str:
        """Writes a lab's own case, and returns its path."""
        return self._write("case", {"name": "lab/own", "covers": covers, "steps": steps})

    def start(
        self, slot: Yaml, *cases: str, repeat: int = 1, program: str = "lastgasp"
    ) -> tuple[int, Path]:
        """Starts a run of a built-in campaign or of some cases. Gives its job and its folder."""
        campaign = {"name": "guest", "cases": cases, "repeat": repeat}
        chosen = "full" if cases == ("full",) else self._write("campaign", campaign)
        out = self._new_path("out")
        arguments = shlex.join([chosen, "--bench", self.bench(slot), "--out", str(out)])
        return self.guest.start(f"exec {program} run {arguments}"), out

    def finish(self, job: int, out: Path, timeout_s: float = JOB_TIMEOUT_S) -> Run:
        return Run(self.guest.finish(job, timeout_s), out)

    def run(self, slot: Yaml, *cases: str, repeat: int = 1, program: str = "lastgasp") -> Run:
        return self.finish(*self.start(slot, *cases, repeat=repeat, program=program))

    def check(self, slot: Yaml) -> Outcome:
        return self.guest.run(f"lastgasp check --bench {shlex.quote(self.bench(slot))}")

    def json_of(self, script: str) -> Any:
        return json.loads(self.guest.must(script))

    def bytes_of(self, script: str) -> bytes:
        path = self._new_path("bytes")
        self.guest.must(f"{script} >{shlex.quote(str(path))}")
        return path.read_bytes()

    def assert_left_safe(self) -> None:
        state = self.guest.rig.state()
        del state["cuts"]
        assert state == {"power": 1, "aux-power": 1, "pln": 0, "perst": 0}

    def _new_path(self, kind: str) -> Path:
        self._count += 1
        return Path(self.folder, f"{kind}-{self._count}")

    def _write(self, kind: str, content: Yaml) -> str:
        """JSON is YAML too."""
        path = self._new_path(kind).with_suffix(".yaml")
        path.write_text(json.dumps(content, indent=2))
        return str(path)
