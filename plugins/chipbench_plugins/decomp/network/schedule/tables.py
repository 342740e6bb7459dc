"""A schedule as tables for the kernels.

A schedule says of each stand who chips it, and lists its *loads*: the m³ for a site in a week. A terminal's transfers
of one week are the loads of a further source, its *outlet*. The chippers' stops, hours and moves follow from that, and
so do the stocks. Hours and stocks may pass their limits at a penalty. A breach of any other rule counts as a *fault*.
"""

from typing import Any, NamedTuple

import numpy as np

from chipbench.problems.network import Arrays
from chipbench_plugins._shared.kernels import Flags, Floats, Ints, record, table

MAX_STOPS = 10
"""In one week."""
NONE = 1e-7
"""An amount that counts as none."""
_HINTS = 4
_LOADS_PER_WEEK = 4

SOURCE = np.dtype(
    [
        ("volume", float),
        ("unit_time", float),  # hours per m³ at a rate factor of 1
        ("cost", float),  # of hauling its loads
        ("awkward", float),  # how hard it is to place later; 0 once the first holes are filled
        ("stamp", int),
        *((name, int) for name in ("index", "district", "curve", "faults")),
        ("terminal", int),  # of an outlet; -1 for a stand
        ("chipper", int),  # -1 if it is left standing
        ("first", int),  # week; -1 if it was begun before the year
        ("last", int),  # past the year's end if it stays unfinished
        *((name, int) for name in ("at", "count", "room")),  # its loads' place in their table
        *((name, int) for name in ("old_chipper", "old_first", "old_at", "old_count")),  # in the baseline
        *((name, int) for name in ("place", "next", "previous")),  # in ``order``, and in its first week's list
        ("required", bool),
        ("begun", bool),
    ],
    align=True,
)
WEEK = np.dtype(
    [
        ("district", np.int32, (MAX_STOPS,)),  # by stop
        ("stands", np.int32, (MAX_STOPS,)),  # by stop: how many
        *((name, float) for name in ("hours", "most_hours", "work", "travel", "travel_cost")),
        ("worth", float),  # of an hour beyond the most
        ("stamp", int),
        *((name, int) for name in ("chipper", "week", "stops", "faults")),
        ("ordered", int),  # the stops after these have yet to find their place
        *((name, int) for name in ("ins", "carried_in")),  # the stands that run on into it: number, sum of indices
        *((name, int) for name in ("outs", "carried_out")),  # and out of it
        ("link", int),  # the week of the move to its first stop
        ("early", bool),  # whether that is the working week before, if no idle one lies between
        ("rerouted", bool),
        ("retimed", bool),
    ],
    align=True,
)


class Schedule(NamedTuple):
    sources: Any
    """The stands, then the outlets."""
    loads: Any
    """Each source's, then the baseline's, then those of the saved sources."""
    weeks: Any
    """By chipper and week."""
    stocks: Any
    """By site and week. ``missing`` is what keeps it within its limits: bought or short, or if negative over.
    ``worth`` is that of a MWh there, on which the penalties come."""
    sites: Any
    chippers: Any
    curves: Any
    """By drying curve and week. The last is the outlets', whose unit is a MWh."""
    change_costs: Any
    """By week. ``strictness`` multiplies its penalties, so that a dear change is preferred to passing a limit."""
    open: Flags
    allowed: Flags
    haul_cost: Floats
    """From the districts and then the outlets, to the sites."""
    move_hours: Floats
    move_km: Floats
    near_sites: Ints
    """By row of ``haul_cost``: the open sites, nearest first."""
    near_districts: Ints
    """By district and then by site."""
    order: Ints
    """The stands by district; those that are chipped come first in each."""
    districts: Any
    """Their ranges in ``order``."""
    heads: Ints
    """By chipper and week: one of the stands that are begun in it, or -1."""
    hints: Ints
    """By site and week: some sources that delivered there a short while ago."""
    fleet: Ints
    due: Ints
    troubled: Ints
    """Weeks in which a limit was passed a short while ago."""
    saved_sources: Any
    saved_weeks: Any
    changed_sites: Ints
    holes: Any
    """Work that stands are to be found for: a chipper, a district, and a range of ``needs``."""
    needs: Any
    state: Any


