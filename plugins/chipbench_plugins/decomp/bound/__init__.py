"""A proven lower bound on the cost of a yearly plan, which rises for as long as it is given time.

Two methods share the time. The census counts out all cheap walks, and wins where moves are most of the cost. The
ladder relaxes the order of events within phases of the year, and wins where stock is, or where districts are many.
"""

import math
import time
from collections.abc import Callable, Iterator

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins.decomp.bound.aggregation import Ladder
from chipbench_plugins.decomp.bound.enumeration import MOST_DISTRICTS, Census
from chipbench_plugins.decomp.bound.pdhg import Descent
from chipbench_plugins.decomp.bound.relaxation import Relaxation
from chipbench_plugins.decomp.bound.state import Knowledge

_LEADERS_TIME = 6.0
"""How many times as long the method with the better bound runs."""
_HOPELESS = 0.85


class Prover:
    """Works on the bound in short steps. A `clock` that counts its calls makes a run repeatable."""

    def __init__(self, arrays: Arrays, clock: Callable[[], float] = time.monotonic) -> None:
        self._arrays, self._clock = arrays, clock
        self._known = Knowledge()
        self._steps = self._prove()
        self._exhausted = False
        self._spent = 0.0

    @property
    def finished(self) -> bool:
        """Whether more time will not help."""
        return self._exhausted or self._known.closed

    def advance(self, seconds: float, upper: float) -> float:
        """Work on for about `seconds`, given a plan of cost `upper`. Returns the bound; infinite if no plan exists."""
        self._known.upper = min(self._known.upper, upper)
        start, before = self._clock(), self._spent
        while not self.finished and self._spent - before < seconds:
            self._exhausted = next(self._steps, True) is True
            self._spent = before + self._clock() - start
        return min(self._known.bound, self._known.upper)

    def walks(self) -> list[list[int]]:
        """The districts, from the year's start, of the relaxations' solutions; the most promising first."""
        return self._known.walks()

    def _prove(self) -> Iterator[None]:
        ladder = Ladder(self._arrays, self._known)
        yield from ladder.opening()
        yield
        climbing = ladder.steps()
        if len(self._arrays.move_cost) <= MOST_DISTRICTS:
            census = Census(self._arrays, self._known, ladder.base)
            yield from self._race(census, ladder, climbing)
            if census.settled:
                return
            del census  # and its table
        yield from climbing

    def _race(self, census: Census, ladder: Ladder, climbing: Iterator[None]) -> Iterator[None]:
        """Share the time until the census ends or falls far behind."""
        counting, census_credit = census.steps(), 0.0
        while census.bound >= _HOPELESS * ladder.bound:
            started, counts = self._spent, census_credit >= 0
            if counts and next(counting, True):
                return
            if not counts and next(climbing, True):
                census_credit = math.inf
            yield
            leads = (census.bound >= ladder.bound) == counts
            census_credit += (self._spent - started) * (-1 if counts else 1) / (_LEADERS_TIME if leads else 1)


def warm_up() -> None:
    """Compile the kernels, by proving a bound for two stands."""
    pair, ones, moves = np.arange(2), np.ones(2), 1 - np.eye(2)
    windows = (0 * pair, np.ones_like(pair), pair < 0)
    arrays = Arrays(ones, ones, pair, *windows, ones, 9 * ones, 0 * ones, moves, moves, 0.0, 1.0, 0.0, 9.0, 9.0, -1)
    next(Descent(Relaxation(arrays, [0, 2], 2), 1.0).steps(0.0))
    Prover(arrays).advance(math.inf, math.inf)
