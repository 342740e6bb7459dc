"""A bound from relaxations with ever more phases."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins.decomp.bound.lp import LinearProgram
from chipbench_plugins.decomp.bound.pdhg import PrimalDualHybridGradient
from chipbench_plugins.decomp.bound.phases import choose_edges
from chipbench_plugins.decomp.bound.relaxation import PhaseRelaxation
from chipbench_plugins.decomp.bound.roads import find_roads
from chipbench_plugins.decomp.bound.state import BoundState
from chipbench_plugins.decomp.bound.tree import BranchAndCut
from chipbench_plugins.decomp.bound.yield_classes import TOLERANCE, changeover_hours, classify
from chipbench_plugins.decomp.params import BoundParams


class AggregatedRelaxation:
    """First a tree for one phase; then LPs alone, for as long as more phases pay; then trees for a few phases."""

    def __init__(self, arrays: Arrays, params: BoundParams, state: BoundState) -> None:
        self.params, self.tree_params, self.pdhg_params = params.aggregation, params.tree, params.pdhg
        self.arrays, self.state = arrays, state
        self.hour_prices = np.zeros(len(arrays.hours))
        self.stock_bound = 0.0
        """A bound on holding and purchases alone."""
        self.bound = 0.0
        self.first_tree: BranchAndCut | None = None

    def first_steps(self) -> Iterator[None]:
        """Bound the cost with free moves, then search a little with the whole year as one phase."""
        year = [0, len(self.arrays.hours)]
        merged = _in_one_district(self.arrays)
        free = PhaseRelaxation(merged, (yield from find_roads(merged, 0)), self.params, year, self.params.stock_levels)
        program = LinearProgram(free.model, self.tree_params)
        result = yield from program.solve()
        self.stock_bound = max(result.bound, 0.0)
        self._raise_bound(self.stock_bound)
        if result.values is not None:
            self.hour_prices = -program.row_duals()[free.hour_rows]
        self.hours_bind = bool((self.hour_prices[self.arrays.hours > 0] > TOLERANCE).any())
        yield
        self.roads = yield from find_roads(self.arrays, self.params.neighbours)
        yield
        self.whole_year = PhaseRelaxation(self.arrays, self.roads, self.params, year, self.params.tree_levels)
        yield
        if len(self.roads.cost) > self.params.max_first_tree_arcs:
            guess = self.stock_bound + np.sort(self.roads.cost)[: len(self.arrays.move_cost)].sum()
            yield from self._solve_lp(self.whole_year, self.params.first_tolerance, guess)
        if len(self.roads.cost) <= self.params.max_tree_moves:
            self.first_tree = BranchAndCut(self.whole_year, self.tree_params, self.state.upper)
            yield from self._search(self.first_tree, self.whole_year, self.params.first_nodes)

    def steps(self) -> Iterator[None]:
        """The work after `first_steps`."""
        return itertools.takewhile(lambda _: not self.state.split_solved, self._refine())

    def _refine(self) -> Iterator[None]:
        yield from self._solve_lps()
        if self.first_tree is not None:
            yield from self._search(self.first_tree, self.whole_year, math.inf)
        for phases in self.params.tree_phases:
            relaxation = self._relax(phases, self.params.tree_levels)
            if relaxation.walk.move.size > self.params.max_tree_moves:
                return
            yield
            yield from self._search(BranchAndCut(relaxation, self.tree_params, self.state.upper), relaxation, math.inf)
            if len(relaxation.edges) <= phases:
                return

    def _solve_lps(self) -> Iterator[None]:
        """A second LP may gain where the first did not. It is not tried if it is large and hours are to spare."""
        patient = len(self.roads.cost) <= self.params.max_first_tree_arcs or self.hours_bind
        for index, (phases, levels, tolerance) in enumerate(self.params.lps):
            before, relaxation = self.bound, self._relax(phases, levels)
            yield
            yield from self._solve_lp(relaxation, tolerance, self.bound)
            if (index > 0 or not patient) and self.bound <= self.params.min_gain * before:
                return

    def _solve_lp(self, relaxation: PhaseRelaxation, tolerance: float, guess: float) -> Iterator[None]:
        before, pdhg = self.bound, PrimalDualHybridGradient(relaxation, self.pdhg_params, guess + 1)
        yield
        for _ in pdhg.steps(tolerance):
            self._raise_bound(pdhg.bound)
            yield
        self._raise_bound(pdhg.bound)
        if pdhg.bound >= before:
            walk = relaxation.walk.rounded(pdhg.values, self.arrays.move_cost, self.params.rounding_threshold)
            self.state.add_walk(len(relaxation.edges), pdhg.bound, walk)
        self.hour_prices = -pdhg.duals[relaxation.hour_rows]

    def _relax(self, phases: int, levels: int) -> PhaseRelaxation:
        """A relaxation with so many phases, or with as many as there is room for."""
        phases = max(min(phases, self.params.max_move_columns // (len(self.roads.cost) + 1)), 1)
        edges = choose_edges(self.arrays, self.params, self.hour_prices, phases)
        classes = len(classify(self.arrays, edges, levels).work)
        room = math.ceil((6 * self.params.max_entries / (classes + 1)) ** (1 / 3))  # a class has phases³ / 6 entries
        if room < phases:
            edges = choose_edges(self.arrays, self.params, self.hour_prices, room)
        return PhaseRelaxation(self.arrays, self.roads, self.params, edges, levels)

    def _search(self, tree: BranchAndCut, relaxation: PhaseRelaxation, nodes: float) -> Iterator[None]:
        history: list[float] = []
        while not tree.done and tree.nodes < nodes:
            for _ in tree.expand():
                self._raise_bound(tree.bound)
                history.append(max(tree.bound, 0))
                yield
                tree.upper = self.state.upper
            self._raise_bound(tree.bound)
            while tree.solutions:
                cost, values = tree.solutions.pop()
                self.state.add_walk(len(relaxation.edges), cost, relaxation.walk.districts(values))
            if len(history) > self.params.trial_steps and not self._pays(history):
                return

    def _pays(self, history: list[float]) -> bool:
        """Whether a tree with these bounds, step by step, is heading for a fair share of the gap."""
        forecast = history[-1] + self.params.forecast_doublings * (history[-1] - history[len(history) // 2])
        gap = self.state.upper - self.state.bound if self.state.upper < math.inf else 0
        return forecast >= self.state.bound + self.params.min_gap_share * gap

    def _raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        self.state.raise_to(bound)


def _in_one_district(arrays: Arrays) -> Arrays:
    """The relaxation in which moves cost nothing, and take no more than the changeover that they save."""
    nowhere = np.zeros((1, 1))
    merged = arrays._replace(district=0 * arrays.district, start_district=-1, move_cost=nowhere, move_hours=nowhere)
    return merged._replace(stand_move_hours=changeover_hours(arrays))
