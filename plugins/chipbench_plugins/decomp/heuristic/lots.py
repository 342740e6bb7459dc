"""A relaxation in which like stands form splittable lots and demand is what must be chipped."""

import math
from typing import NamedTuple

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Floats, Ints
from chipbench_plugins.decomp.params import LotParams


class Lots(NamedTuple):
    """Lots by district: the optional ones from fastest to slowest, then those that are due."""

    first: Ints
    """By district, and one more."""
    first_due: Ints
    volume: Floats
    unit_time: Floats
    """Hours per m³, with the time between stands."""
    min_requirement: Floats
    """Only a week that needs this much may use the lot."""
    due_size: Floats
    """Of a lot of oversized due stands, the volume of one: it forces stock in a week that needs less. Otherwise 0."""
    earliest: Ints
    latest: Ints
    dated: Ints
    """The optional lots that have an earliest week: by district, and from the one that opens last."""
    first_dated: Ints
    district_volume: Floats
    due_volume: float


class Year(NamedTuple):
    requirement: Floats
    """By week: what must be chipped if nothing is chipped early, for demand, safety stock and due stands."""
    earlier_requirement: Floats
    free_storage: Floats
    """By week: how much may be chipped early before the store is full."""
    hours: Floats
    """By week: the hours to plan with. They include the free move to the week's first stand."""
    usual_unit_time: Floats
    """By week: the longest unit time that is usually worth falling behind for."""
    move_hours: Floats
    """Less the free move to the first stand on arrival."""
    move_cost: Floats
    holding_cost: float
    fixed_holding: float
    """The cost of the stock that every plan holds."""
    can_buy: bool
    price: float
    """Of a m³ that is not chipped in time: the purchase price, or else a penalty."""
    violation_penalty: float
    """The penalty for breaking a rule."""
    shortages_per_violation: float
    free_hours: float
    start: int


