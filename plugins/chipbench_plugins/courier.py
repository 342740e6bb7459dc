"""Hands in a routing solver's improvements, often enough for a true trace and seldom enough to cost little."""

import math
import time
from collections.abc import Callable

import chipbench
from chipbench.problems.routing import Instance, from_order
from chipbench_plugins._shared.kernels import Ints

_WORK_PER_DELIVERY = 10
"""Searching gets at least this many times what handing in takes."""
_DELAY = 0.1
"""An improvement may also wait for this share of the time so far."""


class Courier:
    def __init__(self, instance: Instance, run: chipbench.Run) -> None:
        self._instance, self._run = instance, run
        self._began = time.monotonic()
        self._due = self._delivery = 0.0
        self._length = math.inf
        self._waiting: Callable[[], Ints] | None = None

    def remaining(self) -> float:
        """Seconds left for searching, if the last route is to arrive in time."""
        margin = min(0.03 * self._run.time_limit, 0.1) + 3 * self._delivery
        return max(self._run.remaining() - margin, 0.0)

    def offer(self, length: float, order: Callable[[], Ints]) -> None:
        """Take note of a route if it is the shortest yet. ``order`` is called only if the route is handed in."""
        if length < self._length:
            self._length, self._waiting = length, order
        if time.monotonic() >= self._due:
            self.flush()

    def flush(self) -> None:
        """Hand in the route that is waiting, if any."""
        if self._waiting is None:
            return
        before = time.thread_time()
        self._run.submit(from_order(self._instance, self._waiting()))
        self._waiting, self._delivery, now = None, time.thread_time() - before, time.monotonic()
        self._due = now + max(_WORK_PER_DELIVERY * self._delivery, _DELAY * (now - self._began))
