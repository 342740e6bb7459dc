"""The chippers' weeks: their stops, the moves that these take, and the cost of their hours."""

from typing import Any

import numpy as np

from chipbench_plugins._shared.kernels import as_int, inlined
from chipbench_plugins.decomp.network.schedule.edits import edit_week
from chipbench_plugins.decomp.network.schedule.tables import MAX_STOPS, NONE, Schedule


@inlined
def count_stand(schedule: Schedule, stand: Any, sign: int) -> None:
    """Count a stand in or out of the stops of all its weeks."""
    for week in range(max(stand.first, 0), min(stand.last + 1, schedule.weeks.shape[1])):
        this, stop = schedule.weeks[stand.chipper, week], 0
        edit_week(schedule, this)
        while stop < this.stops and this.district[stop] != stand.district:
            stop += 1
        if stop == MAX_STOPS:
            schedule.state[0].void = True
            return
        if stop == this.stops:
            this.district[stop], this.stands[stop], this.stops = stand.district, 0, stop + 1
        this.stands[stop] += sign
        if week > stand.first:
            this.ins, this.carried_in = this.ins + sign, this.carried_in + sign * stand.index
        else:
            this.work += sign * schedule.chippers[stand.chipper].setup_hours
        if week < stand.last:
            this.outs, this.carried_out = this.outs + sign, this.carried_out + sign * stand.index


@inlined
def working_week(schedule: Schedule, this: Any, step: int) -> int:
    """The chipper's next week with a stop, in the direction ``step``, or -1."""
    week = this.week + step
    while 0 <= week < schedule.weeks.shape[1]:
        if schedule.weeks[this.chipper, week].stops > 0:
            return int(week)
        week += step
    return -1


@inlined
def origin(schedule: Schedule, chipper: int, week: int) -> int:
    """Where the chipper is after a working week, or for -1 where it starts."""
    if week < 0:
        return int(schedule.chippers[chipper].start)
    return int(schedule.weeks[chipper, week].district[schedule.weeks[chipper, week].stops - 1])


@inlined
def move_stop(this: Any, stop: int, target: int) -> None:
    district, stands, step = this.district[stop], this.stands[stop], 1 if target > stop else -1
    while stop != target:
        this.district[stop], this.stands[stop] = this.district[stop + step], this.stands[stop + step]
        stop += step
    this.district[stop], this.stands[stop] = district, stands


@inlined
def week_change(schedule: Schedule) -> float:
    """Settle the changed weeks, and those that they move from and to. Returns the change in cost."""
    state, change, edited = schedule.state[0], 0.0, schedule.state[0].weeks
    for place in range(edited):
        old = schedule.saved_weeks[place]
        _drop_empty_stops(schedule.weeks[old.chipper, old.week], old)
    for place in range(edited):
        this = schedule.weeks[schedule.saved_weeks[place].chipper, schedule.saved_weeks[place].week]
        if this.rerouted:
            before, after = working_week(schedule, this, as_int(-1)), working_week(schedule, this, as_int(1))
            _order_stops(schedule, this, before, after)
            for week in (before, this.week, after):
                if week >= 0:
                    edit_week(schedule, schedule.weeks[this.chipper, week])
                    schedule.weeks[this.chipper, week].retimed = True
    for place in range(state.weeks):
        old = schedule.saved_weeks[place]
        this = schedule.weeks[old.chipper, old.week]
        if this.retimed:
            _time_moves(schedule, this)
        this.rerouted = this.retimed = False
        change += week_cost(schedule, this) - week_cost(schedule, old)
        state.faults += _faults(this) - _faults(old)
    return change


@inlined
def _drop_empty_stops(this: Any, old: Any) -> None:
    for stop in range(this.stops - 1, -1, -1):
        if this.stands[stop] == 0:
            move_stop(this, stop, this.stops - 1)
            this.stops, this.ordered, this.rerouted = this.stops - 1, this.ordered - (stop < this.ordered), True
    this.rerouted |= this.ordered < this.stops or this.ins != old.ins or this.outs != old.outs
    this.rerouted |= this.carried_in != old.carried_in or this.carried_out != old.carried_out


