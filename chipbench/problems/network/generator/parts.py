"""Draws the districts, stands, chippers and sites of a network. The figures are made up, in Danish kroner."""

from typing import Any, NamedTuple

import numpy as np

from chipbench.problems.network.arrays import mwh_per_tonne, tonnes_per_m3
from chipbench.problems.network.generator import seasons
from chipbench.problems.network.generator.kinds import Kind
from chipbench.problems.network.schema import Instance

Row = dict[str, Any]
_STAND_SCATTER_KM = 3.0
_HOLDING_COST = 0.3


class Settings(NamedTuple):
    """The values of the generator's options."""

    stands: int
    districts: int
    weeks: int
    chippers: int
    terminals: int
    plants: int
    season: float
    harvest: float


def network(kind: Kind, settings: Settings, rng: np.random.Generator) -> Row:
    """An instance's keys but for its name. No stand is due yet."""
    side = kind.side_km * (settings.districts / kind.defaults["districts"]) ** 0.5
    drying = seasons.drying(settings.weeks)
    districts = _places("D", settings.districts, side, rng)
    for district in districts:
        if rng.random() < kind.soft_share and (closed := seasons.thaw(settings.weeks)):
            district["closed_weeks"] = closed
    stands = _stands(kind, settings, districts, rng)
    moisture = np.array([np.mean(curve) for curve in drying.values()])
    per_m3 = tonnes_per_m3(moisture, Instance.model_fields["dry_density"].default) * mwh_per_tonne(moisture)
    energy = dict(zip(drying, per_m3.tolist(), strict=True))
    demand = settings.harvest * sum(stand["volume"] * energy[stand["moisture"]] for stand in stands)
    terminals = [_terminal(at, demand, settings, rng) for at in _places("T", settings.terminals, side, rng)]
    shares = rng.lognormal(0, 0.6, settings.plants)
    located = zip(_places("P", settings.plants, side, rng), shares / shares.sum(), strict=True)
    plants = [_plant(at, demand * share, kind, settings, rng) for at, share in located]
    return {
        "origin": "Generated; all figures are made up.",
        "weeks": settings.weeks,
        "haulage": {"per_tonne": 25, "per_tonne_km": 1.1},
        "drying": drying,
        "districts": districts,
        "stands": stands,
        "chippers": [_chipper(number, kind, settings, rng) for number in range(1, settings.chippers + 1)],
        "terminals": terminals,
        "plants": plants,
        "km": kind.detours and _roads([*districts, *terminals, *plants], kind.detours, rng),
    }


def _places(letter: str, count: int, side: float, rng: np.random.Generator) -> list[Row]:
    positions = rng.uniform(0, side, (count, 2)).round(2).tolist()
    return [{"id": f"{letter}{number}", "x": x, "y": y} for number, (x, y) in enumerate(positions, start=1)]


def _stands(kind: Kind, settings: Settings, districts: list[Row], rng: np.random.Generator) -> list[Row]:
    count, shares = settings.stands, rng.lognormal(0, kind.district_spread, len(districts))
    home = rng.choice(len(districts), count, p=shares / shares.sum())
    home[: len(districts)] = np.arange(len(districts))[:count]
    centres = np.array([(district["x"], district["y"]) for district in districts])
    positions = (centres[home] + rng.normal(0, _STAND_SCATTER_KM, (count, 2))).round(3).tolist()
    volumes = (kind.median_volume * rng.lognormal(0, kind.volume_spread, count)).round(2).tolist()
    rates = (kind.median_rate * rng.lognormal(0, kind.rate_spread, count)).round(2).tolist()
    dry = 1 - kind.summer_share
    curves = rng.choice(["last-year", "this-winter", "summer"], count, p=[0.43 * dry, 0.57 * dry, 1 - dry]).tolist()
    late = {"earliest_week": seasons.first_summer_week(settings.weeks)}
    rows = zip(home.tolist(), volumes, rates, positions, curves, strict=True)
    return [
        {"id": f"S{s}", "district": f"D{d + 1}", "volume": volume, "rate": rate, "x": x, "y": y, "moisture": curve}
        | (late if curve == "summer" else {})
        for s, (d, volume, rate, (x, y), curve) in enumerate(rows, start=1)
    ]


def _chipper(number: int, kind: Kind, settings: Settings, rng: np.random.Generator) -> Row:
    size = round(rng.uniform(0.7, 1.3), 2)
    hours, overtime = seasons.working_hours(settings.weeks)
    return {
        "id": f"C{number}",
        "start_district": f"D{rng.integers(settings.districts) + 1}",
        "hours": hours,
        "overtime_hours": overtime,
        "overtime_cost": 500,
        "speed_kmh": 40,
        "move_hours": 3,
        "setup_hours": 0.5,
        "rate_factor": round(size * kind.machine_scale, 2),
        "cost_per_hour": round(300 + 1_200 * size, -1),
        "cost_per_km": 20,
        "fixed_cost": round(5_000 * size * settings.weeks),
    }


def _terminal(place: Row, demand: float, settings: Settings, rng: np.random.Generator) -> Row:
    capacity = round(demand * rng.uniform(0.45, 0.8) / max(settings.terminals, 2))
    costs = {"fixed_cost": round(capacity * rng.uniform(3.2, 6.8), -1), "handling_cost": 9}
    return place | costs | {"capacity": capacity, "holding_cost": _HOLDING_COST, "loss": 0.005, "max_moisture": 50}


def _plant(place: Row, demand: float, kind: Kind, settings: Settings, rng: np.random.Generator) -> Row:
    shape = seasons.heating(settings.weeks, settings.season) * rng.lognormal(0, 0.05, settings.weeks) + 1e-9
    mean = float(demand / settings.weeks)
    return place | {
        "demand": (shape * demand / shape.sum()).round().tolist(),
        "capacity": round(mean * rng.uniform(*kind.plant_storage)),
        "initial_stock": round(mean / 2),
        "safety_stock": round(mean / 4),
        "holding_cost": _HOLDING_COST,
        "max_moisture": int(rng.choice([42, 50, 55])),
        "purchase_price": int(rng.integers(190, 250)),
    }


def _roads(places: list[Row], detours: tuple[float, float], rng: np.random.Generator) -> list[list[float]]:
    x, y = np.array([(place["x"], place["y"]) for place in places]).T
    straight = np.hypot(x[:, None] - x, y[:, None] - y)
    roads: list[list[float]] = (straight * rng.uniform(*detours, straight.shape)).round(1).tolist()
    return roads
