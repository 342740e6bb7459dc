"""Changes to single loads. Where it can, each takes the amount that just fills or empties a stock, as a pivot would."""

from typing import Any

from chipbench_plugins._shared.kernels import Random, as_int, below, inlined, uniform
from chipbench_plugins.decomp.network.schedule.edits import add_load, edit_source, near, other_supplier
from chipbench_plugins.decomp.network.schedule.stocks import leeway, next_missing
from chipbench_plugins.decomp.network.schedule.tables import NONE, Schedule
from chipbench_plugins.decomp.network.schedule.weeks import working_week


@inlined
def _part(random: Random, whole: float, fitting: float) -> float:
    """All of it, the part that fits, or any."""
    draw = uniform(random)
    if draw < 0.25:
        return whole
    return min(whole, fitting) if draw < 0.8 and fitting > NONE else whole * uniform(random) ** 2


@inlined
def _shift(schedule: Schedule, source: Any, old: tuple[int, int], new: tuple[int, int], volume: float) -> None:
    """From one week and site to another."""
    edit_source(schedule, source)
    add_load(schedule, source, old[0], old[1], -volume)
    add_load(schedule, source, new[0], new[1], volume)


@inlined
def redirect(schedule: Schedule, random: Random, source: Any, load: Any) -> None:
    week, site, other = load.week, load.site, near(random, schedule.near_sites, source.district)
    if other != site:
        fitting = abs(next_missing(schedule, site if uniform(random) < 0.5 else other, week))
        volume = _part(random, load.volume, fitting / schedule.curves[source.curve, week].energy)
        _shift(schedule, source, (week, site), (week, other), volume)
        schedule.state[0].hauls_only = True


@inlined
def swap_loads(schedule: Schedule, random: Random, source: Any, load: Any) -> None:
    week, site, other = load.week, load.site, near(random, schedule.near_sites, source.district)
    partner = schedule.sources[other_supplier(schedule, random, other, week)]
    if other == site or partner.count == 0 or partner.index == source.index:
        return
    theirs = schedule.loads[partner.at + below(random, partner.count)]
    for place in range(partner.at, partner.at + (partner.count if theirs.site != other else 0)):
        if schedule.loads[place].site == other:
            theirs = schedule.loads[place]
    then, other = theirs.week, theirs.site
    own, their = schedule.curves[source.curve, week], schedule.curves[partner.curve, then]
    if other == site or own.moisture > schedule.sites[other].max_moisture:
        return
    energy = min(load.volume * own.energy, theirs.volume * their.energy)
    if then != week:
        first, end, sign = min(week, then), max(week, then), 1 if week < then else -1
        fitting = min(leeway(schedule, site, first, end, -sign), leeway(schedule, other, first, end, sign))
        energy = _part(random, energy, fitting)
    volume, their_volume = min(energy / own.energy, load.volume), min(energy / their.energy, theirs.volume)
    _shift(schedule, source, (week, site), (week, other), volume)
    _shift(schedule, partner, (then, other), (then, site), their_volume)
    schedule.state[0].hauls_only = True


@inlined
def carry(schedule: Schedule, random: Random, source: Any, load: Any) -> None:
    """A load is hauled in the working week before or after."""
    week, site, step = load.week, load.site, 1 if uniform(random) < 0.5 else -1
    then, weeks = week + step, schedule.weeks.shape[1]
    if source.terminal >= 0:
        if 0 <= then < weeks:
            volume = _part(random, load.volume, leeway(schedule, site, min(week, then), max(week, then), -step))
            for sign in (-1, 1):
                outlet = schedule.sources[source.index + step * (sign > 0)]
                edit_source(schedule, outlet)
                add_load(schedule, outlet, outlet.first, site, sign * volume)
        return
    while 0 <= then < weeks and not (
        schedule.weeks[source.chipper, then].most_hours > 0 and schedule.open[source.index, then]
    ):
        then += step
    if 0 <= then < weeks:
        if uniform(random) < 0.5:
            fitting = leeway(schedule, site, min(week, then), max(week, then), -step)
            fitting /= schedule.curves[source.curve, week].energy
        else:
            this = schedule.weeks[source.chipper, week if uniform(random) < 0.5 else then]
            hours = this.work + this.travel - (this.hours if uniform(random) < 0.5 else this.most_hours)
            fitting = abs(hours) / (source.unit_time * schedule.chippers[source.chipper].pace)
        _shift(schedule, source, (week, site), (then, site), _part(random, load.volume, fitting))


@inlined
def resize(schedule: Schedule, random: Random, source: Any) -> None:
    """More or less comes from an outlet, or from a stand that may stay unfinished."""
    week, site = int(max(source.first, 0)), near(random, schedule.near_sites, source.district)
    held, left = 0.0, source.volume if source.terminal < 0 else 1e300
    if source.terminal < 0:
        last = schedule.weeks[source.chipper, min(source.last, schedule.weeks.shape[1] - 1)]
        if working_week(schedule, last, as_int(1)) >= 0:
            return
        week += below(random, schedule.weeks.shape[1] - week)
    if source.count > 0 and uniform(random) < 0.6:
        load = schedule.loads[source.at + below(random, source.count)]
        week, site, held = load.week, load.site, load.volume
    for place in range(source.at, source.at + source.count):
        left -= schedule.loads[place].volume
    wanted = next_missing(schedule, site, week)
    if source.terminal >= 0 and uniform(random) < 0.5:
        wanted = -next_missing(schedule, source.terminal, week)
    wanted *= 1.0 if uniform(random) < 0.6 else uniform(random)
    volume = min(max(wanted / schedule.curves[source.curve, week].energy, -held), left)
    if abs(volume) > NONE and (source.terminal >= 0 or source.count > 1 or volume > -held):
        edit_source(schedule, source)
        add_load(schedule, source, week, site, volume)


@inlined
def store(schedule: Schedule, random: Random, stand: Any, load: Any) -> None:
    """A plant's load goes to a terminal and is sent on later, or a terminal's takes the place of a transfer."""
    week, site = load.week, load.site
    other = near(random, schedule.near_sites, stand.district)
    enters = schedule.sites[site].outlet < 0
    terminal, plant = (other, site) if enters else (site, other)
    then = week + below(random, 3) - (not enters)
    if stand.terminal >= 0 or schedule.sites[terminal].outlet < 0 or not 0 <= then < schedule.weeks.shape[1]:
        return
    outlet, per_m3 = schedule.sources[schedule.sites[terminal].outlet + then], schedule.curves[stand.curve, week].energy
    energy = load.volume * per_m3
    if not enters:
        if outlet.count == 0:
            return
        transfer = schedule.loads[outlet.at + below(random, outlet.count)]
        plant, energy = transfer.site, min(energy, transfer.volume)
    energy = _part(random, energy, abs(next_missing(schedule, plant, min(week, then))))
    _shift(schedule, stand, (week, site), (week, terminal if enters else plant), min(energy / per_m3, load.volume))
    edit_source(schedule, outlet)
    add_load(schedule, outlet, then, plant, energy if enters else -energy)
    schedule.state[0].hauls_only = True
