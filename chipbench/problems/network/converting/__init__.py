"""A yearly plan's instance as a network with one plant."""

from collections.abc import Collection
from typing import Any

import numpy as np

from chipbench import InputError
from chipbench.problems import planning
from chipbench.problems.network.arrays import mwh_per_tonne, tonnes_per_m3
from chipbench.problems.network.schema import Instance
from chipbench.toolkit.documents import did_you_mean, validate

_NOTE = "Converted from a planning instance: its store is the one plant."


def from_planning(
    year: planning.Instance,
    *,
    name: str = "",
    plant_district: str = "",
    chippers: int = 1,
    moisture: float = 40.0,
    per_tonne: float = 0.0,
    per_tonne_km: float = 0.0,
    cost_per_hour: float = 0.0,
    fixed_cost: float = 0.0,
) -> Instance:
    """A network with the year's stands, and its store as a plant. Only the costs given here are added.

    The plant lies in ``plant_district``, by default the one with the least haulage. Each of the ``chippers`` is the
    year's chipper, and starts where that does, or else at the plant. m³ become MWh at ``moisture``, in per cent.
    """
    if not 0 <= moisture <= 80:
        raise InputError(f"The moisture cannot be {moisture:g}. Give a percentage from 0 to 80.")
    wet, machine = np.array(moisture), year.chipper
    mwh = float(tonnes_per_m3(wet, Instance.model_fields["dry_density"].default) * mwh_per_tonne(wet))
    ids = [district.id for district in year.districts]
    if plant_district and plant_district not in ids:
        raise InputError(f"{year.name} has no district {plant_district!r}. {did_you_mean(plant_district, ids)}")
    home = ids.index(plant_district) if plant_district else _central_district(year)
    origin = {} if year.district_km else {"x": 0.0, "y": 0.0}
    districts = [origin | district.model_dump(exclude_none=True) for district in year.districts]
    floors = [(year.safety_stock or 0.0) if week.safety_stock is None else week.safety_stock for week in year.weeks]
    plant = districts[home] | {
        "id": _unused("plant", ids),
        "demand": [week.demand * mwh for week in year.weeks],
        "capacity": year.storage_capacity and year.storage_capacity * mwh,
        "initial_stock": year.initial_inventory * mwh,
        "safety_stock": [floor * mwh for floor in floors] if len(set(floors)) > 1 else floors[0] * mwh,
        "holding_cost": year.holding_cost / mwh,
        "purchase_price": year.purchase_price and year.purchase_price / mwh,
    }
    chipper = {
        "start_district": machine.start_district or ids[home],
        "hours": [week.hours for week in year.weeks],
        "speed_kmh": machine.speed_kmh,
        "move_hours": machine.load_hours + machine.unload_hours,
        "setup_hours": machine.stand_move_hours,
        "cost_per_hour": cost_per_hour,
        "cost_per_km": machine.cost_per_hour / machine.speed_kmh,
        "fixed_cost": fixed_cost,
    }
    rows = year.district_km and [*year.district_km, year.district_km[home]]
    data: dict[str, Any] = {
        "name": name or f"{year.name[:196]}-net",
        "origin": " ".join(filter(None, [year.origin and year.origin[:9_900], _NOTE])),
        "weeks": len(year.weeks),
        "haulage": {"per_tonne": per_tonne, "per_tonne_km": per_tonne_km},
        "districts": districts,
        "stands": [stand.model_dump() | {"moisture": moisture} for stand in year.stands],
        "chippers": [{"id": f"C{number}"} | chipper for number in range(1, chippers + 1)],
        "plants": [plant],
        "km": rows and [[*row, row[home]] for row in rows],
        "calendar": year.calendar,
        "crs": year.crs,
    }
    return validate(Instance, data, f"{year.name} as a network")


def _central_district(year: planning.Instance) -> int:
    data = planning.to_arrays(year)
    loading = year.chipper.load_hours + year.chipper.unload_hours
    driving = (data.move_hours - loading).clip(0)
    return int((np.bincount(data.district, data.volume, len(driving)) @ driving).argmin())


def _unused(id_: str, taken: Collection[str]) -> str:
    return next(each for number in range(len(taken) + 1) if (each := f"{id_}{number or ''}") not in taken)
