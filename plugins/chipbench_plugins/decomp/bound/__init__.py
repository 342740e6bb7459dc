"""A proven lower bound on the cost of a yearly plan, which rises for as long as it is given time."""

import math
import time
from collections.abc import Iterator

import numpy as np

from chipbench.problems.planning import Arrays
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
        return [walk for tree in reversed(self._trees) for _, walk in sorted(tree.walks)]

    def _prove(self) -> Iterator[None]:
        weeks = len(self._arrays.hours)
        for phases in (1, 3, 5):
            edges = np.unique(np.linspace(0, weeks, phases + 1).astype(int)).tolist()
            tree = Tree(Relaxation(self._arrays, edges, 12), self._upper)
            self._trees.append(tree)
            for _ in tree.steps():
                self._bound = max(self._bound, tree.bound)
                yield
                tree.upper = self._upper
            self._bound = max(self._bound, tree.bound)


def warm_up() -> None:
    """Compile the kernels."""
