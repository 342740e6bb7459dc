"""Section 6.2 of the thesis. Constraints carry its numbers; (1) and (2) are ``balance`` and ``once`` of the harvest.

Its Z is ``chip``, Y ``visit``, V ``move``, R ``carry``, W ``begin`` and I ``stock``. ``carry[i, j, t]`` leads into week
``t``; the first and the last only mark where the year starts and ends. Three things are corrected: staying takes no
time, a visit with no stands takes none, and moves that take no time cannot form a loop of their own.
"""

from itertools import pairwise, permutations, product
from typing import Any

import pyomo.environ as pyo

from chipbench.mip import Model
from chipbench.problems.planning.arrays import to_plan
from chipbench.problems.planning.formulations.harvest import NEGLIGIBLE, Assignment, Harvest, Value, follow
from chipbench.problems.planning.schema import Instance, Solution


def build(instance: Instance) -> Model:
    thesis = _Thesis(instance)
    return Model(thesis.model, thesis.decode, thesis.encode)


class _Thesis(Harvest):
    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        model, districts, weeks = self.model, self.districts, self.weeks
        self.moves = [(i, j, t) for t in weeks for i, j in permutations(districts, 2)]
        self.carries = [(i, j, t) for t in weeks[1:] for i, j in product(districts, districts)]
        ends = [(d, d, t) for t in (0, len(weeks)) for d in districts]
        model.visit = pyo.Var(districts, weeks, domain=pyo.Binary)
        model.works = pyo.Var(districts, weeks, domain=pyo.Binary)
        model.move = pyo.Var(self.moves, domain=pyo.Binary)
        model.carry = pyo.Var(self.carries + ends, domain=pyo.Binary)
        model.begin = pyo.Var(districts, weeks, domain=pyo.NonNegativeReals)
        self._add_clock()
        self._add_visits()
        self._add_route()
        self._forbid_instant_loops()
        cost = self.data.move_cost.tolist()
        arcs = (*model.move.items(), *model.carry.items())
        self.minimise(self.total(cost[i][j] * arc for (i, j, _), arc in arcs))

    def _add_clock(self) -> None:
        model, hours, travel = self.model, self.hours, self.data.move_hours.tolist()
        finish = {
            (d, t): model.begin[d, t] + self.chipped(d, t, self.work) - self.data.stand_move_hours * model.works[d, t]
            for d, t in self.stands_in
        }

        def sequence(i: int, j: int, t: int) -> Any:
            big_m = hours[t] + travel[i][j]  # by (4), no visit ends after the week does
            return finish[i, t] + travel[i][j] - model.begin[j, t] <= big_m * (1 - model.move[i, j, t])

        def week_end(i: int, t: int) -> Any:
            onward = self.total(travel[i][j] * model.carry[i, j, t + 1] for j in self._linked(i, t + 1))
            return finish[i, t] + onward <= hours[t]

        self.add("c3", (sequence(*move) for move in self.moves))
        self.add("c4", (week_end(*visit) for visit in self.stands_in))
        self.add("c5", (model.begin[j, t] <= hours[t] * (1 - model.carry[i, j, t]) for i, j, t in self.carries))

    def _add_visits(self) -> None:
        model, volume = self.model, self.volume
        wood = {visit: sum(volume[s] for s in stands) for visit, stands in self.stands_in.items()}
        specks = [(s, d, t) for d, t in wood for s in self.stands_in[d, t] if volume[s] <= NEGLIGIBLE * wood[d, t]]
        self.add("c6", (self.chipped(d, t, volume) <= wood[d, t] * model.visit[d, t] for d, t in wood))
        self.add("c6_specks", (model.chip[s, t] <= model.visit[d, t] for s, d, t in specks))
        self.add("works_if_chipped", (model.works[d, t] <= self.chipped(d, t) for d, t in wood))

    def _add_route(self) -> None:
        model, districts, visit = self.model, self.districts, self.model.visit
        arrive, leave = {}, {}
        for d, t in self.stands_in:
            others = [other for other in districts if other != d]
            arrive[d, t] = self.total(
                [model.move[i, d, t] for i in others] + [model.carry[i, d, t] for i in self._linked(d, t)]
            )
            leave[d, t] = self.total(
                [model.move[d, j, t] for j in others] + [model.carry[d, j, t + 1] for j in self._linked(d, t + 1)]
            )
        into = (self.total(model.carry[i, j, t] for i in districts for j in self._linked(i, t)) for t in self.weeks)
        self.add("c7", (carries == 1 for carries in into))
        self.add("c8", (arrive[key] + leave[key] >= 2 * visit[key] for key in arrive))
        self.add("c9", (2 * model.move[i, j, t] <= visit[i, t] + visit[j, t] for i, j, t in self.moves))
        self.add("c10", (2 * model.carry[i, j, t] <= visit[i, t - 1] + visit[j, t] for i, j, t in self.carries))
        self.add("c11", (arrive[key] == leave[key] for key in arrive))
        if (start := self.data.start_district) >= 0:
            model.carry[start, start, 0].setlb(1)

    def _forbid_instant_loops(self) -> None:
        """(3) rules out a loop only if it takes time, so moves that take none must also rise in rank."""
        model, count = self.model, len(self.districts)
        instant = [
            (i, j, t) for i, j, t in self.moves if self.data.move_hours[i, j] <= NEGLIGIBLE * (self.hours[t] + 1)
        ]
        model.rank = rank = pyo.Var(self.districts, self.weeks, bounds=(0, count - 1))
        self.add("no_loop", (rank[i, t] + 1 - rank[j, t] <= count * (1 - model.move[i, j, t]) for i, j, t in instant))

    def _linked(self, district: int, week: int) -> range:
        """The districts that a carry into this week can join to this one."""
        return self.districts if 0 < week < len(self.weeks) else range(district, district + 1)

    def decode(self, value: Value) -> Solution:
        first = {t: j for (_, j, t), carry in self.model.carry.items() if value(carry)}
        moves = [key for key, move in self.model.move.items() if value(move)]
        route = [follow(first[week], {i: j for i, j, t in moves if t == week}) for week in self.weeks]
        return self.solution(value, route)

    def encode(self, solution: Solution) -> Assignment:
        model, plan = self.model, to_plan(self.instance, solution)
        yield from self.assignment(plan)
        for week, (before, after) in enumerate(pairwise([plan.route[0][:1], *plan.route, plan.route[-1][-1:]])):
            yield model.carry[before[-1], after[0], week], 1
        for week, path in enumerate(plan.route):
            yield from ((model.visit[district, week], 1) for district in path)
            yield from ((model.move[i, j, week], 1) for i, j in pairwise(path))
