"""Changes to which stands are chipped, by whom and when. Each begins at a stand and one of its loads."""

from typing import Any

from chipbench_plugins._shared.kernels import Random, as_bool, as_int, below, inlined, subroutine, uniform
from chipbench_plugins.decomp.network.schedule.edits import edit_source, edit_week, is_edited, near, other_supplier
from chipbench_plugins.decomp.network.schedule.holes import add_need, new_hole, ruin
from chipbench_plugins.decomp.network.schedule.params import MoveParams
from chipbench_plugins.decomp.network.schedule.stocks import next_missing
from chipbench_plugins.decomp.network.schedule.tables import NONE, Schedule
from chipbench_plugins.decomp.network.schedule.weeks import move_stop, origin, working_week

_ALONE, _FEW, _SAME_SITE, _STOP, _STAY, _WEEK = range(6)
"""The groups of stands that change together."""
_SAME_PLACE, _EJECTION, _OTHER_DISTRICT, _NEIGHBOURS_DISTRICT, _NEIGHBOURS_PLACE = range(5)
"""Where a group's hole is filled. A second group is from there, and its hole is filled where the first was; after an
ejection, from yet another district."""
_REFILLS = (_EJECTION,) * 3 + (_OTHER_DISTRICT,) * 2 + (_NEIGHBOURS_DISTRICT,) + (_NEIGHBOURS_PLACE,) * 2


@inlined
def _is_free(schedule: Schedule, source: Any) -> bool:
    """Whether it is a chipped stand that may yet go elsewhere."""
    return source.chipper >= 0 and not source.begun and not is_edited(schedule, source)


@subroutine
def _gather(schedule: Schedule, random: Random, index: int, group: int) -> int:
    """Edit a stand and the rest of its group. Returns the number of edited sources."""
    stand = schedule.sources[index]
    edit_source(schedule, stand)
    site, end = schedule.loads[stand.at].site, min(stand.first + 1 + (group == _STAY), schedule.weeks.shape[1])
    for week in range(stand.first, end if group != _ALONE else 0):
        index = schedule.heads[stand.chipper, week]
        while index >= 0:
            other = schedule.sources[index]
            index = other.next
            if (other.district == stand.district or group == _WEEK) and _is_free(schedule, other):
                if group == _FEW and uniform(random) > 0.25:
                    continue
                if group != _SAME_SITE or schedule.loads[other.at].site == site:
                    edit_source(schedule, other)
    return int(schedule.state[0].sources)


@inlined
def _relocate(schedule: Schedule, first: int, end: int, chipper: int, shift: int) -> None:
    for place in range(first, end):
        stand = schedule.sources[schedule.saved_sources[place].index]
        stand.chipper = chipper
        for at in range(stand.at, stand.at + stand.count):
            schedule.loads[at].week += shift
            if not 0 <= schedule.loads[at].week < schedule.weeks.shape[1]:
                schedule.state[0].void = True


@inlined
def _neighbour(schedule: Schedule, random: Random, stand: Any, load: Any) -> int:
    """Probably a stand that supplies the same site or a near one, at about the same time."""
    site = load.site if uniform(random) < 0.5 else near(random, schedule.near_sites, stand.district)
    return other_supplier(schedule, random, site, load.week)


@inlined
def _compatriot(schedule: Schedule, random: Random, district: int, chipped: bool) -> int:
    """Any stand of the district, or any that is chipped."""
    stands = schedule.districts[district]
    count = (stands.standing if chipped else stands.end) - stands.first
    return int(schedule.order[stands.first + below(random, count)]) if count else 0


@inlined
def _other_district(schedule: Schedule, random: Random, this: Any, district: int, site: int) -> int:
    """One on the chipper's way, or near that, or near the site."""
    draw = uniform(random)
    if draw < 0.35:
        stop = below(random, this.stops + 2) - 1
        if 0 <= stop < this.stops:
            return int(this.district[stop])
        week = working_week(schedule, this, -1 if stop < 0 else 1)
        return (
            origin(schedule, this.chipper, week)
            if stop < 0 or week < 0
            else int(schedule.weeks[this.chipper, week].district[0])
        )
    row = district if draw < 0.6 else len(schedule.districts) + site
    return near(random, schedule.near_districts, row)


@inlined
def reorder(schedule: Schedule, random: Random, stand: Any, load: Any) -> None:
    """A stop changes its place in the week, or the move to the first passes the week's beginning."""
    this = schedule.weeks[stand.chipper, load.week]
    edit_week(schedule, this)
    this.rerouted = True
    stop, target = below(random, this.stops), below(random, this.stops)
    move_stop(this, stop, target)
    if stop == target or uniform(random) < 0.3:
        this.early = not this.early


@inlined
def relocate(schedule: Schedule, random: Random, stand: Any, load: Any) -> None:
    chipper, shift = stand.chipper, below(random, 3) - 1
    if shift == 0 or uniform(random) < 0.3:
        chipper = schedule.fleet[below(random, len(schedule.fleet))]
    if uniform(random) < 0.5:
        index = _compatriot(schedule, random, stand.district, as_bool(True))
        other = schedule.sources[_neighbour(schedule, random, stand, load) if uniform(random) < 0.5 else index]
        if other.chipper >= 0:
            chipper, shift = other.chipper, other.first - stand.first
    _relocate(schedule, as_int(0), _gather(schedule, random, stand.index, below(random, _WEEK + 1)), chipper, shift)


