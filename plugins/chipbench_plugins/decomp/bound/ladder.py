"""A bound from relaxations with ever more phases."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins.decomp.bound.knowledge import Knowledge
from chipbench_plugins.decomp.bound.lp import Program
from chipbench_plugins.decomp.bound.phases import choose_edges
from chipbench_plugins.decomp.bound.relaxation import Relaxation
from chipbench_plugins.decomp.bound.tree import Tree

_PHASES = (1, 3, 6, 10, 15)
_LEVELS = 16
_MOST_MOVE_COLUMNS = 100_000
_FIRST_NODES = 150
_WORTHWHILE = 1.01
DEBUG = False


class Ladder:
    """Climbs to the next relaxation while that lifts the bound, and otherwise when a tree is closed."""

    def __init__(self, arrays: Arrays, known: Knowledge) -> None:
        self.arrays, self.known = arrays, known
        self.hour_prices = np.zeros(len(arrays.hours))
        self.base = 0.0
        """A bound on holding and purchases alone."""
        self.bound = 0.0

    def opening(self) -> Iterator[None]:
        """Bound the cost with free moves, then search a little with the whole year as one phase."""
        free = self.arrays._replace(move_cost=np.zeros_like(self.arrays.move_cost))
        relaxation = Relaxation(free, [0, len(free.hours)], 2 * _LEVELS)
        self.base = max((yield from Program(relaxation.model).solve()).bound, 0.0)
        self.known.raise_to(self.base)
        if not self.known.closed:
            self.leader = self._rung(1)
            yield from self._search(*self.leader, _FIRST_NODES)

    def steps(self) -> Iterator[None]:
        """Climb, after the opening."""
        for phases in _PHASES[1:]:
            if phases * self.arrays.move_cost.size > _MOST_MOVE_COLUMNS:
                break
            before, rung = self.bound, self._rung(phases)
            yield from self._search(*rung, 1)
            if rung[0].bound >= self.leader[0].bound or self.leader[0].done:
                self.leader = rung
            if self.bound < _WORTHWHILE * before:
                yield from self._search(*self.leader, math.inf)
            if phases >= len(self.arrays.hours):
                break
        yield from self._search(*self.leader, math.inf)

    def _rung(self, phases: int) -> tuple[Tree, Relaxation]:
        relaxation = Relaxation(self.arrays, choose_edges(self.arrays, self.hour_prices, phases), _LEVELS)
        print(relaxation.edges, round(self.bound), end=" ") if DEBUG else None
        return Tree(relaxation, self.known.upper), relaxation

    def _search(self, tree: Tree, relaxation: Relaxation, nodes: float) -> Generator[None, None, None]:
        while not tree.done and tree.nodes < nodes:
            for _ in tree.expand():
                self._note(tree)
                yield
            self._note(tree)
            if tree.nodes == 1 and tree.duals is not None:
                self.hour_prices = np.maximum(-tree.duals[relaxation.hour_rows], 0).round(3)
            while tree.solutions:
                cost, values = tree.solutions.pop()
                self.known.add_walk(len(relaxation.edges), cost, relaxation.walk.districts(values))

    def _note(self, tree: Tree) -> None:
        self.bound = max(self.bound, tree.bound)
        self.known.raise_to(self.bound)
        tree.upper = self.known.upper
