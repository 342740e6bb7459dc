"""How the methods of bounding share their time: most goes to the one whose bound is heading highest."""

import bisect
from collections.abc import Callable, Iterator
from typing import Protocol

from chipbench_plugins.decomp.params import BoundParams


class Method(Protocol):
    """A way to a bound."""

    bound: float
    """The best that it has proven itself."""

    def steps(self) -> Iterator[None]:
        """Work in short steps, until more time will not help."""


class Progress:
    """A method at work, and how its bound has risen with the time that it has had."""

    def __init__(self, method: Method) -> None:
        self.method, self.steps = method, method.steps()
        self.seconds = 0.0
        self.virtual_time = 0.0
        """Its time, each second divided by the share that it had then. The method with the least runs next."""
        self.times, self.bounds = [0.0], [method.bound]

    def record(self, seconds: float, share: float) -> None:
        self.seconds += seconds
        self.virtual_time += seconds / share
        if self.method.bound > self.bounds[-1]:
            self.times.append(self.seconds)
            self.bounds.append(self.method.bound)

    def forecast(self, doublings: float) -> float:
        """Its bound, should so many more doublings of its time each bring as much as the last."""
        earlier = self.bounds[bisect.bisect_right(self.times, self.seconds / 2) - 1]
        return self.bounds[-1] + doublings * (self.bounds[-1] - earlier)


def share_time(methods: list[Method], params: BoundParams, spent: Callable[[], float]) -> Iterator[None]:
    """Step the methods until each has ended, or has stayed far behind. Ties go to the first in the list.

    `spent` is the time of all steps so far. The list is emptied, so that a method's memory is freed when it ends.
    """
    running, best = [Progress(method) for method in methods], 0.0
    methods.clear()
    while running:
        turn, started = min(running, key=lambda progress: progress.virtual_time), spent()
        leads = turn is max(running, key=lambda progress: progress.forecast(params.forecast_doublings))
        ended = next(turn.steps, True)
        yield
        turn.record(spent() - started, params.best_method_share if leads else 1)
        best = max(best, turn.method.bound)
        behind = turn.forecast(params.forecast_doublings) < params.abandon_ratio * best
        if ended or (behind and turn.seconds > params.trial_seconds):
            running.remove(turn)
