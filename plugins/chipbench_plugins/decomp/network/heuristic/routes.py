"""The chippers' moves, week by week, and random changes to them that can be rolled back."""

from typing import Any, NamedTuple

import numpy as np

from chipbench.problems.network import Arrays, Plan
from chipbench_plugins._shared.kernels import Flags, Ints, Random, as_int, below, inlined, record, subroutine, uniform
from chipbench_plugins.decomp.network.heuristic.params import RouteParams

MAX_MOVES = 7
"""In one week."""
WEEK = np.dtype(
    [
        ("path", np.int32, (MAX_MOVES + 1,)),  # the district that the week begins in, then those that it moves to
        ("weight", np.float32, (MAX_MOVES + 1,)),  # by place on the path: its share of the hours for chipping
        ("moves", int),
        ("travel_hours", float),
        ("travel_cost", float),  # for the kilometres
        ("chipper", int),
        ("week", int),
        ("stamp", int),
    ],
    align=True,
)


class Routes(NamedTuple):
    weeks: Any
    """By chipper and week."""
    fleet: Ints
    """The chippers in use."""
    neighbours: Ints
    """By district: the others, nearest first."""
    saved: Any
    """The weeks that have changed since the last commit, as they were."""
    state: Any


def idle_weeks(arrays: Arrays) -> Any:
    weeks = np.zeros(arrays.hours.shape, WEEK)
    weeks["path"][..., 0], weeks["weight"] = arrays.start_district[:, None], 1
    weeks["chipper"], weeks["week"] = np.indices(weeks.shape)
    return weeks


def weeks_of(arrays: Arrays, plan: Plan) -> Any:
    """A plan's moves. They must be settled."""
    weeks, moves = idle_weeks(arrays), plan.move >= 0
    for chipper, week, district in zip(plan.chipper[moves], plan.week[moves], plan.move[moves], strict=True):
        this = weeks[chipper, week]
        this["moves"] = min(this["moves"] + 1, MAX_MOVES)
        this["path"][this["moves"]] = district
    return weeks


def new_routes(arrays: Arrays, weeks: Any, used: Flags) -> Routes:
    """With a copy of ``weeks``."""
    km = arrays.move_km + arrays.move_km.T - np.eye(len(arrays.move_km))
    neighbours = np.argsort(km, axis=1, kind="stable")[:, min(1, len(km) - 1) :].copy()
    routes = Routes(weeks.copy(), np.flatnonzero(used), neighbours, weeks.flatten(), record(stamp=int, saved=int))
    routes.weeks["stamp"], routes.state["stamp"] = 0, 1
    return routes


@subroutine
def edit(routes: Routes, chipper: int, week: int) -> None:
    """Save a week before it is changed."""
    state = routes.state[0]
    if routes.weeks[chipper, week].stamp != state.stamp:
        routes.saved[state.saved] = routes.weeks[chipper, week]
        routes.weeks[chipper, week].stamp = state.stamp
        state.saved += 1


@inlined
def end_change(routes: Routes, keep: bool) -> None:
    state = routes.state[0]
    for place in range(0 if keep else state.saved):
        routes.weeks[routes.saved[place].chipper, routes.saved[place].week] = routes.saved[place]
    state.stamp, state.saved = state.stamp + 1, 0


@inlined
def visits(this: Any, district: int) -> bool:
    found = False
    for place in range(this.moves + 1):
        found |= this.path[place] == district
    return found


@subroutine
def insert(routes: Routes, chipper: int, week: int, place: int, district: int) -> None:
    """Put a district at a place of the week's path, from 1 on, unless the path is full."""
    edit(routes, chipper, week)
    this = routes.weeks[chipper, week]
    if this.moves < MAX_MOVES:
        this.moves += 1
        for later in range(this.moves, place, -1):
            this.path[later] = this.path[later - 1]
        this.path[place] = district


@subroutine
def _remove(routes: Routes, chipper: int, week: int, place: int) -> int:
    edit(routes, chipper, week)
    this = routes.weeks[chipper, week]
    district = this.path[place]
    for later in range(place, this.moves):
        this.path[later] = this.path[later + 1]
    this.moves -= 1
    return as_int(district)


@inlined
def working_week(arrays: Arrays, chipper: int, week: int, step: int) -> int:
    """The next week with hours in the direction ``step``, or -1."""
    week += step
    while 0 <= week < arrays.hours.shape[1]:
        if arrays.hours[chipper, week] + arrays.overtime_hours[chipper, week] > 0:
            return week
        week += step
    return -1


