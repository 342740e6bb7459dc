"""The work that kernels do per second of CPU time, in which the nightly sees a slowdown that the clock would hide.

A process makes one run at a time, so the totals are kept here and need not be passed down to every kernel's caller.
"""

import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import chipbench

_LEAST_SECONDS = 0.1
"""A rate over less time is mostly noise."""


@dataclass
class Tally:
    work: float = 0.0
    seconds: float = 0.0


_totals: dict[str, Tally] = defaultdict(Tally)
_lock = threading.Lock()


@contextmanager
def metered(unit: str, work: float = 0.0) -> Iterator[Tally]:
    """Time a block that does so much ``work``. If that is known only afterwards, set it on the tally."""
    tally, before = Tally(work), time.thread_time()
    yield tally
    with _lock:
        _totals[unit].work += tally.work
        _totals[unit].seconds += time.thread_time() - before


@contextmanager
def reporting(run: chipbench.Run) -> Iterator[None]:
    """Report what is metered within the block as the metrics ``<unit>_per_second``."""
    _totals.clear()
    yield
    for unit, total in _totals.items():
        if total.seconds >= _LEAST_SECONDS:
            run.metric(f"{unit}_per_second", total.work / total.seconds)
