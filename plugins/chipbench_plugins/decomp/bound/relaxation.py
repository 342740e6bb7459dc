"""A mixed-integer program that every plan satisfies at no more than its cost.

The year is cut into phases. Stock and hours are weekly, but the order of events within a phase is forgotten: any of
its weeks may chip wood from any district that the phase's walk visits, and may pay the hours of any of its moves.
"""

import itertools

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Floats
from chipbench_plugins.decomp.bound.connectivity import violated_cuts
from chipbench_plugins.decomp.bound.model import Cut, Model
from chipbench_plugins.decomp.bound.roads import Roads
from chipbench_plugins.decomp.bound.stock import add_stock
from chipbench_plugins.decomp.bound.walk import WalkModel
from chipbench_plugins.decomp.bound.yield_classes import TOLERANCE, allowed_weeks, classify
from chipbench_plugins.decomp.params import AggregationParams


class PhaseRelaxation:
    """The program for the phases that begin and end at the weeks `edges`, with wood at so many levels of yield."""

    def __init__(
        self, arrays: Arrays, roads: Roads, params: AggregationParams, edges: list[int], level_count: int
    ) -> None:
        self.arrays, self.params, self.edges = arrays, params, edges
        self.model = Model()
        self.walk = WalkModel(self.model, arrays, roads, edges)
        self.classes = classify(arrays, edges, level_count)
        self.phase_of = np.repeat(np.arange(len(edges) - 1), np.diff(edges))
        self.allowed = allowed_weeks(arrays)
        self.workable = self.allowed.any(axis=0)
        self.hours = self.classes.hours
        self.binaries = [np.unique(self.walk.visited[self.walk.visited >= 0]), self.walk.move.ravel()]
        self._add_hours()
        self._add_stock()
        self._add_windows()
        self._add_supply()
        self._add_visit_limits()

    def cuts(self, values: Floats) -> list[Cut]:
        return violated_cuts(self.walk, values, self.params.cuts_per_round, self.params.min_cut_violation)

    def _add_hours(self) -> None:
        """A week's hours go to work, at some level of yield, and to moves."""
        model, week, phases = self.model, np.arange(len(self.hours)), len(self.edges) - 1
        self.work = model.columns(len(week), len(self.classes.levels), upper=(self.hours * self.workable)[:, None])
        moving = model.columns(len(week), upper=self.hours)
        self.hour_rows = len(model.rows.lower) + week
        model.rows.add(len(week), [(week[:, None], self.work, 1), (week, moving, 1)], upper=self.hours)
        moves = (np.arange(phases)[:, None], self.walk.move, self.walk.roads.hours)
        model.rows.add(phases, [moves, (self.phase_of, moving, -1)], upper=0)

    def _add_stock(self) -> None:
        arrays, model, week = self.arrays, self.model, np.arange(len(self.hours))
        self.chipped = model.columns(len(week), upper=self.hours * self.classes.levels[-1])
        model.rows.add(len(week), [(week[:, None], self.work, self.classes.levels), (week, self.chipped, -1)], 0, 0)
        add_stock(model, arrays, (week, self.chipped, 1))

    def _add_windows(self) -> None:
        """By each week, all that is due has been chipped, and nothing that is not yet allowed."""
        arrays, weeks = self.arrays, len(self.hours)
        opens = np.where(self.allowed.any(axis=1), self.allowed.argmax(axis=1), weeks)
        ready = np.cumsum(np.bincount(opens, arrays.volume, weeks + 1))
        due = np.cumsum(np.bincount(np.minimum(arrays.latest, weeks - 1), arrays.volume * arrays.required, weeks))
        for week in np.flatnonzero((np.diff(ready) > 0) | (np.diff(due, prepend=0) > 0)):
            so_far = (0, self.chipped[: week + 1], 1)
            self.model.rows.add(1, [so_far], min(due[week], ready[week]) - TOLERANCE, ready[week] + TOLERANCE)

    def _add_supply(self) -> None:
        """The share of a class that is chipped in a span of phases is at most the span's `visited` of its district."""
        model, classes, phases = self.model, self.classes, len(self.edges) - 1
        k, levels = np.arange(len(classes.work)), len(classes.levels)
        self.share = model.columns(phases, len(k), upper=classes.allowed.T)
        supplied = (np.arange(phases)[:, None] * levels + classes.level, self.share, classes.work)
        used = (self.phase_of[:, None] * levels + np.arange(levels), self.work, -1)
        model.rows.add(phases * levels, [supplied, used], 0, 0)
        required = np.flatnonzero(classes.required)
        model.rows.add(len(required), [(np.arange(len(required)), self.share[:, required], 1)], 1, 1)
        for a, b in itertools.combinations(range(phases + 1), 2):
            rows = model.rows if b - a == phases else model.lazy
            rows.add(len(k), [(k, self.share[a:b], 1), (k, self.walk.visited[a, b, classes.district], -1)], upper=0)

    def _add_visit_limits(self) -> None:
        """The work in a district, and the moves to and from it, fit in the hours of a span that visits it."""
        classes, count = self.classes, len(self.arrays.move_cost)
        d, roads = np.arange(count), self.walk.roads
        ends = [(end, np.flatnonzero(end < count)) for end in (roads.origin, roads.target)]
        for a, b in itertools.combinations(range(len(self.edges)), 2):
            if b - a > self.params.max_limited_span:
                continue
            weeks, visit = slice(self.edges[a], self.edges[b]), (d, self.walk.visited[a, b], -1)
            hours = self.hours[weeks].sum()
            work = (classes.district, self.share[a:b], classes.work / hours)
            moves = [(end[arcs], self.walk.move[a:b, arcs], roads.hours[arcs] / hours) for end, arcs in ends]
            self.model.lazy.add(count, [work, *moves, visit])
