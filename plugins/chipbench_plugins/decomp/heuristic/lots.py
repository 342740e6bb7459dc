"""The coarse view of an instance, in which like stands form splittable lots and demand is what must be chipped."""

from typing import NamedTuple

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Flags, Floats, Ints

_PACE_RATIO = 1.15
"""Stands of a district share a lot if their hours per m³ are about this close."""
_SIZE_RATIO = 1.25


class Lots(NamedTuple):
    """Lots by district: the optional ones from fastest to slowest, then those that are due."""

    first: Ints
    """By district, and one more."""
    first_due: Ints
    volume: Floats
    pace: Floats
    """Hours per m³, with the time between stands."""
    least_need: Floats
    """Only a week that needs this much may use the lot."""
    earliest: Ints
    latest: Ints
    district_volume: Floats
    due_volume: float


class Year(NamedTuple):
    need: Floats
    """By week: what must be chipped if nothing is chipped early, for demand, safety stock and due stands."""
    need_before: Floats
    room: Floats
    """By week: how much may be chipped early before the store is full."""
    hours: Floats
    """By week: the hours to plan with. They include the free move to the week's first stand."""
    usual_pace: Floats
    """By week: the slowest pace that is usually worth falling behind for."""
    move_hours: Floats
    """Less the free move to the first stand on arrival."""
    move_cost: Floats
    holding_cost: float
    fixed_holding: float
    """The cost of the stock that every plan holds."""
    can_buy: bool
    price: float
    """Of a m³ that is not chipped in time: the purchase price, or else a penalty."""
    fault_cost: float
    """The penalty for breaking a rule."""
    free_hours: float
    start: int


def oversized(arrays: Arrays) -> Flags:
    """By stand: whether it may stay standing and holds more than a light week's demand, so that it can force stock."""
    demands = arrays.demand[arrays.demand > 0]
    return (arrays.volume > (np.quantile(demands, 0.1) if len(demands) else np.inf)) & ~arrays.required


def make_lots(arrays: Arrays, *, fitted: bool = False) -> tuple[Lots, Ints]:
    """The lots, and the lot of each stand: -1 for one that is of no use.

    If ``fitted``, an oversized stand is kept for weeks that need about all of it.
    """
    fits = (arrays.chip_hours <= arrays.hours.max() + 1e-6) & (arrays.earliest < len(arrays.hours))
    stands = np.flatnonzero((fits & (arrays.volume > 0)) | arrays.required)
    volume = np.maximum(arrays.volume[stands], 1e-3)
    work = np.maximum(arrays.chip_hours[stands] + arrays.stand_move_hours, 1e-12)
    speed_class = np.floor(np.log(work / volume) / np.log(_PACE_RATIO)).astype(np.int64)
    held_back = oversized(arrays)[stands] & fitted
    size_class = np.where(held_back, np.log(1 + volume) // np.log(_SIZE_RATIO), -1).astype(np.int64)
    keys = [arrays.district[stands], arrays.required[stands], speed_class, -arrays.earliest[stands]]
    kinds, member = np.unique(np.column_stack([*keys, arrays.latest[stands], size_class]), axis=0, return_inverse=True)
    lot_volume = np.bincount(member, volume, len(kinds)).astype(np.float64)
    group, districts = 2 * kinds[:, 0] + kinds[:, 1], len(arrays.move_cost)
    lot_of = np.full(len(arrays.volume), -1, np.int64)
    lot_of[stands] = member
    lots = Lots(
        first=np.searchsorted(group, 2 * np.arange(districts + 1)),
        first_due=np.searchsorted(group, 2 * np.arange(districts) + 1),
        volume=lot_volume,
        pace=np.bincount(member, work, len(kinds)) / lot_volume,
        least_need=np.bincount(member, volume * held_back, len(kinds)) / np.bincount(member, minlength=len(kinds)),
        earliest=-kinds[:, 3],
        latest=kinds[:, 4].copy(),
        district_volume=np.bincount(kinds[:, 0], lot_volume, districts).astype(np.float64),
        due_volume=float(lot_volume[kinds[:, 1] == 1].sum()),
    )
    return lots, lot_of


def make_year(arrays: Arrays, margin: float) -> Year:
    """``margin`` hours of each week are kept back, as whole stands do not pack as tightly as lots."""
    weeks = len(arrays.demand)
    consumed = np.cumsum(arrays.demand) - arrays.initial_inventory
    due = np.bincount(arrays.latest[arrays.required], np.maximum(arrays.volume[arrays.required], 1e-3), weeks)
    needed = np.maximum.accumulate(np.maximum(consumed + arrays.safety_stock, np.cumsum(due)))
    need = np.diff(needed, prepend=0.0)
    hours = np.maximum(arrays.hours - margin, arrays.hours / 2) + arrays.stand_move_hours * (arrays.hours > 0)
    dearest_move = max(float(arrays.move_cost.max()), 1e-3)
    weekly = max(float(need.mean()), 1e-3)
    can_buy = bool(np.isfinite(arrays.purchase_price))
    return Year(
        need=need,
        need_before=needed - need,
        room=np.maximum(arrays.storage_capacity - (needed - consumed), 0.0),
        hours=hours,
        usual_pace=np.maximum(hours / np.maximum(need, 1e-9), _attainable_pace(arrays, float(needed[-1]))),
        move_hours=arrays.move_hours - arrays.stand_move_hours * (1 - np.eye(len(arrays.move_hours))),
        move_cost=arrays.move_cost,
        holding_cost=arrays.holding_cost,
        fixed_holding=arrays.holding_cost * float((needed - consumed).sum()),
        can_buy=can_buy,
        price=arrays.purchase_price if can_buy else 4 * arrays.holding_cost * weeks + 20 * dearest_move / weekly,
        fault_cost=3 * dearest_move
        + 10 * arrays.holding_cost * weekly
        + (arrays.purchase_price * weekly if can_buy else 0),
        free_hours=arrays.stand_move_hours,
        start=arrays.start_district,
    )


def _attainable_pace(arrays: Arrays, need: float) -> float:
    """The pace of the fastest stands that hold a good part of the year's need. To insist on more is futile."""
    pace = (arrays.chip_hours + arrays.stand_move_hours) / np.maximum(arrays.volume, 1e-9)
    order = np.argsort(pace)
    return float(np.interp(0.45 * need, np.cumsum(arrays.volume[order]), pace[order])) if len(pace) else 0.0
