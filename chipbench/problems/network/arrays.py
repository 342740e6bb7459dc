"""Instances as NumPy arrays, for solvers. Everything is an index from 0."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipbench.problems.network.schema import District, Instance, Site

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


class Arrays(NamedTuple):
    """An instance as numbers. A numba kernel can take it whole. The sites are the terminals, then the plants."""

    volume: Floats
    """By stand, in m³."""
    chip_hours: Floats
    """By stand: volume / rate, the hours of a chipper whose rate factor is 1."""
    rate: Floats
    """By stand: m³ per hour at a rate factor of 1."""
    district: Ints
    """By stand."""
    required: Flags
    """By stand: whether it has a due week, and so must be begun and finished."""
    open: Flags
    """By stand and week: whether a step is allowed, given its earliest and due week and all closed weeks."""
    allowed: Flags
    """By stand and chipper: whether it may chip it."""
    drying: Ints
    """By stand: its curve, a row of moisture, tonnes and energy. No two curves are equal."""
    moisture: Floats
    """By curve and week, in per cent."""
    tonnes: Floats
    """By curve and week: the weight of a m³."""
    energy: Floats
    """By curve and week: the MWh in a m³."""
    start_district: Ints
    """By chipper."""
    begun: Ints
    """By chipper: the stand that it has set up at and must finish first, or -1."""
    hours: Floats
    """By chipper and week."""
    overtime_hours: Floats
    """By chipper and week."""
    rate_factor: Floats
    """By chipper."""
    setup_hours: Floats
    """By chipper."""
    move_hours: Floats
    """By chipper, from district, to district, with loading; 0 on the diagonal."""
    move_km: Floats
    """From district to district; 0 on the diagonal."""
    cost_per_hour: Floats
    """By chipper: of chipping, setting up and moving."""
    cost_per_km: Floats
    """By chipper."""
    overtime_cost: Floats
    """By chipper: per hour above hours, on top of cost_per_hour."""
    chipper_fixed_cost: Floats
    """By chipper."""
    terminals: int
    """How many of the sites are terminals."""
    capacity: Floats
    """By site; infinite if unlimited."""
    initial_stock: Floats
    """By site."""
    safety_stock: Floats
    """By site and week."""
    holding_cost: Floats
    """By site."""
    max_moisture: Floats
    """By site; infinite if it takes any chips."""
    loss: Floats
    """By site; 0 for a plant."""
    handling_cost: Floats
    """By site, per MWh that enters; 0 for a plant."""
    site_fixed_cost: Floats
    """By site; 0 for a plant."""
    demand: Floats
    """By site and week; 0 for a terminal."""
    purchase_price: Floats
    """By site and week; infinite where nothing can be bought, as at a terminal."""
    haul_cost: Floats
    """From district to site, per tonne."""
    transfer_cost: Floats
    """From terminal to plant, per MWh; infinite if the terminal's chips are too wet. Plants count from 0 here."""


def tonnes_per_m3(moisture: Floats, dry_density: float) -> Floats:
    return dry_density / (1 - moisture / 100)


def mwh_per_tonne(moisture: Floats) -> Floats:
    return (19.2 - 0.2164 * moisture) / 3.6


