"""The documents of the production, inventory, distribution and routing problem. Periods count from 1."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from chipbench.toolkit.documents import Amount, Id, Number, Positive, Strict, Text, ragged_rows, refuse, repeated_ids

MAX_PLANTS = 5_000
MAX_DEPOTS = 200
MAX_PERIODS = 1_000
MAX_TRUCKS = 1_000_000
_MAX_COMPLAINTS = 50


class Terminal(Strict):
    """The one stock that production fills and every depot draws on."""

    initial_stock: Amount = 0.0
    max_stock: Amount | None = None
    """The most closing stock. Absent means unlimited."""
    holding_cost: Amount = 0.0
    """Per unit of closing stock per period."""


class Period(Strict):
    capacity: Amount | None = None
    """The most that can be produced. Absent means unlimited."""
    fixed_production: Amount | None = None
    """Exactly this much is produced. Absent means that the amount is free."""
    setup_cost: Amount = 0.0
    """Paid if anything is produced."""
    unit_cost: Amount = 0.0
    """Per unit produced."""
    safety_stock: Amount = 0.0
    """The terminal's least closing stock."""


class Depot(Strict):
    id: Id
    x: Number | None = None
    y: Number | None = None
    trucks: Annotated[int, Field(strict=True, ge=0, le=MAX_TRUCKS)] | None = None
    """The most routes that start here in a period. Absent means unlimited."""


class Plant(Strict):
    id: Id
    x: Number | None = None
    y: Number | None = None
    demand: Annotated[list[Amount], Field(max_length=MAX_PERIODS)]
    """By period."""
    initial_stock: Amount = 0.0
    min_stock: Amount = 0.0
    """The least closing stock."""
    max_stock: Amount | None = None
    """Applies as the instance's max_stock_after says. Absent means unlimited."""
    holding_cost: Amount = 0.0
    """Per unit of closing stock per period."""


class Instance(Strict):
    """A network to supply."""

    problem: Literal["pidrp"] = "pidrp"
    version: Literal[1] = 1
    name: Id
    origin: Text | None = None
    """Which numbers are real and which are made up."""
    production_lead: Annotated[int, Field(strict=True, ge=0, le=1)] = 0
    """0 if production can be shipped in its own period; 1 if it lies at the terminal until the next."""
    max_stock_after: Literal["consumption", "delivery"] = "consumption"
    """When in a period a plant's max_stock applies. Delivery comes before consumption."""
    end_empty: Annotated[bool, Field(strict=True)] = False
    """Whether every stock must close the last period at 0, in place of its min_stock or safety_stock."""
    whole_amounts: Annotated[bool, Field(strict=True)] = False
    """An optional rule: every delivery, and all production that is not fixed, is a whole number."""
    truck_capacity: Positive
    cost_per_distance: Amount = 1.0
    round_distances: Annotated[bool, Field(strict=True)] = False
    """Whether each distance is rounded to a whole number, halves up, before cost_per_distance applies."""
    terminal: Terminal = Terminal()
    periods: Annotated[list[Period], Field(min_length=1, max_length=MAX_PERIODS)]
    depots: Annotated[list[Depot], Field(min_length=1, max_length=MAX_DEPOTS)]
    plants: Annotated[list[Plant], Field(min_length=1, max_length=MAX_PLANTS)]
    distances: list[list[Amount]] | None = None
    """From row to column: the depots, then the plants. Absent means straight lines between their positions."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        refuse([*islice(_place_faults(self), _MAX_COMPLAINTS), *islice(_amount_faults(self), _MAX_COMPLAINTS)])
        return self


class Stop(Strict):
    plant: Id
    amount: Amount


class Route(Strict):
    """One truck's round, from its depot and back to it."""

    depot: Id
    stops: Annotated[list[Stop], Field(min_length=1, max_length=MAX_PLANTS)]
    """In driving order."""


class PeriodPlan(Strict):
    production: Amount = 0.0
    routes: list[Route] = Field(default=[], max_length=MAX_PLANTS)


class Solution(Strict):
    """What is produced and delivered in each period."""

    problem: Literal["pidrp"] = "pidrp"
    version: Literal[1] = 1
    instance: Id
    """The name of the instance that it is for."""
    periods: Annotated[list[PeriodPlan], Field(max_length=MAX_PERIODS)]


def rules_used(instance: Instance) -> list[str]:
    return ["whole_amounts"] if instance.whole_amounts else []


def _place_faults(instance: Instance) -> Iterator[str]:
    groups: dict[str, Sequence[Depot | Plant]] = {"depots": instance.depots, "plants": instance.plants}
    for key, places in groups.items():
        yield from repeated_ids(key, (place.id for place in places))
        for index, place in enumerate(places):
            if (place.x is None) != (place.y is None):
                yield f"{key}[{index}]: {place.id!r} has half a position. Give both x and y."
            elif place.x is None and instance.distances is None:
                yield f"{key}[{index}]: {place.id!r} has no position. Give x and y everywhere, or give distances."
    if instance.distances is not None:
        size = len(instance.depots) + len(instance.plants)
        yield from ragged_rows("distances", instance.distances, size, "depot and plant")


def _amount_faults(instance: Instance) -> Iterator[str]:
    count = len(instance.periods)
    if instance.whole_amounts and instance.truck_capacity < 1:
        yield "truck_capacity: holds no whole amount. Give at least 1, or remove whole_amounts."
    for index, period in enumerate(instance.periods):
        if period.capacity is not None and period.fixed_production is not None:
            yield f"periods[{index}].capacity: has no meaning beside fixed_production. Remove one of the two."
    for index, plant in enumerate(instance.plants):
        if len(plant.demand) != count:
            yield f"plants[{index}].demand: has {len(plant.demand)} numbers. Give {count}, one for each period."
        if plant.max_stock is not None and plant.min_stock > plant.max_stock:
            yield f"plants[{index}].min_stock: is above the max_stock of {plant.max_stock:g}. Change one of the two."
