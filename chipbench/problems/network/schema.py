"""The documents of the network problem. Wood is in m³ of loose chips, demand and stocks in MWh; weeks count from 1."""

from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, TypeAdapter, WrapValidator, model_validator

from chipbench.problems._forest.limits import MAX_DISTRICTS, MAX_WEEKS
from chipbench.problems._forest.real_world import Calendar, Details
from chipbench.toolkit.documents import Amount, Id, Number, Positive, Strict, Text, refuse

MAX_STANDS = 200_000
MAX_CHIPPERS = 200
MAX_TERMINALS = 200
MAX_PLANTS = 1_000

WeekNumber = Annotated[int, Field(strict=True, ge=1, le=1_000_000)]
Moisture = Annotated[float, Field(strict=True, ge=0, le=80)]
"""In per cent of the wet weight."""
_ByWeek = Annotated[list[Amount], Field(max_length=MAX_WEEKS)]


def _number_or(number: Any, other: Any, kinds: tuple[type, ...]) -> WrapValidator:
    """Validates a union as the one member that a value's type points to, so that it draws a single complaint."""
    first, second = (TypeAdapter(each, config=ConfigDict(allow_inf_nan=False)) for each in (number, other))
    return WrapValidator(lambda value, _: (second if isinstance(value, kinds) else first).validate_python(value))


Weekly = Annotated[Amount | _ByWeek, _number_or(Amount, _ByWeek, (list, tuple))]
"""One number for all weeks, or a list with one for each."""
MoistureOrCurve = Annotated[Moisture | Id, _number_or(Moisture, Id, (str,))]
ClosedWeeks = Annotated[list[WeekNumber], Field(max_length=MAX_WEEKS)]


class Haulage(Strict):
    per_tonne: Amount
    per_tonne_km: Amount


class District(Strict):
    id: Id
    x: Number | None = None
    y: Number | None = None
    closed_weeks: ClosedWeeks | None = None
    """Weeks in which none of its stands can be worked. A chipper may still move through it."""


class Stand(Strict):
    id: Id
    district: Id
    volume: Amount
    rate: Positive
    """m³ chipped per hour by a chipper whose rate_factor is 1."""
    moisture: MoistureOrCurve = 40.0
    """In per cent, or the name of a curve in drying."""
    earliest_week: WeekNumber | None = None
    due_week: WeekNumber | None = None
    """It must be finished, in this week at the latest."""
    closed_weeks: ClosedWeeks | None = None
    x: Number | None = None
    y: Number | None = None
    species: Text | None = None
    chippers: Annotated[list[Id], Field(max_length=MAX_CHIPPERS)] | None = None
    """Those that may chip it. Absent means all."""
    details: Details | None = None


class Chipper(Strict):
    id: Id
    start_district: Id
    hours: Weekly
    """Working hours at the ordinary cost."""
    speed_kmh: Positive
    move_hours: Amount
    """Loading and unloading, for each move between districts."""
    setup_hours: Amount
    """For each stand that it begins."""
    cost_per_hour: Amount
    """Of chipping, setting up and moving."""
    cost_per_km: Amount = 0.0
    rate_factor: Positive = 1.0
    """Multiplies the stands' rates."""
    fixed_cost: Amount = 0.0
    """Paid if it has any step."""
    overtime_hours: Weekly = 0.0
    overtime_cost: Amount = 0.0
    """Per hour above hours, on top of cost_per_hour."""
    begun: Id | None = None
    """A stand in start_district that it has set up at, and must finish first. Its volume is what is left of it."""
    haulier: Id | None = None
    """Who hauls its chips. Absent means the haulier of the site that they go to."""


class Site(Strict):
    """What terminals and plants have in common: a place and a stock."""

    id: Id
    x: Number | None = None
    y: Number | None = None
    capacity: Amount | None = None
    """The most closing stock. Absent means unlimited."""
    initial_stock: Amount = 0.0
    safety_stock: Weekly = 0.0
    """The least closing stock."""
    holding_cost: Amount = 0.0
    """Per MWh of closing stock per week."""
    max_moisture: Moisture | None = None
    """It takes no wetter chips. Absent means any."""
    haulier: Id | None = None
    """Who delivers to it."""


class Terminal(Site):
    fixed_cost: Amount = 0.0
    """Paid if it receives anything."""
    handling_cost: Amount = 0.0
    """Per MWh that enters."""
    loss: Annotated[float, Field(strict=True, ge=0, le=1)] = 0.0
    """The share of the stock that is lost each week."""
    moisture: Moisture = 40.0
    """Of the chips that leave it."""


class Plant(Site):
    demand: Weekly
    purchase_price: Weekly | None = None
    """Per MWh bought. Absent means no buying."""


