"""From the rows of the entry sheets to a plan whose past is what happened, with its record."""

from collections import defaultdict
from collections.abc import Sequence

from chipbench.problems._forest.entries.rows import BOUGHT, Count, Entries, Forest, Supply, Work
from chipbench.problems._forest.entries.telling import of_blanks, of_former
from chipbench.problems._forest.real_world import Calendar
from chipbench.problems.network.checker import TOLERANCE, Audit, mwh_per_tonne
from chipbench.problems.network.replanning.books import amended, by_week, chipped, weeks_done, with_former
from chipbench.problems.network.replanning.deadlines import pins_of, put_off
from chipbench.problems.network.replanning.inventory import doubts, former_stands
from chipbench.problems.network.replanning.split import Split
from chipbench.problems.network.replanning.steps import Router, work_steps
from chipbench.problems.network.replanning.yields import yields
from chipbench.problems.network.schema import Hours, Instance, Purchase, Record, Solution, Step, Stock, Transfer
from chipbench.toolkit.tables import some

_PLANT_MOISTURE = 40.0


def forest_of(instance: Instance) -> Forest:
    groups = {
        "stand": "stands",
        "district": "districts",
        "chipper": "chippers",
        "plant": "plants",
        "source": "terminals",
    }
    ids = {kind: [each.id for each in getattr(instance, key)] for kind, key in groups.items()}
    ids |= {"site": ids["plant"] + ids["source"], "source": [*ids["source"], bought(instance)]}
    return Forest(instance.name, instance.calendar or Calendar(), instance.weeks, ids)


def bought(instance: Instance) -> str:
    """The source of a purchase, which no terminal is called."""
    word, taken = BOUGHT, {terminal.id.casefold() for terminal in instance.terminals}
    while word in taken:
        word += " in"
    return word


def settle(instance: Instance, written: Solution, entries: Entries, done: int) -> tuple[Solution, list[str]]:
    """The plan after so many weeks, and notes on what had to be assumed. Its future need not work any more."""
    forest, before = forest_of(instance), written.record or Record(weeks=0)
    entries = entries.up_to(done, forest)
    former = former_stands(instance, written, entries, done)
    instance, gone = with_former(instance, former), {stand.id for stand in former}
    work = [row for row in entries.work if row.week <= (done if row.stand in gone else instance.weeks)]
    found = yields(instance, written, work, done)
    moving = {row.chipper for row in found.rows if row.week <= done}
    moving |= {id_ for id_, steps in written.chippers.items() if steps and steps[0].move and steps[0].week <= done}
    seen = sorted((row for row in entries.shifts if row.district), key=lambda row: row.week)
    record = Record(
        weeks=done,
        counts=[_stock(instance, row) for row in entries.counts if (row.energy, row.volume) != (None, None)],
        finished=sorted({*found.finished, *gone}),
        stands=former,
        volumes={id_: m3 for id_, m3 in found.volumes.items() if id_ not in gone},
        start_districts=before.start_districts | {r.chipper: r.district or "" for r in seen if r.chipper not in moving},
        hours=[Hours(week=r.week, chipper=r.chipper, hours=r.hours) for r in entries.shifts if r.hours is not None],
        due_weeks=before.due_weeks,
        safety_stocks=[each for each in before.safety_stocks if each.week > done],
    )
    plan = Solution(instance=instance.name, record=record)
    plan = plan.model_copy(update={"chippers": _steps(amended(instance, plan), written, entries, found.rows, done)})
    plan, cut = _with_supplies(instance, plan, entries.supplies)
    split = Split(instance, plan)
    pins, notes = pins_of(split, entries.rules, {pin.stand for pin in before.pins})
    split = split.with_record(pins=pins)
    split = split.with_record(begun=_going_on(split))
    if done or pins or record.hours:
        split, overdue = put_off(split)
        notes += overdue
    newly = [row for row in entries.work if weeks_done(written) < row.week <= done]
    notes += of_former(sorted(gone - {stand.id for stand in before.stands}))
    partly = {row.stand for row in entries.work if row.outcome == "partly" and row.left is None}
    partly -= {*record.volumes, *(row.stand for row in entries.work if row.done == "finished")}
    notes += doubts(instance, entries, {id_: m3 for id_, m3 in chipped(plan, done).items() if id_ in partly})
    return split.plan, [*of_blanks(newly), *cut, *notes]


