"""A year cut into the weeks that are done and the rest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from chipbench import Verdict, Violation
from chipbench.problems._forest.real_world import Calendar
from chipbench.problems.planning.checker import check
from chipbench.problems.planning.schema import Instance, Solution, Stand, Visit, WeekPlan
from chipbench.problems.planning.stock import closing_stocks

_COUNT = "Give the stock that was counted with --stock, or the workbook with --actuals, to correct the books."
_CURES = {
    "shortage": _COUNT,
    "safety_stock": _COUNT,
    "storage_capacity": _COUNT,
    "hours": "Give that week the hours that were worked.",
    "unknown_stand": "Keep the stands that were chipped in the instance, or give the plan's workbook with --actuals.",
    "unknown_district": "Keep the districts that were visited in the instance.",
    "purchase": "Give the instance the price that was paid.",
}
_OTHERWISE = "Make the instance agree with what was done, or replan from an earlier week."


@dataclass(frozen=True)
class Split:
    """``instance`` is the updated one. ``old`` has at least the weeks before ``from_week``, which count from 1."""

    instance: Instance
    old: Solution
    from_week: int

    @cached_property
    def done(self) -> list[WeekPlan]:
        return self.old.weeks[: self.from_week - 1]

    @property
    def calendar(self) -> Calendar:
        return self.instance.calendar or Calendar()

    @cached_property
    def start(self) -> str | None:
        """Where the chipper is. The move there took hours of the last week that is done."""
        if not self.done:
            return self.instance.chipper.start_district
        ahead = [visit for week in self.old.weeks[len(self.done) : self.from_week] for visit in week.visits[:1]]
        return next((visit.district for visit in ahead + self.done[-1].visits[-1:]), None)

    @cached_property
    def stock(self) -> float:
        return [self.instance.initial_inventory, *closing_stocks(self.instance, self.done)][-1]

    @cached_property
    def past(self) -> Verdict:
        """The checker on the weeks that are done. The next week only shows where they end, and costs nothing."""
        parked = WeekPlan(visits=[Visit(district=self.start or self.instance.districts[0].id)])
        emptying = self.instance.weeks[0].model_copy(update={"demand": self.stock, "safety_stock": 0.0})
        stands = [
            stand if (stand.due_week or 0) < self.from_week else stand.model_copy(update={"due_week": None})
            for stand in self.instance.stands
        ]
        weeks = [*self.instance.weeks[: len(self.done)], emptying]
        so_far = self.instance.model_copy(update={"weeks": weeks, "stands": stands})
        return check(so_far, self.joined([parked]))

    def faults(self) -> list[Violation]:
        """The rules that the weeks done break under the updated data, each with its cure."""
        return [replace(found, message=self._with_cure(found)) for found in self.past.violations]

    def rest(self) -> Instance:
        """The weeks to come, numbered from 1 again. There must be no faults."""
        weeks = self.instance.weeks[len(self.done) :]
        weeks[0] = weeks[0].model_copy(update={"demand": weeks[0].demand + max(-self.stock, 0.0)})  # a rounding error
        changes = {
            "weeks": weeks,
            "calendar": self.calendar.after(len(self.done), len(self.instance.weeks)),
            "stands": [self._renumbered(stand) for stand in self.instance.stands if stand.id not in self.chipped],
            "initial_inventory": max(self.stock, 0.0),
            "chipper": self.instance.chipper.model_copy(update={"start_district": self.start}),
        }
        return self.instance.model_copy(update=changes)

    def joined(self, rest: Sequence[WeekPlan]) -> Solution:
        return Solution(instance=self.instance.name, weeks=[*self.done, *rest])

    @cached_property
    def chipped(self) -> set[str]:
        return {id_ for week in self.done for visit in week.visits for id_ in visit.stands}

    def _renumbered(self, stand: Stand) -> Stand:
        weeks = {"earliest_week": stand.earliest_week, "due_week": stand.due_week}
        return stand.model_copy(update={key: max(week - len(self.done), 1) for key, week in weeks.items() if week})

    def _with_cure(self, found: Violation) -> str:
        if found.rule == "due_week" and (stand := found.where["stand"]) not in self.chipped:
            due, first = map(self.calendar.number, (int(found.where["week"]), self.from_week))
            fact = f"Stand {stand!r} is overdue: it was due in week {due}, and has not been chipped."
            return f"{fact} Give it a due week of {first} or later, or none."
        return f"In {found.message}. {_CURES.get(found.rule, _OTHERWISE)}"
