"""Changes to which stands are chipped. Most leave holes, which the kernel then fills."""

from typing import Any

from chipbench_plugins._shared.kernels import Random, as_bool, as_int, below, inlined, uniform
from chipbench_plugins.decomp.network.schedule.edits import edit_source, is_edited, near, other_supplier
from chipbench_plugins.decomp.network.schedule.groups import (
    FEW,
    WEEK,
    compatriot,
    gather,
    is_free,
    neighbour,
    other_district,
)
from chipbench_plugins.decomp.network.schedule.holes import add_need, new_hole, ruin
from chipbench_plugins.decomp.network.schedule.params import MoveParams
from chipbench_plugins.decomp.network.schedule.stocks import next_missing
from chipbench_plugins.decomp.network.schedule.tables import NONE, Schedule

_SAME_PLACE, _EJECTION, _OTHER_DISTRICT, _NEIGHBOURS_DISTRICT, _NEIGHBOURS_PLACE = range(5)
"""Where a group's hole is filled. A second group is from there, and its hole is filled where the first was; after an
ejection, from yet another district."""
_REFILLS = (_EJECTION,) * 3 + (_OTHER_DISTRICT,) * 2 + (_NEIGHBOURS_DISTRICT,) + (_NEIGHBOURS_PLACE,) * 2


@inlined
def exchange(schedule: Schedule, random: Random, stand: Any) -> None:
    other = schedule.sources[compatriot(schedule, random, stand.district, as_bool(False))]
    for _ in range(below(random, 4)):
        third = schedule.sources[compatriot(schedule, random, stand.district, as_bool(False))]
        if third.index != stand.index and abs(third.volume - stand.volume) < abs(other.volume - stand.volume):
            other = third
    if other.index != stand.index and not other.begun:
        for place in range(1 + (other.chipper >= 0)):
            leaving, coming = (other, stand) if place else (stand, other)
            edit_source(schedule, leaving)
            new_hole(schedule, leaving.chipper, stand.district, coming.index)
            ruin(schedule, place, place + 1, as_int(0))


@inlined
def refill(schedule: Schedule, params: MoveParams, random: Random, stand: Any, load: Any, groups: int) -> None:
    """The loads of one or two groups of stands are taken over by others, which may be in other places."""
    week, site, this = load.week, load.site, schedule.weeks[stand.chipper, load.week]
    chipper, district, shift, group = stand.chipper, stand.district, 0, below(random, WEEK)
    kind = _SAME_PLACE if uniform(random) < params.stay_put else _REFILLS[below(random, len(_REFILLS))]
    if kind == _SAME_PLACE:
        group = min(group, FEW)
    elif kind < _NEIGHBOURS_DISTRICT:
        district = other_district(schedule, random, this, district, site)
    if kind < _NEIGHBOURS_DISTRICT:
        other = schedule.sources[compatriot(schedule, random, district, as_bool(True))]
    else:
        other = schedule.sources[neighbour(schedule, random, stand, load)]
        district = other.district
    if (kind >= _NEIGHBOURS_DISTRICT or groups == 2) and (not is_free(schedule, other) or other.index == stand.index):
        return
    their_chipper, their_district = other.chipper, stand.district
    if kind == _NEIGHBOURS_PLACE:
        chipper, their_chipper, shift = other.chipper, stand.chipper, other.first - stand.first
    elif kind == _EJECTION and groups == 2:
        that = schedule.weeks[other.chipper, other.first]
        their_district = other_district(schedule, random, that, district, schedule.loads[other.at].site)
    for second in range(groups):
        if second and is_edited(schedule, other):
            return
        first, group = schedule.state[0].sources, below(random, WEEK) if second and uniform(random) < 0.4 else group
        end = gather(schedule, random, other.index if second else stand.index, group)
        new_hole(schedule, their_chipper if second else chipper, their_district if second else district, as_int(-1))
        ruin(schedule, first, end, -shift if second else shift)
        if not second and uniform(random) < params.mend and not schedule.state[0].void:
            add_need(schedule, week + shift, site, next_missing(schedule, site, week + shift))


@inlined
def supply(schedule: Schedule, random: Random) -> None:
    """Stands are added for a site's next shortage, and perhaps for others then or soon after."""
    sites, weeks = schedule.stocks.shape
    site, week = below(random, sites), below(random, weeks)
    while week < weeks - 1 and schedule.stocks[site, week].missing <= NONE:
        week += 1
    if schedule.stocks[site, week].missing > NONE:
        shift = -min(int(uniform(random) ** 3 * (3 if uniform(random) < 0.8 else week + 1)), week)
        week += shift
        other = schedule.sources[other_supplier(schedule, random, site, week)]
        chipper, district = other.chipper, other.district
        if chipper < 0 or uniform(random) < 0.5:
            chipper = schedule.fleet[below(random, len(schedule.fleet))]
            district = other_district(schedule, random, schedule.weeks[chipper, week], as_int(0), site)
        new_hole(schedule, chipper, district, as_int(-1))
        add_need(schedule, week, site, 2 * uniform(random) ** 2 * schedule.state[0].mean_energy)
        share, everywhere = min(1.0, 2 * uniform(random)), uniform(random) < 0.3
        for later in range(week - shift, min(week - shift + 1 + int(uniform(random) ** 3 * 8), weeks)):
            for each in range(0 if everywhere else site, sites if everywhere else site + 1):
                if schedule.stocks[each, later].missing > NONE:
                    add_need(schedule, later + shift, each, share * schedule.stocks[each, later].missing)


@inlined
def drop(schedule: Schedule, source: Any) -> None:
    if is_free(schedule, source):
        edit_source(schedule, source)
        source.chipper, source.count = -1, 0


@inlined
def press_in(schedule: Schedule, random: Random, stand: Any) -> None:
    """A stand gets a chipper from some week on for as long as it needs, and the loads of those in its way."""
    weeks, machine = schedule.weeks.shape[1], schedule.fleet[below(random, len(schedule.fleet))]
    week, other = below(random, weeks), schedule.sources[compatriot(schedule, random, stand.district, as_bool(True))]
    if other.chipper >= 0 and uniform(random) < 0.7:
        machine, week = other.chipper, max(other.first, 0)
    if stand.begun or not schedule.open[stand.index, week] or not schedule.allowed[stand.index, machine]:
        return
    edit_source(schedule, stand)
    stand.chipper, stand.count = -1, 0
    new_hole(schedule, machine, stand.district, stand.index)
    pace = stand.unit_time * schedule.chippers[machine].pace
    left, site = stand.volume, near(random, schedule.near_sites, stand.district)
    while week < weeks:
        this, index = schedule.weeks[machine, week], schedule.heads[machine, week]
        long, freed = left * pace > this.hours / 2, 0.0
        while index >= 0 and freed < left:
            other = schedule.sources[index]
            index = other.next
            if is_free(schedule, other) and (long or other.district == stand.district) and not other.required:
                edit_source(schedule, other)
                freed += other.volume
                ruin(schedule, schedule.state[0].sources - 1, schedule.state[0].sources, as_int(0))
        if schedule.open[stand.index, week]:
            volume = min(left, this.hours / pace) if long else left
            if volume >= freed:
                add_need(schedule, week, site, (volume - freed) * schedule.curves[stand.curve, week].energy)
            left -= max(volume, freed)
        if left <= 0:
            return
        week += 1
    schedule.state[0].void |= schedule.state[0].needs == 0
