"""The formulation: walks, stands and flows, and the rows that tie them together.

A chipper has at most one stand at the turn of a week, and is then in its district. In a middle week it is there at both
ends, so it has not moved, and it begins no stand. In any other week it finishes the stand that it has, chips the whole
ones as its path reaches them, and begins the one that it keeps. So every point is a plan, and every plan a point.
"""

from collections import defaultdict
from itertools import product
from typing import Any

from pyomo.common.gc_manager import PauseGC

from chipbench.mip import Model
from chipbench.problems.network.arrays import to_arrays
from chipbench.problems.network.formulations.builder import Builder
from chipbench.problems.network.formulations.flows import Flows
from chipbench.problems.network.formulations.limits import skip_if_too_large
from chipbench.problems.network.formulations.stands import Key, Stands, present
from chipbench.problems.network.formulations.translation import Translation
from chipbench.problems.network.formulations.walks import Walks
from chipbench.problems.network.schema import Instance
from chipbench.problems.network.units import skip_if_out_of_range


def build(instance: Instance) -> Model:
    data = to_arrays(instance)
    skip_if_too_large(data)
    skip_if_out_of_range(data)
    with PauseGC():  # collecting would take a third of the time, and find nothing
        builder = Builder(data)
        walks = Walks(builder)
        stands = Stands(builder, walks.hours)
        _Visits(builder, walks, stands)
        translation = Translation(instance, walks, stands, Flows(builder, stands))
        builder.minimise()
    return Model(builder.model, translation.decode, translation.encode)


class _Visits:
    """Stands are worked where the chipper is, and in the hours that its moves leave."""

    def __init__(self, builder: Builder, walks: Walks, stands: Stands) -> None:
        self.builder, self.walks, self.stands = builder, walks, stands
        self.keys_in: dict[tuple[int, int, int], list[Key]] = {visit: [] for visit in walks.visits}
        """By chipper, district and week."""
        for c, s, t in stands.keys:
            self.keys_in[c, stands.district[s], t].append((c, s, t))
        self.free = builder.variables("free", walks.visits)
        """Whether the chipper is in the district in that week, and it is no middle week."""
        self.work = builder.variables("work", walks.visits)
        """The hours that it then spends on the district's stands."""
        self._place_stands()
        self._forbid_returns()
        self._add_hours()
        self._enter_districts()

    def _sum(self, visit: tuple[int, int, int], *families: dict[Key, Any]) -> Any:
        return self.builder.total(variable for key in self.keys_in[visit] for variable in present(key, *families))

    def _place_stands(self) -> None:
        builder, walks, stands, free = self.builder, self.walks, self.stands, self.free
        builder.add("free_or_held", (free[key] + self._sum(key, stands.middle) == walks.visit[key] for key in free))
        held = (self._sum((c, d, t), stands.first, stands.middle) <= walks.at[c, d, t + 1] for c, d, t in free)
        builder.add("stay_with_stand", held)
        ends = ((present(key, stands.whole, stands.first, stands.last), key) for key in stands.keys)
        there = (builder.total(kinds) <= free[c, stands.district[s], t] for kinds, (c, s, t) in ends if kinds)
        builder.add("work_if_free", there)

    def _forbid_returns(self) -> None:
        """A path does not go there and back."""
        move = self.walks.move
        rows = (
            move[c, i, j, t] + move[c, j, i, t] <= self.free[c, i, t] for c, i, j, t in move if (c, j, i, t) in move
        )
        self.builder.add("no_return", rows)

    def _add_hours(self) -> None:
        builder, walks, stands, data = self.builder, self.walks, self.stands, self.builder.data
        total, work = builder.total, self.work
        parts = {visit: [term for key in keys for term in stands.work(key)] for visit, keys in self.keys_in.items()}
        builder.add("count_work", (work[visit] == total(terms) for visit, terms in parts.items()))
        around = {key: total([work[key], *walks.hours_in(*key), *walks.hours_out(*key)]) for key in work}
        builder.add("visit_hours", (around[c, d, t] <= walks.hours[c][t] * self.free[c, d, t] for c, d, t in work))
        weeks = list(product(builder.chippers, builder.weeks))
        overtime = builder.variables("overtime", weeks)
        free_rows, overtime_rows = [], []
        for c, t in weeks:
            visits, most = [(c, d, t) for d in builder.districts], walks.hours[c][t]
            moving = total(term for visit in visits for term in walks.hours_in(*visit))
            working = total(work[visit] for visit in visits)
            holding = total(term for visit in visits for key in self.keys_in[visit] for term in stands.middle_work(key))
            held = total(self._sum(visit, stands.middle) for visit in visits)
            free_rows.append(moving + working <= most * (walks.used[c] - held))
            ordinary = min(float(data.hours[c, t]), most)
            overtime_rows.append(moving + working + holding <= ordinary * walks.used[c] + overtime[c, t])
            builder.costs.append(float(data.cost_per_hour[c]) * (working + holding))
            builder.costs.append(float(data.overtime_cost[c]) * overtime[c, t])
        builder.add("hours", free_rows)
        builder.add("count_overtime", overtime_rows)

    def _enter_districts(self) -> None:
        """Or a fraction of a chipper could enter a district once, and chip all of a stand week by week."""
        builder, walks, stands = self.builder, self.walks, self.stands
        begins: dict[tuple[int, int], list[Any]] = defaultdict(list)
        entries: dict[tuple[int, int], list[Any]] = defaultdict(list)
        for key in stands.keys:
            begins[key[:2]] += stands.begins(key)
        for c, d, t in walks.visits:
            entries[c, d] += walks.entries[c, d, t].values()
        reached = builder.variables("reached", entries, bounds=(0, 1))
        builder.add("reach", (reached[c, d] <= builder.total([walks.at[c, d, 0], *entries[c, d]]) for c, d in reached))
        builder.add("reach_if_used", (reached[c, d] <= walks.used[c] for c, d in reached))
        rows = (builder.total(terms) <= reached[c, stands.district[s]] for (c, s), terms in begins.items())
        builder.add("begin_if_reached", rows)
