"""A network's plan as the rows of the entry sheets, and the workbook read back."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import Path

from chipbench.problems._forest.entries.reading import read_entries
from chipbench.problems._forest.entries.rows import BOUGHT, Count, Entries, Forest, Rule, Shift, Supply, Work
from chipbench.problems._forest.entries.stamp import read_stamp
from chipbench.problems._forest.entries.writing import write_entries
from chipbench.problems._forest.workbook import Part
from chipbench.problems.network.replanning.books import by_week, weeks_done
from chipbench.problems.network.replanning.inventory import Inventory, inventory_of
from chipbench.problems.network.replanning.settling import bought, forest_of, settle
from chipbench.problems.network.replanning.split import Split
from chipbench.problems.network.schema import Instance, Record, Solution
from chipbench.toolkit.documents import InputWarning, validate
from chipbench.toolkit.workbooks import read_grids


def entry_sheets(instance: Instance, plan: Solution) -> Part:
    return partial(write_entries, forest_of(instance), plan, entries_of(instance, plan), inventory_of(instance, plan))


def read_workbook(path: Path, instance: Instance) -> tuple[Solution, Entries]:
    """The plan that it was written for, and its rows as they are now."""
    grids, forest = read_grids(path), forest_of(instance)
    written, stands = read_stamp(path, grids, forest, "network")
    plan, inventory = validate(Solution, written, str(path)), validate(Inventory, stands, str(path))
    return plan, replace(read_entries(path, grids, _with_ids_of(plan, inventory, forest)), inventory=inventory)


def read_plan(path: Path, instance: Instance) -> Solution:
    """The plan as it has been edited, with a record of what is entered."""
    written, entries = read_workbook(path, instance)
    if written.instance != instance.name:
        return written  # the caller refuses it
    plan, notes = settle(instance, written, entries, max(entries.last_week, weeks_done(written)))
    for note in notes:
        warnings.warn(f"{path}: {note}", InputWarning, stacklevel=2)
    return plan.model_copy(update={"record": None}) if plan.record == Record(weeks=0) else plan


def entries_of(instance: Instance, plan: Solution) -> Entries:
    """What the record holds is entered already."""
    record = (split := Split(instance, plan)).record
    weeks, done = range(1, instance.weeks + 1), split.done
    counted = {(each.site, each.week): each.amount for each in record.counts}
    hours = {(each.chipper, each.week): each.hours for each in record.hours}
    usual = {chipper.id: by_week(chipper.hours, instance.weeks) for chipper in instance.chippers}
    at = {(id_, done): district for id_, district in split.positions.items() if id_ in split.past.chippers}
    supplies = [Supply(week=t.week, source=t.terminal, plant=t.plant, planned=t.amount) for t in plan.transfers]
    supplies += [Supply(week=p.week, source=bought(instance), plant=p.plant, planned=p.amount) for p in plan.purchases]
    return Entries(
        work=sorted(_work(split, record), key=lambda row: row.week),
        supplies=[
            replace(row, actual=row.planned) if row.week <= done else row
            for row in sorted(supplies, key=lambda row: row.week)
        ],
        counts=[
            Count(week=week, site=id_, planned=stocks[week], energy=counted.get((id_, week)))
            for week in weeks
            for id_, stocks in split.stocks.items()
        ],
        shifts=[
            Shift(week=w, chipper=id_, usual=usual[id_][w - 1], hours=hours.get((id_, w)), district=at.get((id_, w)))
            for w in weeks
            for id_ in usual
        ],
        rules=[
            Rule(
                stand=pin.stand,
                rule="forbid" if pin.forbid else "pin",
                week=pin.first_week,
                last_week=None if pin.last_week == pin.first_week else pin.last_week,
                chipper=pin.chipper,
            )
            for pin in record.pins
        ],
    )


def _work(split: Split, record: Record) -> Iterator[Work]:
    districts = {stand.id: stand.district for stand in split.year.stands}
    rows = []
    for chipper, steps in split.plan.chippers.items():
        for week, of_week in groupby((step for step in steps if step.stand), lambda step: step.week):
            for order, step in enumerate(of_week, start=1):
                id_ = step.stand or ""
                row = Work(week=week, order=order, chipper=chipper, stand=id_, district=districts.get(id_), planned=0.0)
                rows += [replace(row, site=site, planned=m3) for site, m3 in (step.to or {}).items()] or [row]
    last = {row.stand: row for row in sorted(rows, key=lambda row: row.week) if row.week <= split.done}
    for row in rows:
        if row.week > split.done:
            yield row
        elif row is not last[row.stand]:
            yield replace(row, done="yes", actual=row.planned)
        elif (stand := split.standing.get(row.stand)) is None:
            yield replace(row, done="finished", actual=row.planned)
        else:
            yield replace(
                row, done="partly", actual=row.planned, left=stand.volume if stand.id in record.volumes else None
            )


def _with_ids_of(plan: Solution, inventory: Inventory, forest: Forest) -> Forest:
    """A new import may have removed what the rows name, and that is no fault of theirs."""
    steps = [step for steps in plan.chippers.values() for step in steps]
    pins = plan.record.pins if plan.record else []
    sites = [*(site for step in steps for site in step.to or ()), *(each.terminal for each in plan.transfers)]
    plants = [each.plant for each in plan.transfers] + [each.plant for each in plan.purchases]
    named = {
        "stand": [
            *(step.stand for step in steps if step.stand),
            *(pin.stand for pin in pins),
            *(s.id for s in inventory.stands),
        ],
        "chipper": list(plan.chippers),
        "site": sites + plants,
        "plant": plants,
        "source": [BOUGHT, *(each.terminal for each in plan.transfers)],
    }
    return replace(forest, ids={k: list(dict.fromkeys([*ids, *named.get(k, ())])) for k, ids in forest.ids.items()})
