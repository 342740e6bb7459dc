"""A year cut into the weeks that are done, which are a fact, and the rest, which is an ordinary instance."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from chipbench import Verdict, Violation
from chipbench.problems._forest.real_world import Calendar
from chipbench.problems.network.checker import COSTS, TOLERANCE, Audit, check
from chipbench.problems.network.replanning.books import amended, chipped, closing_stocks, weeks_done
from chipbench.problems.network.replanning.state import State
from chipbench.problems.network.schema import Instance, Record, Site, Solution, Stand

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
        """The weeks that are left."""
        going_on = self.plan.record.begun if self.plan.record else self.at_work
        state = State(
            done=self.done,
            standing=list(self.standing.values()),
            positions=self.positions,
            begun={id_: at for id_, at in self.at_work.items() if going_on.get(id_) == at},
            stocks={id_: stocks[self.done] for id_, stocks in self.stocks.items()},
            chippers_paid=self.past.chippers.keys(),
            terminals_paid={id_ for id_, m3 in self._audit.received.items() if m3 > TOLERANCE},
        )
        return state.rest_of(self.year)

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


def _with_cure(found: Violation) -> str:
    if found.rule == "unknown_stand":
        return f"{found.message}. Keep it and its district in the instance, or give the plan's workbook with --actuals"
    return f"{found.message}. Keep what the weeks that are done have used in the instance; nothing is chipped twice"