@inlined
def swap_places(schedule: Schedule, params: MoveParams, random: Random, stand: Any, load: Any) -> None:
    """Two groups of stands, or some weeks of two chippers."""
    other = schedule.sources[_neighbour(schedule, random, stand, load)]
    if not _is_free(schedule, other) or (other.chipper == stand.chipper and other.first == stand.first):
        return
    chipper, theirs, shift, state = stand.chipper, other.chipper, other.first - stand.first, schedule.state[0]
    if chipper != theirs and uniform(random) < 0.2:
        end = min(stand.first + 1 + below(random, params.longest_swap), schedule.weeks.shape[1])
        for week in range(stand.first, end):
            for side in range(2):
                index = schedule.heads[theirs if side else chipper, week]
                while index >= 0:
                    each = schedule.sources[index]
                    index = each.next
                    if not each.begun:
                        edit_source(schedule, each)
                        each.chipper = chipper if side else theirs
            _swap_stops(schedule, schedule.weeks[chipper, week], schedule.weeks[theirs, week])
        return
    group = below(random, _WEEK + 1)
    middle = _gather(schedule, random, stand.index, group)
    _gather(schedule, random, other.index, group if uniform(random) < 0.7 else below(random, _WEEK + 1))
    shift *= chipper == theirs or uniform(random) < 0.3
    _relocate(schedule, as_int(0), middle, theirs, shift)
    _relocate(schedule, middle, state.sources, chipper, -shift)


@inlined
def _swap_stops(schedule: Schedule, this: Any, that: Any) -> None:
    """The stops follow the stands. Their order is found anew."""
    edit_week(schedule, this)
    edit_week(schedule, that)
    this.early, that.early = that.early, this.early
    this.ordered = that.ordered = 0


@inlined
def exchange(schedule: Schedule, random: Random, stand: Any) -> None:
    other = schedule.sources[_compatriot(schedule, random, stand.district, as_bool(False))]
    for _ in range(below(random, 4)):
        third = schedule.sources[_compatriot(schedule, random, stand.district, as_bool(False))]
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
    chipper, district, shift, group = stand.chipper, stand.district, 0, below(random, _WEEK)
    kind = _SAME_PLACE if uniform(random) < params.stay_put else _REFILLS[below(random, len(_REFILLS))]
    if kind == _SAME_PLACE:
        group = min(group, _FEW)
    elif kind < _NEIGHBOURS_DISTRICT:
        district = _other_district(schedule, random, this, district, site)
    if kind < _NEIGHBOURS_DISTRICT:
        other = schedule.sources[_compatriot(schedule, random, district, as_bool(True))]
    else:
        other = schedule.sources[_neighbour(schedule, random, stand, load)]
        district = other.district
    if (kind >= _NEIGHBOURS_DISTRICT or groups == 2) and (not _is_free(schedule, other) or other.index == stand.index):
        return
    their_chipper, their_district = other.chipper, stand.district
    if kind == _NEIGHBOURS_PLACE:
        chipper, their_chipper, shift = other.chipper, stand.chipper, other.first - stand.first
    elif kind == _EJECTION and groups == 2:
        that = schedule.weeks[other.chipper, other.first]
        their_district = _other_district(schedule, random, that, district, schedule.loads[other.at].site)
    for second in range(groups):
        if second and is_edited(schedule, other):
            return
        first, group = schedule.state[0].sources, below(random, _WEEK) if second and uniform(random) < 0.4 else group
        end = _gather(schedule, random, other.index if second else stand.index, group)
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
            district = _other_district(schedule, random, schedule.weeks[chipper, week], as_int(0), site)
        new_hole(schedule, chipper, district, as_int(-1))
        add_need(schedule, week, site, 2 * uniform(random) ** 2 * schedule.state[0].mean_energy)
        share, everywhere = min(1.0, 2 * uniform(random)), uniform(random) < 0.3
        for later in range(week - shift, min(week - shift + 1 + int(uniform(random) ** 3 * 8), weeks)):
            for each in range(0 if everywhere else site, sites if everywhere else site + 1):
                if schedule.stocks[each, later].missing > NONE:
                    add_need(schedule, later + shift, each, share * schedule.stocks[each, later].missing)


@inlined
def drop(schedule: Schedule, source: Any) -> None:
    if _is_free(schedule, source):
        edit_source(schedule, source)
        source.chipper, source.count = -1, 0


@inlined
def _has_changed(schedule: Schedule, source: Any) -> bool:
    moved = source.chipper != source.old_chipper or (source.chipper >= 0 and source.first != source.old_first)
    return bool(moved and not source.begun and not is_edited(schedule, source))


@inlined
def restore(schedule: Schedule, random: Random, source: Any) -> None:
    """A source is as in the baseline again. So may be the changed stands that are in its place, and those in theirs."""
    for _ in range(below(random, 12)):
        if not _has_changed(schedule, source):
            source = schedule.sources[below(random, len(schedule.sources))]
    while not (source.begun or is_edited(schedule, source)):
        edit_source(schedule, source)
        source.chipper, source.count = source.old_chipper, source.old_count
        for place in range(source.count):
            schedule.loads[source.at + place] = schedule.loads[source.old_at + place]
        if source.old_count == 0 or uniform(random) < 0.2:
            return
        load = schedule.loads[source.at + below(random, source.count)]
        for _ in range(6):
            other = schedule.sources[other_supplier(schedule, random, load.site, load.week)]
            if _has_changed(schedule, other):
                source = other
                break


@inlined
def press_in(schedule: Schedule, random: Random, stand: Any) -> None:
    """A stand gets a chipper from some week on for as long as it needs, and the loads of those in its way."""
    weeks, machine = schedule.weeks.shape[1], schedule.fleet[below(random, len(schedule.fleet))]
    week, other = below(random, weeks), schedule.sources[_compatriot(schedule, random, stand.district, as_bool(True))]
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
            if _is_free(schedule, other) and (long or other.district == stand.district) and not other.required:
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
