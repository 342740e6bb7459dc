"""The documents of the planning problem. Units are m³, hours, km and one currency; weeks count from 1."""

from collections.abc import Iterator
from itertools import islice
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from chipbench.problems._forest.limits import MAX_DISTRICTS, MAX_WEEKS
from chipbench.problems._forest.real_world import Calendar, Details
from chipbench.toolkit.documents import (
    Amount,
    Id,
    Number,
    Positive,
    Strict,
    Text,
    did_you_mean,
    ragged_rows,
    refuse,
    repeated_ids,
)

MAX_STANDS = 500_000
_MAX_COMPLAINTS = 50

WeekNumber = Annotated[int, Field(strict=True, ge=1, le=1_000_000)]


class Chipper(Strict):
    speed_kmh: Positive
    cost_per_hour: Amount
    """The cost of an hour's driving between districts."""
    load_hours: Amount
    unload_hours: Amount
    stand_move_hours: Amount
    """The time from one stand to the next within a visit."""
    start_district: Id | None = None
    """Where the year starts. Absent means anywhere."""


class Week(Strict):
    demand: Amount
    hours: Amount
    """Working hours; 0 for a holiday."""
    safety_stock: Amount | None = None
    """The least closing stock of this week. Absent means the instance's safety_stock."""


class District(Strict):
    id: Id
    x: Number | None = None
    y: Number | None = None


class Stand(Strict):
    id: Id
    district: Id
    volume: Amount
    rate: Positive
    """m³ chipped per hour."""
    x: Number | None = None
    y: Number | None = None
    species: Text | None = None
    earliest_week: WeekNumber | None = None
    """It is not chipped before this week."""
    due_week: WeekNumber | None = None
    """It must be chipped, in this week at the latest."""
    details: Details | None = None


class Instance(Strict):
    """A year to plan."""

    problem: Literal["planning"] = "planning"
    version: Literal[1] = 1
    name: Id
    origin: Text | None = None
    """Which numbers are real and which are made up."""
    holding_cost: Amount
    """Per m³ of closing stock per week."""
    initial_inventory: Amount
    chipper: Chipper
    weeks: Annotated[list[Week], Field(min_length=1, max_length=MAX_WEEKS)]
    districts: Annotated[list[District], Field(min_length=1, max_length=MAX_DISTRICTS)]
    district_km: list[list[Amount]] | None = None
    """From row to column, in the order of districts. Absent means straight lines between their positions."""
    stands: Annotated[list[Stand], Field(max_length=MAX_STANDS)]
    storage_capacity: Amount | None = None
    """The most closing stock. Absent means unlimited."""
    purchase_price: Amount | None = None
    """Per m³ bought. Absent means no buying."""
    safety_stock: Amount | None = None
    """The least closing stock of each week that states none of its own. Absent means 0."""
    calendar: Calendar | None = None
    crs: Text | None = None
    """The coordinate system that x and y are in, if it is known. They are in km, whatever its own unit."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        kinds = _district_faults(self), _stand_faults(self), (self.calendar or Calendar()).faults(len(self.weeks))
        refuse([fault for kind in kinds for fault in islice(kind, _MAX_COMPLAINTS)])
        return self


class Visit(Strict):
    district: Id
    stands: list[Id] = Field(default=[], max_length=MAX_STANDS)
    """In working order. None are listed when the chipper is parked or passing through."""


class WeekPlan(Strict):
    visits: Annotated[list[Visit], Field(max_length=MAX_DISTRICTS)]
    """In working order."""
    purchase: Amount = 0.0


class Solution(Strict):
    """A plan for the year."""

    problem: Literal["planning"] = "planning"
    version: Literal[1] = 1
    instance: Id
    """The name of the instance that it is for."""
    weeks: Annotated[list[WeekPlan], Field(max_length=MAX_WEEKS)]


FIRST_RULES = ("start_district", "storage_capacity", "purchase_price", "safety_stock", "earliest_week", "due_week")
"""The optional rules that a solver which declares none is taken to honour. A new rule never joins them."""


def rules_used(instance: Instance) -> set[str]:
    """The optional rules that a solver must honour for this instance."""
    used = {
        "start_district": instance.chipper.start_district is not None,
        "storage_capacity": instance.storage_capacity is not None,
        "purchase_price": instance.purchase_price is not None,
        "safety_stock": bool(instance.safety_stock) or any(week.safety_stock for week in instance.weeks),
        "earliest_week": any((stand.earliest_week or 1) > 1 for stand in instance.stands),
        "due_week": any(stand.due_week is not None for stand in instance.stands),
    }
    return {rule for rule, applies in used.items() if applies}


def _district_faults(instance: Instance) -> Iterator[str]:
    ids = [district.id for district in instance.districts]
    yield from repeated_ids("districts", ids)
    needs_positions = instance.district_km is None and len(ids) > 1
    for index, district in enumerate(instance.districts):
        if (district.x is None) != (district.y is None):
            yield f"districts[{index}]: has half a position. Give both x and y."
        elif district.x is None and needs_positions:
            yield f"districts[{index}]: has no position. Give x and y for every district, or give district_km."
    if instance.district_km is not None:
        yield from ragged_rows("district_km", instance.district_km, len(ids), "district")
    start = instance.chipper.start_district
    if start is not None and start not in ids:
        yield f"chipper.start_district: {start!r} is not in districts. {did_you_mean(start, ids)}"


def _stand_faults(instance: Instance) -> Iterator[str]:
    districts = dict.fromkeys(district.id for district in instance.districts)
    yield from repeated_ids("stands", (stand.id for stand in instance.stands))
    for index, stand in enumerate(instance.stands):
        if stand.district not in districts:
            advice = did_you_mean(stand.district, districts)
            yield f"stands[{index}].district: stand {stand.id!r} is in unknown district {stand.district!r}. {advice}"
        if (stand.x is None) != (stand.y is None):
            yield f"stands[{index}]: stand {stand.id!r} has half a position. Give both x and y, or neither."
        if stand.due_week is None:
            continue
        due = f"stands[{index}].due_week: stand {stand.id!r} is due in week {stand.due_week}"
        if stand.due_week > len(instance.weeks):
            yield f"{due}, but the plan has {len(instance.weeks)} weeks. Remove due_week if it may stay standing."
        elif stand.due_week < (stand.earliest_week or 1):
            yield f"{due}, before its earliest_week, {stand.earliest_week}. Change one of the two."
