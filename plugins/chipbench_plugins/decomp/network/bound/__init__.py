"""A proven lower bound on the cost of a network's plan, which rises for as long as it is given time.

A linear program follows the chippers through districts and weeks, and lets a plant draw on a region only as often as a
chipper comes there. A first-order method finds its duals, and a tree branches on the chippers and terminals.
"""

import math
import time
from collections.abc import Callable, Iterator

from chipbench.problems.network import Arrays
from chipbench_plugins._shared.kernels import Flags
from chipbench_plugins.decomp.network.bound.relaxation import Relaxation, affordable
from chipbench_plugins.decomp.network.bound.sites import cheapest_supply
from chipbench_plugins.decomp.network.bound.tree import Tree
from chipbench_plugins.decomp.network.bound_params import NetworkBoundParams


class BoundSearch:
    """Works on the bound in short steps. A `clock` that counts its calls makes a run repeatable."""

    def __init__(self, arrays: Arrays, params: NetworkBoundParams, clock: Callable[[], float] = time.monotonic) -> None:
        self._arrays, self._params, self._clock = arrays, params, clock
        self._tree: Tree | None = None
        self._bound, self._upper = -math.inf, math.inf
        self._steps = self._run()
        self._exhausted = False

    @property
    def finished(self) -> bool:
        """Whether more time will not help."""
        return self._exhausted or self._bound >= self._upper * (1 - self._params.tree.closed_gap)

    def advance(self, seconds: float, upper: float) -> float:
        """Work on for about `seconds`, given a plan of cost `upper`. Returns the bound; infinite if no plan exists."""
        self._upper, start = min(self._upper, upper), self._clock()
        while not self.finished:
            if self._tree:
                self._tree.upper = self._upper
            self._exhausted = next(self._steps, True) is True
            if self._tree:
                self._bound = max(self._bound, self._tree.bound)
            if self._clock() - start >= seconds:
                break
        return min(self._bound, self._upper)

    def choices(self) -> list[tuple[Flags, Flags]]:
        """Sets of chippers used and terminals opened; that of the lowest bound first. Empty at first."""
        return self._tree.choices() if self._tree else []

    def _run(self) -> Iterator[None]:
        self._bound = cheapest_supply(self._arrays)
        yield
        if affordable(self._arrays, self._params.relaxation):
            relaxation = Relaxation(self._arrays, self._params.relaxation)
            yield from relaxation.build()
            yield
            self._tree = Tree(relaxation, self._params, self._bound)
            yield
            yield from self._tree.steps()


def warm_up(arrays: Arrays, params: NetworkBoundParams) -> None:
    """Compile the kernels, on a tiny instance."""
    relaxation = Relaxation(arrays, params.relaxation)
    list(relaxation.build())
    method, columns = Tree(relaxation, params, 0.0).method, relaxation.model.column_axis
    list(method.round(method.start(), (columns.lower, columns.upper), 1))
