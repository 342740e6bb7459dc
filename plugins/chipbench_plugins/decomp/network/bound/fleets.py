"""The chippers: their hours, and their walks as flows over districts and weeks.

Chippers that are much alike share one flow, as a fleet, at the best of their figures. A stand's set-up is spread over
its m³. The true set-up comes first, so a chipper may carry up to one set-up's hours into later weeks.
"""

from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage

from chipbench.problems.network import Arrays
from chipbench_plugins._shared.kernels import Flags, Floats, Ints
from chipbench_plugins.decomp.network.bound.series import SeriesModel
from chipbench_plugins.decomp.network.bound.stands import TOLERANCE, StandRows, by_district


class Walk(NamedTuple):
    """The columns of a fleet's flow."""

    at: Ints
    """By district: the chippers that begin the week there."""
    arrive: Ints
    """By district."""
    move: Ints
    """By origin and target."""


def form_fleets(arrays: Arrays, most: int) -> list[Ints]:
    """The chippers of each fleet."""
    count = len(arrays.rate_factor)
    if count <= most:
        return list(np.arange(count)[:, None])
    move_cost = arrays.cost_per_hour * arrays.move_hours.mean(axis=(1, 2)) + arrays.cost_per_km * arrays.move_km.mean()
    traits = np.log1p(np.column_stack([move_cost, arrays.hours.mean(axis=1) * arrays.rate_factor]))
    label = fcluster(linkage(traits, "complete"), most, "maxclust")
    return [np.flatnonzero(label == each) for each in np.unique(label)]


def add_fleet(
    model: SeriesModel, arrays: Arrays, members: Ints, used: Ints, rows: StandRows, walks: bool
) -> Walk | None:
    """`used` has the members' columns. The fleet's work pays the least rates, and each member the rest of its own."""
    districts, count = len(rows.hours), len(members)
    factor, wage = arrays.rate_factor[members, None], arrays.cost_per_hour[members, None]
    setup, hours = arrays.setup_hours[members].min(), arrays.hours[members] + TOLERANCE
    extra = arrays.overtime_hours[members]
    longest = hours + extra
    room = longest + setup
    there = by_district(arrays, arrays.chip_hours + TOLERANCE / arrays.rate)[:, None]
    stands = np.bincount(arrays.district, minlength=districts)[:, None]
    most_work = np.minimum((room * factor).sum(axis=0), there)
    most_setups = np.minimum(room.sum(axis=0) / setup, stands) if setup else stands
    work = model.columns(districts, cost=(wage / factor).min(), upper=most_work)
    setups = model.columns(districts, cost=wage.min() * setup, upper=most_setups)
    model.enter(rows.hours, work)
    model.enter(rows.setups, setups)

    own_work = model.columns(count, cost=wage / factor - (wage / factor).min(), upper=room * factor)
    own_rest = model.columns(count, cost=wage - wage.min(), upper=room)
    overtime = model.columns(count, cost=arrays.overtime_cost[members, None], upper=extra)
    carried = model.columns(count, upper=setup)
    spent = model.rows(count, upper=0)
    model.enter(spent, own_work, 1 / factor[:, 0])
    model.enter(spent, [own_rest, carried, carried, overtime], [[1], [1], [-1], [-1]], lag=[[0], [0], [1], [0]])
    model.enter(spent, used, -1, pattern=model.weekly(hours))
    allowed = model.rows(count, upper=0)
    model.enter(allowed, overtime)
    model.enter(allowed, used, -1, pattern=model.weekly(extra))
    shared_work, shared_rest = model.rows(2, lower=0)
    model.enter([[shared_work], [shared_rest]], [own_work, own_rest])
    model.enter([[shared_work], [shared_rest]], [work, setups], [[-1], [-setup]])
    if not walks:
        return None

    move_hours = arrays.move_hours[members].min(axis=0)
    move_cost = wage.min() * move_hours + arrays.cost_per_km[members].min() * arrays.move_km
    possible = (move_hours[:, :, None] <= longest.max(axis=0)) & ~np.eye(districts, dtype=np.bool_)[:, :, None]
    walk = _add_walk(model, arrays.start_district[members], used, move_cost, possible)
    model.enter(shared_rest, walk.move, -move_hours)
    # Hours, here at a rate factor of 1, begin the week where the chipper does, and get elsewhere only by its moves.
    full, beyond, slowest = (room * factor).max(axis=0), (extra * factor).max(axis=0), factor.min()
    brought, taken = model.columns(2, districts, upper=full * count)
    late = model.columns(districts, upper=beyond * count)
    present = model.rows(districts, upper=0)
    model.enter(present, [work, setups, taken, brought, late], [[1], [setup * slowest], [1], [-1], [-1]])
    model.enter(present, walk.move, move_hours * slowest)
    model.enter(present, walk.at, -1, pattern=model.weekly(((hours + setup) * factor).max(axis=0)))
    arriving, leaving, staying = model.rows(3, districts, upper=0)
    model.enter([arriving, leaving, staying], [brought, taken, late])
    model.enter(arriving, walk.arrive, -1, pattern=model.weekly(full))
    model.enter(leaving, [walk.at, walk.arrive, walk.at], [[-1], [-1], [1]], [[0], [0], [-1]], model.weekly(full))
    model.enter(staying, walk.at, -1, pattern=model.weekly(beyond))
    moved, paid = model.rows(2, upper=0)
    model.enter(moved, [brought, taken], [[1], [-1]])
    model.enter(paid, late)
    model.enter(paid, overtime, -factor[:, 0])
    _limit_stays(model, walk, work, there[:, 0], count)
    return walk


