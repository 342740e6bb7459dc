"""The work that kernels do per second of CPU time, in which the nightly sees a slowdown that the clock would hide.

A process makes one run at a time, so the totals are kept here and need not be passed down to every kernel's caller.
"""

import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

import chipbench

Instance = TypeVar("Instance")
Rest = ParamSpec("Rest")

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


def reporting(
    solve: Callable[Concatenate[Instance, chipbench.Run, Rest], None],
) -> Callable[Concatenate[Instance, chipbench.Run, Rest], None]:
    """Makes a solver report what it meters, as the metrics ``<unit>_per_second``."""

    @wraps(solve)
    def solve_and_report(instance: Instance, run: chipbench.Run, /, *more: Rest.args, **named: Rest.kwargs) -> None:
        _totals.clear()
        solve(instance, run, *more, **named)
        for unit, total in _totals.items():
            if total.seconds >= _LEAST_SECONDS:
                run.metric(f"{unit}_per_second", total.work / total.seconds)

    return solve_and_report
