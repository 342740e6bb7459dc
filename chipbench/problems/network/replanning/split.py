"""A year cut into the weeks that are done, which are a fact, and the rest, which is an ordinary instance."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from chipbench import Verdict, Violation
from chipbench.problems._forest.real_world import Calendar
from chipbench.problems.network.checker import COSTS, TOLERANCE, Audit, check
from chipbench.problems.network.replanning.books import amended, by_week, chipped, closing_stocks, weeks_done
from chipbench.problems.network.schema import Chipper, Instance, Plant, Record, Site, Solution, Stand, Terminal

_UNPRICED = ("unknown_chipper", "unknown_stand", "unknown_site", "week")
"""The only rules that the past must keep: without them its wood and its cost are not known."""


def check_recorded(instance: Instance, plan: Solution) -> tuple[Verdict, str] | None:
    if plan.record is None:
        return None
    split = Split(instance, plan)
    if not split.done:
        return split.verdict, "The plan's own hours, pins and due weeks are taken as recorded."
    weeks = f"Week {split.calendar.number(1)} is"
    if split.done > 1:
        weeks = f"Weeks {split.calendar.number(1)} to {split.calendar.number(split.done)} are"
    return split.verdict, f"{weeks} taken as recorded, with the plan's own hours, pins and due weeks."


def part(plan: Solution, keep: Callable[[int], bool], shift: int = 0) -> Solution:
    """The weeks to keep, moved by ``shift``, without the record."""

    def moved(items: Sequence[Any]) -> list[Any]:
        kept = [item for item in items if keep(item.week)]
        return [item.model_copy(update={"week": item.week + shift}) for item in kept] if shift else kept

    chippers = {id_: kept for id_, steps in plan.chippers.items() if (kept := moved(steps))}
    changes = {"chippers": chippers, "transfers": moved(plan.transfers), "purchases": moved(plan.purchases)}
    return plan.model_copy(update=changes | {"record": None})


@dataclass(frozen=True)
class Split:
    instance: Instance
    plan: Solution

    @cached_property
    def done(self) -> int:
        return min(weeks_done(self.plan), self.instance.weeks)

    @property
    def left(self) -> int:
        return self.instance.weeks - self.done

    @property
    def record(self) -> Record:
        return self.plan.record or Record(weeks=0)

    def with_record(self, **changes: object) -> "Split":
        return Split(self.instance, self.plan.model_copy(update={"record": self.record.model_copy(update=changes)}))

    @cached_property
    def calendar(self) -> Calendar:
        return self.instance.calendar or Calendar()

    @cached_property
    def year(self) -> Instance:
        return amended(self.instance, self.plan)

    @cached_property
    def past(self) -> Solution:
        return part(self.plan, lambda week: week <= self.done)

    @cached_property
    def future(self) -> Solution:
        """A plan for ``rest``."""
        return part(self.plan, lambda week: week > self.done, -self.done)

    @cached_property
    def stocks(self) -> dict[str, list[float]]:
        """By site: the opening stock, and then each week's closing stock."""
        closing = closing_stocks(self.year, self.plan)
        return {site.id: [site.initial_stock, *closing[site.id]] for site in self.sites}

    @cached_property
    def sites(self) -> list[Site]:
        return [*self.year.terminals, *self.year.plants]

    @cached_property
    def standing(self) -> dict[str, Stand]:
        """The stands that are not finished, with the m³ that are left as their volume."""
        yields, stands = chipped(self.plan, self.done), {}
        for stand in self.year.stands:
            if stand.id not in yields:
                stands[stand.id] = stand
            elif (left := stand.volume - yields[stand.id]) > TOLERANCE:
                stands[stand.id] = stand.model_copy(update={"volume": left})
        return stands

    @cached_property
    def positions(self) -> dict[str, str]:
        """By chipper: the district in which it ends the weeks that are done."""
        of_stand, known = {s.id: s.district for s in self.year.stands}, {each.id for each in self.year.districts}
        positions = {}
        for chipper in self.year.chippers:
            trail = (
                step.move or of_stand.get(step.stand or "") for step in self.past.chippers.get(chipper.id, [])[::-1]
            )
            positions[chipper.id] = next((id_ for id_ in trail if id_ and id_ in known), chipper.start_district)
        return positions

    @cached_property
    def at_work(self) -> dict[str, str]:
        """By chipper: the unfinished stand that it stands at, and may chip."""
        found: dict[str, str] = {}
        for chipper in self.year.chippers:
            steps = self.past.chippers.get(chipper.id)
            stand = self.standing.get((steps[-1].stand if steps else chipper.begun) or "")
            if stand and (stand.chippers is None or chipper.id in stand.chippers) and stand.id not in found.values():
                found[chipper.id] = stand.id
        return found

    @cached_property
    def spent(self) -> Verdict:
        """The cost of the weeks that are done, and what in them cannot be priced."""
        found = self._audit.violations
        faults = [replace(each, message=_with_cure(each)) for each in found if each.rule in _UNPRICED]
        holding = sum(site.holding_cost * sum(self.stocks[site.id][1 : self.done + 1]) for site in self.sites)
        costs = {kind: self._audit.costs[kind] for kind in COSTS} | {"holding": holding}
        return Verdict(sum(costs.values()), faults, costs)

    @cached_property
    def rest(self) -> Instance:
        """The weeks that are left, counted from 1 again but with their own numbers. Fixed costs that are paid are 0."""
        year = self.year
        changes = {
            "weeks": self.left,
            "drying": {name: curve[self.done :] for name, curve in year.drying.items()},
            "districts": [d.model_copy(update={"closed_weeks": self._ahead(d.closed_weeks)}) for d in year.districts],
            "stands": [self._stand(stand) for stand in self.standing.values()],
            "chippers": [self._chipper(chipper) for chipper in year.chippers],
            "terminals": [self._terminal(terminal) for terminal in year.terminals],
            "plants": [self._plant(plant) for plant in year.plants],
            "calendar": self.calendar.after(self.done, year.weeks),
            "baseline": None,
        }
        return year.model_copy(update=changes)

    @cached_property
    def verdict(self) -> Verdict:
        """The whole year's cost, and every rule that the weeks that are left break."""
        if not self.left:
            return self.spent
        ahead = check(self.rest, self.future)
        costs = {kind: cost + ahead.costs[kind] for kind, cost in self.spent.costs.items()}
        costs["holding"] = sum(s.holding_cost * max(each, 0.0) for s in self.sites for each in self.stocks[s.id][1:])
        violations = [*self.spent.violations, *self._overdue(), *map(self.in_the_year, ahead.violations)]
        return Verdict(sum(costs.values()), violations, costs)

    def joined(self, future: Solution) -> Solution:
        """The weeks that are done, and then a plan for ``rest``."""
        past, later = self.past, part(future, lambda _: True, self.done)
        ids = past.chippers | later.chippers
        return Solution(
            instance=self.instance.name,
            chippers={id_: past.chippers.get(id_, []) + later.chippers.get(id_, []) for id_ in ids},
            transfers=past.transfers + later.transfers,
            purchases=past.purchases + later.purchases,
            record=self.plan.record,
        )

    def in_the_year(self, found: Violation) -> Violation:
        """A finding on ``rest``, with its weeks counted from the year's first."""
        weeks = {key: int(found.where[key]) + self.done for key in ("from_week", "week") if key in found.where}
        return replace(found, where={**found.where, **weeks})

    @cached_property
    def _audit(self) -> Audit:
        (audit := Audit(self.year)).of(self.past)
        return audit

    def _overdue(self) -> list[Violation]:
        overdue = []
        for id_, stand in self.standing.items():
            if (due := stand.due_week) is not None and due <= self.done:
                message = f"week {self.calendar.number(due)}: stand {id_!r} is overdue; replan gives it a new due week"
                overdue.append(Violation("due_week", message, {"week": due, "stand": id_}, stand.volume))
        return overdue

    def _ahead(self, weeks: Sequence[int] | None) -> list[int] | None:
        return [week - self.done for week in weeks or () if week > self.done] or None

    def _weekly(self, owner: Chipper | Site, *keys: str) -> dict[str, Any]:
        return {key: value[self.done :] for key in keys if isinstance(value := getattr(owner, key), list)}

    def _stand(self, stand: Stand) -> Stand:
        weeks = {"earliest_week": stand.earliest_week or 0, "due_week": stand.due_week or 0}
        ahead = {key: week - self.done if week > self.done else None for key, week in weeks.items()}
        if ahead["due_week"] and ahead["earliest_week"]:
            ahead["due_week"] = min(max(ahead["due_week"], ahead["earliest_week"]), self.left)
            ahead["earliest_week"] = min(ahead["earliest_week"], self.left)
        return stand.model_copy(update={**ahead, "closed_weeks": self._ahead(stand.closed_weeks), "details": None})

    def _chipper(self, chipper: Chipper) -> Chipper:
        at, record = self.at_work.get(chipper.id), self.plan.record
        changes = {
            "start_district": self.positions[chipper.id],
            "begun": at if record is None or record.begun.get(chipper.id) == at else None,
            "fixed_cost": 0.0 if chipper.id in self.past.chippers else chipper.fixed_cost,
        }
        return chipper.model_copy(update=changes | self._weekly(chipper, "hours", "overtime_hours"))

    def _terminal(self, terminal: Terminal) -> Terminal:
        """One that was found to hold more than its capacity is taken to have that much room."""
        stock, capacity = self.stocks[terminal.id][self.done], terminal.capacity
        changes = {
            "initial_stock": stock,
            "capacity": max(capacity, stock) if self.done and capacity is not None else capacity,
            "fixed_cost": 0.0 if self._audit.received[terminal.id] > TOLERANCE else terminal.fixed_cost,
        }
        return terminal.model_copy(update=changes | self._weekly(terminal, "safety_stock"))

    def _plant(self, plant: Plant) -> Plant:
        """What it holds above its capacity is burnt first, so it takes nothing until there is room again."""
        stock, demand = self.stocks[plant.id][self.done], by_week(plant.demand, self.year.weeks)[self.done :]
        excess = max(stock - plant.capacity, 0.0) if self.done and plant.capacity is not None else 0.0
        changes = {"initial_stock": stock - excess, "demand": demand}
        for week, burnt in enumerate(demand):
            demand[week], excess = max(burnt - excess, 0.0), max(excess - burnt, 0.0)
        return plant.model_copy(update=changes | self._weekly(plant, "safety_stock", "purchase_price"))


def _with_cure(found: Violation) -> str:
    return f"{found.message}. Keep what the weeks that are done have used in the instance; nothing is chipped twice"
