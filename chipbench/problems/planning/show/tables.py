"""The tables of a plan, as typed values that each view formats in its own way."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from chipbench.problems._forest.orders.timetable import grouped
from chipbench.problems._forest.tables import Table, columns_of
from chipbench.problems.planning.oversize import oversize_stands
from chipbench.problems.planning.show.orders import STORE
from chipbench.problems.planning.show.timetable import TRANSPORT
from chipbench.problems.planning.show.year import ACCEPTED_RISK, Year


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
            *(
                year.clock.calendar.number(week.number),
                week.monday,
                " → ".join(stay.visit.district for stay in week.stays),
            ),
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
            *(year.clock.calendar.number(stay.week), stay.visit.district, stay.work[0].start, stay.work[-1].end),
            *(stay.volume, stay.hours, stay.km or None, named(stay.visit.stands)),
        )
        for stay in year.stays
    ]
    return Table(columns, rows).without(*([] if any(stay.km for stay in year.stays) else ["km"]))


def steps(year: Year) -> Table:
    """The whole timetable. Its columns are always the same, for those who read it by program."""

    calendar, hauled = (
        year.clock.calendar,
        grouped(year.orders.shifts, lambda shift: (shift.task.week, shift.task.stand)),
    )

    def when(moment: datetime) -> tuple[Any, ...]:
        return f"{moment:%A}", calendar.start_date and moment.date(), moment.time()

    columns = columns_of(
        *(("count", "Week"), ("text", "Day"), ("date", "Date"), ("time", "Start")),
        *(("text", "End day"), ("date", "End date"), ("time", "End")),
        *(("text", "Activity|District|Stand"), ("amount", "Volume m³|Hours|km"), ("text", "To"), ("count", "Loads")),
    )
    rows: list[Sequence[Any]] = []
    for week in year.weeks:
        for task, _, start, end in week.steps:
            loads = sum(shift.loads or 0 for shift in hauled.get((week.number, task.stand), ())) if task.volume else 0
            what = task.activity, task.district, task.stand, task.volume, task.hours, task.km
            haul = (STORE, loads) if loads else (None, None)
            rows.append((calendar.number(week.number), *when(start), *when(end), *what, *haul))
    return Table(columns, rows)


def left_standing(year: Year) -> Table:
    columns = columns_of(("text", "District|Stand|Species"), ("amount", "Volume m³|m³ per hour"), ("text", "Why"))
    why = {stand.id: "fits in no week; split it" for stand in oversize_stands(year.instance)}
    rows: list[Sequence[Any]] = [
        (s.district, s.id, s.species, s.volume, s.rate, why.get(s.id)) for s in year.left_standing
    ]
    table = Table(columns, sorted(rows, key=lambda row: row[0]))
    return table.without(*{"Species", "Why"}.intersection(table.empty_columns()))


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
