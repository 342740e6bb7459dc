"""A proven lower bound on the cost of a yearly plan, which rises for as long as it is given time.

Two methods share the time. Enumerating all cheap walks wins where moves are most of the cost. Aggregating weeks into
phases, within which the order of events is relaxed, wins where stock is, or where districts are many.
"""

import math
import time
from collections.abc import Callable, Iterator

from chipbench.problems.planning import Arrays
from chipbench_plugins.decomp.bound.aggregation import AggregatedRelaxation
from chipbench_plugins.decomp.bound.enumeration import WalkEnumeration
from chipbench_plugins.decomp.bound.pdhg import PrimalDualHybridGradient
from chipbench_plugins.decomp.bound.relaxation import PhaseRelaxation
from chipbench_plugins.decomp.bound.state import BoundState
from chipbench_plugins.decomp.params import BoundParams


class BoundSearch:
    """Works on the bound in short steps. A `clock` that counts its calls makes a run repeatable."""

    def __init__(self, arrays: Arrays, params: BoundParams, clock: Callable[[], float] = time.monotonic) -> None:
        self._arrays, self._params, self._clock = arrays, params, clock
        self._state = BoundState()
        self._steps = self._run()
        self._exhausted = False
        self._spent = 0.0

    @property
    def finished(self) -> bool:
        """Whether more time will not help."""
        return self._exhausted or self._state.closed

    def advance(self, seconds: float, upper: float) -> float:
        """Work on for about `seconds`, given a plan of cost `upper`. Returns the bound; infinite if no plan exists."""
        self._state.upper = min(self._state.upper, upper)
        start, before = self._clock(), self._spent
        while not self.finished and self._spent - before < seconds:
            self._exhausted = next(self._steps, True) is True
            self._spent = before + self._clock() - start
        return min(self._state.bound, self._state.upper)

    def walks(self) -> list[list[int]]:
        """The districts, from the year's start, of the relaxations' solutions; the most promising first."""
        return self._state.walks()

    def _run(self) -> Iterator[None]:
        aggregation = AggregatedRelaxation(self._arrays, self._params, self._state)
        yield from aggregation.first_steps()
        yield
        refining = aggregation.steps()
        if len(self._arrays.move_cost) <= self._params.enumeration.max_districts:
            enumeration = WalkEnumeration(self._arrays, self._params, self._state, aggregation.stock_bound)
            yield from self._alternate(enumeration, aggregation, refining)
            if enumeration.solved:
                return
            del enumeration  # and its table
        yield from refining

    def _alternate(
        self, enumeration: WalkEnumeration, aggregation: AggregatedRelaxation, refining: Iterator[None]
    ) -> Iterator[None]:
        """Share the time until the enumeration ends or falls far behind."""
        enumerating, credit = enumeration.steps(), 0.0
        while enumeration.bound >= self._params.abandon_ratio * aggregation.bound:
            started, enumerates = self._spent, credit >= 0
            if enumerates and next(enumerating, True):
                return
            if not enumerates and next(refining, True):
                credit = math.inf
            yield
            leads = (enumeration.bound >= aggregation.bound) == enumerates
            share = self._params.best_method_share if leads else 1
            credit += (self._spent - started) * (-1 if enumerates else 1) / share


def warm_up(arrays: Arrays, params: BoundParams) -> None:
    """Compile the kernels, on a tiny instance."""
    relaxation = PhaseRelaxation(arrays, params.aggregation, [0, len(arrays.hours)], 2)
    next(PrimalDualHybridGradient(relaxation, params.pdhg, 1.0).steps(0.0))
    BoundSearch(arrays, params).advance(math.inf, math.inf)
