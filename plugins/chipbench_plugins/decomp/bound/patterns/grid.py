"""Volumes on a grid, rounded so that no plan is lost.

Only the running total of supply is rounded, downwards. A stand then moves it by its own cells or by one more, and the
relaxation may choose which. A week's level is the cells by which that total exceeds the least that the week allows.
"""

import math

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Floats, Ints
from chipbench_plugins.decomp.bound.yield_classes import TOLERANCE, allowed_weeks

_BEYOND = 2.0**53
"""More cells than any table has."""


def least_supply(arrays: Arrays) -> Floats:
    """By week: the volume that must have been chipped or bought by its end."""
    forgiven = TOLERANCE * (2 + np.arange(len(arrays.demand)))  # in the stock, and in each week's purchase
    return np.cumsum(arrays.demand) + arrays.safety_stock - arrays.initial_inventory - forgiven


def floor_cost(arrays: Arrays) -> float:
    """The cost of holding the least stock allowed. All other costs of stock here are on top of it."""
    return float(arrays.holding_cost * (least_supply(arrays) + arrays.initial_inventory - arrays.demand.cumsum()).sum())


class Grid:
    """So many `cells` hold the largest demand of a week, or else the usual stand."""

    def __init__(self, arrays: Arrays, cells: int) -> None:
        self.arrays, self.allowed, least = arrays, allowed_weeks(arrays), least_supply(arrays)
        self.span = float(max(np.abs(np.diff(least, prepend=0)).max(), np.median(arrays.volume)))
        self.cell = self.span / cells
        floors = np.floor(least / self.cell).astype(np.int64)
        self.need: Ints = np.diff(floors, prepend=0)
        """By week: the cells that keep the level as it is."""
        self.offset = least - floors * self.cell
        """By week: the stock above its floor is at least the level's volume less this."""
        self.size = np.minimum(arrays.volume / self.cell, _BEYOND).astype(np.int64)
        """By stand: its cells."""

    def top(self, budget: float) -> int:
        """The highest level of a plan whose holding costs at most `budget`."""
        arrays = self.arrays
        room = max(arrays.storage_capacity - arrays.safety_stock.min(), 0) + TOLERANCE * (len(self.need) + 2)
        return math.ceil(min(budget / arrays.holding_cost, room) / self.cell) + 1

    def holding(self, week: Ints, level: Ints) -> Floats:
        """The least cost of closing a week at a level."""
        return np.asarray(self.arrays.holding_cost * np.maximum(level * self.cell - self.offset[week], 0))

    def buying(self, cells: Ints) -> Floats:
        """The least cost of a purchase that moves the total so far; infinite if none can."""
        if math.isinf(self.arrays.purchase_price):
            return np.where(cells > 0, np.inf, 0)
        return self.arrays.purchase_price * self.cell * np.maximum(cells - 1, 0)
