"""A bound from relaxations with ever more phases."""

import math
from collections.abc import Iterator

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins.decomp.bound.lp import Program
from chipbench_plugins.decomp.bound.pdhg import Descent
from chipbench_plugins.decomp.bound.phases import choose_edges
from chipbench_plugins.decomp.bound.relaxation import Relaxation
from chipbench_plugins.decomp.bound.state import Knowledge
from chipbench_plugins.decomp.bound.tree import Tree
from chipbench_plugins.decomp.bound.yield_classes import changeover_hours, classify

_DESCENTS = ((4, 12, 0.02), (10, 16, 0.01), (18, 20, 0.01), (28, 40, 0.0005))
"""The phases, levels of yield and tolerance of each LP."""
_TREES = (3, 6, 10)
_TREE_LEVELS = 16
_FIRST_NODES = 150
_WORTHWHILE = 1.003
_MOST_MOVE_COLUMNS = 100_000
_MOST_ENTRIES = 2_500_000


class Ladder:
    """First a tree for one phase; then LPs alone, for as long as more phases pay; then trees for a few phases."""

    def __init__(self, arrays: Arrays, known: Knowledge) -> None:
        self.arrays, self.known = arrays, known
        self.hour_prices = np.zeros(len(arrays.hours))
        self.base = 0.0
        """A bound on holding and purchases alone."""
        self.bound = 0.0

    def opening(self) -> Iterator[None]:
        """Bound the cost with free moves, then search a little with the whole year as one phase."""
        year = [0, len(self.arrays.hours)]
        free = Relaxation(_in_one_district(self.arrays), year, 2 * _TREE_LEVELS)
        program = Program(free.model)
        outcome = yield from program.solve()
        self.base = max(outcome.bound, 0.0)
        self._note(self.base)
        if outcome.values is not None:
            self.hour_prices = -program.row_duals()[free.hour_rows]
        yield
        self.whole_year = Relaxation(self.arrays, year, _TREE_LEVELS)
        self.first_tree = Tree(self.whole_year, self.known.upper)
        yield from self._search(self.first_tree, self.whole_year, _FIRST_NODES)

    def steps(self) -> Iterator[None]:
        """The work after the opening."""
        yield from self._descend()
        yield from self._search(self.first_tree, self.whole_year, math.inf)
        for phases in _TREES:
            relaxation = self._relax(phases, _TREE_LEVELS)
            yield
            yield from self._search(Tree(relaxation, self.known.upper), relaxation, math.inf)
            if len(relaxation.edges) <= phases:
                return

    def _descend(self) -> Iterator[None]:
        for rung, (phases, levels, tolerance) in enumerate(_DESCENTS):
            before, relaxation = self.bound, self._relax(phases, levels)
            yield
            descent = Descent(relaxation, self.bound + 1)
            for _ in descent.steps(tolerance):
                self._note(descent.bound)
                yield
            self._note(descent.bound)
            if descent.bound >= before:
                walk = relaxation.walk.likeliest(descent.values, self.arrays.move_cost)
                self.known.add_walk(len(relaxation.edges), descent.bound, walk)
            self.hour_prices = -descent.duals[relaxation.hour_rows]
            if rung > 0 and self.bound <= _WORTHWHILE * before:
                return

    def _relax(self, phases: int, levels: int) -> Relaxation:
        """A relaxation with so many phases, or with as many as there is room for."""
        phases = max(min(phases, _MOST_MOVE_COLUMNS // self.arrays.move_cost.size), 1)
        edges = choose_edges(self.arrays, self.hour_prices, phases)
        room = math.ceil((6 * _MOST_ENTRIES / (len(classify(self.arrays, edges, levels).work) + 1)) ** (1 / 3))
        if room < phases:
            edges = choose_edges(self.arrays, self.hour_prices, room)
        return Relaxation(self.arrays, edges, levels)

    def _search(self, tree: Tree, relaxation: Relaxation, nodes: float) -> Iterator[None]:
        while not tree.done and tree.nodes < nodes:
            for _ in tree.expand():
                self._note(tree.bound)
                yield
                tree.upper = self.known.upper
            self._note(tree.bound)
            while tree.solutions:
                cost, values = tree.solutions.pop()
                self.known.add_walk(len(relaxation.edges), cost, relaxation.walk.districts(values))

    def _note(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        self.known.raise_to(bound)


def _in_one_district(arrays: Arrays) -> Arrays:
    """The relaxation in which moves cost nothing, and take no more than the changeover that they save."""
    nowhere = np.zeros((1, 1))
    merged = arrays._replace(district=0 * arrays.district, start_district=-1, move_cost=nowhere, move_hours=nowhere)
    return merged._replace(stand_move_hours=changeover_hours(arrays))
