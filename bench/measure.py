"""Measures each figure of docs/performance.md beside its reference. `make bench` starts it."""

import argparse
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import growth
import judge_speed
import rig_time
import timing
import write_load
from channel import GuestError
from figures import HEADING, Figure, closing_line
from workshop import PROBES, NotMeasured, Workshop


@dataclass(frozen=True)
class Row:
    measure: Callable[[Workshop], Iterable[Figure]]
    in_guest: bool


ROWS = {
    "gap": Row(timing.sampling_gap, True),
    "load-gap": Row(timing.gap_under_load, True),
    "error": Row(timing.shutdown_error, True),
    "cycle": Row(rig_time.power_cycle, True),
    "campaigns": Row(rig_time.campaigns, False),
    "load": Row(write_load.against_fio, False),
    "fill": Row(write_load.fill_and_check, False),
    "ledger": Row(write_load.ledger_memory, False),
    "judge": Row(judge_speed.against_release, False),
    "stamps": Row(write_load.against_memcpy, False),
    "explore": Row(growth.explore_speed, False),
    "growth": Row(growth.tenfold, False),
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=", ".join(ROWS))
    parser.add_argument("--scale", type=float, default=1, help="of the long rows, up to 1")
    parser.add_argument("--guest-rows", action="store_true", help="only name those in the guest")
    options = parser.parse_args()
    for name in options.rows:
        if name not in ROWS:
            parser.error(f"there is no row `{name}`; choose from {', '.join(ROWS)}")
    if not 0 < options.scale <= 1:
        parser.error("the scale is above 0 and at most 1")
    return options


def measure_row(name: str, scale: float) -> list[Figure]:
    """The row's folder stays only if it could not be measured."""
    row = ROWS[name]
    folder = PROBES / "out" / name
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    print(f"\n{name}: {row.measure.__doc__}", flush=True)
    began = time.monotonic()
    figures = []
    for figure in row.measure(Workshop(folder, scale)):
        print(figure.line(), flush=True)
        figures.append(figure)
    shutil.rmtree(folder)
    print(f"  ({time.monotonic() - began:.0f} s)", flush=True)
    return figures


def main() -> int:
    options = parse_arguments()
    names = options.rows or list(ROWS)
    if options.guest_rows:
        print(*(name for name in names if ROWS[name].in_guest))
        return 0

    began = time.monotonic()
    figures = []
    unmeasured = []
    print(HEADING)
    for name in names:
        try:
            figures += measure_row(name, options.scale)
        except (NotMeasured, GuestError, AssertionError, subprocess.SubprocessError) as error:
            print(f"  not measured: {error}", flush=True)
            unmeasured.append(name)
    scaled = f", at a scale of {options.scale:g}" if options.scale < 1 else ""
    left_out = f"; not measured: {', '.join(unmeasured)}" if unmeasured else ""
    print(f"\n{closing_line(figures)} in {time.monotonic() - began:.0f} s{scaled}{left_out}")
    return 1 if unmeasured else 0


if __name__ == "__main__":
    sys.exit(main())
