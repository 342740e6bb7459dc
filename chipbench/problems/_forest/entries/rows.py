"""A plan and the planner's entries, row by row. Weeks count from 1, and None is a blank cell."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from chipbench import InputError
from chipbench.problems._forest.real_world import Calendar
from chipbench.toolkit.documents import did_you_mean

Done = Literal["yes", "no", "partly", "finished"]
BOUGHT = "bought"
"""Stands in the place of a terminal, for a purchase."""
_MOST_FAULTS = 20


@dataclass(frozen=True)
class Forest:
    """What the sheets may name. A forest without chippers' names has one chipper and one store."""

    name: str
    calendar: Calendar
    weeks: int
    ids: Mapping[str, Sequence[str]]
    """By kind: stand, district, and for a network chipper, site, plant and source."""

    @property
    def network(self) -> bool:
        return "chipper" in self.ids

    def in_words(self, first: int, last: int) -> str:
        number = self.calendar.number
        return f"week {number(last)}" if first >= last else f"weeks {number(first)} to {number(last)}"


@dataclass(frozen=True, kw_only=True)
class Row:
    where: Callable[[str], str] = field(default=lambda key: "The plan", compare=False, repr=False)
    """The place of a field's cell, to begin a complaint."""


@dataclass(frozen=True, kw_only=True)
class Work(Row):
    """A stand's chips for one site in one week."""

    week: int
    order: float | None = None
    chipper: str = ""
    stand: str
    district: str | None = None
    site: str | None = None
    planned: float | None = None
    done: Done | None = None
    actual: float | None = None
    left: float | None = None

    @property
    def entered(self) -> bool:
        return not (self.done is None and self.actual is None and self.left is None)

    @property
    def outcome(self) -> Done:
        """What the row says of a week that is done."""
        return self.done or ("no" if self.actual == 0 else "partly" if self.left else "yes")


@dataclass(frozen=True, kw_only=True)
class Supply(Row):
    """A transfer or a purchase."""

    week: int
    source: str = BOUGHT
    plant: str = ""
    planned: float | None = None
    actual: float | None = None


@dataclass(frozen=True, kw_only=True)
class Count(Row):
    week: int
    site: str = ""
    planned: float | None = None
    energy: float | None = None
    volume: float | None = None


@dataclass(frozen=True, kw_only=True)
class Shift(Row):
    """A chipper's week."""

    week: int
    chipper: str = ""
    usual: float | None = None
    hours: float | None = None
    district: str | None = None


@dataclass(frozen=True, kw_only=True)
class Rule(Row):
    """A pin or a ban."""

    stand: str
    rule: Literal["pin", "forbid"]
    week: int | None = None
    last_week: int | None = None
    chipper: str | None = None


@dataclass(frozen=True)
class Entries:
    work: Sequence[Work] = ()
    supplies: Sequence[Supply] = ()
    counts: Sequence[Count] = ()
    shifts: Sequence[Shift] = ()
    rules: Sequence[Rule] = ()
    inventory: Any = field(default=None, compare=False, repr=False)
    """The problem's own account of the stands when the workbook was written, since a new import may drop some."""

    def facts(self) -> list[Work | Supply | Count | Shift]:
        """The rows that say what has happened."""
        return [
            *(row for row in self.work if row.entered),
            *(row for row in self.supplies if row.actual is not None),
            *(row for row in self.counts if row.energy is not None or row.volume is not None),
            *(row for row in self.shifts if row.district is not None),
        ]

    @property
    def last_week(self) -> int:
        return max((row.week for row in self.facts()), default=0)

    def up_to(self, done: int, forest: Forest) -> "Entries":
        """For so many weeks done. A chipper with no hours in one of them has not chipped what is left blank."""
        begins = f"the new plan begins in week {forest.calendar.number(done + 1)}"
        cure = "Give the week in which it really happened, clear the entry, or give a later --from-week."
        refuse(
            f"{row.where('week')}: has an entry for week {forest.calendar.number(row.week)}, but {begins}. {cure}"
            for row in self.facts()
            if row.week > done
        )
        idle = {(row.chipper, row.week) for row in self.shifts if row.hours == 0 and row.week <= done}
        work = [replace(r, done="no") if (r.chipper, r.week) in idle and not r.entered else r for r in self.work]
        return replace(self, work=work)

    def without(self, stands: Collection[str], since: int, done: int, forest: Forest) -> "Entries":
        """With these stands not chipped in the weeks after ``since`` that are done, as ``--not-chipped`` says."""
        planned = dict.fromkeys(row.stand for row in self.work if since < row.week <= done)
        when = forest.in_words(since + 1, done) if since < done else "a week that is done"
        refuse(
            f"--not-chipped: the plan has no stand {id_!r} in {when}. "
            + (did_you_mean(id_, planned) if planned else "Give a later --from-week.")
            for id_ in stands
            if id_ not in planned
        )
        work = [
            replace(row, done="no", actual=None, left=None) if row.stand in stands and since < row.week <= done else row
            for row in self.work
        ]
        return replace(self, work=work)


def refuse(faults: Iterable[str]) -> None:
    if found := list(dict.fromkeys(faults)):
        more = [f"And {len(found) - _MOST_FAULTS:,} more."] * (len(found) > _MOST_FAULTS)
        raise InputError("\n".join(found[:_MOST_FAULTS] + more))
