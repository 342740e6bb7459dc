"""The cheapest set of stands for each volume on the grid, and the cheapest volume for each week."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipbench_plugins._shared.kernels import Flags, Floats, Ints, inlined, kernel

Singles = NDArray[np.float32]
Choices = NDArray[np.uint8]
"""By stand and volume: 0 if the stand is left, 1 if it counts as its own cells, and 2 if as one more."""


class Weeks(NamedTuple):
    """By week: what a rise in the level of stock costs."""

    need: Ints
    offset: Floats
    """As a cost of holding."""
    price: Floats
    """Of a cell of opening stock; one entry more, for the year's end."""
    ideal: Ints
    """The cheapest closing level for a given rise. The cost is convex, so the nearest allowed level is the best."""


@kernel
def fill(size: Ints, price: Singles, cost: Singles, spare: Singles, choice: Choices) -> None:
    """Lower `cost`, by volume, with each stand in turn. No stand is as large as the table."""
    for stand in range(len(size)):
        first = size[stand]
        count = len(cost) - first
        spare[0] = np.inf
        _add(cost[:count], price[stand], spare[1:])
        _lower(cost[first:], spare[1:], spare, choice[stand, first:])


@inlined
def _add(cost: Singles, price: float, total: Singles) -> None:
    for cells in range(len(cost)):
        total[cells] = cost[cells] + price


@inlined
def _lower(cost: Singles, down: Singles, up: Singles, choice: Choices) -> None:
    for cells in range(len(cost)):
        old, low, high = cost[cells], down[cells], up[cells]
        new = high if high < low else low
        choice[cells] = (new < old) + ((new < old) & (high < low))
        cost[cells] = new if new < old else old


@kernel
def scan(cost: Singles, weeks: Weeks, week: Ints, top: int, holding: float, least: Floats, levels: Ints) -> None:
    """For each `week`, falling stock and then rising: the `least` cost, and its opening and closing `levels`."""
    for index in range(len(week)):
        t = week[index]
        need, offset, ideal = weeks.need[t], weeks.offset[t], weeks.ideal[t]
        paid, earned = weeks.price[t], weeks.price[t + 1]
        highest = top if t else 0
        for rise in range(max(-highest, -need), top + 1):
            closing = min(max(ideal, rise), min(highest + rise, top))
            stock = max(holding * closing - offset, 0.0) + paid * (closing - rise) - earned * closing
            total = cost[need + rise] + stock
            side = 1 if rise >= 0 else 0
            if total < least[index, side]:
                least[index, side] = total
                levels[index, side, 0], levels[index, side, 1] = closing - rise, closing


@kernel
def trace(size: Ints, choice: Choices, volume: Ints, chosen: Flags) -> None:
    """Mark the stands of the cheapest set for each `volume`, and leave in it the cells that are bought."""
    for pattern in range(len(volume)):
        for stand in range(len(size) - 1, -1, -1):
            if volume[pattern] >= size[stand] and choice[stand, volume[pattern]]:
                chosen[pattern, stand] = True
                volume[pattern] -= size[stand] + choice[stand, volume[pattern]] - 1
