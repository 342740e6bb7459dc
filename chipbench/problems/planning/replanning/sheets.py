"""A yearly plan as the rows of the entry sheets, and the workbook read back."""

import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from pydantic import BaseModel

from chipbench.problems._forest.entries.reading import read_entries
from chipbench.problems._forest.entries.rows import Count, Entries, Forest, Shift, Supply, Work, refuse
from chipbench.problems._forest.entries.stamp import read_stamp
from chipbench.problems._forest.entries.writing import write_entries
from chipbench.problems._forest.real_world import Calendar
from chipbench.problems._forest.workbook import Part
from chipbench.problems.planning.schema import Instance, Solution, Stand, Visit, WeekPlan
from chipbench.problems.planning.stock import closing_stocks
from chipbench.toolkit.documents import InputWarning, validate
from chipbench.toolkit.workbooks import read_grids


class Inventory(BaseModel):
    """The stands as they were when a workbook was written."""

    stands: list[Stand] = []


def forest_of(instance: Instance) -> Forest:
    ids = {"stand": [each.id for each in instance.stands], "district": [each.id for each in instance.districts]}
    return Forest(instance.name, instance.calendar or Calendar(), len(instance.weeks), ids)


def entry_sheets(instance: Instance, plan: Solution) -> Part:
    inventory = Inventory(stands=[stand.model_copy(update={"details": None}) for stand in instance.stands])
    return partial(write_entries, forest_of(instance), plan, entries_of(instance, plan), inventory)


def entries_of(instance: Instance, plan: Solution) -> Entries:
    volumes, weeks = {stand.id: stand.volume for stand in instance.stands}, list(enumerate(plan.weeks, start=1))
    return Entries(
        work=[
            Work(week=number, order=order, stand=id_, district=district, planned=volumes.get(id_))
            for number, week in weeks
            for order, (district, id_) in enumerate(((v.district, s) for v in week.visits for s in v.stands), start=1)
        ],
        supplies=[Supply(week=number, planned=week.purchase) for number, week in weeks[: len(instance.weeks)]],
        counts=[Count(week=n, planned=stock) for n, stock in enumerate(closing_stocks(instance, plan.weeks), start=1)],
        shifts=[Shift(week=number, usual=week.hours) for number, week in enumerate(instance.weeks, start=1)],
    )


def read_workbook(path: Path, instance: Instance) -> tuple[Solution, Entries]:
    """The plan that it was written for, and its rows as they are now. They may name what a new import has removed."""
    grids, forest = read_grids(path), forest_of(instance)
    written, stands = read_stamp(path, grids, forest, "planning")
    plan, inventory = validate(Solution, written, str(path)), validate(Inventory, stands, str(path))
    ids = [*forest.ids["stand"], *(s.id for s in inventory.stands), *(r.stand for r in entries_of(instance, plan).work)]
    entries = read_entries(path, grids, replace(forest, ids={**forest.ids, "stand": list(dict.fromkeys(ids))}))
    return plan, replace(entries, inventory=inventory)


def former_stands(instance: Instance, entries: Entries, done: int) -> list[Stand]:
    """Those that were chipped and that a new import has lost, if it still has their districts."""
    chipped = {row.stand for row in entries.work if row.week <= done and row.outcome != "no"}
    lost, districts = chipped - {stand.id for stand in instance.stands}, {each.id for each in instance.districts}
    stands = (entries.inventory or Inventory()).stands
    free = {"earliest_week": None, "due_week": None}
    return [stand.model_copy(update=free) for stand in stands if stand.id in lost and stand.district in districts]


def read_plan(path: Path, instance: Instance) -> Solution:
    """The plan as it has been edited, without the stands that were not chipped."""
    written, entries = read_workbook(path, instance)
    figures = (
        [row.actual for row in entries.work] + [r.volume for r in entries.counts] + [r.hours for r in entries.shifts]
    )
    if entries.rules or any(figure is not None for figure in figures):
        note = "its actual m³, counts, hours and pins change the instance, so only replan takes them into account."
        warnings.warn(f"{path}: {note}", InputWarning, stacklevel=2)
    return edited(instance, written, entries.up_to(entries.last_week, forest_of(instance)), entries.last_week)


def edited(instance: Instance, written: Solution, entries: Entries, done: int) -> Solution:
    """A week with the same stands in the same order keeps its visits. What is chipped leaves the weeks to come."""
    before, now = _by_week(entries_of(instance, written).work), _by_week(_chipped(entries.work, done))
    districts = {id_: visit.district for week in written.weeks for visit in week.visits for id_ in visit.stands}
    districts |= {stand.id: stand.district for stand in instance.stands}
    bought: dict[int, float] = defaultdict(float)
    for row in entries.supplies:
        bought[row.week] += (row.planned or 0.0) if row.actual is None else row.actual
    weeks: list[WeekPlan] = []
    for number in range(1, max([len(written.weeks), *now]) + 1):
        visits = written.weeks[number - 1].visits if number <= len(written.weeks) else []
        if now[number] != before[number] or number > len(written.weeks):
            parked = weeks[-1].visits[-1:] if weeks else visits[:1]
            visits = _visits(now[number], districts) or [Visit(district=visit.district) for visit in parked]
            if number == 1 and (start := instance.chipper.start_district):
                visits = _from(start, visits)
        weeks.append(WeekPlan(visits=visits, purchase=bought[number]))
    if 0 < done < len(weeks) and (here := _whereabouts(entries, done, weeks[done - 1])):
        weeks[done] = weeks[done].model_copy(update={"visits": _from(here, weeks[done].visits)})
    return written.model_copy(update={"weeks": weeks})


def _chipped(rows: Sequence[Work], done: int) -> list[Work]:
    past: dict[str, Work] = {}
    cure = "A yearly plan chips a stand once: mark one row no, or delete it."
    refuse(
        f"{row.where('stand')}: stand {row.stand!r} is also chipped in another row. {cure}"
        for row in rows
        if row.week <= done and row.outcome != "no" and past.setdefault(row.stand, row) is not row
    )
    return [*past.values(), *(row for row in rows if row.week > done and row.stand not in past)]


def _by_week(rows: Sequence[Work]) -> dict[int, list[str]]:
    stands = defaultdict(list)
    for row in sorted(rows, key=lambda row: (row.order is None, row.order or 0)):
        stands[row.week].append(row.stand)
    return stands


def _visits(stands: Sequence[str], districts: Mapping[str, str]) -> list[Visit]:
    by_district = defaultdict(list)
    for id_ in stands:
        by_district[districts[id_]].append(id_)
    return [Visit(district=district, stands=ids) for district, ids in by_district.items()]


def _from(district: str, visits: Sequence[Visit]) -> list[Visit]:
    """The week begins in this district."""
    first = [visit for visit in visits if visit.district == district] or [Visit(district=district)]
    return first + [visit for visit in visits if visit.district != district]


def _whereabouts(entries: Entries, done: int, last: WeekPlan) -> str | None:
    """Where the chipper is said to be, or else where it stopped if it fell behind. None means as planned."""
    said = [row.district for row in entries.shifts if row.week == done and row.district]
    rows = sorted((row for row in entries.work if row.week == done), key=lambda row: row.order or 0)
    behind = rows and rows[-1].outcome in ("no", "partly") and last.visits
    return said[-1] if said else last.visits[-1].district if behind else None
