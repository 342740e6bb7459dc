"""The year as a plan's record has it. Both ``amended`` and ``closing_stocks`` also take a plan without one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from chipbench.problems.network.checker import TOLERANCE, Audit
from chipbench.problems.network.schema import Chipper, Instance, Pin, Plant, Record, Site, Solution, Stand, Terminal

_NOTICED = 0.5
"""MWh."""


def by_week(figure: float | Sequence[float], weeks: int) -> list[float]:
    return [float(figure)] * weeks if isinstance(figure, int | float) else list(figure)


def weeks_done(plan: Solution) -> int:
    return plan.record.weeks if plan.record else 0


def chipped(plan: Solution, until: int) -> dict[str, float]:
    """The m³ of each stand that has a step in the weeks up to and including ``until``."""
    volumes: dict[str, float] = defaultdict(float)
    for step in (step for steps in plan.chippers.values() for step in steps):
        if step.stand is not None and step.week <= until:
            volumes[step.stand] += sum((step.to or {}).values())
    return dict(volumes)


def with_former(instance: Instance, former: Sequence[Stand]) -> Instance:
    """With the chipped stands that it has lost, if it still has their districts."""
    if not former:
        return instance
    has, districts = {stand.id for stand in instance.stands}, {district.id for district in instance.districts}
    lost = {s.id: s for s in former if s.id not in has and s.district in districts and not isinstance(s.moisture, str)}
    return instance.model_copy(update={"stands": [*instance.stands, *lost.values()]})


def amended(instance: Instance, plan: Solution) -> Instance:
    """With the record's stands, hours, volumes, pins, due weeks and safety stocks. Unknown ids are ignored."""
    if (record := plan.record) is None:
        return instance
    instance = with_former(instance, record.stands)
    weeks, yields = instance.weeks, chipped(plan, record.weeks)
    volumes = {id_: max(volume, yields.get(id_, 0.0)) for id_, volume in record.volumes.items()}
    volumes |= {id_: yields.get(id_, 0.0) for id_ in record.finished}
    pins, hours, floors = defaultdict(list), defaultdict[str, dict[int, float]](dict), defaultdict(list)
    for pin in record.pins:
        pins[pin.stand].append(pin)
    for change in record.hours:
        hours[change.chipper][change.week] = change.hours
    for floor in record.safety_stocks:
        floors[floor.site].append((floor.week, floor.amount))

    def stand(old: Stand) -> Stand:
        changes: dict[str, Any] = {"volume": volumes.get(old.id, max(old.volume, yields.get(old.id, 0.0)))}
        if old.due_week is not None and (due := record.due_weeks.get(old.id, 0)) > old.due_week:
            changes["due_week"] = due if due <= weeks else None
        return pinned(old.model_copy(update=changes), pins.get(old.id, ()), instance)

    def site(old: Site) -> Site:
        safety = by_week(old.safety_stock, weeks)
        for week, amount in floors.get(old.id, ()):
            safety[week - 1 : week] = [min(floor, amount) for floor in safety[week - 1 : week]]
        return old.model_copy(update={"safety_stock": safety}) if old.id in floors else old

    changes = {
        "stands": [stand(each) for each in instance.stands],
        "chippers": [_chipper(each, hours[each.id], record, instance) for each in instance.chippers],
        "terminals": [site(each) for each in instance.terminals],
        "plants": [site(each) for each in instance.plants],
        "baseline": None,
    }
    return instance.model_copy(update=changes)


def pinned(stand: Stand, pins: Iterable[Pin], instance: Instance) -> Stand:
    """A pin's last week replaces the due week, and so does a ban of every week. All else only narrows the choice."""
    for pin in pins:
        allowed = [each.id for each in instance.chippers if stand.chippers is None or each.id in stand.chippers]
        first, last = pin.first_week or 1, min(pin.last_week or instance.weeks, instance.weeks)
        changes: dict[str, Any] = {}
        if pin.chipper is not None:
            changes["chippers"] = [id_ for id_ in allowed if (id_ == pin.chipper) != pin.forbid]
        if not pin.forbid:
            changes["earliest_week"] = max(stand.earliest_week or 1, first)
            changes["due_week"] = last if pin.last_week or (stand.due_week or 0) < first else stand.due_week
        elif pin.chipper is None:
            changes["closed_weeks"] = sorted({*(stand.closed_weeks or ()), *range(first, last + 1)})
            changes |= {} if pin.first_week or pin.last_week else {"due_week": None}
        stand = stand.model_copy(update=changes)
    return stand


def closing_stocks(instance: Instance, plan: Solution) -> dict[str, list[float]]:
    """By site and week, in MWh. A count replaces the books, and no week that is done ends below nothing."""
    stocks = defaultdict(list)
    for site, _, _, stock in _closings(instance, plan):
        stocks[site].append(stock)
    return dict(stocks)


def shortages(instance: Instance, plan: Solution) -> list[tuple[str, int]]:
    """The sites and weeks, of those that are done, in which the books ended below nothing."""
    closings = _closings(instance, plan)
    return [(site, week) for site, week, books, _ in closings if week <= weeks_done(plan) and books < -_NOTICED]


def _closings(instance: Instance, plan: Solution) -> Iterator[tuple[str, int, float, float]]:
    """A site, a week, its closing stock by the books, and the one that holds."""
    (audit := Audit(instance)).of(plan)
    counts = {(each.site, each.week): each.amount for each in plan.record.counts} if plan.record else {}
    for site in audit.sites.values():
        stock = site.initial_stock
        kept = 1 - site.loss if isinstance(site, Terminal) else 1.0
        demand = by_week(site.demand if isinstance(site, Plant) else 0.0, instance.weeks)
        for week, (inflow, burnt) in enumerate(zip(audit.inflow[site.id], demand, strict=True), start=1):
            books = stock = stock * kept + inflow - burnt
            if week <= weeks_done(plan):
                stock = counts.get((site.id, week), max(stock, 0.0))
            yield site.id, week, books, stock


def _chipper(old: Chipper, changed: Mapping[int, float], record: Record, instance: Instance) -> Chipper:
    changes: dict[str, Any] = {}
    if changed:
        hours, overtime = by_week(old.hours, instance.weeks), by_week(old.overtime_hours, instance.weeks)
        for week in (week for week in changed if week <= instance.weeks):
            if changed[week] < hours[week - 1] - TOLERANCE:
                overtime[week - 1] = 0.0
            hours[week - 1] = changed[week]
        changes = {"hours": hours, "overtime_hours": overtime}
    if any(district.id == record.start_districts.get(old.id) for district in instance.districts):
        changes |= {"start_district": record.start_districts[old.id], "begun": None}
    return old.model_copy(update=changes)
