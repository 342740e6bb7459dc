"""The tables of a plan, as typed values that each view formats in its own way."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from chipbench.problems._forest.tables import Table, columns_of
from chipbench.problems.planning.show.timetable import TRANSPORT, Stay, Step
from chipbench.problems.planning.show.year import ACCEPTED_RISK, WeekFigures, Year

WEEKS_IN_A_BLOCK = 13


def weeks(year: Year) -> Table:
    columns = columns_of(
        ("count", "Week"),
        ("date", "Monday"),
        ("list", "Districts"),
        ("count", "Stands"),
        ("amount", "Demand m³|Chipped m³|Bought m³|Stock m³|Policy m³|Chipping h|Stand moves h|District moves h"),
        ("amount", "Used h|Available h"),
        ("share", "Chance short"),
        ("amount", f"Stock for {ACCEPTED_RISK:.0%} m³"),
    )
    buys, policy = year.buys, year.policy_stock
    rows: list[Sequence[Any]] = [
        (
            *(week.number, week.monday, " → ".join(stay.visit.district for stay in week.stays)),
            sum(len(stay.visit.stands) for stay in week.stays),
            *(week.demand, week.chipped, week.bought if buys else None, week.stock, policy),
            *(week.hours("chip"), week.hours("next stand"), week.hours(*TRANSPORT), week.hours(), week.available),
            *(week.risk, week.safe_stock),
        )
        for week in year.weeks
    ]
    table = Table(columns, rows)
    return table.without(*table.empty_columns())


def visits(year: Year, most_stands: int) -> Table:
    def named(ids: list[str]) -> str:
        more = len(ids) - most_stands
        return ", ".join(ids[:most_stands]) + (f" and {more:,} more" if more > 0 else "") or "no chipping"

    columns = columns_of(
        ("count", "Week"), ("text", "District"), ("moment", "Start|End"), ("amount", "m³|Hours|km"), ("list", "Stands")
    )
    rows: list[Sequence[Any]] = [
        (
            *(stay.week, stay.visit.district, stay.work[0].start, stay.work[-1].end),
            *(stay.volume, stay.hours, stay.km or None, named(stay.visit.stands)),
        )
        for stay in year.stays
    ]
    return Table(columns, rows).without(*([] if any(stay.km for stay in year.stays) else ["km"]))


def steps(year: Year) -> Table:
    """The whole timetable. Its columns are always the same, for those who read it by program."""

    def when(moment: datetime) -> tuple[Any, ...]:
        return f"{moment:%A}", year.clock.start_date and moment.date(), moment.time()

    columns = columns_of(
        *(("count", "Week"), ("text", "Day"), ("date", "Date"), ("time", "Start")),
        *(("text", "End day"), ("date", "End date"), ("time", "End")),
        *(("text", "Activity|District|Stand"), ("amount", "Volume m³|Hours|km")),
    )
    rows: list[Sequence[Any]] = [
        (week.number, *when(start), *when(end), t.activity, t.district, t.stand, t.volume, t.hours, t.km)
        for week in year.weeks
        for t, _, start, end in week.steps
    ]
    return Table(columns, rows)


def work_list(year: Year) -> Table:
    """For the driver: the week comes first in each row, and a move between stands is in the row of its stand."""

    def rows_of(stay: Stay) -> Iterator[Sequence[Any]]:
        approach: Step | None = None
        for step in stay.work + stay.leaving:
            task = step.task
            if task.activity == "next stand":
                approach = step
                continue
            stand = year.stands.get(task.stand or "")
            job = {"drive": "drive to"}.get(task.activity, task.activity).capitalize()
            what = job, task.district, task.stand, stand and stand.species, task.volume, task.hours
            way = (approach.task.hours, approach.task.km) if approach else (None, task.km)
            yield stay.week, step.start, step.end, *what, *way
            approach = None

    columns = columns_of(
        *(("count", "Week"), ("moment", "Start|End"), ("text", "Job|District|Stand|Species")),
        ("amount", "m³|Hours|Move before, h|km"),
    )
    table = Table(columns, [row for stay in year.stays for row in rows_of(stay)])
    return table.without(*{"Species", "km"}.intersection(table.empty_columns()))


def by_week(table: Table) -> defaultdict[int, list[Sequence[Any]]]:
    """The rows without their first cell, which is the week."""
    groups = defaultdict(list)
    for week, *rest in table.rows:
        groups[week].append(rest)
    return defaultdict(list, groups)


def left_standing(year: Year) -> Table:
    columns = columns_of(("text", "District|Stand|Species"), ("amount", "Volume m³|m³ per hour"))
    rows: list[Sequence[Any]] = [(s.district, s.id, s.species, s.volume, s.rate) for s in year.left_standing]
    table = Table(columns, sorted(rows, key=lambda row: row[0]))
    return table.without(*{"Species"}.intersection(table.empty_columns()))


def districts(year: Year) -> Table:
    stands = Counter(stand.district for stand in year.instance.stands)
    chipped: defaultdict[str, float] = defaultdict(float)
    left = defaultdict(list)
    for stay in year.stays:
        chipped[stay.visit.district] += stay.volume
    for stand in year.left_standing:
        left[stand.district].append(stand.volume)
    columns = columns_of(("text", "District"), ("count", "Stands|Left standing"), ("amount", "Chipped m³|Left m³"))
    ids = [district.id for district in year.instance.districts]
    return Table(columns, [(id_, stands[id_], len(left[id_]), chipped[id_], sum(left[id_])) for id_ in ids])


def schedule(year: Year) -> Iterator[tuple[list[WeekFigures], dict[str, dict[int, Stay]]]]:
    """In blocks of a quarter: its weeks, and for each district visited in them its visits by week."""
    for first in range(0, len(year.weeks), WEEKS_IN_A_BLOCK):
        block = year.weeks[first : first + WEEKS_IN_A_BLOCK]
        rows: dict[str, dict[int, Stay]] = {}
        for stay in (stay for week in block for stay in week.stays):
            rows.setdefault(stay.visit.district, {}).setdefault(stay.week, stay)
        yield block, rows
