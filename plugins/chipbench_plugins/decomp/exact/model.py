"""An instance in the form that the kernels read, and the way back from sets of stands to a plan."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from chipbench.problems.planning import Arrays, Plan
from chipbench_plugins.decomp.exact.paths import cheapest_route, efficient_paths
from chipbench_plugins.decomp.exact.records import MODEL, PATH, ROUNDING, TOLERANCE, Record

_SCALARS = (
    "holding_cost",
    "initial_inventory",
    "storage_capacity",
    "purchase_price",
    "stand_move_hours",
    "start_district",
)


class Model:
    """``record`` and ``paths`` are for the kernels."""

    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        self._by_volume = np.argsort(-arrays.volume, kind="stable")
        self._paths = efficient_paths(arrays)
        self.paths = np.array([(p.visits[0], p.exit, p.hours, p.cost) for area in self._paths for p in area], PATH)
        self.record: Record = np.zeros(1, MODEL)
        for name, value in self._fields().items():
            corner = (slice(1), *(slice(size) for size in np.shape(value)))
            self.record[name][corner] = value

    def plan(self, chosen: Sequence[int]) -> Plan:
        """The cheapest plan that chips these sets of stands, one for each week."""
        arrays = self._arrays
        stand_week = np.full(len(arrays.volume), -1, np.int64)
        purchase = np.zeros(len(arrays.demand))
        stock, options = arrays.initial_inventory, []
        for week, mask in enumerate(chosen):
            stands = self._by_volume[mask >> np.arange(len(stand_week)) & 1 == 1]
            stand_week[stands] = week
            worked = set(arrays.district[stands].tolist())
            work = arrays.chip_hours[stands].sum() + arrays.stand_move_hours * (len(stands) - len(worked))
            spare = arrays.hours[week] + TOLERANCE + ROUNDING - work
            options.append([path for path in self._paths[sum(1 << d for d in worked)] if path.hours <= spare])
            stock += arrays.volume[stands].sum() - arrays.demand[week]
            if np.isfinite(arrays.purchase_price):
                purchase[week] = max(arrays.safety_stock[week] - stock, 0.0)
                stock += purchase[week]
        return Plan(cheapest_route(arrays.start_district, options, len(arrays.move_cost)), stand_week, purchase)

    def _fields(self) -> dict[str, Record]:
        arrays, order = self._arrays, self._by_volume
        districts, weeks = len(arrays.move_cost), range(len(arrays.demand))
        gap = arrays.move_hours[~np.eye(districts, dtype=bool)].min(initial=arrays.stand_move_hours)
        shortest = arrays.move_cost
        for via in range(districts):
            shortest = np.minimum(shortest, shortest[:, [via]] + shortest[via])
        return {name: getattr(arrays, name) for name in _SCALARS} | {
            "stands": len(order),
            "districts": districts,
            "weeks": len(weeks),
            "least_gap": gap,
            "required": self._mask(arrays.required),
            "volume": arrays.volume[order],
            "chip_hours": arrays.chip_hours[order],
            "district": arrays.district[order],
            "fastest_first": np.argsort(-(arrays.volume / np.maximum(arrays.chip_hours + gap, 1e-300))[order]),
            "demand": arrays.demand,
            "hours": arrays.hours + TOLERANCE,
            "safety_stock": arrays.safety_stock,
            "allowed": [self._mask(self._allowed(week)) for week in weeks],
            "due": [self._mask(arrays.required & (arrays.latest <= week)) for week in weeks],
            "stands_in": [self._mask(arrays.district == district) for district in range(districts)],
            "shortest": shortest,
            "first_path": np.cumsum([0, *map(len, self._paths)]),
        }

    def _allowed(self, week: int) -> NDArray[np.bool_]:
        arrays = self._arrays
        fits = arrays.chip_hours <= arrays.hours[week] + TOLERANCE
        return np.asarray((arrays.earliest <= week) & (week <= arrays.latest) & fits)

    def _mask(self, members: NDArray[np.bool_]) -> int:
        return sum(1 << bit for bit in np.flatnonzero(members[self._by_volume]).tolist())
