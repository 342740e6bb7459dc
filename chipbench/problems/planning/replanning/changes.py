"""How a new plan differs from an old one."""

from dataclasses import dataclass
from itertools import zip_longest

from chipbench.problems.planning.schema import Solution, WeekPlan


@dataclass(frozen=True)
class WeekChange:
    """Its fields are the keys of its JSON form. ``added`` and ``removed`` are stands."""

    week: int
    old_districts: list[str]
    new_districts: list[str]
    added: list[str]
    removed: list[str]
    old_purchase: float
    new_purchase: float


def week_changes(old: Solution, new: Solution) -> list[WeekChange]:
    """The weeks that differ in their districts, their stands or their purchase."""
    changes = []
    for number, (was, now) in enumerate(zip_longest(old.weeks, new.weeks, fillvalue=WeekPlan(visits=[])), start=1):
        before, after = _stands(was), _stands(now)
        routes = [visit.district for visit in was.visits], [visit.district for visit in now.visits]
        added, removed = [id_ for id_ in after if id_ not in before], [id_ for id_ in before if id_ not in after]
        if added or removed or routes[0] != routes[1] or abs(was.purchase - now.purchase) > 1e-6:
            changes.append(WeekChange(number, *routes, added, removed, was.purchase, now.purchase))
    return changes


def in_a_sentence(changes: list[WeekChange]) -> str:
    if not changes:
        return "Nothing changes against the old plan."
    added, removed = {id_ for c in changes for id_ in c.added}, {id_ for c in changes for id_ in c.removed}
    return (
        f"Against the old plan, {len(changes)} week(s) change. Stands: {len(added & removed):,} in another week, "
        f"{len(added - removed):,} new to the plan, {len(removed - added):,} no longer in it."
    )


def _stands(week: WeekPlan) -> dict[str, None]:
    return dict.fromkeys(id_ for visit in week.visits for id_ in visit.stands)
