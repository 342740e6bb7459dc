"""The prices of wood and of hours along a dated walk: the duals of a linear program over splittable lots."""

from collections.abc import Generator
from typing import Any, NamedTuple

import highspy
import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Flags, Floats, Ints
from chipbench_plugins._shared.simplex import new_simplex, run_simplex
from chipbench_plugins.decomp.heuristic.lots import Lots, Year, make_year
from chipbench_plugins.decomp.heuristic.tactics import Tactics
from chipbench_plugins.decomp.params import HeuristicParams, PriceParams

_NONE = 1e-6


class DatedWalk(NamedTuple):
    """By visit, from the year's end: the district, and the first and last week there."""

    district: Ints
    first_week: Ints
    last_week: Ints

    def presence(self, weeks: int, districts: int) -> Flags:
        present = np.zeros((weeks, districts), np.bool_)
        for district, first, last in zip(self.district, self.first_week, self.last_week, strict=True):
            present[first : last + 1, district] = True
        return present


class Prices(NamedTuple):
    """By week."""

    wood: Floats
    hour: Floats
    stock: Floats
    """Beyond what the requirement of ``arrays`` implies."""
    buys: Flags
    arrays: Arrays
    """With the safety stock raised to make room for oversized due stands."""
    unit: float
    """Of the tactics' prices per m³: the holding cost, or less where moves are cheap beside it."""
    cost: float
    """Of stock and purchases."""


def price_walk(
    arrays: Arrays, lots: Lots, walk: DatedWalk, room: Floats, tactics: Tactics, params: HeuristicParams
) -> Generator[None, None, Prices]:
    """``room`` is by week: the backlog that the walk's own evaluation has at its end. Yields now and then."""
    weeks = len(arrays.demand)
    present = walk.presence(weeks, len(arrays.move_cost))
    arrays = _with_room_for_due_stands(arrays, present, make_year(arrays, params.lots, 0.0).requirement + room)
    year = make_year(arrays, params.lots, 0.0)
    week, lot = np.nonzero(present[:, np.repeat(np.arange(len(lots.first_due)), np.diff(lots.first))])
    usable = (lots.earliest[lot] <= week) & (week <= lots.latest[lot]) & (year.hours[week] > 0)
    usable &= lots.min_requirement[lot] <= (year.requirement + room)[week]
    week, lot = week[usable], lot[usable]
    per_volume = arrays.move_cost[walk.district[1:], walk.district[:-1]].sum() / (year.requirement.sum() or 1.0)
    unit = float(
        np.clip(params.prices.move_weight * per_volume, params.prices.min_unit * year.holding_cost, year.holding_cost)
    )
    highs = _program(arrays, year, lots, walk, week, lot, unit, tactics, params.prices)
    highs.setOptionValue("simplex_iteration_limit", params.prices.pivots_per_step)
    for _ in range(params.prices.max_steps):
        run_simplex(highs)
        if highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
            break
        yield
    solution = highs.getSolution()
    duals, values = np.nan_to_num(solution.row_dual), np.nan_to_num(solution.col_value[: 2 * weeks])
    (wood, hour), (stock, bought) = np.resize(duals, (2, weeks)), np.resize(values, (2, weeks))
    cost = year.fixed_holding + year.holding_cost * stock.sum() + year.price * bought.sum()
    return Prices(wood, np.maximum(-hour, 0.0), stock, bought > _NONE, arrays, unit, float(cost))


def _with_room_for_due_stands(arrays: Arrays, present: Flags, need: Floats) -> Arrays:
    """Raise the safety stock after the best week for each due stand that is too large for any week of its visits."""
    floor, need, weeks = arrays.safety_stock.copy(), need.copy(), np.arange(len(need))
    large = np.flatnonzero(arrays.required & (arrays.volume > need.min()))
    for stand in large[np.argsort(-arrays.volume[large])]:
        usable = present[:, arrays.district[stand]] & (arrays.chip_hours[stand] <= arrays.hours)
        usable &= (arrays.earliest[stand] <= weeks) & (weeks <= arrays.latest[stand])
        if usable.any() and arrays.volume[stand] > need[week := int(np.argmax(np.where(usable, need, -1)))]:
            floor[week] += arrays.volume[stand] - need[week]
            need[week] = 0.0
    return arrays._replace(safety_stock=floor)


def _program(
    arrays: Arrays,
    year: Year,
    lots: Lots,
    walk: DatedWalk,
    week: Ints,
    lot: Ints,
    unit: float,
    tactics: Tactics,
    params: PriceParams,
) -> highspy.Highs:
    """Rows: balance and hours by week, then lots. Columns: stock and purchases by week, soft limits, then chipping."""
    weeks, count, holding = len(year.requirement), len(lots.volume), year.holding_cost
    district = np.repeat(np.arange(len(lots.first_due)), np.diff(lots.first))
    due = np.arange(count) >= lots.first_due[district]
    moves = np.bincount(walk.first_week[:-1], year.move_hours[walk.district[1:], walk.district[:-1]], weeks)
    stand_hours = float((arrays.chip_hours + arrays.stand_move_hours).mean())
    hour_cost = tactics.hour_scarcity * unit * float(arrays.volume.mean()) / (stand_hours or 1.0)
    hours = np.maximum(year.hours - moves, 0.0)
    soft, last = (np.minimum(share * stand_hours, hours) for share in (params.soft_hours, params.last_hours))

    every, lot_rows = np.arange(weeks), 2 * weeks + np.arange(count)
    lot_cost = np.where(due, year.price, tactics.wood_scarcity * unit)
    kinds: list[tuple[float | Floats, Floats, list[tuple[Ints, Any]]]] = [
        (holding, year.free_storage, [(every, -1.0), (every + 1, 1.0 * (every + 1 < weeks))]),
        (year.price, np.full(weeks, np.inf), [(every, 1.0)]),
        (hour_cost, soft - last, [(weeks + every, -1.0)]),
        (params.last_hour_factor * hour_cost, last, [(weeks + every, -1.0)]),
        (lot_cost, lots.volume * np.where(due, 1, params.soft_volume), [(lot_rows, 2.0 * due - 1)]),
        (0.0, np.full(len(lot), np.inf), [(week, 1.0), (weeks + week, lots.unit_time[lot]), (lot_rows[lot], 1.0)]),
    ]
    row_upper = np.concatenate([year.requirement, hours - soft, lots.volume * np.where(due, 1, 1 - params.soft_volume)])
    row_lower = np.concatenate([year.requirement, np.full(weeks, -np.inf), np.where(due, lots.volume, -np.inf)])

    highs = new_simplex()
    highs.addRows(len(row_upper), row_lower, row_upper, 0, np.zeros(len(row_upper)), [], [])
    for cost, upper, entries in kinds:
        size = len(upper)
        rows = np.column_stack([row for row, _ in entries]).ravel()
        values = np.column_stack([np.broadcast_to(value, size) for _, value in entries]).ravel()
        highs.addCols(
            size, cost + np.zeros(size), np.zeros(size), upper, len(rows), len(entries) * np.arange(size), rows, values
        )
    return highs
