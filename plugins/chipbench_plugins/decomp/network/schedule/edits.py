"""Changes to a schedule. What they touch is saved first, so that they can be committed or rolled back."""

from typing import Any

from chipbench_plugins._shared.kernels import Random, below, inlined, uniform
from chipbench_plugins.decomp.network.schedule.tables import NONE, Schedule


@inlined
def is_edited(schedule: Schedule, source: Any) -> bool:
    return bool(source.stamp == schedule.state[0].stamp)


@inlined
def edit_source(schedule: Schedule, source: Any) -> None:
    state = schedule.state[0]
    if source.stamp != state.stamp:
        schedule.saved_sources[state.sources] = source
        schedule.saved_sources[state.sources].at = state.loads
        for place in range(source.count):
            schedule.loads[state.loads + place] = schedule.loads[source.at + place]
        source.stamp = state.stamp
        state.sources, state.loads = state.sources + 1, state.loads + source.count


@inlined
def edit_week(schedule: Schedule, this: Any) -> None:
    state = schedule.state[0]
    if this.stamp != state.stamp:
        schedule.saved_weeks[state.weeks] = this
        this.stamp = state.stamp
        state.weeks += 1


@inlined
def add_load(schedule: Schedule, source: Any, week: int, site: int, volume: float) -> None:
    """To a source that is being edited. A negative volume takes some away, and with it a load that is used up."""
    place, end = source.at, source.at + source.count
    while place < end and (schedule.loads[place].week != week or schedule.loads[place].site != site):
        place += 1
    if place == end:
        if source.count == source.room:
            schedule.state[0].void = True
            return
        schedule.loads[place].week, schedule.loads[place].site, schedule.loads[place].volume = week, site, 0.0
        source.count += 1
    schedule.loads[place].volume += volume
    if volume < 0 and schedule.loads[place].volume < NONE / 1000:
        source.count -= 1
        schedule.loads[place] = schedule.loads[source.at + source.count]


@inlined
def near(random: Random, ranked: Any, row: int) -> int:
    """One of a row's entries, most likely an early one."""
    return int(ranked[row, int(uniform(random) ** 2 * uniform(random) * ranked.shape[1])])


@inlined
def other_supplier(schedule: Schedule, random: Random, site: int, week: int) -> int:
    """A source that probably delivers to the site, in the week or one beside it."""
    week = min(max(week + below(random, 2) - below(random, 2), 0), schedule.hints.shape[1] - 1)
    return int(schedule.hints[site, week, below(random, schedule.hints.shape[2])])


@inlined
def end_change(schedule: Schedule, keep: bool) -> None:
    state = schedule.state[0]
    for place in range(state.sources):
        saved = schedule.saved_sources[place]
        source = schedule.sources[saved.index]
        if not keep:
            at = source.at
            for load in range(saved.count):
                schedule.loads[at + load] = schedule.loads[saved.at + load]
            schedule.sources[saved.index] = saved
            source.at = at
        elif source.terminal < 0 and (source.chipper != saved.chipper or source.first != saved.first):
            _index(schedule, source, saved)
    for place in range(0 if keep else state.weeks):
        saved = schedule.saved_weeks[place]
        schedule.weeks[saved.chipper, saved.week] = saved
    for place in range(state.sites):
        number = schedule.changed_sites[place]
        site = schedule.sites[number]
        for week in range(site.first, site.last + 1):
            this = schedule.stocks[number, week]
            if keep:
                this.inflow += this.change
                this.stock, this.missing, this.cost = this.new_stock, this.new_missing, this.new_cost
            this.change = 0.0
        site.first, site.last = schedule.stocks.shape[1], -1
    state.stamp, state.loads, state.void, state.hauls_only = state.stamp + 1, state.spare_loads, False, False
    state.sources = state.weeks = state.sites = state.holes = state.needs = 0


@inlined
def _index(schedule: Schedule, stand: Any, saved: Any) -> None:
    """Move a stand to its new week's list, and among its district's chipped or standing ones."""
    sources = schedule.sources
    if saved.chipper >= 0:
        if stand.next >= 0:
            sources[stand.next].previous = stand.previous
        if stand.previous >= 0:
            sources[stand.previous].next = stand.next
        else:
            schedule.heads[saved.chipper, max(saved.first, 0)] = stand.next
    if stand.chipper >= 0:
        stand.next, stand.previous = schedule.heads[stand.chipper, max(stand.first, 0)], -1
        schedule.heads[stand.chipper, max(stand.first, 0)] = stand.index
        if stand.next >= 0:
            sources[stand.next].previous = stand.index
    if (saved.chipper >= 0) != (stand.chipper >= 0):
        district = schedule.districts[stand.district]
        border = district.standing - (stand.chipper < 0)
        district.standing = border + (stand.chipper >= 0)
        other = schedule.order[border]
        schedule.order[border], schedule.order[stand.place] = stand.index, other
        sources[other].place, stand.place = stand.place, border
