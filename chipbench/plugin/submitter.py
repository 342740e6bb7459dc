"""Throttles a search's submissions."""

import math
import time
from collections.abc import Callable
from typing import Any, Self

from chipbench.plugin.solver import Run


class Submitter:
    """Hands in a search's improvements often enough for a true trace, and seldom enough to cost little.

    After each submission the search runs undisturbed for ``work_ratio`` times as long as submitting took, or for the
    share ``delay`` of the time so far if that is longer. Leaving a ``with`` block hands in what still waits. Use it
    from one thread.
    """

    def __init__(self, run: Run, *, work_ratio: float = 10.0, delay: float = 0.1) -> None:
        """Make it as the search begins, since ``delay`` counts from then."""
        self._run, self._work_ratio, self._delay = run, work_ratio, delay
        self._began = time.monotonic()
        self._due = self._submit_seconds = 0.0
        self._cost = math.inf
        self._waiting: Callable[[], Any] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.flush()

    def remaining(self) -> float:
        """Seconds left for searching, if the last solution is to arrive in time."""
        margin = min(0.03 * self._run.time_limit, 0.1) + 3 * self._submit_seconds
        return max(self._run.remaining() - margin, 0.0)

    def offer(self, cost: float, solution: Callable[[], Any]) -> None:
        """Take note of a solution if it is the cheapest yet, and hand in the cheapest if its time has come.

        ``solution()`` is called only then, which may be later, so it must not read what the search goes on to change.
        """
        if cost < self._cost:
            self._cost, self._waiting = cost, solution
        if time.monotonic() >= self._due:
            self.flush()

    def flush(self) -> None:
        """Hand in the solution that is waiting, if any."""
        if self._waiting is None:
            return
        solution, self._waiting, before = self._waiting, None, time.thread_time()
        self._run.submit(solution())
        self._submit_seconds, now = time.thread_time() - before, time.monotonic()
        self._due = now + max(self._work_ratio * self._submit_seconds, self._delay * (now - self._began))
