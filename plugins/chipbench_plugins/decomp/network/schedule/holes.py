"""Ruin and recreate. Stands that are taken out leave a *hole*: the MWh that they brought to each site in each week."""

from typing import Any

import numpy as np

from chipbench_plugins._shared.kernels import Random, as_int, below, inlined, uniform
from chipbench_plugins.decomp.network.schedule.edits import add_load, edit_source
from chipbench_plugins.decomp.network.schedule.evaluation import change_cost
from chipbench_plugins.decomp.network.schedule.params import MoveParams
from chipbench_plugins.decomp.network.schedule.tables import NONE, Schedule
from chipbench_plugins.decomp.network.schedule.weeks import working_week


@inlined
def new_hole(schedule: Schedule, chipper: int, district: int, stand: int) -> None:
    """``stand`` is the first to go into it, or -1."""
    state = schedule.state[0]
    hole = schedule.holes[state.holes]
    hole.chipper, hole.district, hole.stand, hole.first, hole.end = chipper, district, stand, state.needs, state.needs
    state.holes += 1


@inlined
def add_need(schedule: Schedule, week: int, site: int, energy: float) -> None:
    """To the last hole. Its needs are in order of weeks, and those for the driest wood come first in each."""
    state, needs = schedule.state[0], schedule.needs
    hole, limit = schedule.holes[state.holes - 1], schedule.sites[site].max_moisture
    if not 0 <= week < schedule.weeks.shape[1]:
        state.void = True
        return
    for place in range(hole.first, hole.end):
        if needs[place].week == week and needs[place].site == site:
            needs[place].energy += energy
            return
    place = hole.end
    while place > hole.first and (needs[place - 1].week, schedule.sites[needs[place - 1].site].max_moisture) > (
        week,
        limit,
    ):
        needs[place] = needs[place - 1]
        place -= 1
    needs[place].week, needs[place].site, needs[place].energy = week, site, energy
    hole.end = state.needs = hole.end + 1


@inlined
def ruin(schedule: Schedule, first: int, end: int, shift: int) -> None:
    """Take out the stands that were edited in these places. Their loads, so many weeks later, go to the last hole."""
    for place in range(first, end):
        stand = schedule.sources[schedule.saved_sources[place].index]
        for at in range(stand.at, stand.at + stand.count):
            load = schedule.loads[at]
            add_need(
                schedule, load.week + shift, load.site, load.volume * schedule.curves[stand.curve, load.week].energy
            )
        stand.chipper, stand.count = -1, 0


@inlined
def fill_holes(schedule: Schedule, params: MoveParams, random: Random, samples: int) -> None:
    """Each hole takes the best of some standing stands, again and again, until one more would be too much."""
    state = schedule.state[0]
    ruined = state.sources
    for number in range(state.holes):
        hole = schedule.holes[number]
        district, lacking = schedule.districts[hole.district], 0.0
        for place in range(hole.first, hole.end):
            lacking += max(schedule.needs[place].energy, 0.0)
        hole.ends_year = hole.first < hole.end and _ends_year(schedule, hole) and uniform(random) < 0.5
        standing = district.end - district.standing
        while hole.first < hole.end:
            best, least = hole.stand, np.inf
            for _ in range(samples if best < 0 and standing + ruined > 0 and lacking > NONE else 0):
                draw = below(random, standing + 2 * ruined) - standing
                index = schedule.saved_sources[draw // 2].index if draw >= 0 else schedule.order[district.end + draw]
                stand = schedule.sources[index]
                if stand.chipper < 0 and stand.district == hole.district and schedule.allowed[index, hole.chipper]:
                    price = _price(schedule, params, hole, stand, lacking)
                    if price < least:
                        best, least = index, price
            if best >= 0:
                lacking -= _take(schedule, hole, schedule.sources[best])
                hole.stand = -1
            else:
                lacking -= max(schedule.needs[hole.first].energy, 0.0)
                hole.first += 1


@inlined
def _ends_year(schedule: Schedule, hole: Any) -> bool:
    """Whether it is probably the chipper's last work, so that its last stand may stay unfinished."""
    last = schedule.weeks[hole.chipper, schedule.weeks.shape[1] - 1]
    if last.outs == 1:
        return bool(schedule.sources[last.carried_out].chipper < 0)
    return working_week(schedule, schedule.weeks[hole.chipper, schedule.needs[hole.end - 1].week], as_int(1)) < 0


@inlined
def _price(schedule: Schedule, params: MoveParams, hole: Any, stand: Any, lacking: float) -> float:
    """Per MWh that it would meet of the needs, with a charge for a misfit; infinite if it is of no use."""
    state, machine = schedule.state[0], schedule.chippers[hole.chipper]
    hourly = machine.cost_per_hour + schedule.weeks[hole.chipper, schedule.needs[hole.first].week].worth
    chipping = (stand.volume * stand.unit_time * machine.pace + machine.setup_hours) * hourly
    left, met, over, cost = stand.volume, 0.0, 0.0, chipping
    for place in range(hole.first, hole.end):
        need = schedule.needs[place]
        curve = schedule.curves[stand.curve, need.week]
        if curve.moisture > schedule.sites[need.site].max_moisture or not schedule.open[stand.index, need.week]:
            return np.inf
        volume = min(left, max(need.energy, 0.0) / curve.energy)
        left, met = left - volume, met + volume * curve.energy
        cost += volume * curve.tonnes * schedule.haul_cost[stand.district, need.site]
        over = left * curve.energy
        if left <= 0:
            break
    if hole.ends_year and not stand.required:
        cost, over = cost - left * stand.unit_time * machine.pace * hourly, 0.0
    if over > met * (1 + stand.required) or met <= 0:
        return np.inf
    gap = lacking - met if lacking - met < params.least_stand * state.mean_energy else 0.0
    cost += params.misfit * state.price * (over + gap) - over * chipping / (met + over)
    if state.has_baseline:
        cost += change_cost(schedule, stand, hole.chipper, schedule.needs[hole.first].week)
        cost -= change_cost(schedule, stand, as_int(-1), as_int(0))
    return float(cost / met - (2 * stand.required + params.size_bonus * stand.awkward) * state.price)


@inlined
def _take(schedule: Schedule, hole: Any, stand: Any) -> float:
    """The last need that it has room for gets what is left over. Returns the MWh."""
    edit_source(schedule, stand)
    stand.chipper, left, energy = hole.chipper, stand.volume, 0.0
    while hole.first < hole.end:
        need = schedule.needs[hole.first]
        per_m3 = schedule.curves[stand.curve, need.week].energy
        is_last = (
            hole.first == hole.end - 1 and (stand.required or not hole.ends_year)
        ) or stand.count == stand.room - 1
        volume = left if is_last else min(left, max(need.energy, 0.0) / per_m3)
        if volume > 0 or stand.volume == 0:
            add_load(schedule, stand, need.week, need.site, volume)
        left, energy, need.energy = left - volume, energy + volume * per_m3, need.energy - volume * per_m3
        hole.first += need.energy < NONE
        if left <= 0:
            break
    return energy
