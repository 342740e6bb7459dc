"""Corrects a yearly plan's instance to what has really happened, so that the weeks that are done break no rule."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from chipbench.problems._forest.entries.rows import Entries, Forest, Rule, refuse
from chipbench.problems._forest.replanning import GRACE_WEEKS
from chipbench.problems.planning.replanning.count import corrections, with_counted_stock
from chipbench.problems.planning.replanning.split import Split
from chipbench.problems.planning.schema import Instance, Solution, Stand
from chipbench.toolkit.tables import some


def corrected(split: Split, entries: Entries, forest: Forest) -> tuple[Split, list[str]]:
    """``split.old`` is the plan as it was edited. Returns sentences on the corrections too."""
    notes: list[str] = []
    split = _with_volumes(split, entries, notes)
    hours = {row.week: row.hours for row in entries.shifts if row.hours is not None}
    split = _with_hours(split, hours)
    split = _with_stands(split, _pinned(split, entries.rules, forest))
    split = _with_the_past_allowed(split, forest, notes)
    counts = {row.week: row.volume for row in entries.counts if row.volume is not None}
    year = split.instance
    if (most := max(counts.values(), default=0.0)) > (
        year.storage_capacity or 0.0
    ) and year.storage_capacity is not None:
        notes.append(f"The store has held {most:,.0f} m³, so that is now its capacity.")
        year = year.model_copy(update={"storage_capacity": most})
    for week, stock in sorted(counts.items()):
        year = with_counted_stock(year, split.done[:week], stock)
    if any(
        found.rule in ("shortage", "safety_stock", "storage_capacity")
        for found in replace(split, instance=year).faults()
    ):
        stock = max(replace(split, instance=year).stock, 0.0)
        if year.storage_capacity is not None and stock > year.storage_capacity:
            notes.append(f"By the books the store holds {stock:,.0f} m³, so that is now its capacity.")
            year = year.model_copy(update={"storage_capacity": stock})
        year = with_counted_stock(year, split.done, stock)
    if year.weeks != split.instance.weeks or year.initial_inventory != split.instance.initial_inventory:
        notes.append(" ".join(corrections(split.instance, year, split.done)))
    return replace(split, instance=year), notes


def _with_stands(split: Split, changes: dict[str, dict[str, Any]]) -> Split:
    stands = [s.model_copy(update=changes[s.id]) if s.id in changes else s for s in split.instance.stands]
    return replace(split, instance=split.instance.model_copy(update={"stands": stands}))


def _with_hours(split: Split, hours: dict[int, float]) -> Split:
    weeks = [w.model_copy(update={"hours": hours.get(n, w.hours)}) for n, w in enumerate(split.instance.weeks, start=1)]
    return replace(split, instance=split.instance.model_copy(update={"weeks": weeks}))


def _with_volumes(split: Split, entries: Entries, notes: list[str]) -> Split:
    """Stands are chipped whole, so the part of one that is done becomes a stand of its own."""
    stands, parts, faults = {stand.id: stand for stand in split.instance.stands}, dict[str, str](), list[str]()
    for row in entries.work:
        if row.actual is None or row.outcome == "no" or (stand := stands.get(row.stand)) is None:
            continue
        stands[stand.id] = stand.model_copy(update={"volume": row.actual})
        if row.outcome == "partly" and row.left != 0:
            if (left := row.left or stand.volume - row.actual) <= 0:
                fact = f"is blank, but stand {stand.id!r} has already yielded its estimate"
                faults.append(f"{row.where('left')}: {fact}. Give the m³ that are left, or say finished.")
            name = next(id_ for n in range(1, len(stands) + 2) if (id_ := f"{stand.id[:180]} (part {n})") not in stands)
            parts[stand.id], stands[name] = name, stands[stand.id].model_copy(update={"id": name})
            stands[stand.id] = stand.model_copy(update={"volume": left})
            notes.append(f"Stand {stand.id!r} returns to the pool with {left:,.0f} m³. What was chipped is {name!r}.")
    refuse(faults)
    weeks = [
        week.model_copy(
            update={
                "visits": [v.model_copy(update={"stands": [parts.get(s, s) for s in v.stands]}) for v in week.visits]
            }
        )
        for week in split.old.weeks
    ]
    year: Instance = split.instance.model_copy(update={"stands": list(stands.values())})
    return Split(year, Solution(instance=year.name, weeks=weeks), split.from_week)


def _pinned(split: Split, rules: Sequence[Rule], forest: Forest) -> dict[str, dict[str, Any]]:
    """A stand has only a first and a due week, so a ban has to begin now."""
    stands = {stand.id: stand for stand in split.instance.stands if stand.id not in split.chipped}
    changes, faults = dict[str, dict[str, Any]](), list[str]()
    for row in sorted((row for row in rules if row.stand in stands), key=lambda row: row.rule == "pin"):
        stand, last = stands[row.stand], row.last_week or row.week
        earliest, due = stand.earliest_week or 1, stand.due_week
        if row.rule == "pin":
            earliest, due = max(earliest, row.week or 1), last or due or forest.weeks
        elif (row.week or 1) <= max(split.from_week, earliest):
            earliest, due = max(earliest, (last or forest.weeks) + 1), due if last else None
        else:
            cure = "Forbid it from now until some week, pin it to the weeks that it may have, or use a network."
            faults.append(f"{row.where('week')}: a yearly plan cannot close a stand for some later weeks. {cure}")
        if due is not None and due < earliest:
            fact = f"stand {stand.id!r} would be due before its first week"
            faults.append(f"{row.where('week')}: {fact}. Change this row, or the stand's own weeks.")
        changes[stand.id] = {"earliest_week": earliest if earliest > 1 else stand.earliest_week, "due_week": due}
        stands[stand.id] = stand.model_copy(update=changes[stand.id])
    refuse(faults)
    return changes


def _with_the_past_allowed(split: Split, forest: Forest, notes: list[str]) -> Split:
    stands, changes, hours = {s.id: s for s in split.instance.stands}, dict[str, dict[str, Any]](), dict[int, float]()
    overdue = []
    for found in split.past.violations:
        week, id_ = int(found.where.get("week", 0)), str(found.where.get("stand"))
        if found.rule == "hours":
            hours[week] = split.instance.weeks[week - 1].hours + (found.amount or 0.0)
        elif found.rule == "earliest_week" or (found.rule == "due_week" and id_ in split.chipped):
            changes.setdefault(id_, {})[found.rule] = week
        elif found.rule == "due_week":
            due = [None, *_long_enough(split, stands[id_])][: GRACE_WEEKS + 1][-1]
            changes[id_] = {"due_week": due}
            state = f"now due in week {forest.calendar.number(due)}" if due else "no longer due this year"
            overdue.append(f"stand {id_!r} is {state}")
    if hours:
        weeks = some(str(forest.calendar.number(week)) for week in hours)
        notes.append(f"The work took more than the hours of week {weeks}, which are raised to fit.")
    notes += [f"Overdue: {some(overdue, 12)}."] * bool(overdue)
    return _with_hours(_with_stands(split, changes), hours)


def _long_enough(split: Split, stand: Stand) -> Iterator[int]:
    for number, week in enumerate(split.instance.weeks, start=1):
        if number >= split.from_week and week.hours >= stand.volume / stand.rate:
            yield number