class Step(Strict):
    """Work on a stand, or a move."""

    week: WeekNumber
    stand: Id | None = None
    to: dict[Id, Amount] | None = None
    """The m³ chipped for each terminal or plant."""
    move: Id | None = None
    """The district that the chipper moves to."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.stand is None) == (self.move is None):
            raise ValueError("a step has either a stand or a move. Give exactly one of the two.")
        if self.move is not None and self.to:
            raise ValueError("a move chips nothing. Remove its to, or make a step on a stand.")
        return self


class Transfer(Strict):
    week: WeekNumber
    terminal: Id
    plant: Id
    amount: Amount
    """In MWh."""


class Purchase(Strict):
    week: WeekNumber
    plant: Id
    amount: Amount
    """In MWh."""


class Baseline(Strict):
    """An earlier plan, which need not work any more, and what it costs to depart from it."""

    chippers: dict[Id, list[Step]] = Field(default={})
    transfers: list[Transfer] = Field(default=[])
    stand_cost: Weekly = 0.0
    """For each stand that is begun in another week or by another chipper, dropped or added: that of its dearer week."""
    load_cost: Weekly = 0.0
    """For each m³ of its loads, and each MWh of its transfers, that is not hauled that way in that week."""


class Instance(Strict):
    """A supply network and its year."""

    problem: Literal["network"] = "network"
    version: Literal[1] = 1
    name: Id
    origin: Text | None = None
    """Which numbers are real and which are made up."""
    weeks: Annotated[int, Field(strict=True, ge=1, le=MAX_WEEKS)]
    haulage: Haulage
    drying: Annotated[dict[Id, list[Moisture]], Field(max_length=MAX_STANDS)] = Field(default={})
    """Named curves of moisture by week."""
    dry_density: Positive = 0.15
    """Tonnes of dry matter per m³."""
    districts: Annotated[list[District], Field(min_length=1, max_length=MAX_DISTRICTS)]
    stands: Annotated[list[Stand], Field(max_length=MAX_STANDS)]
    chippers: Annotated[list[Chipper], Field(max_length=MAX_CHIPPERS)]
    terminals: Annotated[list[Terminal], Field(max_length=MAX_TERMINALS)] = Field(default=[])
    plants: Annotated[list[Plant], Field(min_length=1, max_length=MAX_PLANTS)]
    km: list[list[Amount]] | None = None
    """From row to column, over districts, then terminals, then plants. Absent means straight lines."""
    baseline: Baseline | None = None
    calendar: Calendar | None = None
    crs: Text | None = None
    """The coordinate system that x and y are in, if it is known. They are in km, whatever its own unit."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        from chipbench.problems.network.faults import faults  # it imports this module

        refuse(faults(self))
        return self


class Stock(Strict):
    week: WeekNumber
    site: Id
    amount: Amount
    """In MWh, at the end of the week."""


class Hours(Strict):
    week: WeekNumber
    chipper: Id
    hours: Amount
    """With fewer than the instance gives it, it has no overtime that week."""


class Pin(Strict):
    """A stand must be chipped, in these weeks and by this chipper if they are given. Or it is forbidden to be."""

    stand: Id
    forbid: Annotated[bool, Field(strict=True)] = False
    first_week: WeekNumber | None = None
    last_week: WeekNumber | None = None
    chipper: Id | None = None


class Record(Strict):
    """What the planner says has happened, and has decided. It amends the instance, so no comparison accepts it."""

    weeks: Annotated[int, Field(strict=True, ge=0, le=MAX_WEEKS)]
    """How many are done. The plan's steps, transfers and purchases in them are what really happened."""
    counts: list[Stock] = Field(default=[])
    finished: list[Id] = Field(default=[])
    """Stands with nothing left, whatever they yielded."""
    stands: list[Stand] = Field(default=[])
    """Those that were chipped, and that the instance no longer has. Each has a moisture in per cent."""
    volumes: dict[Id, Amount] = Field(default={})
    """New estimates of stands that are partly chipped, with the m³ that they have yielded."""
    begun: dict[Id, Id] = Field(default={})
    """The stand that a chipper goes on with. Any chipper may begin what is left of the others."""
    start_districts: dict[Id, Id] = Field(default={})
    """Where a chipper is that has had no step. The others are where their steps end."""
    hours: list[Hours] = Field(default=[])
    pins: list[Pin] = Field(default=[])
    due_weeks: dict[Id, WeekNumber] = Field(default={})
    """Due weeks that are put off. One after the last week means none."""
    safety_stocks: list[Stock] = Field(default=[])
    """Those that are lowered while a stock recovers."""


class Solution(Strict):
    """A plan for the network."""

    problem: Literal["network"] = "network"
    version: Literal[1] = 1
    instance: Id
    """The name of the instance that it is for."""
    chippers: dict[Id, list[Step]] = Field(default={})
    """Each chipper's steps in working order. One that is left out is not used."""
    transfers: list[Transfer] = Field(default=[])
    purchases: list[Purchase] = Field(default=[])
    record: Record | None = None
    """Written by replan."""


def rules_used(instance: Instance) -> set[str]:
    """The optional rules that a solver must honour for this instance."""
    used = {
        "chippers": any(stand.chippers is not None for stand in instance.stands),
        "begun": any(chipper.begun is not None for chipper in instance.chippers),
        "baseline": instance.baseline is not None,
    }
    return {rule for rule, applies in used.items() if applies}