@subroutine
def change_route(arrays: Arrays, routes: Routes, params: RouteParams, random: Random, chipper: int, week: int) -> None:
    """``params`` is a record, so its probabilities are cumulative. The routes must then be settled."""
    this, kind = routes.weeks[chipper, week], uniform(random)
    place, gap, one = 1 + below(random, this.moves), 1 + below(random, this.moves + 1), as_int(1)
    near = as_int(
        routes.neighbours[
            this.path[below(random, this.moves + 1)], int(uniform(random) ** 2.5 * routes.neighbours.shape[1])
        ]
    )
    following = working_week(arrays, chipper, week, 1)
    adjacent = following if uniform(random) < 0.5 else working_week(arrays, chipper, week, -1)
    other = routes.fleet[below(random, len(routes.fleet))]
    if this.moves > 0 and (kind >= params.p_exchange or uniform(random) < params.reweigh):
        edit(routes, chipper, week)
        this.weight[below(random, this.moves + 1)] = 0.02 + uniform(random) ** 2
        if kind >= params.p_exchange:
            return
    if kind < params.p_insert or (this.moves == 0 and not params.p_shift <= kind < params.p_exchange):
        if gap > this.moves and following >= 0 and uniform(random) < params.come_back:
            while uniform(random) < params.stay_longer and working_week(arrays, chipper, following, 1) >= 0:
                if routes.weeks[chipper, following].moves > 0:
                    break
                following = working_week(arrays, chipper, following, 1)
            insert(routes, chipper, following, one, as_int(this.path[this.moves]))
        insert(routes, chipper, week, gap, near)
    elif kind < params.p_remove:
        _remove(routes, chipper, week, place)
    elif kind < params.p_trade:
        _trade(routes, params, random, this, place, other)
    elif kind < params.p_replace:
        _remove(routes, chipper, week, place)
        insert(routes, chipper, week, place if uniform(random) < 0.5 else min(gap, this.moves + 1), near)
    elif kind < params.p_relocate:
        other = other if uniform(random) < params.other_chipper else chipper
        target = adjacent if adjacent >= 0 and uniform(random) < 0.5 else week
        district = _remove(routes, chipper, week, place)
        insert(routes, other, target, 1 + below(random, routes.weeks[other, target].moves + 1), district)
    elif kind < params.p_swap:
        other = other if uniform(random) < params.other_chipper else chipper
        target = adjacent if adjacent >= 0 and uniform(random) < 0.5 else week
        that = routes.weeks[other, target]
        if that.moves > 0:
            edit(routes, chipper, week)
            edit(routes, other, target)
            there = 1 + below(random, that.moves)
            this.path[place], that.path[there] = that.path[there], this.path[place]
    elif kind < params.p_shift:
        if adjacent > week:
            insert(routes, chipper, adjacent, one, _remove(routes, chipper, week, this.moves))
        elif adjacent >= 0:
            insert(
                routes,
                chipper,
                adjacent,
                routes.weeks[chipper, adjacent].moves + 1,
                _remove(routes, chipper, week, one),
            )
    elif other != chipper:
        for later in range(week, min(week + 1 + below(random, params.longest_exchange), routes.weeks.shape[1])):
            _exchange(routes, chipper, later, other, later)
    elif following >= 0:
        _exchange(routes, chipper, week, chipper, following)


@inlined
def _trade(routes: Routes, params: RouteParams, random: Random, this: Any, place: int, other: int) -> None:
    """A visit changes districts with one of the other chipper's stays nearby, if a few draws find one."""
    near = routes.neighbours[this.path[place], : params.trade_partners]
    for _ in range(params.trade_partners):
        that = routes.weeks[other, below(random, routes.weeks.shape[1])]
        for district in near:
            if that.moves > 0 and that.path[that.moves] == district:
                edit(routes, this.chipper, this.week)
                edit(routes, other, that.week)
                this.path[place], that.path[that.moves] = district, this.path[place]
                return


@subroutine
def _exchange(routes: Routes, chipper: int, week: int, other: int, other_week: int) -> None:
    edit(routes, chipper, week)
    edit(routes, other, other_week)
    this, that = routes.weeks[chipper, week], routes.weeks[other, other_week]
    this.moves, that.moves = that.moves, this.moves
    for place in range(1, MAX_MOVES + 1):
        this.path[place], that.path[place] = that.path[place], this.path[place]
        this.weight[place], that.weight[place] = that.weight[place], this.weight[place]


@subroutine
def settle(arrays: Arrays, routes: Routes) -> None:
    """Let each changed week begin where the one before ends, and time its moves. Those against a rule are dropped."""
    stamp, last = routes.state[0].stamp, routes.weeks.shape[1] - 1
    for saved in range(routes.state[0].saved):
        chipper, week = routes.saved[saved].chipper, routes.saved[saved].week
        if week > 0 and routes.weeks[chipper, week - 1].stamp == stamp:
            continue
        while True:
            this = routes.weeks[chipper, week]
            _time_moves(arrays, this)
            if week == last:
                break
            week += 1
            if (
                routes.weeks[chipper, week].stamp != stamp
                and routes.weeks[chipper, week].path[0] == this.path[this.moves]
            ):
                break
            edit(routes, chipper, week)
            routes.weeks[chipper, week].path[0] = this.path[this.moves]


@inlined
def _time_moves(arrays: Arrays, this: Any) -> None:
    wanted, most = this.moves, arrays.hours[this.chipper, this.week] + arrays.overtime_hours[this.chipper, this.week]
    this.moves, this.travel_hours, this.travel_cost = 0, 0.0, 0.0
    for place in range(1, wanted + 1):
        here, there = this.path[this.moves], this.path[place]
        hours = this.travel_hours + arrays.move_hours[this.chipper, here, there]
        if hours <= most and not visits(this, there):
            this.moves, this.travel_hours = this.moves + 1, hours
            this.travel_cost += arrays.cost_per_km[this.chipper] * arrays.move_km[here, there]
            this.path[this.moves] = there


@inlined
def _travel_cost(arrays: Arrays, this: Any) -> float:
    overtime = max(this.travel_hours - arrays.hours[this.chipper, this.week], 0.0)
    paid = this.travel_hours * arrays.cost_per_hour[this.chipper] + overtime * arrays.overtime_cost[this.chipper]
    return float(this.travel_cost + paid)


@inlined
def changed_cost(arrays: Arrays, routes: Routes) -> float:
    """Of the moves, since the last commit."""
    change = 0.0
    for place in range(routes.state[0].saved):
        old = routes.saved[place]
        change += _travel_cost(arrays, routes.weeks[old.chipper, old.week]) - _travel_cost(arrays, old)
    return change
