"""The cheapest pattern for each week and set of districts, at given prices of stands and of stock.

A pattern is a set of whole stands for one week, with the levels of stock before and after it.
"""

from collections import defaultdict
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import Flags, Floats, Ints
from chipbench_plugins.decomp.bound.patterns import knapsack
from chipbench_plugins.decomp.bound.patterns.grid import Grid

_ROUND_OFF = float(np.finfo(np.float32).eps)
_CELLS_PER_STEP = 60_000_000


class Prices(NamedTuple):
    """Any prices at all give a bound."""

    stand: Floats
    """Not negative."""
    stock: Floats
    """By edge between weeks: what the later week pays the earlier for a m³. Zero at both ends of the year."""


class Patterns(NamedTuple):
    """By pattern."""

    week: Ints
    districts: Ints
    """Those of its stands, as bits."""
    opening: Ints
    closing: Ints
    cost: Floats
    stands: Flags

    def select(self, which: Ints | Flags | slice) -> "Patterns":
        return Patterns._make(field[which] for field in self)


def join(parts: list[Patterns]) -> Patterns:
    return Patterns._make(map(np.concatenate, zip(*parts, strict=True)))


def no_patterns(stands: int) -> Patterns:
    none = np.zeros(0, np.int64)
    return Patterns(none, none, none, none, np.zeros(0), np.zeros((0, stands), np.bool_))


class Table(NamedTuple):
    """One knapsack problem, for all the pairs that may use the same stands."""

    stands: Ints
    pairs: Ints
    length: int


class Pricing:
    """Prices the pairs of a week and a set of `districts`, given as bits, with levels of stock up to `top`."""

    def __init__(self, grid: Grid, week: Ints, districts: Ints, top: int) -> None:
        self.grid, self.week, self.top = grid, week, top
        usable = grid.allowed.T[week] & (districts[:, None] >> grid.arrays.district & 1).astype(np.bool_)
        groups = defaultdict(list)
        for pair, stands in enumerate(usable):
            groups[stands.tobytes()].append(pair)
        self.tables = [self._table(np.flatnonzero(usable[pairs[0]]), np.array(pairs)) for pairs in groups.values()]
        longest = max(table.length for table in self.tables)
        self.buying, self.spare = grid.buying(np.arange(longest)).astype(np.float32), np.empty(longest + 1, np.float32)
        self.choices = np.empty(max(len(table.stands) * table.length for table in self.tables), np.uint8)

    def price(self, prices: Prices) -> Generator[None, None, tuple[Floats, Patterns]]:
        """By pair, a lower bound on its patterns' priced cost; and its best that lower and that raise the stock."""
        grid, weeks, done = self.grid, self._weeks(prices.stock), 0
        least, found = np.zeros(len(self.week)), []
        for stands, pairs, length in self.tables:
            week, cost = self.week[pairs], self.buying[:length].copy()
            choice = self.choices[: len(stands) * length].reshape(len(stands), length)
            knapsack.fill(grid.size[stands], prices.stand[stands].astype(np.float32), cost, self.spare, choice)
            cost *= np.float32(1 - _ROUND_OFF * (len(stands) + 3))  # the most that its sums can be too high
            values, levels = np.full((len(week), 2), np.inf), np.zeros((len(week), 2, 2), np.int64)
            knapsack.scan(cost, weeks, week, self.top, grid.arrays.holding_cost * grid.cell, values, levels)
            least[pairs], exists = values.min(axis=1), np.isfinite(values)
            found.append(self._patterns(stands, choice, week[np.nonzero(exists)[0]], *levels[exists].T))
            if (done := done + choice.size) > _CELLS_PER_STEP:
                done = 0
                yield
        return least, join(found)

    def _table(self, stands: Ints, pairs: Ints) -> Table:
        length = max(int(self.grid.need[self.week[pairs]].max()) + self.top, 0) + 1
        return Table(stands[self.grid.size[stands] < length], pairs, length)

    def _weeks(self, stock: Floats) -> knapsack.Weeks:
        grid, price, corners = self.grid, stock * self.grid.cell, np.array([0, 1, self.top])
        costs = grid.holding(np.arange(len(grid.need))[:, None], corners) - np.diff(price)[:, None] * corners
        offset = grid.offset * grid.arrays.holding_cost
        return knapsack.Weeks(need=grid.need, offset=offset, price=price, ideal=corners[costs.argmin(axis=1)])

    def _patterns(self, stands: Ints, choice: knapsack.Choices, week: Ints, opening: Ints, closing: Ints) -> Patterns:
        grid, bought = self.grid, self.grid.need[week] + closing - opening
        chosen, among_all = (np.zeros((len(week), count), np.bool_) for count in (len(stands), len(grid.size)))
        knapsack.trace(grid.size[stands], choice, bought, chosen)
        among_all[:, stands] = chosen
        return Patterns(
            week=week,
            districts=np.bitwise_or.reduce(chosen * (1 << grid.arrays.district[stands]), axis=1),
            opening=opening,
            closing=closing,
            cost=grid.holding(week, closing) + grid.buying(bought),
            stands=among_all,
        )
