"""Finds out whether a run's times can be trusted: was it paused, or kept waiting for a core?

Linux counts for each thread the time that it was ready to run but had no core. A solver that sleeps is not ready, so it
loses nothing by this count. Elsewhere only pauses are seen.
"""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from chipbench.results.record import STARVED

_NOTICEABLE_SECONDS = 0.25
"""Less than this is the jitter of any machine."""
_STARVED_SHARE = 0.15
"""Of the time for which a run wanted a core."""
_CROWDED_SHARE = 0.55
"""The same, with start-up included. A core that is so crowded spoils even a run too short to show it by itself."""


class _Usage(NamedTuple):
    """Seconds since the run's process started."""

    wall: float = 0.0
    running: float = 0.0
    waiting: float = 0.0
    harness: float = 0.0
    """The processor time of the harness, whose checker any run must share the machine with."""


class Disturbance:
    """``sample`` is to be called every ``tick`` seconds, and once more at the end."""

    def __init__(self, threads: int, tick: float) -> None:
        self._threads, self._tick = threads, tick
        self._launched, self._harness_before = _uptime(), time.process_time()
        self._by_thread: dict[str, tuple[float, float]] = {}
        self._setup = self._latest = _Usage()
        self._stood_still = self._paused = 0.0

    def sample(self, processes: Sequence[psutil.Process], on_the_clock: bool) -> None:
        self._by_thread.update(_scheduler_statistics(processes))
        running, waiting = (sum(each[part] for each in self._by_thread.values()) for part in (0, 1))
        before = self._latest
        self._latest = now = _Usage(
            _uptime() - self._launched, running, waiting, time.process_time() - self._harness_before
        )
        if not on_the_clock:
            self._setup = now
            return
        elapsed = now.wall - before.wall
        if (unexplained := elapsed - self._tick - (now.harness - before.harness)) > _NOTICEABLE_SECONDS:
            self._stood_still += unexplained
        elif _all_stopped(processes):
            self._paused += elapsed

    def reason(self) -> str | None:
        """None for an undisturbed run."""
        if self._stood_still:
            return f"the harness stood still for {self._stood_still:.1f} s, as when it is paused or the machine sleeps"
        if self._paused > _NOTICEABLE_SECONDS:
            return f"it was paused for {self._paused:.1f} s"
        on_the_clock = _Usage(*(end - start for start, end in zip(self._setup, self._latest, strict=True)))
        for usage, share in ((on_the_clock, _STARVED_SHARE), (self._latest, _CROWDED_SHARE)):
            # Threads beyond the run's allowance wait for each other, which is the solver's own doing.
            wanted = min(usage.running + usage.waiting, self._threads * usage.wall)
            if wanted - usage.running - usage.harness > max(share * wanted, _NOTICEABLE_SECONDS):
                cores = "a core" if self._threads == 1 else f"its {self._threads} cores"
                return f"{STARVED} {usage.running / wanted:.0%} of {cores}, and was kept waiting for the rest"
        return None


def _uptime() -> float:
    """Unlike the monotonic clock, it goes on while the machine sleeps."""
    return time.clock_gettime(time.CLOCK_BOOTTIME) if hasattr(time, "CLOCK_BOOTTIME") else time.time()


def _scheduler_statistics(processes: Sequence[psutil.Process]) -> Iterator[tuple[str, tuple[float, float]]]:
    """Each thread's seconds on a core, and waiting for one."""
    for process in processes:
        with suppress(OSError, ValueError):  # it has just ended, or this is not Linux
            for thread in Path(f"/proc/{process.pid}/task").iterdir():
                running, waiting = (thread / "schedstat").read_bytes().split()[:2]
                yield thread.name, (int(running) / 1e9, int(waiting) / 1e9)


def _all_stopped(processes: Sequence[psutil.Process]) -> bool:
    """A solver may stop some of its own children, but not all of itself."""
    states = set()
    for process in processes:
        with suppress(psutil.Error):
            states.add(process.status())
    return states - {psutil.STATUS_ZOMBIE} == {psutil.STATUS_STOPPED}
