"""What every kind of generated year has: its settings, its chipper, a wave of demand and stands about districts."""

from typing import Any, NamedTuple

import numpy as np

from chipbench.problems.planning.arrays import Arrays, Floats, Ints, Plan

CHIPPER = {"speed_kmh": 30, "cost_per_hour": 300, "load_hours": 1, "unload_hours": 2, "stand_move_hours": 1}
STAND_SCATTER_KM = 3.0


class Settings(NamedTuple):
    """The values of the generator's options."""

    stands: int
    districts: int
    weeks: int
    season: float
    holding_cost: float
    hours: float
    winter_hours: float
    holidays: int
    harvest: float


def wave(weeks: int, peak: float) -> Floats:
    """By week, from -1 to 1. ``peak`` is how far into the year it is highest."""
    return np.cos(2 * np.pi * ((np.arange(weeks) + 0.5) / weeks - peak))


def demand_shape(settings: Settings, peak: float, rng: np.random.Generator) -> Floats:
    """By week, about 1 on average."""
    return (1 + settings.season * wave(settings.weeks, peak)) * rng.lognormal(0, 0.06, settings.weeks) + 1e-9


def draw_holidays(hours: Floats, settings: Settings, rng: np.random.Generator) -> None:
    hours[1 + rng.permutation(settings.weeks - 1)[: settings.holidays]] = 0


def week_rows(demand: Floats, hours: Floats) -> list[dict[str, float]]:
    return [{"demand": d, "hours": h} for d, h in zip(demand.tolist(), hours.tolist(), strict=True)]


def forest_rows(centres: Floats, home: Ints, places: Floats, volumes: Floats, rates: Floats) -> dict[str, Any]:
    stands = zip(
        home.tolist(), volumes.round(2).tolist(), rates.round(2).tolist(), places.round(3).tolist(), strict=True
    )
    return {
        "districts": [{"id": f"D{d}", "x": x, "y": y} for d, (x, y) in enumerate(centres.round(2).tolist(), start=1)],
        "stands": [
            {"id": f"S{s}", "district": f"D{d + 1}", "volume": volume, "rate": rate, "x": x, "y": y}
            for s, (d, volume, rate, (x, y)) in enumerate(stands, start=1)
        ],
    }


def demand_within(shape: Floats, harvest: float, arrays: Arrays, plan: Plan) -> Floats:
    """Demand of that shape which takes the share ``harvest`` of the wood, or less if the plan cannot keep up."""
    chipped = plan.stand_week >= 0
    supply = np.cumsum(np.bincount(plan.stand_week[chipped], arrays.volume[chipped], len(shape)))
    scale = min(harvest * arrays.volume.sum() / shape.sum(), (supply / np.cumsum(shape)).min())
    return np.asarray(np.floor(shape * scale))
