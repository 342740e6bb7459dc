"""Years of the hard kinds: log-normal volumes, districts of uneven size, and each kind's own rules.

All is drawn without regard to any plan. Where the witness then falls short, demand is scaled down and due weeks are
put off, which at a kind's own size is seldom needed.
"""

import math
from typing import Any

import numpy as np

from chipbench.problems.planning.arrays import Floats, Plan, to_arrays
from chipbench.problems.planning.generator import settings as common
from chipbench.problems.planning.generator.kinds import WEEKS, Kind, Windows, Yard
from chipbench.problems.planning.generator.witness import witness
from chipbench.problems.planning.schema import Instance

_PEAK = 0.71
_LEAST_VOLUME = 10.0
_DISTRICT_SPREAD = 0.5
"""The standard deviation of the logarithm of a district's share of the stands."""


def hard_year(name: str, kind: Kind, settings: common.Settings, rng: np.random.Generator) -> tuple[Instance, Plan]:
    data = {
        "name": name,
        "origin": "Generated; all figures are made up.",
        "holding_cost": settings.holding_cost,
        "initial_inventory": 0,
        "chipper": {**common.CHIPPER, "start_district": kind.start_district},
        **_forest(kind, settings, rng),
    }
    shape, hours = common.demand_shape(settings, _PEAK, rng), _hours(kind, settings, rng)
    demand = np.floor(shape / shape.sum() * settings.harvest * sum(stand["volume"] for stand in data["stands"]))
    if kind.windows:
        _draw_windows(data["stands"], kind.windows, settings.weeks, rng)
    if kind.yard:
        data |= _yard(kind.yard, float(demand.mean()))
    arrays = to_arrays(Instance.model_validate({**data, "weeks": common.week_rows(demand, hours)}))
    plan = witness(arrays, settings.harvest)
    if not kind.yard:
        demand = common.demand_within(shape, settings.harvest, arrays, plan)
    for stand, week in zip(data["stands"], plan.stand_week.tolist(), strict=True):
        if "due_week" in stand:
            stand["due_week"] = max(stand["due_week"], week + 1) if week >= 0 else None
    return Instance.model_validate({**data, "weeks": common.week_rows(demand, hours)}), plan


def _forest(kind: Kind, settings: common.Settings, rng: np.random.Generator) -> dict[str, Any]:
    districts, stands = settings.districts, settings.stands
    centres = rng.uniform(0, kind.side_km * math.sqrt(districts / kind.defaults["districts"]), (districts, 2))
    weights = rng.lognormal(0, _DISTRICT_SPREAD, districts)
    home = rng.choice(districts, stands, p=weights / weights.sum())
    home[:districts] = np.arange(districts)[:stands]  # no district is empty if that can be helped
    places = centres[home] + rng.normal(0, common.STAND_SCATTER_KM, (stands, 2))
    volumes = np.maximum(kind.median_volume * rng.lognormal(0, kind.volume_spread, stands), _LEAST_VOLUME)
    forest = common.forest_rows(centres, home, places, volumes, rng.uniform(*kind.rates, stands))
    if kind.detours:
        straight = np.linalg.norm(centres[:, None] - centres, axis=2)
        forest["district_km"] = (straight * rng.uniform(*kind.detours, straight.shape)).round(1).tolist()
    return forest


def _hours(kind: Kind, settings: common.Settings, rng: np.random.Generator) -> Floats:
    hours = np.full(settings.weeks, float(settings.hours))
    calendar_week = 1 + ((np.arange(settings.weeks) + 0.5) * WEEKS / settings.weeks).astype(int)
    if settings.winter_hours >= 0:
        hours[(calendar_week >= kind.winter[0]) & (calendar_week <= kind.winter[1])] = settings.winter_hours
    hours[1:][np.isin(calendar_week[1:], kind.closed)] = 0
    common.draw_holidays(hours, settings, rng)
    return hours


def _draw_windows(stands: list[dict[str, Any]], windows: Windows, weeks: int, rng: np.random.Generator) -> None:
    count = len(stands)
    opens = np.where(rng.random(count) < windows.late_share, rng.integers(windows.last_opening, size=count), 0)
    closes = np.minimum(opens + rng.integers(*windows.open_weeks, count, endpoint=True), WEEKS - 1)
    due = rng.random(count) < windows.due_share
    for stand, first, last, is_due in zip(stands, opens.tolist(), closes.tolist(), due.tolist(), strict=True):
        if (earliest := 1 + first * weeks // WEEKS) > 1:
            stand["earliest_week"] = earliest
        if is_due:
            stand["due_week"] = math.ceil((last + 1) * weeks / WEEKS)


def _yard(yard: Yard, weekly_demand: float) -> dict[str, float]:
    return {
        "storage_capacity": round(yard.capacity * weekly_demand),
        "initial_inventory": round(yard.initial * weekly_demand),
        "safety_stock": round(yard.safety * weekly_demand),
        "purchase_price": yard.purchase_price,
    }
