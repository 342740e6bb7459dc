"""A proven lower bound on the cost of a yearly plan, which rises for as long as it is given time.

Three methods share the time. Enumerating all cheap walks wins where moves are most of the cost. Aggregating weeks into
phases, within which the order of events is relaxed, wins where stock is, or where districts are many.
Weekly patterns of whole stands win where stands are few and large.
"""

import math
import time
from collections.abc import Callable, Iterator

from chipbench.problems.planning import Arrays
from chipbench_plugins.decomp.bound import patterns
from chipbench_plugins.decomp.bound.aggregation import AggregatedRelaxation
from chipbench_plugins.decomp.bound.enumeration import WalkEnumeration
from chipbench_plugins.decomp.bound.pdhg import PrimalDualHybridGradient
from chipbench_plugins.decomp.bound.sharing import Method, share_time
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
        methods: list[Method] = [aggregation]
        if len(self._arrays.move_cost) <= self._params.enumeration.max_districts:
            methods.insert(0, WalkEnumeration(self._arrays, self._params, self._state, aggregation.stock_bound))
        if patterns.applies(self._arrays, params := self._params.patterns):
            methods.append(patterns.PatternRelaxation(self._arrays, params, self._state, aggregation.stock_bound))
        yield from share_time(methods, self._params, lambda: self._spent)


def warm_up(arrays: Arrays, params: BoundParams) -> None:
    """Compile the kernels, on a tiny instance."""
    aggregation = AggregatedRelaxation(arrays, params, BoundState())
    list(aggregation.first_steps())
    next(PrimalDualHybridGradient(aggregation.whole_year, params.pdhg, 1.0).steps(0.0))
    patterns.warm_up(arrays, params.patterns)
    BoundSearch(arrays, params).advance(math.inf, math.inf)
