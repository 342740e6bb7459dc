"""What a change to a schedule costs."""

from typing import Any

import numpy as np

from chipbench_plugins._shared.kernels import inlined
from chipbench_plugins.decomp.network.schedule.stocks import deliver, stock_change
from chipbench_plugins.decomp.network.schedule.tables import NONE, Schedule
from chipbench_plugins.decomp.network.schedule.weeks import count_stand, week_change


@inlined
def evaluate(schedule: Schedule, force: bool) -> float:
    """The change in cost. Unless ``force`` is set, it is infinite if faults are added, and minus that if some go."""
    state, change = schedule.state[0], 0.0
    faults = state.faults
    for place in range(state.sources):
        saved = schedule.saved_sources[place]
        source = schedule.sources[saved.index]
        _price(schedule, source)
        change += source.cost - saved.cost + state.load_fee * (source.count - saved.count)
        if state.has_baseline:
            change += _departure(schedule, source) - _departure(schedule, saved)
        state.faults += source.faults - saved.faults
    if force or state.faults <= faults:
        for place in range(2 * state.sources):
            saved = schedule.saved_sources[place // 2]
            _count(schedule, schedule.sources[saved.index] if place % 2 else saved, 2 * (place % 2) - 1)
        if not state.void:
            change += week_change(schedule)
    if state.void or not (force or state.faults <= faults):
        return np.inf
    change += stock_change(schedule)
    return change if force or state.faults == faults else -np.inf


@inlined
def _price(schedule: Schedule, source: Any) -> None:
    """Find a source's weeks, cost and faults from its loads."""
    weeks, is_stand = schedule.weeks.shape[1], source.terminal < 0
    first, last, volume, cost, faults = weeks, -1, 0.0, 0.0, 0
    for place in range(source.at, source.at + source.count):
        load = schedule.loads[place]
        curve, site = schedule.curves[source.curve, load.week], schedule.sites[load.site]
        first, last, volume = min(first, load.week), max(last, load.week), volume + load.volume
        haul = schedule.haul_cost[source.district, load.site]
        if haul < np.inf:
            cost += load.volume * (curve.tonnes * haul + curve.energy * site.handling_cost)
        faults += load.volume > 0 and (haul == np.inf or curve.moisture > site.max_moisture)
        faults += is_stand and not schedule.open[source.index, load.week]
    missed = False
    if is_stand:
        source.chipper = source.chipper if source.count > 0 or source.begun else -1
        finished = volume > source.volume - NONE and source.chipper >= 0
        source.first, source.last = -1 if source.begun else first, max(last, 0) if finished else weeks
        missed = source.required and not finished
        faults += source.chipper >= 0 and not schedule.allowed[source.index, source.chipper]
        faults += volume > source.volume + NONE
    source.cost, source.faults = cost, 2 * faults + missed


@inlined
def change_cost(schedule: Schedule, stand: Any, chipper: int, week: int) -> float:
    """Of its being begun then by that chipper, or for -1 left standing."""
    if chipper == stand.old_chipper and (chipper < 0 or week == stand.old_first):
        return 0.0
    was = schedule.change_costs[stand.old_first].stand if stand.old_chipper >= 0 else 0.0
    return float(max(was, schedule.change_costs[week].stand if chipper >= 0 else 0.0))


@inlined
def _departure(schedule: Schedule, source: Any) -> float:
    """The cost of not being as in the baseline."""
    cost, costs = 0.0, schedule.change_costs
    if source.terminal < 0 and not source.begun:
        cost = change_cost(schedule, source, source.chipper, source.first)
    for place in range(source.old_at, source.old_at + source.old_count):
        old, hauled = schedule.loads[place], 0.0
        for other in range(source.at, source.at + source.count):
            load = schedule.loads[other]
            hauled += load.volume if load.week == old.week and load.site == old.site else 0.0
        cost += max(old.volume - hauled, 0.0) * costs[old.week].load
    return cost


@inlined
def _count(schedule: Schedule, source: Any, sign: int) -> None:
    """Count a source in or out of the stocks, the stops and the hours."""
    works = source.chipper >= 0 and not schedule.state[0].hauls_only
    if works:
        count_stand(schedule, source, sign)
    for place in range(source.at, source.at + (0 if schedule.state[0].void else source.count)):
        load = schedule.loads[place]
        energy = sign * load.volume * schedule.curves[source.curve, load.week].energy
        deliver(schedule, load.site, load.week, energy)
        if source.terminal >= 0:
            deliver(schedule, source.terminal, load.week, -energy)
        elif works:
            hours = load.volume * source.unit_time * schedule.chippers[source.chipper].pace
            schedule.weeks[source.chipper, load.week].work += sign * hours
