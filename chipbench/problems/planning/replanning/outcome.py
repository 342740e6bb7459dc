"""Chooses between the solver's plan for the rest of the year and the old plan, and reports the choice."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from chipbench import Verdict
from chipbench.problems.planning.checker import check
from chipbench.problems.planning.replanning.changes import WeekChange, in_a_sentence, week_changes
from chipbench.problems.planning.replanning.split import Split
from chipbench.problems.planning.schema import Solution, WeekPlan
from chipbench.toolkit.commands import Invocation, clearly_above, relative_gap
from chipbench.toolkit.documents import to_data
from chipbench.toolkit.tables import number, one_line, percent

_NAMED = 4


@dataclass(frozen=True)
class Outcome:
    """``plan`` is for the whole year, and feasible if there is one. ``bound`` holds given the weeks that are done."""

    split: Split
    old: Verdict
    plan: Solution | None
    verdict: Verdict | None
    bound: float | None

    @property
    def kept_old(self) -> bool:
        return self.verdict is self.old

    @property
    def changes(self) -> list[WeekChange]:
        return week_changes(self.split.old, self.plan) if self.plan else []

    def to_data(self) -> dict[str, Any]:
        objective = self.verdict.objective if self.verdict else None
        return {
            "instance": self.split.instance.name,
            "from_week": self.split.from_week,
            "week_numbers": self.split.calendar.week_numbers,
            "objective": objective,
            "bound": self.bound,
            "gap": relative_gap(objective, self.bound),
            "costs": dict(self.verdict.costs) if self.verdict else {},
            "old_objective": self.old.objective if self.old.feasible else None,
            "kept_old": self.kept_old,
            "changes": [asdict(change) for change in self.changes],
            "solution": to_data(self.plan) if self.plan else None,
        }


def choose(split: Split, rest: Sequence[WeekPlan] | None, rest_bound: float | None) -> Outcome:
    """The old plan stays unless it no longer works or the new one is cheaper. Both are checked as whole years."""
    old_plan = split.joined(split.old.weeks[len(split.done) :])
    old = check(split.instance, old_plan)
    plan, verdict = (old_plan, old) if old.feasible else (None, None)
    if rest is not None:
        new = check(split.instance, new_plan := split.joined(rest))
        if new.feasible and (not old.feasible or clearly_above(old.objective, new.objective)):
            plan, verdict = new_plan, new
    if (
        verdict is None
        or rest_bound is None
        or clearly_above(bound := split.past.objective + rest_bound, verdict.objective)
    ):
        return Outcome(split, old, plan, verdict, None)
    return Outcome(split, old, plan, verdict, min(bound, verdict.objective))


def print_outcome(call: Invocation, outcome: Outcome) -> None:
    old, verdict = outcome.old, outcome.verdict
    if not old.feasible:
        more = f" (and {len(old.violations) - 1:,} more)" if len(old.violations) > 1 else ""
        call.say(one_line(f"The old plan no longer works: {old.violations[0].message}{more}."))
    if verdict is None:
        return
    if outcome.kept_old:
        call.say("The old plan still works and no cheaper one was found, so it is kept.")
    elif old.feasible:
        call.say(f"The old plan still works, but costs {number(old.objective - verdict.objective)} more.")
    gap = relative_gap(verdict.objective, outcome.bound)
    spent = f", of which {number(outcome.split.past.objective)} in the weeks done" * bool(outcome.split.done)
    proven = "" if gap is None else f" {'Given those weeks, the' if spent else 'The'} proven gap is {percent(gap)}."
    call.say(f"The year costs {number(verdict.objective)}{spent}.{proven}", "green")
    call.say_costs(verdict.costs)
    if not outcome.kept_old:
        call.say(in_a_sentence(changes := outcome.changes))
        headers = ["week", "districts", "stands added", "stands removed", "bought, m³"]
        shown = len(headers) - (not any(change.old_purchase or change.new_purchase for change in changes))
        call.say_table(headers[:shown], (_row(change, outcome.split)[:shown] for change in changes), {"week"})


def _row(change: WeekChange, split: Split) -> list[object]:
    districts = _now_and_before(", ".join(change.new_districts) or "-", ", ".join(change.old_districts) or "-")
    bought = _now_and_before(number(change.new_purchase), number(change.old_purchase))
    return [split.calendar.number(change.week), districts, _some(change.added), _some(change.removed), bought]


def _now_and_before(now: str, before: str) -> str:
    return now if now == before else f"{now} (was {before})"


def _some(stands: list[str]) -> str:
    return ", ".join(stands[:_NAMED]) + (f" and {len(stands) - _NAMED:,} more" if len(stands) > _NAMED else "")
