"""The fixed job that shows how fast the machine is. Never change it: stored nights were measured against it."""

import random
import time
import zlib
from statistics import median
from typing import NamedTuple

_SLICES = 15


class Pace(NamedTuple):
    cpu: float
    """The processor time of the reference job, which rises on a slower processor."""
    crowding: float
    """Its wall time over its processor time, which rises when others want the same core."""

    def around(self, after: "Pace") -> "Pace":
        """The pace of a run between two reference jobs. In doubt, the machine was crowded."""
        return Pace((self.cpu + after.cpu) / 2, max(self.crowding, after.crowding))


def time_reference() -> Pace:
    started, slices = time.perf_counter(), []
    for _ in range(_SLICES):
        before = time.thread_time()
        _work()
        slices.append(time.thread_time() - before)
    return Pace(_SLICES * median(slices), max(1.0, (time.perf_counter() - started) / sum(slices)))


def _work() -> None:
    """Interpreted arithmetic, and compiled sorting and searching."""
    draw = random.Random(0).random
    values = sorted(draw() for _ in range(15_000))
    total = 0
    for number in range(40_000):
        total = (total * 31 + number) % 65_521
    zlib.compress(repr(values[:2_000]).encode())
