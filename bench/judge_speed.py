"""How fast `judge` reads a long timeline, against the release that wrote it."""

import os
import resource
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

from figures import Figure, megabytes, seconds
from growth import CYCLES, SOAK_BENCH, SOAK_CASES
from runs import EXIT_DRIVE_FAILED
from workshop import PROBES, PROGRAM, PROGRAM_TIMEOUT_S, Workshop, require

RELEASE = "644a5e7"
TRIALS = 5


def _release() -> Path:
    """The one that RELEASE_PROGRAM names, or else one that is built from git and kept."""
    folder = PROBES / f"release-{RELEASE}"
    program = Path(os.environ.get("RELEASE_PROGRAM", folder / "build" / "lastgasp"))
    if "RELEASE_PROGRAM" not in os.environ and not program.exists():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", RELEASE])
        subprocess.run(["tar", "-xC", folder], input=archive, check=True)
        plain = {"PATH": os.environ["PATH"]}
        build = ["make", "-sj2", "-C", str(folder), "build/lastgasp"]
        subprocess.run(build, env=plain, stdout=subprocess.DEVNULL, check=True)
    require(program.exists(), f"there is no {program}")
    return program


def _cpu_s(*command: str | Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    ended = subprocess.run(command, capture_output=True, timeout=PROGRAM_TIMEOUT_S)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    require(ended.returncode == EXIT_DRIVE_FAILED, f"{command} gave exit {ended.returncode}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def against_release(shop: Workshop) -> Iterator[Figure]:
    """`judge` in CPU time, against release 644a5e7 on the same file"""
    release = _release()
    rounds = shop.scaled(CYCLES // len(SOAK_CASES))
    campaign = shop.write("soak", {"cases": SOAK_CASES, "repeat": rounds})
    ran, judged = shop.folder / "ran", shop.folder / "judged"
    _cpu_s(release, "run", campaign, "--bench", shop.write("bench", SOAK_BENCH), "--out", ran)
    times: dict[Path, list[float]] = {PROGRAM: [], release: []}
    for program in [PROGRAM, release] * TRIALS:
        times[program].append(_cpu_s(program, "judge", ran, "--out", judged))
        shutil.rmtree(judged)
    yield Figure("Timeline", megabytes, (ran / "model" / "timeline.jsonl").stat().st_size)
    yield Figure("Time", seconds, min(times[PROGRAM]), min(times[release]), at_most=0.333)