def new_schedule(arrays: Arrays, used: Flags, opened: Flags, old_loads: Ints, needs: int) -> Schedule:
    """With nothing chipped. ``old_loads`` is by source: how many to leave room for, also in the baseline's part."""
    (sites, weeks), terminals, districts = arrays.demand.shape, arrays.terminals, len(arrays.move_km)
    sources = _sources(arrays, used, opened, old_loads)
    takes = np.append(opened, np.ones(sites - terminals, np.bool_))
    haul_cost = np.vstack([arrays.haul_cost, np.pad(arrays.transfer_cost, ((0, 0), (terminals, 0)))])
    haul_cost[districts:, :terminals] = haul_cost[:, ~takes] = np.inf
    order = np.argsort(arrays.district, kind="stable")
    sources["place"][order] = range(len(order))
    ends = np.searchsorted(arrays.district[order], np.arange(districts + 1))
    state = record(
        **dict.fromkeys(("stamp", "sources", "loads", "spare_loads", "weeks", "sites", "holes", "needs"), int),
        faults=int,
        troubled=int,
        focus=float,
        **dict.fromkeys(("price", "mean_energy", "temperature", "load_fee"), float),
        **dict.fromkeys(("penalty", "refund", "curvature", "least_amount"), float),
        **dict.fromkeys(("excess", "hours_curvature", "least_hours"), float),
        void=bool,
        hauls_only=bool,
        has_baseline=bool,
    )
    state["stamp"], state["faults"] = 1, arrays.required.sum()
    state["loads"] = state["spare_loads"] = sources["room"].sum() + old_loads.sum()
    km = np.vstack([arrays.move_km + arrays.move_km.T, arrays.haul_cost.T])
    every_week = _weeks(arrays)
    return Schedule(
        sources=sources,
        loads=table(2 * sources["room"].sum() + old_loads.sum(), volume=float, week=int, site=int),
        weeks=every_week,
        stocks=_filled(
            (sites, weeks),
            inflow=-arrays.demand,
            floor=np.minimum(arrays.safety_stock, arrays.capacity[:, None]),
            price=arrays.purchase_price,
            **dict.fromkeys(
                ("worth", "change", "stock", "missing", "cost", "new_stock", "new_missing", "new_cost"), 0.0
            ),
        ),
        sites=_filled(
            sites,
            capacity=arrays.capacity,
            holding_cost=arrays.holding_cost,
            handling_cost=arrays.handling_cost,
            kept=1 - arrays.loss,
            initial_stock=arrays.initial_stock,
            max_moisture=arrays.max_moisture,
            outlet=np.where(np.arange(sites) < terminals, len(order) + weeks * np.arange(sites), -1),
            first=weeks,
            last=-1,
        ),
        chippers=_filled(
            len(used),
            pace=1 / arrays.rate_factor,
            setup_hours=arrays.setup_hours,
            cost_per_hour=arrays.cost_per_hour,
            cost_per_km=arrays.cost_per_km,
            overtime_cost=arrays.overtime_cost,
            start=arrays.start_district,
        ),
        curves=_filled(
            (len(arrays.energy) + 1, weeks),
            **{
                name: np.vstack([getattr(arrays, name), np.full(weeks, last)])
                for name, last in (("energy", 1.0), ("tonnes", 1.0), ("moisture", 0.0))
            },
        ),
        change_costs=table(weeks, stand=float, load=float, strictness=float),
        open=arrays.open,
        allowed=arrays.allowed & used,
        haul_cost=haul_cost,
        move_hours=arrays.move_hours,
        move_km=arrays.move_km,
        near_sites=np.argsort(haul_cost, axis=1, kind="stable")[:, : takes.sum()].copy(),
        near_districts=np.argsort(km, axis=1, kind="stable"),
        order=order,
        districts=_filled(districts, first=ends[:-1], standing=ends[:-1], end=ends[1:]),
        heads=np.full(every_week.shape, -1),
        hints=np.zeros((sites, weeks, _HINTS), np.int64),
        fleet=np.flatnonzero(used),
        due=np.flatnonzero(arrays.required),
        troubled=np.zeros(weeks, np.int64),
        saved_sources=sources.copy(),
        saved_weeks=every_week.flatten(),
        changed_sites=np.zeros(sites, np.int64),
        holes=table(needs + 2, chipper=int, district=int, first=int, end=int, stand=int, ends_year=bool),
        needs=table(needs + 2 * sites * weeks, energy=float, week=int, site=int),
        state=state,
    )


def _filled(shape: int | tuple[int, int], **columns: Any) -> Any:
    filled = table(shape, **{name: np.asarray(column).dtype.type for name, column in columns.items()})
    for name, column in columns.items():
        filled[name] = column
    return filled


def _weeks(arrays: Arrays) -> Any:
    weeks = np.zeros(arrays.hours.shape, WEEK)
    weeks["chipper"], weeks["week"] = np.indices(weeks.shape)
    weeks["hours"], weeks["most_hours"] = arrays.hours, arrays.hours + arrays.overtime_hours
    return weeks


def _sources(arrays: Arrays, used: Flags, opened: Flags, old_loads: Ints) -> Any:
    (sites, weeks), terminals, count = arrays.demand.shape, arrays.terminals, len(arrays.volume)
    sources = np.zeros(count + terminals * weeks, SOURCE)
    stands, outlets = sources[:count], sources[count:]
    sources["index"] = range(len(sources))
    for name in "terminal", "chipper", "old_chipper":
        sources[name] = -1
    stands["volume"], stands["unit_time"], stands["district"] = arrays.volume, 1 / arrays.rate, arrays.district
    stands["curve"], stands["required"], stands["faults"] = arrays.drying, arrays.required, arrays.required
    stands["begun"][arrays.begun[arrays.begun >= 0]] = True
    output = (arrays.hours * arrays.rate_factor[:, None])[used]
    slow = np.quantile(output[output > 0], 0.25) if output.any() else np.inf
    stands["room"] = _LOADS_PER_WEEK * np.minimum(2 + arrays.chip_hours / slow, weeks + 1)
    outlets["terminal"], outlets["first"] = np.divmod(np.arange(len(outlets)), weeks)
    outlets["last"], outlets["curve"] = outlets["first"], len(arrays.energy)
    outlets["district"] = len(arrays.move_km) + outlets["terminal"]
    outlets["room"] = (sites - terminals) * (opened | (arrays.initial_stock[:terminals] > 0))[outlets["terminal"]]
    sources["room"] += old_loads
    sources["at"] = np.cumsum(sources["room"]) - sources["room"]
    sources["old_at"] = sources["room"].sum() + np.cumsum(old_loads) - old_loads
    return sources
