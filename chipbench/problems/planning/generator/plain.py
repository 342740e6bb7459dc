"""Plain years, after section 7.1 of the thesis.

Districts are scattered over a square, and stands close around them; a stand's volume is uniform and its species one of
three. Demand follows a yearly wave from May, with noise. A simple tour of the districts is then worked through, and
demand is scaled down if that tour cannot keep up with it.
"""

import math
from typing import Any

import numpy as np

from chipbench.problems.planning.arrays import Arrays, Plan, to_arrays
from chipbench.problems.planning.generator import settings as common
from chipbench.problems.planning.schema import Instance

_RATES = (50.0, 100.0, 200.0)
_VOLUMES = (20.0, 180.0)
_DISTRICT_SPACING_KM = 45.0
_PEAK = 0.72
"""How far into the year demand peaks."""


def plain_year(name: str, settings: common.Settings, rng: np.random.Generator) -> tuple[Instance, Plan]:
    hours = np.full(settings.weeks, float(settings.hours))
    if settings.winter_hours >= 0:
        winter = np.argsort(-common.wave(settings.weeks, _PEAK))[: math.ceil(settings.weeks / 4)]
        hours[winter] = settings.winter_hours
    data = {
        "name": name,
        "origin": "Generated, after Assimizele (2012), section 7.1.",
        "holding_cost": settings.holding_cost,
        "initial_inventory": 0,
        "chipper": common.CHIPPER,
        **_forest(rng, settings.districts, settings.stands),
    }
    shape = common.demand_shape(settings, _PEAK, rng)
    common.draw_holidays(hours, settings, rng)
    arrays = to_arrays(Instance.model_validate({**data, "weeks": common.week_rows(0 * shape, hours)}))
    plan = _tour(arrays, settings.harvest)
    demand = common.demand_within(shape, settings.harvest, arrays, plan)
    return Instance.model_validate({**data, "weeks": common.week_rows(demand, hours)}), plan


def _forest(rng: np.random.Generator, districts: int, stands: int) -> dict[str, Any]:
    centres = rng.uniform(0, _DISTRICT_SPACING_KM * math.sqrt(districts), (districts, 2))
    home = rng.integers(districts, size=stands)
    places = centres[home] + rng.normal(0, common.STAND_SCATTER_KM, (stands, 2))
    return common.forest_rows(centres, home, places, rng.uniform(*_VOLUMES, stands), rng.choice(_RATES, stands))


def _tour(arrays: Arrays, harvest: float) -> Plan:
    """Work at full speed from each district to the nearest new one, leaving only its slowest stands."""
    work = arrays.chip_hours + arrays.stand_move_hours
    share = (1 + harvest) / 2
    pending: dict[int, list[int]] = {}
    for stand in np.argsort(arrays.volume / work).tolist():
        pending.setdefault(int(arrays.district[stand]), []).append(stand)
    for stands in pending.values():
        del stands[: int(np.searchsorted(np.cumsum(arrays.volume[stands]), (1 - share) * arrays.volume[stands].sum()))]
    here = max(pending, key=lambda district: len(pending[district]))
    stand_week = np.full(len(work), -1, np.int64)
    route = []
    for week, hours in enumerate(arrays.hours):
        route.append([here])
        while pending:
            if pending.get(here):
                if work[pending[here][-1]] > hours:
                    break
                hours -= work[pending[here][-1]]
                stand_week[pending[here].pop()] = week
                continue
            pending.pop(here, None)
            there = min(pending, key=arrays.move_hours[here].item, default=here)
            if there == here or arrays.move_hours[here, there] > hours:
                break
            hours -= arrays.move_hours[here, there]
            route[-1].append(here := there)
    return Plan(route, stand_week)
