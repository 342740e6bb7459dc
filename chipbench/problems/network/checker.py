"""The judge of network plans. It works from the documents alone and shares no code with any solver or formulation."""

import math
from collections import defaultdict
from collections.abc import Sequence

from chipbench import Verdict, Violation
from chipbench.problems.network.schema import (
    Baseline,
    Chipper,
    District,
    Instance,
    Plant,
    Site,
    Solution,
    Stand,
    Step,
    Terminal,
)

TOLERANCE = 1e-6
"""On hours, m³ and MWh, absolute."""
COSTS = ("chipping", "moves", "overtime", "haulage", "handling", "holding", "purchases", "chippers", "terminals")
"""Chipping includes setting up, and moves their hours and km. The last two are the fixed costs."""


def check(instance: Instance, solution: Solution) -> Verdict:
    """Every rule that the plan breaks, and its cost by kind."""
    return Audit(instance).of(solution)


def _in_week(figure: float | Sequence[float], week: int) -> float:
    return figure if isinstance(figure, int | float) else figure[week - 1]


def mwh_per_tonne(moisture: float) -> float:
    return (19.2 - 0.2164 * moisture) / 3.6


def _starts(plan: Baseline | Solution) -> dict[str, tuple[str, int]]:
    """By stand: who begins it, and when."""
    steps = ((chipper, step) for chipper, steps in plan.chippers.items() for step in reversed(steps))
    return {step.stand: (chipper, step.week) for chipper, step in steps if step.stand is not None}


def _loads(plan: Baseline | Solution) -> dict[tuple[int, str, str, str], float]:
    """By week, kind of origin, origin and site."""
    loads: dict[tuple[int, str, str, str], float] = defaultdict(float)
    for step in (step for steps in plan.chippers.values() for step in steps):
        for site, volume in (step.to or {}).items():
            loads[step.week, "stand", step.stand or "", site] += volume
    for transfer in plan.transfers:
        loads[transfer.week, "terminal", transfer.terminal, transfer.plant] += transfer.amount
    return loads


def _changes(instance: Instance, baseline: Baseline, solution: Solution) -> float:
    old, new, hauled, cost = _starts(baseline), _starts(solution), _loads(solution), 0.0
    for stand in sorted((old | new).keys() - {chipper.begun for chipper in instance.chippers}):
        if old.get(stand) != new.get(stand):
            weeks = [min(starts[stand][1], instance.weeks) for starts in (old, new) if stand in starts]
            cost += max(_in_week(baseline.stand_cost, week) for week in weeks)
    for key, amount in _loads(baseline).items():
        cost += max(amount - hauled.get(key, 0.0), 0.0) * _in_week(baseline.load_cost, key[0])
    return cost


