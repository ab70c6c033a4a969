"""The guest's full rig, set up as a lab would set up its host."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

from benches import Yaml, rig_slot
from lab import Lab
from machines import Machine
from workshop import Workshop

SAMPLER_CPU = 1
SAMPLER_PRIORITY = 50
# The kernel refuses to move some interrupts, such as the timer's.
CLEAR_THE_PROCESSOR = """
    for irq in /proc/irq/[0-9]*; do echo 0 >$irq/smp_affinity_list || true; done
    echo 1 >/sys/devices/virtual/workqueue/cpumask
    echo -1 >/proc/sys/kernel/sched_rt_runtime_us
"""
SHUTDOWN = [{"shutdown": "normal"}, {"await": "shutdown-complete"}]


@contextmanager
def full_rig(shop: Workshop, drive: Yaml) -> Iterator[Lab]:
    """Unlike the tests, which spare the host's processors, this lets CSTS be read at full speed."""
    with shop.guest(Machine.RIG, cpus=2) as lab:
        lab.guest.plug(json.dumps(drive))
        lab.guest.rig.ask("poll-time 0")
        lab.guest.must(CLEAR_THE_PROCESSOR)
        lab.guest.isolate(SAMPLER_CPU)
        yield lab


def pinned_slot(**changes: object) -> Yaml:
    return rig_slot(sampler={"cpu": SAMPLER_CPU, "priority": SAMPLER_PRIORITY}, **changes)
