"""The default formulation: one walk a week, and the year seen as a whole.

A week's walk leads from ``at[district, week]`` to ``at[district, week + 1]`` and leaves no district twice. It includes
the move into the next week, so one set of arcs does for both kinds of move, and one knapsack holds the week's hours.

That alone is exact, but its linear relaxation parks a fraction of the chipper in every district, all year and for
nothing. The year-level part ends that: wood comes only from districts that are ``used``, they must hold enough of it,
and the year's moves must connect each of them to the start.
"""

import math
from itertools import pairwise, permutations
from typing import Any

import numpy as np
import pyomo.environ as pyo

from chipbench.mip import Model
from chipbench.problems.planning.arrays import to_plan
from chipbench.problems.planning.formulations.harvest import NEGLIGIBLE, SLACK, Assignment, Harvest, Value, follow
from chipbench.problems.planning.schema import Instance, Solution

_MAX_DISTRICTS_FOR_FLOWS = 30
"""The flows that connect the districts grow with the cube of their number."""


def build(instance: Instance) -> Model:
    tight = _Tight(instance)
    return Model(tight.model, tight.decode, tight.encode)


class _Tight(Harvest):
    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        model, districts = self.model, self.districts
        self.pairs = list(permutations(districts, 2))
        travel = self.data.move_hours
        self.arcs = [[(i, j) for i, j in self.pairs if travel[i, j] <= hours + SLACK] for hours in self.hours]
        """By week: the moves that fit in it."""
        model.at = pyo.Var(districts, range(len(self.weeks) + 1), domain=pyo.Binary)
        model.move = pyo.Var([(i, j, t) for t in self.weeks for i, j in self.arcs[t]], domain=pyo.Binary)
        model.works = pyo.Var(districts, self.weeks, domain=pyo.Binary)
        model.used = pyo.Var(districts, domain=pyo.Binary)
        model.trips = pyo.Var(self.pairs, bounds=(0, len(self.weeks)))
        self._add_walks()
        self._forbid_detached_loops()
        self._add_hours()
        self._tie_stands_to_visits()
        self._add_year()
        self._add_covers()
        if len(districts) <= _MAX_DISTRICTS_FOR_FLOWS:
            self._connect_districts()
        self.minimise(self.total(float(self.data.move_cost[pair]) * model.trips[pair] for pair in self.pairs))

    def _entries(self, district: int, week: int) -> Any:
        move = self.model.move
        return self.total(move[i, district, week] for i in self.districts if (i, district, week) in move)

    def _exits(self, district: int, week: int) -> Any:
        move = self.model.move
        return self.total(move[district, j, week] for j in self.districts if (district, j, week) in move)

    def _add_walks(self) -> None:
        at, visits = self.model.at, self.stands_in
        self.add("one_chipper", [self.total(at[d, 0] for d in self.districts) == 1])
        self.add("walk", (at[d, t] + self._entries(d, t) == self._exits(d, t) + at[d, t + 1] for d, t in visits))
        self.add("leave_once", (self._exits(d, t) <= 1 for d, t in visits))
        if self.data.start_district >= 0:
            at[self.data.start_district, 0].setlb(1)

    def _forbid_detached_loops(self) -> None:
        """Every move rises in rank, except one into the district where the next week begins."""
        model, count = self.model, len(self.districts)
        model.rank = rank = pyo.Var(self.districts, self.weeks, bounds=(0, count - 1))
        self.add(
            "no_loop",
            (
                rank[i, t] + 1 - rank[j, t] <= count * (1 - move + model.at[j, t + 1])
                for (i, j, t), move in model.move.items()
            ),
        )

    def _add_hours(self) -> None:
        model, rebate, travel = self.model, self.data.stand_move_hours, self.data.move_hours.tolist()

        def week_hours(t: int) -> Any:
            working = self.total(self.chipped(d, t, self.work) - rebate * model.works[d, t] for d in self.districts)
            return working + self.total(travel[i][j] * model.move[i, j, t] for i, j in self.arcs[t]) <= self.hours[t]

        self.add("hours", map(week_hours, self.weeks))

    def _tie_stands_to_visits(self) -> None:
        """By a visit's hours and wood. A row for each stand and week as well slows the engines, for the same bound."""
        model, visits, works, work = self.model, self.stands_in, self.model.works, self.work
        demand, rebate = self.data.demand.tolist(), self.data.stand_move_hours
        most = {(d, t): min(self.hours[t] + rebate, sum(work[s] for s in visits[d, t])) for d, t in visits}
        specks = [(s, d, t) for d, t in visits for s in visits[d, t] if work[s] <= NEGLIGIBLE * (most[d, t] + 1)]
        self.add("works_if_there", (works[d, t] <= model.at[d, t] + self._entries(d, t) for d, t in visits))
        self.add("works_if_chipped", (works[d, t] <= self.chipped(d, t) for d, t in visits))
        self.add("visit_hours", (self.chipped(d, t, work) <= most[d, t] * works[d, t] for d, t in visits))
        self.add("visit_specks", (model.chip[s, t] <= works[d, t] for s, d, t in specks))
        wood = ((self.chipped(d, t, self.volume), demand[t] * works[d, t] + model.stock[t]) for d, t in visits)
        self.add("visit_wood", (chipped <= sold_or_stored for chipped, sold_or_stored in wood))

    def _add_year(self) -> None:
        model, move = self.model, self.model.move

        def trips(i: int, j: int) -> Any:
            return model.trips[i, j] == self.total(move[i, j, t] for t in self.weeks if (i, j, t) in move)

        def chip_if_used(stand: int, district: int) -> Any:
            return self.total(model.chip[stand, t] for t in self.weeks_of[stand]) <= model.used[district]

        def entered(d: int) -> Any:
            return model.used[d] <= model.at[d, 0] + self.total(model.trips[i, d] for i in self.districts if i != d)

        self.add("count_trips", (trips(*pair) for pair in self.pairs))
        self.add("chip_if_used", (chip_if_used(*stand) for stand in enumerate(self.data.district.tolist())))
        self.add("used_if_entered", map(entered, self.districts))

    def _add_covers(self) -> None:
        """With no buying, the used districts hold all that the year needs, and so are at least so many."""
        data, used = self.data, self.model.used
        need = float((np.cumsum(data.demand) + data.safety_stock).max()) - data.initial_inventory - SLACK
        if math.isfinite(data.purchase_price) or need <= 0:
            return
        wood = np.bincount(data.district, data.volume, len(self.districts))
        fewest = int(np.searchsorted(np.cumsum(np.sort(wood)[::-1]), need)) + 1
        enough = self.total(min(float(wood[d]), need) * used[d] for d in self.districts) >= need
        self.add("cover", [enough, self.total(used.values()) >= fewest])

    def _connect_districts(self) -> None:
        """For each used district, a unit flows to it from the year's start along the year's trips."""
        model, districts = self.model, self.districts
        model.flow = flow = pyo.Var([(k, i, j) for k in districts for i, j in self.pairs if i != k], bounds=(0, 1))

        def conserved(goal: int, d: int) -> Any:
            inflow = model.at[d, 0] + self.total(flow[goal, i, d] for i in districts if i not in (d, goal))
            outflow = model.used[d] if d == goal else self.total(flow[goal, d, j] for j in districts if j != d)
            return outflow <= inflow

        self.add("reach", (conserved(goal, d) for goal in districts for d in districts))
        self.add("flow_on_trips", (share <= model.trips[i, j] for (_, i, j), share in flow.items()))

    def decode(self, value: Value) -> Solution:
        model, route = self.model, []
        for t in self.weeks:
            start = next(d for d in self.districts if value(model.at[d, t]))
            route.append(follow(start, {i: j for i, j in self.arcs[t] if value(model.move[i, j, t])}))
        return self.solution(value, route)

    def encode(self, solution: Solution) -> Assignment:
        model, plan = self.model, to_plan(self.instance, solution)
        starts = [path[0] for path in plan.route] + [plan.route[-1][-1]]
        moves = [(i, j, t) for t, path in enumerate(plan.route) for i, j in pairwise([*path, starts[t + 1]]) if i != j]
        yield from self.assignment(plan)
        yield from ((model.at[district, week], 1) for week, district in enumerate(starts))
        yield from ((model.move[move], 1) for move in moves)
        yield from ((model.used[district], 1) for path in plan.route for district in path)
