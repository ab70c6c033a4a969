"""The guest's full rig, set up as a lab would set up its host."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

from benches import Yaml, rig_slot
from lab import Lab
from machines import Machine
from workshop import Workshop

SAMPLER_CPU = 1
SHUTDOWN = [{"shutdown": "normal"}, {"await": "shutdown-complete"}]


@contextmanager
def full_rig(shop: Workshop, drive: Yaml) -> Iterator[Lab]:
    """Unlike the tests, which spare the host's processors, this lets CSTS be read at full speed."""
    with shop.guest(Machine.RIG, cpus=2) as lab:
        lab.guest.plug(json.dumps(drive))
        lab.guest.rig.ask("poll-time 0")
        lab.guest.isolate(SAMPLER_CPU)
        yield lab


def pinned_slot(**changes: object) -> Yaml:
    return rig_slot(sampler={"cpu": SAMPLER_CPU}, **changes)
