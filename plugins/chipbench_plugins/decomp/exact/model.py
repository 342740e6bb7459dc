"""An instance in the form that the kernels read, and the way back from sets of stands to a plan."""

import copy
from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.typing import NDArray

from chipbench.problems.planning import Arrays, Plan
from chipbench_plugins.decomp.bound.walk import shortest
from chipbench_plugins.decomp.bound.yield_classes import changeover_hours
from chipbench_plugins.decomp.exact.paths import cheapest_route, efficient_paths
from chipbench_plugins.decomp.exact.records import MODEL, PATH, ROUNDING, TOLERANCE, Record
from chipbench_plugins.decomp.params import ExactParams


class Model:
    """``record`` and ``paths`` are for the kernels."""

    def __init__(self, arrays: Arrays, params: ExactParams) -> None:
        self._arrays = arrays
        self._by_volume = np.argsort(-arrays.volume, kind="stable")
        self._paths = efficient_paths(arrays)
        self.paths = np.array([(p.visits[0], p.exit, p.hours, p.cost) for area in self._paths for p in area], PATH)
        self.record: Record = np.zeros(1, MODEL)
        self._fill(self.record[0], params)

    def copy(self) -> Self:
        """With a record of its own."""
        twin = copy.copy(self)
        twin.record = self.record.copy()
        return twin

    def hold(self, stand_week: NDArray[np.int64], held: NDArray[np.bool_]) -> None:
        """Allow only plans that chip the held stands in these weeks; -1 leaves a stand standing."""
        arrays, model = self._arrays, self.record[0]
        weeks = np.arange(len(arrays.demand))[:, None]
        earliest, latest = np.where(held, stand_week, arrays.earliest), np.where(held, stand_week, arrays.latest)
        required = arrays.required | (held & (stand_week >= 0))
        fits = arrays.chip_hours <= arrays.hours[:, None] + TOLERANCE
        model["required"] = self._mask(required)
        model["allowed"][: len(weeks)] = self._mask((earliest <= weeks) & (weeks <= latest) & fits)
        model["due"][: len(weeks)] = self._mask(required & (latest <= weeks))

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

    def _fill(self, model: Record, params: ExactParams) -> None:
        arrays, order, gap = self._arrays, self._by_volume, changeover_hours(self._arrays)
        stands, districts, weeks = len(order), len(arrays.move_cost), len(arrays.demand)
        model["stands"], model["districts"], model["weeks"] = stands, districts, weeks
        model["head_effort"], model["child_effort"] = params.head_effort, params.child_effort
        model["least_gap"] = gap
        for name in ("holding_cost", "initial_inventory", "storage_capacity", "purchase_price", "stand_move_hours"):
            model[name] = getattr(arrays, name)
        model["start_district"] = arrays.start_district
        for name in ("volume", "chip_hours", "district"):
            model[name][:stands] = getattr(arrays, name)[order]
        rate = arrays.volume / np.maximum(arrays.chip_hours + gap, 1e-300)
        model["fastest_first"][:stands] = np.argsort(-rate[order])
        model["demand"][:weeks] = arrays.demand
        model["hours"][:weeks] = arrays.hours + TOLERANCE
        model["safety_stock"][:weeks] = arrays.safety_stock
        self.hold(np.full(stands, -1), np.zeros(stands, np.bool_))
        model["stands_in"][:districts] = [self._mask(arrays.district == district) for district in range(districts)]
        model["shortest"][:districts, :districts] = shortest(arrays.move_cost[None])[0]
        model["first_path"][: len(self._paths) + 1] = np.cumsum([0, *map(len, self._paths)])

    def _mask(self, members: NDArray[np.bool_]) -> NDArray[np.int64]:
        """Of each row."""
        return np.asarray(members[..., self._by_volume] @ (1 << np.arange(len(self._by_volume))))