def make_lots(arrays: Arrays, params: LotParams) -> tuple[Lots, Ints]:
    """The lots, and the lot of each stand: -1 for one that is of no use.

    A stand that holds more than a light week's demand is oversized. It can force stock, so it shares a lot only with
    stands of its size.
    """
    demands = arrays.demand[arrays.demand > 0]
    light_week = np.quantile(demands, params.oversized_quantile) if len(demands) else np.inf
    fits = (arrays.chip_hours <= arrays.hours.max() + 1e-6) & (arrays.earliest < len(arrays.hours))
    stands = np.flatnonzero((fits & (arrays.volume > 0)) | arrays.required)
    volume = np.maximum(arrays.volume[stands], 1e-3)
    work = np.maximum(arrays.chip_hours[stands] + arrays.stand_move_hours, 1e-12)
    oversized, due, earliest = volume > light_week, arrays.required[stands], arrays.earliest[stands]
    # Dates would split the lots into single stands, so stands with dates are grouped more coarsely.
    spread = np.log(params.unit_time_ratio) * np.where(due | (earliest > 0), params.dated_coarsening, 1)
    speed_class = np.floor(np.log(work / volume) / spread).astype(np.int64)
    step = math.ceil(params.date_step * len(arrays.demand)) or 1
    earliest = np.where(due, earliest, np.minimum(-(-earliest // step) * step, len(arrays.demand) - 1))
    speed_class = np.round((speed_class + 0.5) * spread / np.log(params.unit_time_ratio) - 0.5).astype(np.int64)
    size_class = np.where(oversized, np.log(1 + volume) // np.log(params.size_ratio), -1).astype(np.int64)
    keys = [arrays.district[stands], due, speed_class, -earliest]
    kinds, member = np.unique(np.column_stack([*keys, arrays.latest[stands], size_class]), axis=0, return_inverse=True)
    lot_volume = np.bincount(member, volume, len(kinds)).astype(np.float64)
    members = np.bincount(member, minlength=len(kinds))
    group, districts = 2 * kinds[:, 0] + kinds[:, 1], len(arrays.move_cost)
    lot_of = np.full(len(arrays.volume), -1, np.int64)
    lot_of[stands] = member
    dated = np.flatnonzero((kinds[:, 1] == 0) & (kinds[:, 3] < 0))
    dated = dated[np.lexsort((kinds[dated, 3], kinds[dated, 0]))]
    lots = Lots(
        first=np.searchsorted(group, 2 * np.arange(districts + 1)),
        first_due=np.searchsorted(group, 2 * np.arange(districts) + 1),
        volume=lot_volume,
        unit_time=np.bincount(member, work, len(kinds)) / lot_volume,
        min_requirement=np.bincount(member, volume * (oversized & ~due), len(kinds)) / members,
        due_size=np.bincount(member, volume * (oversized & due), len(kinds)) / members,
        earliest=-kinds[:, 3],
        latest=kinds[:, 4].copy(),
        dated=dated,
        first_dated=np.searchsorted(kinds[dated, 0], np.arange(districts + 1)),
        district_volume=np.bincount(kinds[:, 0], lot_volume, districts).astype(np.float64),
        due_volume=float(lot_volume[kinds[:, 1] == 1].sum()),
    )
    return lots, lot_of


def with_margins(lots: Lots, waste: float, surplus: float) -> Lots:
    """Each district leaves ``waste`` m³ behind, and a week may take a stand that is ``surplus`` m³ too large for it."""
    district = np.repeat(np.arange(len(lots.first_due)), np.diff(lots.first))
    optional = np.arange(len(district)) < lots.first_due[district]
    left = optional * np.minimum(waste / lots.district_volume[district], 0.5)
    return lots._replace(volume=lots.volume * (1 - left), min_requirement=lots.min_requirement - surplus)


def make_year(arrays: Arrays, params: LotParams, margin: float) -> Year:
    """``margin`` hours of each week are kept back, as whole stands do not pack as tightly as lots."""
    weeks = len(arrays.demand)
    consumed = np.cumsum(arrays.demand) - arrays.initial_inventory
    due = np.bincount(arrays.latest[arrays.required], np.maximum(arrays.volume[arrays.required], 1e-3), weeks)
    needed = np.maximum.accumulate(np.maximum(consumed + arrays.safety_stock, np.cumsum(due)))
    requirement = np.diff(needed, prepend=0.0)
    hours = np.maximum(arrays.hours - margin, arrays.hours * params.min_hours_share)
    hours += arrays.stand_move_hours * (arrays.hours > 0)
    dearest_move = max(float(arrays.move_cost.max()), 1e-3)
    weekly = max(float(requirement.mean()), 1e-3)
    can_buy = bool(np.isfinite(arrays.purchase_price))
    shortage = params.shortage_years * arrays.holding_cost * weeks + params.shortage_moves * dearest_move / weekly
    violation = params.violation_moves * dearest_move + params.violation_weeks * arrays.holding_cost * weekly
    attainable = _attainable_unit_time(arrays, params.fast_share * float(needed[-1]))
    return Year(
        requirement=requirement,
        earlier_requirement=needed - requirement,
        free_storage=np.maximum(arrays.storage_capacity - (needed - consumed), 0.0),
        hours=hours,
        usual_unit_time=np.maximum(hours / np.maximum(requirement, 1e-9), attainable),
        move_hours=arrays.move_hours - arrays.stand_move_hours * (1 - np.eye(len(arrays.move_hours))),
        move_cost=arrays.move_cost,
        holding_cost=arrays.holding_cost,
        fixed_holding=arrays.holding_cost * float((needed - consumed).sum()),
        can_buy=can_buy,
        price=arrays.purchase_price if can_buy else shortage,
        violation_penalty=violation + (arrays.purchase_price * weekly if can_buy else 0),
        shortages_per_violation=params.shortages_per_violation,
        free_hours=arrays.stand_move_hours,
        start=arrays.start_district,
    )


def _attainable_unit_time(arrays: Arrays, volume: float) -> float:
    """The unit time of the fastest stands that hold this volume. To insist on more is futile."""
    unit_time = (arrays.chip_hours + arrays.stand_move_hours) / np.maximum(arrays.volume, 1e-9)
    order = np.argsort(unit_time)
    return float(np.interp(volume, np.cumsum(arrays.volume[order]), unit_time[order])) if len(unit_time) else 0.0
