"""Changes to who chips the stands, and when."""

from typing import Any

from chipbench_plugins._shared.kernels import Random, as_bool, as_int, below, inlined, uniform
from chipbench_plugins.decomp.network.schedule.edits import edit_source, edit_week, is_edited, other_supplier
from chipbench_plugins.decomp.network.schedule.groups import (
    WEEK,
    compatriot,
    gather,
    is_free,
    neighbour,
)
from chipbench_plugins.decomp.network.schedule.params import MoveParams
from chipbench_plugins.decomp.network.schedule.tables import Schedule
from chipbench_plugins.decomp.network.schedule.weeks import move_stop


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
        index = compatriot(schedule, random, stand.district, as_bool(True))
        other = schedule.sources[neighbour(schedule, random, stand, load) if uniform(random) < 0.5 else index]
        if other.chipper >= 0:
            chipper, shift = other.chipper, other.first - stand.first
    _relocate(schedule, as_int(0), gather(schedule, random, stand.index, below(random, WEEK + 1)), chipper, shift)


@inlined
def swap_places(schedule: Schedule, params: MoveParams, random: Random, stand: Any, load: Any) -> None:
    """Two groups of stands, or some weeks of two chippers."""
    other = schedule.sources[neighbour(schedule, random, stand, load)]
    if not is_free(schedule, other) or (other.chipper == stand.chipper and other.first == stand.first):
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
    group = below(random, WEEK + 1)
    middle = gather(schedule, random, stand.index, group)
    gather(schedule, random, other.index, group if uniform(random) < 0.7 else below(random, WEEK + 1))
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
def _relocate(schedule: Schedule, first: int, end: int, chipper: int, shift: int) -> None:
    for place in range(first, end):
        stand = schedule.sources[schedule.saved_sources[place].index]
        stand.chipper = chipper
        for at in range(stand.at, stand.at + stand.count):
            schedule.loads[at].week += shift
            if not 0 <= schedule.loads[at].week < schedule.weeks.shape[1]:
                schedule.state[0].void = True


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
