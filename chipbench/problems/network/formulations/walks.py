"""Where the chippers go.

A used chipper's week is a simple path from ``at[chipper, district, week]`` to ``at[chipper, district, week + 1]``. An
unused one is nowhere. As the path never returns to its start, a chipper that ends a week where it began has not moved.
"""

from collections import defaultdict
from itertools import permutations, product
from typing import Any

import numpy as np

from chipbench.problems.network.formulations.builder import SLACK, Builder, Value

_SMALLEST_LOOP = 3
"""Of those that ranks must forbid. Loops through two districts have rows of their own."""


class Walks:
    """The variables ``used``, ``at`` and ``move``."""

    def __init__(self, builder: Builder) -> None:
        self.builder, data = builder, builder.data
        chippers, districts, weeks = builder.chippers, builder.districts, builder.weeks
        self.travel: list[list[list[float]]] = data.move_hours.tolist()
        work = data.chip_hours.sum() / data.rate_factor + len(data.volume) * data.setup_hours
        enough = work + data.move_hours.max(axis=2).sum(axis=1)
        self.hours: list[list[float]] = np.minimum(data.hours + data.overtime_hours, enough[:, None]).tolist()
        """By chipper and week: the most with overtime, or fewer if no week could use them all."""
        self.visits = list(product(chippers, districts, weeks))
        arcs = [
            (c, i, j, t)
            for c, (i, j), t in product(chippers, permutations(districts, 2), weeks)
            if self.travel[c][i][j] <= self.hours[c][t] + SLACK and (t > 0 or j != data.start_district[c])
        ]
        self.used = builder.binaries("used", chippers)
        self.at = builder.binaries("at", product(chippers, districts, range(len(weeks) + 1)))
        self.move = builder.binaries("move", arcs)
        self.entries: dict[tuple[int, int, int], dict[int, Any]] = defaultdict(dict)
        """By chipper, district and week: the move from each other district."""
        self.exits: dict[tuple[int, int, int], dict[int, Any]] = defaultdict(dict)
        for (c, i, j, t), move in self.move.items():
            self.entries[c, j, t][i] = self.exits[c, i, t][j] = move
        self.visit = builder.variables("visit", self.visits, bounds=(0, 1))
        """Whether the week's path holds the district."""
        self._add_paths()
        if len(districts) > _SMALLEST_LOOP:
            self._forbid_detached_loops()
        price = data.cost_per_hour[:, None, None] * data.move_hours + data.cost_per_km[:, None, None] * data.move_km
        builder.costs += [float(price[c, i, j]) * move for (c, i, j, _), move in self.move.items()]
        builder.costs += [float(data.chipper_fixed_cost[c]) * used for c, used in self.used.items()]

    def _add_paths(self) -> None:
        builder, at, visit, used = self.builder, self.at, self.visit, self.used
        start, total = builder.data.start_district.tolist(), builder.total
        places = product(builder.chippers, builder.districts)
        builder.add("start", (at[c, d, 0] == (used[c] if d == start[c] else 0) for c, d in places))
        builder.add("arrive", (total([at[key], *self.entries[key].values()]) == visit[key] for key in visit))
        builder.add(
            "leave", (total([at[c, d, t + 1], *self.exits[c, d, t].values()]) == visit[c, d, t] for c, d, t in visit)
        )
        builder.add("visit_once", (visit[c, d, t] <= used[c] for c, d, t in visit))

    def _forbid_detached_loops(self) -> None:
        """Every move rises in rank."""
        count = len(self.builder.districts)
        rank = self.builder.variables("rank", self.visits, bounds=(0, count - 1))
        rises = (rank[c, i, t] - rank[c, j, t] + count * move <= count - 1 for (c, i, j, t), move in self.move.items())
        self.builder.add("no_loop", rises)

    def hours_in(self, c: int, d: int, t: int) -> list[Any]:
        """The hours of the moves into a district."""
        return [self.travel[c][i][d] * move for i, move in self.entries[c, d, t].items()]

    def hours_out(self, c: int, d: int, t: int) -> list[Any]:
        return [self.travel[c][d][j] * move for j, move in self.exits[c, d, t].items()]

    def path(self, value: Value, c: int, t: int) -> list[int]:
        """A week's districts in order; none for an unused chipper."""
        path = [d for d in self.builder.districts if value(self.at[c, d, t])]
        while path and (following := [j for j, move in self.exits[c, path[-1], t].items() if value(move)]):
            path += following
        return path
