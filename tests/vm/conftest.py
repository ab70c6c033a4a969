"""Boots the guests, shares them between tests, and prints the closing count."""

import os
import re
import shutil
from collections.abc import Iterator
from typing import Any

import pytest
from guest import Guest
from machines import BUILD, Machine

pytest.register_assert_rewrite("lab", "runs")
from lab import Lab  # After the line above, which gives its assertions their detail.

OUTPUT = BUILD / "vm/tests"
USUAL_SECONDS = 5


class Guests:
    """One guest of each kind for this process, booted on first use and again after a failure."""

    def __init__(self) -> None:
        self._running: dict[tuple[Machine, int, int], Guest] = {}
        self._boots = 0

    def lab(self, name: str, machine: Machine, block_bytes: int = 512, cpus: int = 1) -> Lab:
        key = (machine, block_bytes, cpus)
        if key not in self._running or not self._running[key].alive:
            self._boots += 1
            worker = os.environ.get("PYTEST_XDIST_WORKER", "main")
            folder = OUTPUT / f"{worker}-{self._boots}-{machine.value}"
            self._running[key] = Guest(machine, folder, cpus, block_bytes)
        return Lab(self._running[key], re.sub(r"[^\w-]+", "_", name))

    def close(self) -> None:
        while self._running:
            self._running.popitem()[1].close()


@pytest.fixture(scope="session")
def all_guests() -> Iterator[Guests]:
    guests = Guests()
    yield guests
    guests.close()


@pytest.fixture
def guests(request: pytest.FixtureRequest, all_guests: Guests) -> Iterator[Guests]:
    failures = request.session.testsfailed
    yield all_guests
    if request.session.testsfailed > failures:
        all_guests.close()


@pytest.fixture
def rig(request: pytest.FixtureRequest, guests: Guests) -> Lab:
    """The full rig. The test plugs in the drive that it wants."""
    return guests.lab(request.node.name, Machine.RIG)


@pytest.fixture
def qemu(request: pytest.FixtureRequest, guests: Guests) -> Lab:
    """QEMU's own controller, in the kernel driver's hands. A parameter can choose the machine."""
    lab = guests.lab(request.node.name, *getattr(request, "param", (Machine.IOMMU,)))
    lab.guest.must("load_nvme")
    return lab


def pytest_configure(config: pytest.Config) -> None:
    if not hasattr(config, "workerinput"):
        shutil.rmtree(OUTPUT, ignore_errors=True)


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    def seconds(item: pytest.Item) -> int:
        mark = item.get_closest_marker("slow")
        return int(mark.args[0]) if mark else USUAL_SECONDS

    items.sort(key=seconds, reverse=True)


def pytest_unconfigure(config: pytest.Config) -> None:
    reporter: Any = config.pluginmanager.get_plugin("terminalreporter")
    if reporter and not hasattr(config, "workerinput"):
        passed, failed, errors = (
            len(reporter.stats.get(kind, [])) for kind in ("passed", "failed", "error")
        )
        print(f"{passed} passed, {failed + errors} failed")


def pytest_runtest_logreport(report: pytest.TestReport) -> None:
    """Tells of a failure at once, since the longest tests end minutes later."""
    if report.failed and "PYTEST_XDIST_WORKER" not in os.environ:
        print(f"\n{report.longreprtext}", flush=True)
