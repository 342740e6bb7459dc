"""Quick proofs that an instance has no solution. Each names the first period in which a running total fails."""

from collections.abc import Iterator

import numpy as np

from chipbench import Violation
from chipbench.problems.pidrp.arrays import Floats, to_arrays
from chipbench.problems.pidrp.schema import Instance

_CLEARLY = 1e-3
_ROUND_OFF = 1e-10
_MOST_PLANTS_NAMED = 10


def infeasibility(instance: Instance) -> list[Violation]:
    data = to_arrays(instance)
    elapsed = np.arange(1.0, len(instance.periods) + 1)
    due = np.maximum.accumulate(np.maximum(data.demand.cumsum(axis=0) + data.plant_min - data.plant_initial, 0))
    total = due.sum(axis=1)
    made = np.append(0.0, data.production_max.cumsum())
    usable = data.terminal_initial + (made[:-1] if data.production_lead else made[1:])
    usable = np.minimum(usable, data.terminal_initial + made[1:] - data.terminal_min)
    cure = "A plant gets one delivery a period: raise truck_capacity."
    alone = [
        reason
        for plant, needs in zip(instance.plants, due.T, strict=True)
        for reason in _short("truck_capacity", f"plant {plant.id!r} needs", needs, elapsed * data.truck_capacity, cure)
    ]
    carried = elapsed * data.truck_capacity * data.trucks.sum()
    return [
        *_short("capacity", "the plants need", total, usable, "Raise the production or the initial stock."),
        *_short("trucks", "the plants need", total, carried, "Add trucks, or raise truck_capacity."),
        *alone[:_MOST_PLANTS_NAMED],
    ]


def _short(rule: str, who: str, needed: Floats, possible: Floats, cure: str) -> Iterator[Violation]:
    for t in np.flatnonzero(needed - possible > _CLEARLY + _ROUND_OFF * float(needed.max()))[:1].tolist():
        message = f"By period {t + 1} {who} {needed[t]:,.2f}, but at most {possible[t]:,.2f} can be delivered. {cure}"
        yield Violation(rule, message, {"period": t + 1}, float(needed[t] - possible[t]))