def to_arrays(instance: Instance) -> Arrays:
    """The numbers of an instance."""
    stands, chippers, terminals, plants = instance.stands, instance.chippers, instance.terminals, instance.plants
    sites: list[Site] = [*terminals, *plants]
    index = {district.id: number for number, district in enumerate(instance.districts)}
    weeks, first_site, first_plant = instance.weeks, len(index), len(index) + len(terminals)
    district = np.array([index[stand.district] for stand in stands], np.int64)
    volume, rate = _floats(stand.volume for stand in stands), _floats(stand.rate for stand in stands)
    drying, moisture = _curves(instance)
    tonnes = tonnes_per_m3(moisture, instance.dry_density)
    km = kilometres(instance)
    moves = 1.0 - np.eye(first_site)
    move_km = km[:first_site, :first_site] * moves
    loading, speed = _floats(c.move_hours for c in chippers), _floats(c.speed_kmh for c in chippers)
    per_tonne = instance.haulage.per_tonne + instance.haulage.per_tonne_km * km[:first_plant, first_site:]
    max_moisture = _floats(site.max_moisture for site in sites)
    leaving = _floats(terminal.moisture for terminal in terminals)[:, None]
    per_mwh = per_tonne[first_site:, len(terminals) :] / mwh_per_tonne(leaving)
    at_terminals, at_plants = [0.0] * len(terminals), [0.0] * len(plants)
    allowed, begun = _claims(instance)
    return Arrays(
        volume=volume,
        chip_hours=volume / rate,
        rate=rate,
        district=district,
        required=np.array([stand.due_week is not None for stand in stands], np.bool_),
        open=_open_weeks(instance, district),
        allowed=allowed,
        drying=drying,
        moisture=moisture,
        tonnes=tonnes,
        energy=tonnes * mwh_per_tonne(moisture),
        start_district=np.array([index[chipper.start_district] for chipper in chippers], np.int64),
        begun=begun,
        hours=by_week([chipper.hours for chipper in chippers], weeks),
        overtime_hours=by_week([chipper.overtime_hours for chipper in chippers], weeks),
        rate_factor=_floats(chipper.rate_factor for chipper in chippers),
        setup_hours=_floats(chipper.setup_hours for chipper in chippers),
        move_hours=(loading[:, None, None] + move_km / speed[:, None, None]) * moves,
        move_km=move_km,
        cost_per_hour=_floats(chipper.cost_per_hour for chipper in chippers),
        cost_per_km=_floats(chipper.cost_per_km for chipper in chippers),
        overtime_cost=_floats(chipper.overtime_cost for chipper in chippers),
        chipper_fixed_cost=_floats(chipper.fixed_cost for chipper in chippers),
        terminals=len(terminals),
        capacity=_floats(site.capacity for site in sites),
        initial_stock=_floats(site.initial_stock for site in sites),
        safety_stock=by_week([site.safety_stock for site in sites], weeks),
        holding_cost=_floats(site.holding_cost for site in sites),
        max_moisture=max_moisture,
        loss=_floats([terminal.loss for terminal in terminals] + at_plants),
        handling_cost=_floats([terminal.handling_cost for terminal in terminals] + at_plants),
        site_fixed_cost=_floats([terminal.fixed_cost for terminal in terminals] + at_plants),
        demand=by_week([*at_terminals, *(plant.demand for plant in plants)], weeks),
        purchase_price=by_week([*(None for _ in terminals), *(plant.purchase_price for plant in plants)], weeks),
        haul_cost=per_tonne[:first_site].copy(),
        transfer_cost=np.where(leaving <= max_moisture[len(terminals) :], per_mwh, np.inf),
    )


def kilometres(instance: Instance) -> Floats:
    """Over districts, terminals and plants."""
    if instance.km is not None:
        return np.array(instance.km, np.float64)
    places: list[District | Site] = [*instance.districts, *instance.terminals, *instance.plants]
    x, y = np.array([(place.x, place.y) for place in places], np.float64).T
    return np.asarray(np.hypot(x[:, None] - x, y[:, None] - y))


def by_week(figures: Sequence[float | Sequence[float] | None], weeks: int) -> Floats:
    """A row for each figure; infinite for None."""
    table = np.empty((len(figures), weeks))
    for row, figure in zip(table, figures, strict=True):
        row[:] = np.inf if figure is None else figure
    return table


def _floats(values: Iterable[float | None]) -> Floats:
    return np.array([np.inf if value is None else value for value in values], np.float64)


def _curves(instance: Instance) -> tuple[Ints, Floats]:
    """Each stand's row in the table of distinct curves, and that table."""
    rows: dict[float | tuple[float, ...], int] = {}
    row_of: dict[float | str, int] = {}
    for stated in dict.fromkeys(stand.moisture for stand in instance.stands):
        curve = instance.drying[stated] if isinstance(stated, str) else [stated]
        row_of[stated] = rows.setdefault(curve[0] if len(set(curve)) == 1 else tuple(curve), len(rows))
    return np.array([row_of[stand.moisture] for stand in instance.stands], np.int64), by_week([*rows], instance.weeks)


def _open_weeks(instance: Instance, district: Ints) -> Flags:
    numbers = np.arange(1, instance.weeks + 1)
    passable = np.array([~np.isin(numbers, each.closed_weeks or []) for each in instance.districts])
    allowed: Flags = passable[district]
    for row, stand in zip(allowed, instance.stands, strict=True):
        row[: (stand.earliest_week or 1) - 1] = False
        row[stand.due_week or instance.weeks :] = False
        if stand.closed_weeks:
            row[np.array(stand.closed_weeks) - 1] = False
    return allowed


def _claims(instance: Instance) -> tuple[Flags, Ints]:
    """Who may chip each stand, and the stand that each chipper has begun."""
    allowed = np.ones((len(instance.stands), len(instance.chippers)), np.bool_)
    begun, owners = np.full(len(instance.chippers), -1), {each.begun: at for at, each in enumerate(instance.chippers)}
    for number, stand in enumerate(instance.stands):
        if stand.id in owners:
            allowed[number], begun[owners[stand.id]] = np.arange(len(begun)) == owners[stand.id], number
        elif stand.chippers is not None:
            allowed[number] = [chipper.id in stand.chippers for chipper in instance.chippers]
    return allowed, begun
