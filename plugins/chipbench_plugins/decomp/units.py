"""An instance in units that suit the constants of the searches. Each unit is a power of two, and 1 if that will do.

Volumes and hours are only ever scaled down. That widens what the bounds grant to every plan, so they stay valid; a
plan is tried in the real units before it is handed in.
"""

import math

import numpy as np

from chipbench.problems.planning import Arrays, Plan
from chipbench_plugins._shared.kernels import Floats
from chipbench_plugins._shared.plans import validated

_MOST_VOLUME, _MOST_HOURS = 2.0**11, 2.0**10
"""Of the usual stand and week."""
_CHEAPEST, _DEAREST = 2.0**-7, 2.0**24
_ORDINARY = 2.0**6


class Units:
    def __init__(self, real: Arrays) -> None:
        work = (real.chip_hours + real.stand_move_hours).sum() + real.move_hours.max(axis=1).sum()
        usual_volume = _usual(real.volume) or _usual(real.demand)
        usual_hours = _usual(np.minimum(real.hours, work))
        volume = _power_of_two(usual_volume / _ORDINARY) if usual_volume > _MOST_VOLUME else 1.0
        time = _power_of_two(usual_hours / _ORDINARY) if usual_hours > _MOST_HOURS else 1.0
        self.money = money = _money(real, usual_volume)
        self.real, self._volume, self._widened = real, volume, volume > 1 or time > 1
        self.arrays = real._replace(
            volume=real.volume / volume,
            demand=real.demand / volume,
            safety_stock=real.safety_stock / volume,
            initial_inventory=real.initial_inventory / volume,
            storage_capacity=real.storage_capacity / volume,
            chip_hours=real.chip_hours / time,
            hours=real.hours / time,
            move_hours=real.move_hours / time,
            stand_move_hours=real.stand_move_hours / time,
            move_cost=real.move_cost / money,
            holding_cost=real.holding_cost * volume / money,
            purchase_price=real.purchase_price * volume / money,
        )

    def scaled_plan(self, real: Plan) -> Plan:
        return real if real.purchase is None else real._replace(purchase=real.purchase / self._volume)

    def real_plan(self, plan: Plan) -> Plan | None:
        """None if it holds only by the wider tolerances."""
        return validated(self.real, plan) if self._widened else plan


def _money(real: Arrays, volume: float) -> float:
    """Lifts the least kind of cost clear of the searches' margins, as far as the greatest allows."""
    kinds = (_usual(real.move_cost), real.holding_cost * volume, real.purchase_price * volume)
    costs = [cost for cost in kinds if 0 < cost < math.inf]
    if not costs or (min(costs) >= _CHEAPEST and min(costs) * max(costs) <= _DEAREST**2):
        return 1.0
    return _power_of_two(max(min(costs) / _ORDINARY, max(costs) / _DEAREST**2))


def _usual(values: Floats) -> float:
    positive = values[values > 0]
    return float(np.median(positive)) if positive.size else 0.0


def _power_of_two(value: float) -> float:
    return math.ldexp(1.0, math.frexp(value)[1])
