"""Pins, due weeks and safety stocks, where what has happened has put them out of reach."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import accumulate

from chipbench.problems._forest.entries.rows import Rule, refuse
from chipbench.problems._forest.replanning import GRACE_WEEKS
from chipbench.problems.network.checker import TOLERANCE
from chipbench.problems.network.replanning.books import by_week, chipped, pinned
from chipbench.problems.network.replanning.split import Split
from chipbench.problems.network.schema import Pin, Stand, Stock
from chipbench.toolkit.tables import some

_RECOVERY_WEEKS = 3


def pins_of(split: Split, rules: Sequence[Rule], pinned_before: Collection[str]) -> tuple[list[Pin], list[str]]:
    """Those that still matter, and notes. A pin lasts as long as its stand takes, and a missed one is put off."""
    stands, pins, notes, faults = dict(split.standing), list[Pin](), list[str](), list[str]()
    for row in sorted(rules, key=lambda row: (row.rule == "pin", bool(row.week or row.last_week))):
        weeks = {"first_week": row.week, "last_week": row.last_week or row.week}
        pin = Pin(stand=row.stand, forbid=row.rule == "forbid", chipper=row.chipper, **weeks)
        over = (due := pin.last_week or split.instance.weeks) <= split.done
        if row.stand not in stands and not (pin.forbid or over or row.stand in pinned_before):
            notes.append(f"The pin of stand {row.stand!r} is dropped, since nothing is left of that stand.")
        if row.stand not in stands or pin in pins or (over and (pin.forbid or not split.left)):
            continue
        if not pin.forbid:
            most = _workable(split, stand := pinned(stands[row.stand], [pin], split.year))
            enough = _in_time(split, stand, most)
            if not enough or (min(most) > due and not over):
                fact = f"stand {stand.id!r} cannot be chipped as it is pinned: it is closed, too early or forbidden"
                faults.append(f"{row.where('week')}: {fact}, or the hours are too few. Change or delete the pin.")
            elif enough[0] > due:
                last, why = (enough[:GRACE_WEEKS][-1], "was missed") if over else (enough[0], "takes longer")
                notes.append(
                    f"The pinned stand {stand.id!r} {why}, so it has until week {split.calendar.number(last)}."
                )
                pin = pin.model_copy(update={"last_week": last})
        pins.append(pin)
        stands[row.stand] = pinned(stands[row.stand], [pin], split.year)
    refuse(faults)
    return pins, notes


def put_off(split: Split) -> tuple[Split, list[str]]:
    """Gives a new due week to each stand that is overdue, or has too few working hours left before it is due."""
    later = {}
    for stand in (stand for stand in split.standing.values() if stand.due_week is not None):
        most = _workable(split, stand)
        in_time = [m3 for week, m3 in most.items() if week <= (stand.due_week or 0)]
        if not in_time or sum(in_time) < stand.volume - TOLERANCE:
            later[stand.id] = [split.instance.weeks + 1, *_in_time(split, stand, most)[:GRACE_WEEKS]][-1]
    due_weeks = {id_: week for id_, week in (split.record.due_weeks | later).items() if id_ in split.standing}
    return split.with_record(due_weeks=due_weeks), _new_dues(split, later, "Overdue, or out of time")


def eased(split: Split) -> Iterator[Split]:
    """While no plan is found, one on top of another: low stocks recover, due weeks wait, safety stocks are used."""
    record, weeks = split.record, split.instance.weeks
    soon = range(split.done + 1, min(split.done + GRACE_WEEKS, weeks) + 1)
    if not (split.done or record.hours):
        return
    floors = [(site.id, week, by_week(site.safety_stock, weeks)[week - 1]) for site in split.sites for week in soon]
    rising = [
        Stock(week=week, site=id_, amount=stock + (floor - stock) * (week - soon[0]) / _RECOVERY_WEEKS)
        for id_, week, floor in floors
        if (stock := split.stocks[id_][split.done]) < floor - TOLERANCE and week < soon[0] + _RECOVERY_WEEKS
    ]
    own = {stand.id for stand in split.instance.stands if stand.due_week is not None}
    own -= {pin.stand for pin in record.pins if pin.last_week and not pin.forbid}
    due = {id_: stand.due_week or 0 for id_, stand in split.standing.items() if id_ in own}
    later = {id_: week + GRACE_WEEKS for id_, week in due.items() if week in soon}
    empty = [Stock(week=week, site=id_, amount=0.0) for id_, week, floor in floors if floor > 0]
    if rising:
        yield (split := split.with_record(safety_stocks=record.safety_stocks + rising))
    if later:
        yield (split := split.with_record(due_weeks=record.due_weeks | later))
    if empty:
        yield split.with_record(safety_stocks=record.safety_stocks + empty)


def tightened(before: Split, after: Split) -> tuple[Split, list[str]]:
    """``after`` has a plan for what ``eased`` made of ``before``. Only the concessions that it needs are kept."""
    weeks, whole = before.instance.weeks, chipped(after.plan, before.instance.weeks)
    ends = {step.stand: step.week for steps in after.plan.chippers.values() for step in steps}
    volumes = {stand.id: stand.volume for stand in before.year.stands}
    later = {}
    for id_, stand in before.standing.items():
        end = ends[id_] if id_ in ends and whole[id_] >= volumes[id_] - TOLERANCE else weeks + 1
        if stand.due_week is not None and end > stand.due_week:
            later[id_] = end
    floors = [
        Stock(week=week, site=site.id, amount=max(stock, 0.0))
        for site in before.sites
        for week, floor in enumerate(by_week(site.safety_stock, weeks), start=1)
        if week > before.done and (stock := after.stocks[site.id][week]) < floor - TOLERANCE / 2
    ]
    notes = _new_dues(before, later, "No plan was found that keeps every due week")
    if floors:
        until = before.calendar.number(max(floor.week for floor in floors))
        names = some(repr(floor.site) for floor in floors)
        notes.append(f"No plan was found that keeps the safety stock of {names}, so it is lowered until week {until}.")
    record = before.record
    return after.with_record(due_weeks=record.due_weeks | later, safety_stocks=record.safety_stocks + floors), notes


def _workable(split: Split, stand: Stand) -> dict[int, float]:
    """The weeks left in which it is open and a chipper may work on it, with the most m³ that one can chip in each."""
    year = split.year
    district = next(each for each in year.districts if each.id == stand.district)
    closed, most = {*(stand.closed_weeks or ()), *(district.closed_weeks or ())}, [0.0] * year.weeks
    for chipper in (each for each in year.chippers if stand.chippers is None or each.id in stand.chippers):
        hours = zip(most, by_week(chipper.hours, year.weeks), by_week(chipper.overtime_hours, year.weeks), strict=True)
        most = [max(m3, (usual + over) * chipper.rate_factor * stand.rate) for m3, usual, over in hours]
    weeks = range(max(split.done + 1, stand.earliest_week or 1), year.weeks + 1)
    return {week: most[week - 1] for week in weeks if most[week - 1] > 0 and week not in closed}


def _in_time(split: Split, stand: Stand, most: Mapping[int, float]) -> list[int]:
    """The weeks by which a chipper can have set up at it and finished it."""
    setup = max((chipper.setup_hours * chipper.rate_factor for chipper in split.year.chippers), default=0.0)
    totals = zip(most, accumulate(most.values()), strict=True)
    return [week for week, m3 in totals if m3 >= stand.volume + setup * stand.rate - TOLERANCE]


def _new_dues(split: Split, later: Mapping[str, int], why: str) -> list[str]:
    number, weeks = split.calendar.number, split.instance.weeks
    said = [
        f"stand {id_!r} is " + (f"now due in week {number(week)}" if week <= weeks else "no longer due this year")
        for id_, week in later.items()
    ]
    return [f"{why}: {some(said, 12)}."] if said else []
