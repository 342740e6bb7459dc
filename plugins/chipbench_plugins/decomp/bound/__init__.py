"""A proven lower bound on the cost of a yearly plan, which rises for as long as it is given time."""

import math
import time
from collections.abc import Iterator

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins.decomp.bound.census import MOST_DISTRICTS, Census
from chipbench_plugins.decomp.bound.lp import Program
from chipbench_plugins.decomp.bound.relaxation import Relaxation
from chipbench_plugins.decomp.bound.tree import Tree


class Prover:
    """Solves ever finer relaxations of an instance."""

    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        self._bound, self._upper = 0.0, math.inf
        self._trees: list[Tree] = []
        self._steps = self._prove()
        self._exhausted = False

    @property
    def finished(self) -> bool:
        """Whether more time will not help."""
        return self._exhausted or self._bound >= self._upper

    def advance(self, seconds: float, upper: float, steps: float = math.inf) -> float:
        """Work on for about `seconds`, or for so many steps, given a plan that costs `upper`. Returns the bound."""
        deadline = time.monotonic() + seconds
        self._upper = min(self._upper, upper)
        while not self.finished and steps > 0 and time.monotonic() < deadline:
            self._exhausted = next(self._steps, True) is True
            steps -= 1
        return min(self._bound, self._upper)

    def walks(self) -> list[list[int]]:
        """The districts, in order, of the relaxations' best whole-numbered solutions."""
        return self._walks

    def _prove(self) -> Iterator[None]:
        weeks, self._walks = len(self._arrays.hours), []
        free = self._arrays._replace(move_cost=0 * self._arrays.move_cost)
        base = max((yield from Program(Relaxation(free, [0, weeks], 12).model).solve()).bound, 0)
        for edges in ([0, weeks], np.unique(np.linspace(0, weeks, 4).astype(int)).tolist()):
            relaxation = Relaxation(self._arrays, edges, 12)
            tree = Tree(relaxation, self._upper)
            for _ in tree.steps():
                self._bound = max(self._bound, tree.bound)
                yield
                tree.upper = self._upper
            self._bound = max(self._bound, tree.bound)
            self._walks[:0] = [relaxation.walk.districts(values) for _, values in tree.solutions]
            if len(self._arrays.move_cost) <= MOST_DISTRICTS and self._bound < self._upper:
                census = Census(self._arrays, base, self._bound, self._upper)
                for _ in census.steps():
                    self._bound, census.upper = max(self._bound, census.bound), self._upper
                    yield
                self._bound = max(self._bound, census.bound)
                self._walks[:0] = [walk for _, walk in sorted(census.walks)]
                return


def warm_up() -> None:
    """Compile the kernels."""