@inlined
def _order_stops(schedule: Schedule, this: Any, before: int, after: int) -> None:
    """By cheapest insertion. A stand that runs on must be first or last."""
    chipper, hours = this.chipper, schedule.move_hours
    start, end = origin(schedule, chipper, before), schedule.weeks[chipper, after].district[0] if after >= 0 else -1
    for new in range(this.ordered, this.stops):
        here, best, least = this.district[new], 0, np.inf
        for stop in range(new + 1):
            left, right = this.district[stop - 1] if stop else start, this.district[stop] if stop < new else end
            detour = hours[chipper, left, here]
            detour += hours[chipper, here, right] - hours[chipper, left, right] if right >= 0 else 0.0
            if detour < least:
                best, least = stop, detour
        move_stop(this, new, best)
    this.ordered = this.stops
    for side in range(2):
        if (this.outs if side else this.ins) == 1:
            district, stop = schedule.sources[this.carried_out if side else this.carried_in].district, 0
            while this.district[stop] != district:
                stop += 1
            move_stop(this, stop, side * (this.stops - 1))


@inlined
def _link(schedule: Schedule, this: Any, before: int, hours: float) -> int:
    """The week of the move from the working week before."""
    for week in range(this.week - 1, before, -1):
        if schedule.weeks[this.chipper, week].hours >= hours:
            return week
    return before if this.early and before >= 0 else int(this.week)


@inlined
def _time_moves(schedule: Schedule, this: Any) -> None:
    """A week has the hours of the moves that are made in it, and the other costs of those to its stops."""
    this.travel, this.travel_cost, this.faults = 0.0, 0.0, 0
    if this.stops == 0:
        return
    chipper, machine = this.chipper, schedule.chippers[this.chipper]
    before, after = working_week(schedule, this, as_int(-1)), working_week(schedule, this, as_int(1))
    start = here = origin(schedule, chipper, before)
    for stop in range(this.stops):
        hours = schedule.move_hours[chipper, here, this.district[stop]]
        this.travel_cost += machine.cost_per_km * schedule.move_km[here, this.district[stop]]
        here = this.district[stop]
        if stop == 0:
            this.link = _link(schedule, this, before, hours)
            start = start if this.link == this.week else here
            this.travel_cost += hours * machine.cost_per_hour if before < this.link < this.week else 0.0
        this.travel += hours if stop > 0 or this.link == this.week else 0.0
        this.faults += stop > 0 and here == start
    there = schedule.weeks[chipper, after].district[0] if after >= 0 else here
    if there != here:
        hours = schedule.move_hours[chipper, here, there]
        if _link(schedule, schedule.weeks[chipper, after], this.week, hours) == this.week:
            this.travel += hours
            this.faults += there == start
            for stop in range(this.stops):
                this.faults += there == this.district[stop] and there != start
    if this.ins == 1:
        this.faults += schedule.sources[this.carried_in].district != this.district[0]


@inlined
def _faults(this: Any) -> int:
    """Each counts twice, so that none is traded for a due stand."""
    faults = this.faults + max(this.ins - 1, 0) + max(this.outs - 1, 0)
    if this.ins == 1 and this.outs == 1 and this.carried_in == this.carried_out:
        faults = -1
        for stop in range(this.stops):
            faults += this.stands[stop]
    return int(2 * faults)


@inlined
def week_cost(schedule: Schedule, this: Any) -> float:
    machine, state, hours = schedule.chippers[this.chipper], schedule.state[0], this.work + this.travel
    cost = this.travel_cost + hours * machine.cost_per_hour + max(hours - this.hours, 0.0) * machine.overtime_cost
    excess = hours - this.most_hours
    if excess > NONE:
        penalty = state.excess * (1 + excess * state.hours_curvature) * schedule.change_costs[this.week].strictness
        cost += (excess + state.least_hours) * (this.worth + penalty)
    return float(cost)