def _stock(instance: Instance, row: Count) -> Stock:
    moisture = next((each.moisture for each in instance.terminals if each.id == row.site), _PLANT_MOISTURE)
    tonnes = (row.volume or 0.0) * instance.dry_density / (1 - moisture / 100)
    return Stock(week=row.week, site=row.site, amount=row.energy or tonnes * mwh_per_tonne(moisture))


def _steps(
    year: Instance, written: Solution, entries: Entries, rows: Sequence[Work], done: int
) -> dict[str, list[Step]]:
    """What the instance no longer has is left out of the future. In the past it stays, and is reported."""
    router, by_chipper = Router(year, done), defaultdict(list)
    chippers = {chipper.id: chipper for chipper in year.chippers}
    for row in rows:
        if row.week <= done or (row.chipper in chippers and (row.site is None or row.site in router.audit.sites)):
            by_chipper[row.chipper].append(row)
    newly = (row for row in entries.work if weeks_done(written) < row.week <= done)
    past = sorted(newly, key=lambda row: (row.week, row.order or 0))
    behind = {row.chipper: row.outcome in ("no", "partly") for row in past}
    steps = {}
    for id_ in dict.fromkeys([*written.chippers, *by_chipper, *chippers]):
        if id_ not in chippers:
            steps[id_] = work_steps(by_chipper[id_])
            continue
        seen = {row.week: row.district for row in entries.shifts if row.chipper == id_ and row.district}
        steps[id_] = router.steps(
            chippers[id_], by_chipper[id_], written.chippers.get(id_, []), seen, behind.get(id_, False)
        )
    return {id_: each for id_, each in steps.items() if each}


def _with_supplies(instance: Instance, plan: Solution, rows: Sequence[Supply]) -> tuple[Solution, list[str]]:
    """A transfer that is left blank took no more than the terminal held."""
    done, source, plants = weeks_done(plan), bought(instance), {plant.id for plant in instance.plants}
    (audit := Audit(instance)).of(plan)
    counts = {(each.site, each.week): each.amount for each in plan.record.counts} if plan.record else {}
    amounts = [(row.planned or 0.0) if row.actual is None else row.actual for row in rows]
    leaving, cut = defaultdict(list), list[str]()
    for index, row in enumerate(rows):
        leaving[row.source, row.week].append(index)
    for terminal in instance.terminals:
        stock = terminal.initial_stock
        for week in range(1, done + 1):
            stock = stock * (1 - terminal.loss) + audit.inflow[terminal.id][week - 1]
            stock -= sum(amounts[index] for index in leaving[terminal.id, week])
            blank = [index for index in leaving[terminal.id, week] if rows[index].actual is None]
            if stock < -TOLERANCE and (assumed := sum(amounts[index] for index in blank)):
                for index in blank:
                    amounts[index] *= max(1 + stock / assumed, 0.0)
                cut.append(repr(terminal.id))
            stock = counts.get((terminal.id, week), max(stock, 0.0))
    sources = {source, *(terminal.id for terminal in instance.terminals)}
    kept = [
        (row, amount)
        for row, amount in zip(rows, amounts, strict=True)
        if amount
        and (row.week <= done or (row.source in sources and row.plant in plants and row.week <= instance.weeks))
    ]
    supplies = {
        "transfers": [
            Transfer(week=r.week, terminal=r.source, plant=r.plant, amount=a) for r, a in kept if r.source != source
        ],
        "purchases": [Purchase(week=r.week, plant=r.plant, amount=a) for r, a in kept if r.source == source],
    }
    notes = [f"Less than planned can have left {some(cut)}, so the transfers that are blank are cut to what there was."]
    return plan.model_copy(update=supplies), notes * bool(cut)


def _going_on(split: Split) -> dict[str, str]:
    """A chipper leaves its stand if it breaks down or the stand closes, unless the plan has always waited for that."""
    begun, week = {}, split.done + 1
    usual = {chipper.id: by_week(chipper.hours, split.instance.weeks) for chipper in split.instance.chippers}
    districts = {district.id: district for district in split.year.districts}
    for id_, at in split.at_work.items() if split.left else ():
        stand = split.standing[at]
        closed = {*(stand.closed_weeks or ()), *(districts[stand.district].closed_weeks or ())}
        closed |= set(range(1, stand.earliest_week or 1))
        following = split.future.chippers.get(id_, [])[:1]
        resumes = split.done + following[0].week if following and following[0].stand == at else week
        broken = any(
            h.chipper == id_ and h.week == resumes and h.hours == 0 < usual[id_][h.week - 1] for h in split.record.hours
        )
        if not broken and resumes not in closed:
            begun[id_] = at
    return begun
