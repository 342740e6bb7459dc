"""The thread that stamps a worker's messages and enforces its limits. It never waits for the checker."""

import threading
import time
from collections import deque
from collections.abc import Iterator

from chipbench.harness.disturbance import Disturbance
from chipbench.harness.job import Limits
from chipbench.harness.machine import memory_limit_bytes
from chipbench.harness.submissions import Submissions
from chipbench.plugin.isolation.process import Tree
from chipbench.plugin.isolation.streams import Lines

GRACE_SECONDS = 0.5
"""How long after its limit a solver may take to return. Nothing that it hands in by then counts."""
_TICK_SECONDS = 0.05
_BACKLOG_COUNT = 200
_BACKLOG_BYTES = 32 * 2**20


class Backlog:
    """Stamped solutions that wait for the checker. While it is full, the solver's ``submit`` blocks."""

    def __init__(self) -> None:
        self._waiting: deque[tuple[float, bytes] | None] = deque()
        self._bytes = 0
        self._changed = threading.Condition()

    @property
    def full(self) -> bool:
        return len(self._waiting) >= _BACKLOG_COUNT or self._bytes >= _BACKLOG_BYTES

    def put(self, item: tuple[float, bytes] | None) -> None:
        """None marks the end."""
        with self._changed:
            self._waiting.append(item)
            self._bytes += len(item[1]) if item else 0
            self._changed.notify()

    def __iter__(self) -> Iterator[tuple[float, bytes]]:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting)
                if (item := self._waiting.popleft()) is None:
                    return
                self._bytes -= len(item[1])
            yield item


class Watch:
    """Follows a tree of processes until it is gone."""

    def __init__(self, tree: Tree, submissions: Submissions, limits: Limits, stop: threading.Event) -> None:
        self.backlog = Backlog()
        self.abandoned = False
        self._tree, self._submissions, self._limits, self._stop = tree, submissions, limits, stop
        self._lines = Lines()
        self._memory_limit = memory_limit_bytes(limits.memory_mb)
        self.disturbance = Disturbance(limits.threads, _TICK_SECONDS)
        self._launched = self._next_weighing = time.monotonic()

    def __call__(self) -> None:
        tree, submissions = self._tree, self._submissions
        try:
            while submissions.ending is None and not tree.ended:
                listen = not self.backlog.full
                self._receive(tree.read(_TICK_SECONDS if listen else 0.005, listen=listen))
                self._enforce(time.monotonic())
            self._sample()
        finally:
            try:
                self._receive(tree.close())
                when = "" if submissions.clock_start is not None else " before the clock started"
                submissions.end(time.monotonic(), "crashed", tree.describe_exit() + when)
            finally:
                self.backlog.put(None)

    def _sample(self) -> None:
        self.disturbance.sample(self._tree.members, self._submissions.clock_start is not None)

    def _receive(self, chunk: bytes) -> None:
        now = time.monotonic()
        for line in self._lines.feed(chunk):
            if solution := self._submissions.receive(now, line):
                self.backlog.put(solution)

    def _enforce(self, now: float) -> None:
        submissions, limits = self._submissions, self._limits
        if self._stop.is_set() or self.abandoned:
            submissions.end(now, "interrupted", "interrupted")
        elif submissions.clock_start is None and now > self._launched + limits.setup_seconds:
            submissions.end(
                now, "setup_limit", f"killed: importing and warming up took over {limits.setup_seconds:g} s"
            )
        elif submissions.clock_start is not None and now > submissions.clock_start + limits.seconds + GRACE_SECONDS:
            submissions.end(now, "time_limit", "killed at the time limit")
        elif now >= self._next_weighing:
            self._next_weighing = now + _TICK_SECONDS
            self._sample()
            if self._tree.exceeds(self._memory_limit):
                submissions.end(
                    now, "memory_limit", f"killed at the memory limit of {self._memory_limit / 2**20:,.0f} MB"
                )