class Audit:
    """Follows each chipper and then each stock through the year, noting what it costs and what goes wrong."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.stands = {stand.id: stand for stand in instance.stands}
        self.districts = {district.id: district for district in instance.districts}
        self.sites: dict[str, Site] = {site.id: site for site in (*instance.terminals, *instance.plants)}
        self.places: list[District | Site] = [*instance.districts, *self.sites.values()]
        self.rows = {place.id: row for row, place in enumerate(self.places)}
        self.chipped = {chipper.begun: 0.0 for chipper in instance.chippers if chipper.begun is not None}
        self.received: dict[str, float] = defaultdict(float)
        self.inflow = {id_: [0.0] * instance.weeks for id_ in self.sites}
        self.costs = dict.fromkeys(COSTS, 0.0)
        self.violations: list[Violation] = []

    def of(self, solution: Solution) -> Verdict:
        if solution.record is not None:
            self.flag("record", "the plan amends its instance with a record, which only check, show and replan accept")
        chippers = {chipper.id: chipper for chipper in self.instance.chippers}
        for id_, steps in solution.chippers.items():
            if id_ not in chippers:
                self.flag("unknown_chipper", f"there is no chipper {id_!r}", chipper=id_)
            elif steps:
                self.follow(chippers[id_], steps)
        self.check_volumes()
        for transfer in solution.transfers:
            self.transfer(transfer.week, transfer.terminal, transfer.plant, transfer.amount)
        for purchase in solution.purchases:
            self.buy(purchase.week, purchase.plant, purchase.amount)
        for site in self.sites.values():
            self.close_stocks(site)
        if self.instance.baseline is not None:
            self.costs["changes"] = _changes(self.instance, self.instance.baseline, solution)
        return Verdict(sum(self.costs.values()), self.violations, self.costs)

    def flag(self, rule: str, message: str, amount: float | None = None, **where: int | str) -> None:
        prefix = f"week {self.number(int(where['week']))}: " if "week" in where else ""
        self.violations.append(Violation(rule, prefix + message, where, amount))

    def number(self, week: int) -> int:
        return self.instance.calendar.number(week) if self.instance.calendar else week

    def in_year(self, week: int) -> bool:
        if week > self.instance.weeks:
            self.flag("week", f"the plan has only {self.instance.weeks} weeks", week - self.instance.weeks, week=week)
        return week <= self.instance.weeks

    def km(self, origin: str, target: str) -> float:
        row, column = self.rows[origin], self.rows[target]
        if self.instance.km is not None:
            return self.instance.km[row][column]
        a, b = self.places[row], self.places[column]
        return math.hypot((a.x or 0.0) - (b.x or 0.0), (a.y or 0.0) - (b.y or 0.0))

    def follow(self, chipper: Chipper, steps: list[Step]) -> None:
        self.costs["chippers"] += chipper.fixed_cost
        hours = [0.0] * self.instance.weeks
        name, here, week = chipper.id, chipper.start_district, 1
        entered = {here}
        current = self.stands.get(chipper.begun or "")
        for step in (step for step in steps if self.in_year(step.week)):
            if step.week < week:
                message = f"chipper {name!r} has this step after one in week {self.number(week)}"
                self.flag("order", message, week=step.week, chipper=name)
            if step.week != week:
                week, entered = step.week, {here}
            if current is not None and step.stand != current.id:
                if (left := current.volume - self.chipped[current.id]) > TOLERANCE:
                    message = f"chipper {name!r} leaves stand {current.id!r} with {left:g} m³ to go"
                    self.flag("unfinished", message, left, week=week, chipper=name, stand=current.id)
                current = None
            if step.move is not None:
                if step.move not in self.districts:
                    self.flag("unknown_district", f"there is no district {step.move!r}", week=week, district=step.move)
                    continue
                if step.move in entered:
                    message = f"chipper {name!r} enters district {step.move!r}, where it has been this week"
                    self.flag("repeated_district", message, week=week, chipper=name, district=step.move)
                hours[week - 1] += self.move(chipper, here, step.move)
                here = step.move
                entered.add(here)
            elif (stand := self.stands.get(step.stand or "")) is None:
                self.flag("unknown_stand", f"there is no stand {step.stand!r}", week=week, stand=step.stand or "")
            else:
                self.check_access(name, stand, here, week)
                hours[week - 1] += self.chip(chipper, stand, step, begins=current is None)
                current = stand
        self.check_hours(chipper, hours)

    def move(self, chipper: Chipper, origin: str, target: str) -> float:
        """Pay for a move. Returns its hours."""
        km = self.km(origin, target)
        hours = chipper.move_hours + km / chipper.speed_kmh
        self.costs["moves"] += hours * chipper.cost_per_hour + km * chipper.cost_per_km
        return hours

    def check_access(self, name: str, stand: Stand, here: str, week: int) -> None:
        id_ = stand.id
        if stand.district != here:
            message = f"stand {id_!r} lies in district {stand.district!r}, but chipper {name!r} is in {here!r}"
            self.flag("wrong_district", message, week=week, chipper=name, stand=id_, district=here)
        if stand.chippers is not None and name not in stand.chippers:
            self.flag("chippers", f"stand {id_!r} is not for chipper {name!r}", week=week, chipper=name, stand=id_)
        if stand.earliest_week is not None and week < stand.earliest_week:
            message = f"stand {id_!r} may not be worked before week {self.number(stand.earliest_week)}"
            self.flag("earliest_week", message, stand.earliest_week - week, week=week, stand=id_)
        if stand.due_week is not None and week > stand.due_week:
            message = f"stand {id_!r} was due in week {self.number(stand.due_week)}"
            self.flag("due_week", message, week - stand.due_week, week=week, stand=id_)
        if week in (stand.closed_weeks or ()):
            self.flag("closed_week", f"stand {id_!r} is closed", week=week, stand=id_)
        elif week in (self.districts[stand.district].closed_weeks or ()):
            message = f"stand {id_!r} lies in district {stand.district!r}, which is closed"
            self.flag("closed_week", message, week=week, stand=id_, district=stand.district)

    def chip(self, chipper: Chipper, stand: Stand, step: Step, begins: bool) -> float:
        """Pay for a step on a stand and deliver its chips. Returns its hours."""
        week, loads = step.week, step.to or {}
        if begins and stand.id in self.chipped:
            self.flag("repeated_stand", f"stand {stand.id!r} is begun a second time", week=week, stand=stand.id)
        curve = self.instance.drying[stand.moisture] if isinstance(stand.moisture, str) else stand.moisture
        moisture = _in_week(curve, week)
        for id_, volume in loads.items():
            if (site := self.sites.get(id_)) is None:
                self.flag("unknown_site", f"there is no terminal or plant {id_!r}", week=week, site=id_)
                continue
            tonnes = volume * self.instance.dry_density / (1 - moisture / 100)
            self.received[id_] += volume
            self.haul(week, stand.district, site, tonnes, moisture, volume, f"stand {stand.id!r}")
        volume = sum(loads.values())
        self.chipped[stand.id] = self.chipped.get(stand.id, 0.0) + volume
        hours = volume / (stand.rate * chipper.rate_factor) + (chipper.setup_hours if begins else 0.0)
        self.costs["chipping"] += hours * chipper.cost_per_hour
        return hours

    def haul(self, week: int, origin: str, site: Site, tonnes: float, moisture: float, stated: float, of: str) -> None:
        """``stated`` is the load as the plan gives it, in m³ or MWh, and ``of`` names its source."""
        if site.max_moisture is not None and moisture > site.max_moisture and stated > TOLERANCE:
            message = f"the chips of {of} have {moisture:g}% moisture, but {site.id!r} takes {site.max_moisture:g}%"
            self.flag("max_moisture", message + " at most", moisture - site.max_moisture, week=week, site=site.id)
        haulage, energy = self.instance.haulage, tonnes * mwh_per_tonne(moisture)
        self.costs["haulage"] += tonnes * (haulage.per_tonne + haulage.per_tonne_km * self.km(origin, site.id))
        self.inflow[site.id][week - 1] += energy
        if isinstance(site, Terminal):
            self.costs["handling"] += energy * site.handling_cost

    def check_hours(self, chipper: Chipper, hours: list[float]) -> None:
        for week, used in enumerate(hours, start=1):
            ordinary = _in_week(chipper.hours, week)
            most = ordinary + _in_week(chipper.overtime_hours, week)
            self.costs["overtime"] += max(used - ordinary, 0.0) * chipper.overtime_cost
            if used > most + TOLERANCE:
                message = f"chipper {chipper.id!r} works {used:.2f} of {most:g} hours, {used - most:g} over"
                self.flag("hours", message, used - most, week=week, chipper=chipper.id)

    def check_volumes(self) -> None:
        for id_, stand in self.stands.items():
            left = stand.volume - self.chipped.get(id_, 0.0)
            if left < -TOLERANCE:
                self.flag("volume", f"stand {id_!r} yields {-left:g} m³ more than it holds", -left, stand=id_)
            elif stand.due_week is not None and (left > TOLERANCE or id_ not in self.chipped):
                state = f"has {left:g} m³ left" if id_ in self.chipped else "is never begun"
                self.flag("due_week", f"stand {id_!r} is due but {state}", left, week=stand.due_week, stand=id_)

    def plant(self, week: int, id_: str) -> Plant | None:
        if not isinstance(plant := self.sites.get(id_), Plant):
            self.flag("unknown_site", f"there is no plant {id_!r}", week=week, site=id_)
            return None
        return plant if self.in_year(week) else None

    def transfer(self, week: int, origin: str, target: str, amount: float) -> None:
        if not isinstance(terminal := self.sites.get(origin), Terminal):
            self.flag("unknown_site", f"there is no terminal {origin!r}", week=week, site=origin)
        elif plant := self.plant(week, target):
            self.inflow[origin][week - 1] -= amount
            tonnes = amount / mwh_per_tonne(terminal.moisture)
            self.haul(week, origin, plant, tonnes, terminal.moisture, amount, f"terminal {origin!r}")

    def buy(self, week: int, id_: str, amount: float) -> None:
        if plant := self.plant(week, id_):
            self.inflow[id_][week - 1] += amount
            if plant.purchase_price is not None:
                self.costs["purchases"] += amount * _in_week(plant.purchase_price, week)
            elif amount > TOLERANCE:
                message = f"{amount:g} MWh are bought, but plant {id_!r} has no purchase_price"
                self.flag("purchase", message, amount, week=week, site=id_)

    def close_stocks(self, site: Site) -> None:
        id_, stock = site.id, site.initial_stock
        loss = site.loss if isinstance(site, Terminal) else 0.0
        if isinstance(site, Terminal) and self.received[id_] > TOLERANCE:
            self.costs["terminals"] += site.fixed_cost
        for week, inflow in enumerate(self.inflow[id_], start=1):
            stock = stock * (1 - loss) + inflow - (_in_week(site.demand, week) if isinstance(site, Plant) else 0.0)
            floor = _in_week(site.safety_stock, week)
            self.costs["holding"] += site.holding_cost * max(stock, 0.0)
            if stock < -TOLERANCE:
                self.flag("shortage", f"the stock of {id_!r} is {-stock:g} MWh short", -stock, week=week, site=id_)
            elif stock < floor - TOLERANCE:
                message = f"the stock of {id_!r} is {floor - stock:g} MWh below its safety stock of {floor:g}"
                self.flag("safety_stock", message, floor - stock, week=week, site=id_)
            if site.capacity is not None and (over := stock - site.capacity) > TOLERANCE:
                message = f"the stock of {id_!r} is {over:g} MWh above its capacity of {site.capacity:g}"
                self.flag("capacity", message, over, week=week, site=id_)
