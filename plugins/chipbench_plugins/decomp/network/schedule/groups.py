"""Draws the stands and places that a change is about."""

from typing import Any

from chipbench_plugins._shared.kernels import Random, below, inlined, subroutine, uniform
from chipbench_plugins.decomp.network.schedule.edits import edit_source, is_edited, near, other_supplier
from chipbench_plugins.decomp.network.schedule.tables import Schedule
from chipbench_plugins.decomp.network.schedule.weeks import origin, working_week

ALONE, FEW, SAME_SITE, STOP, STAY, WEEK = range(6)
"""The groups of stands that change together."""


@inlined
def is_free(schedule: Schedule, source: Any) -> bool:
    """Whether it is a chipped stand that may yet go elsewhere."""
    return source.chipper >= 0 and not source.begun and not is_edited(schedule, source)


@subroutine
def gather(schedule: Schedule, random: Random, index: int, group: int) -> int:
    """Edit a stand and the rest of its group. Returns the number of edited sources."""
    stand = schedule.sources[index]
    edit_source(schedule, stand)
    site, end = schedule.loads[stand.at].site, min(stand.first + 1 + (group == STAY), schedule.weeks.shape[1])
    for week in range(stand.first, end if group != ALONE else 0):
        index = schedule.heads[stand.chipper, week]
        while index >= 0:
            other = schedule.sources[index]
            index = other.next
            if (other.district == stand.district or group == WEEK) and is_free(schedule, other):
                if group == FEW and uniform(random) > 0.25:
                    continue
                if group != SAME_SITE or schedule.loads[other.at].site == site:
                    edit_source(schedule, other)
    return int(schedule.state[0].sources)


@inlined
def neighbour(schedule: Schedule, random: Random, stand: Any, load: Any) -> int:
    """Probably a stand that supplies the same site or a near one, at about the same time."""
    site = load.site if uniform(random) < 0.5 else near(random, schedule.near_sites, stand.district)
    return other_supplier(schedule, random, site, load.week)


@inlined
def compatriot(schedule: Schedule, random: Random, district: int, chipped: bool) -> int:
    """Any stand of the district, or any that is chipped."""
    stands = schedule.districts[district]
    count = (stands.standing if chipped else stands.end) - stands.first
    return int(schedule.order[stands.first + below(random, count)]) if count else 0


@inlined
def other_district(schedule: Schedule, random: Random, this: Any, district: int, site: int) -> int:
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
