"""Random planning instances after section 7.1 of the thesis, each with a plan that shows it to be feasible.

Districts are scattered over a square, and stands close around them; a stand's volume is uniform and its species one of
three. Demand follows a yearly wave from May, with noise. A simple tour of the districts is then worked through, and
demand is scaled down if that tour cannot keep up with it.
"""

import math

import numpy as np

from chipbench import Option
from chipbench.problems._forest.limits import MAX_DISTRICTS, MAX_WEEKS
from chipbench.problems._names import name_suffix
from chipbench.problems.planning.arrays import Arrays, Floats, Plan, to_arrays
from chipbench.problems.planning.schema import MAX_STANDS, Instance

OPTIONS = (
    Option("stands", 120, "Number of stands.", minimum=1, maximum=MAX_STANDS),
    Option("districts", 8, "Number of districts.", minimum=1, maximum=MAX_DISTRICTS),
    Option("weeks", 12, "Number of weeks; they span one yearly wave of demand.", minimum=1, maximum=MAX_WEEKS),
    Option("season", 0.6, "How far winter demand rises above the mean, as a fraction.", minimum=0, maximum=1),
    Option("holding_cost", 2.0, "Cost per m³ of closing stock per week.", minimum=0, maximum=1e9),
    Option("hours", 40.0, "Working hours per week.", minimum=0, maximum=1e6),
    Option("winter_hours", -1.0, "Hours per week in the quarter of highest demand; -1 for no change.", maximum=1e6),
    Option("holidays", 0, "Number of weeks, drawn at random after the first, with no hours.", minimum=0),
    Option("harvest", 0.7, "The share of all wood that the year's demand takes, at most.", minimum=0, maximum=1),
)

_CHIPPER = {"speed_kmh": 30, "cost_per_hour": 300, "load_hours": 1, "unload_hours": 2, "stand_move_hours": 1}
_RATES = (50.0, 100.0, 200.0)
_VOLUMES = (20.0, 180.0)
_DISTRICT_SPACING_KM = 45.0
_STAND_SCATTER_KM = 3.0
_PEAK = 0.72
"""How far into the year demand peaks."""


def generate(seed: int = 0, name: str = "", **options: float) -> Instance:
    """A feasible instance; the keywords are those of ``OPTIONS``."""
    return generate_with_plan(seed, name, **options)[0]


def generate_with_plan(seed: int = 0, name: str = "", **options: float) -> tuple[Instance, Plan]:
    """An instance, and the plan that shows it to be feasible."""
    given = {option.name: float(option.default) for option in OPTIONS} | options
    stands, districts, weeks = (int(given[key]) for key in ("stands", "districts", "weeks"))
    rng = np.random.default_rng(seed)
    wave = np.cos(2 * np.pi * ((np.arange(weeks) + 0.5) / weeks - _PEAK))
    hours = np.full(weeks, float(given["hours"]))
    if given["winter_hours"] >= 0:
        hours[np.argsort(-wave)[: math.ceil(weeks / 4)]] = given["winter_hours"]
    suffix = name_suffix(OPTIONS, given, ("stands", "districts", "weeks"))
    data = {
        "name": name or f"gen-{districts}x{stands}x{weeks}-s{seed}{suffix}",
        "origin": "Generated, after Assimizele (2012), section 7.1.",
        "holding_cost": given["holding_cost"],
        "initial_inventory": 0,
        "chipper": _CHIPPER,
        **_forest(rng, districts, stands),
    }
    shape = (1 + given["season"] * wave) * rng.lognormal(0, 0.06, weeks) + 1e-9
    hours[1 + rng.permutation(weeks - 1)[: int(given["holidays"])]] = 0

    def with_demand(demand: Floats) -> Instance:
        rows = [{"demand": d, "hours": h} for d, h in zip(demand.tolist(), hours.tolist(), strict=True)]
        return Instance.model_validate({**data, "weeks": rows})

    arrays = to_arrays(with_demand(np.zeros(weeks)))
    plan = _tour(arrays, given["harvest"])
    chipped = plan.stand_week >= 0
    supply = np.cumsum(np.bincount(plan.stand_week[chipped], arrays.volume[chipped], weeks))
    scale = min(given["harvest"] * arrays.volume.sum() / shape.sum(), (supply / np.cumsum(shape)).min())
    return with_demand(np.floor(shape * scale)), plan


def _forest(rng: np.random.Generator, districts: int, stands: int) -> dict[str, object]:
    centres = rng.uniform(0, _DISTRICT_SPACING_KM * math.sqrt(districts), (districts, 2))
    home = rng.integers(districts, size=stands)
    places = (centres[home] + rng.normal(0, _STAND_SCATTER_KM, (stands, 2))).round(3).tolist()
    volumes = rng.uniform(*_VOLUMES, stands).round(2).tolist()
    rates = rng.choice(_RATES, stands).tolist()
    return {
        "districts": [{"id": f"D{d}", "x": x, "y": y} for d, (x, y) in enumerate(centres.round(2).tolist(), start=1)],
        "stands": [
            {"id": f"S{s}", "district": f"D{d + 1}", "volume": volume, "rate": rate, "x": x, "y": y}
            for s, (d, volume, rate, (x, y)) in enumerate(zip(home, volumes, rates, places, strict=True), start=1)
        ],
    }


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
