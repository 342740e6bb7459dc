"""How a new plan differs from an old one, stand by stand."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from chipbench.problems.network.replanning.split import Split
from chipbench.problems.network.schema import Solution


class Start(NamedTuple):
    week: int
    chipper: str
    sites: list[str]


@dataclass(frozen=True)
class StandChange:
    """Its fields are the keys of its JSON form. A week is the one in which the stand is begun."""

    stand: str
    old_week: int | None
    new_week: int | None
    old_chipper: str | None
    new_chipper: str | None
    old_sites: list[str]
    new_sites: list[str]
    kind: str


KINDS = {
    "late": "not chipped in time and planned anew",
    "week": "in another week",
    "chipper": "by another chipper",
    "added": "new to the plan",
    "dropped": "no longer in it",
    "sites": "hauled elsewhere",
}


def starts(split: Split) -> dict[str, Start]:
    """Of the stands in the weeks that are left."""
    found: dict[str, Start] = {}
    for chipper, steps in split.plan.chippers.items():
        for step in (step for step in steps if step.stand and step.week > split.done):
            sites = found.setdefault(step.stand or "", Start(step.week, chipper, [])).sites
            sites += [site for site, m3 in (step.to or {}).items() if m3 > 0.5 and site not in sites]
    return found


def moved(old: Solution, new: Solution, weeks: int) -> set[str]:
    """The stands that are begun in the first ``weeks`` of either plan, but not then or not by that chipper in both."""
    was, now = (
        {
            step.stand: (id_, step.week)
            for id_, steps in plan.chippers.items()
            for step in steps[::-1]
            if step.week <= weeks
        }
        for plan in (old, new)
    )
    return {id_ for id_ in was | now if id_ and was.get(id_) != now.get(id_)}


def stand_changes(old: Split, new: Split, missed: Mapping[str, Start]) -> list[StandChange]:
    """By the earlier of their weeks ahead. ``missed`` should have been chipped in the weeks that are done."""
    before, after = {**missed, **starts(old)}, starts(new)
    changes = []
    for id_ in before | after:
        was, now = before.get(id_), after.get(id_)
        if kind := _kind(was, now, old.done):
            change = StandChange(
                stand=id_,
                old_week=was and was.week,
                new_week=now and now.week,
                old_chipper=was and was.chipper,
                new_chipper=now and now.chipper,
                old_sites=was.sites if was else [],
                new_sites=now.sites if now else [],
                kind=kind,
            )
            ahead = (each.week for each in (was, now) if each and each.week > old.done)
            changes.append((min(ahead, default=0), change))
    return [change for _, change in sorted(changes, key=lambda pair: pair[0])]


def _kind(was: Start | None, now: Start | None, done: int) -> str | None:
    if was is None or now is None:
        return "added" if was is None else "dropped"
    if was.week != now.week:
        return "late" if was.week <= done else "week"
    return "chipper" if was.chipper != now.chipper else "sites" if set(was.sites) != set(now.sites) else None


def in_a_sentence(changes: Iterable[StandChange], planned: int) -> str:
    kinds = [change.kind for change in changes]
    counts = ", ".join(f"{kinds.count(kind):,} {words}" for kind, words in KINDS.items() if kind in kinds)
    return f"The old plan had {planned:,} stand(s) to come. Now: {counts}." if kinds else "No stand changes."