def _limit_stays(model: SeriesModel, walk: Walk, work: Ints, there: Floats, count: int) -> None:
    """One stay in a district does no more than all the work that is `there`. What is left of that goes when it ends."""
    left = model.columns(len(there), upper=there[:, None] * count)
    drawn, kept = model.rows(2, len(there), upper=0)
    model.enter(drawn, [left, work])
    model.enter(drawn, left, -1, lag=1)
    model.enter(drawn, walk.arrive, -there)
    model.enter(drawn, walk.at, -there, pattern=model.weekly(np.arange(model.weeks) == 0))
    model.enter(kept, left)
    model.enter(kept, walk.at, -there, lag=-1)


def _add_walk(model: SeriesModel, starts: Ints, used: Ints, cost: Floats, possible: Flags) -> Walk:
    districts, week, count = len(cost), np.arange(model.weeks), len(starts)
    at = model.columns(districts, upper=np.where(week == 0, np.bincount(starts, minlength=districts)[:, None], count))
    arrive = model.columns(districts, upper=count)
    move = model.columns(districts, districts, cost=cost[:, :, None], upper=possible * count)
    homes, home = np.unique(starts, return_inverse=True)
    begun = model.rows(len(homes), lower=np.where(week == 0, 0, -np.inf), upper=np.where(week == 0, 0, np.inf))
    model.enter(begun, at[homes], pattern=model.weekly(week == 0))
    model.enter(begun[home], used, -1, pattern=model.weekly(week == 0))
    arrived = model.rows(districts, lower=0, upper=0)
    model.enter(arrived, arrive)
    model.enter(arrived, move, -1)
    kept = model.rows(districts, lower=0, upper=np.where(week == week[-1], np.inf, 0))
    model.enter(kept, [at, arrive])
    model.enter(kept, at, -1, lag=-1)
    model.enter(kept[:, None], move, -1)
    return Walk(at, arrive, move)


def forbid_returns(model: SeriesModel, walk: Walk, km: Floats, neighbours: int) -> None:
    """No chipper goes from a district to a neighbour and back in one week."""
    loop = km + km.T + np.diag(np.full(len(km), np.inf))
    close = loop.argsort(axis=1).argsort(axis=1) < min(neighbours, len(km) - 1)
    here, there = np.nonzero(close | close.T)
    once = model.rows(len(here), upper=0)
    model.enter(once, [walk.move[here, there], walk.move[there, here]])
    model.enter(once, [walk.at[here], walk.arrive[here]], -1)
