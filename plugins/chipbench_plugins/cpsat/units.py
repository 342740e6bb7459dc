"""An instance in whole numbers, as CP-SAT needs it.

Rounding always favours the plan: whatever is feasible in real numbers is feasible here, and costs no more here than it
really does plus ``cost_error``. So bounds and claims of infeasibility carry over. The converse may narrowly fail, so
``validated`` tries each plan in real numbers before it is handed in. Volumes with up to five decimals lose nothing.
"""

import math
from fractions import Fraction

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.plans import TOLERANCE

_MAX_AMOUNT = 2.0**42
"""The most units of volume or time in one sum. It leaves room in 64 bits for prices that are fine enough."""
_MAX_COST = 2.0**60
_SMALL_COST = 1e-2
"""If a cost is below this, all are counted in units that are so much finer."""


class Units:
    def __init__(self, data: Arrays) -> None:
        self.data = data
        self.can_buy = math.isfinite(data.purchase_price)
        self._scale_volumes()
        self._scale_hours()
        self._scale_costs()

    def _scale_volumes(self) -> None:
        data = self.data
        max_volume = data.initial_inventory + data.volume.sum() + data.demand.sum() + data.safety_stock.max()
        capacity = [data.storage_capacity] if data.storage_capacity < max_volume else []
        amounts = np.concatenate([data.volume, data.demand, data.safety_stock, [data.initial_inventory, *capacity]])
        finest = min(math.floor(math.log10(_MAX_AMOUNT / (len(data.demand) * (max_volume + 1)))), 8)

        def error(scale: float) -> float:
            """In m³: the most by which rounding can shift a stock against its limits."""
            return float(np.abs(amounts * scale - np.round(amounts * scale)).sum() / scale)

        exact = [10.0**digits for digits in range(min(finest, 5) + 1) if error(10.0**digits) < 1e-8]
        self.per_m3 = scale = exact[0] if exact else 10.0**finest
        self.stock_error = 0 if exact else math.ceil((error(scale) + 1e-15 * max_volume) * scale)
        allowance = self.stock_error + (0 if exact else math.ceil(TOLERANCE * scale))
        self.volume = [round(volume * scale) for volume in data.volume.tolist()]
        self.demand = [round(demand * scale) for demand in data.demand.tolist()]
        self.initial = round(data.initial_inventory * scale)
        below = self.stock_error if self.can_buy else allowance
        self.min_stock = [round(floor * scale) - below for floor in data.safety_stock.tolist()]
        self.max_stock = round(min(data.storage_capacity, max_volume) * scale) + allowance

    def _scale_hours(self) -> None:
        data = self.data
        work = data.chip_hours + data.stand_move_hours
        hours = np.minimum(data.hours, work.sum() + data.move_hours.max(axis=1).sum()) + TOLERANCE
        too_long = 2 * hours.max()  # anything longer than a week is as good as this
        scale = min(1e8, _MAX_AMOUNT / (too_long * (len(work) + data.move_hours.size)))
        self.hours: list[int] = np.ceil(hours * scale).astype(np.int64).tolist()
        self.chip_hours: list[int] = (np.minimum(data.chip_hours, too_long) * scale).astype(np.int64).tolist()
        self.move_hours: list[list[int]] = (np.minimum(data.move_hours, too_long) * scale).astype(np.int64).tolist()
        self.stand_move_hours = int(min(data.stand_move_hours, too_long) * scale)

    def _scale_costs(self) -> None:
        data, weeks = self.data, len(self.demand)
        price = data.purchase_price if self.can_buy else 0.0
        stocks = weeks * (self.max_stock + max(self.demand) + self.stock_error + 1) / self.per_m3
        max_cost = 2 * weeks * data.move_cost.sum() + (data.holding_cost + price) * stocks
        costs = np.append(data.move_cost, [data.holding_cost, price])
        least = float(costs[costs > 0].min(initial=1.0))
        finest = 1e10 * max(self.per_m3, 1.0) * max(1.0, _SMALL_COST / max(least, 1e-280))
        self.per_cost = min(finest, _MAX_COST / max(max_cost, 1e-280))

        def whole(cost: float, per: float = 1.0) -> int:
            return math.floor(Fraction(cost) * Fraction(self.per_cost) / Fraction(per))

        self.holding_cost = whole(data.holding_cost, self.per_m3)
        self.purchase_price = whole(price, self.per_m3)
        self.move_cost = [[whole(cost) for cost in row] for row in data.move_cost.tolist()]
        self.cost_error = data.holding_cost * weeks * self.stock_error / self.per_m3

    def real_bound(self, bound: float) -> float:
        """A bound on the real cost, from one on the whole-number cost."""
        return max(bound / self.per_cost * (1 - 1e-9) - self.cost_error, 0.0)
