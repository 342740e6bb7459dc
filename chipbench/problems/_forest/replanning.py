"""What `replan` is asked to do, and the steps that are the same for every forest."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel

from chipbench import InputError, Violation
from chipbench.problems._forest.entries.rows import Entries, Forest
from chipbench.problems._forest.limits import WORKBOOK_SUFFIXES
from chipbench.toolkit.commands import Attempt, Invocation
from chipbench.toolkit.tables import one_line

GRACE_WEEKS = 6
"""For an overdue stand or a low stock. They reach well past the weeks that a replan keeps as they are."""
Plan = TypeVar("Plan", bound=BaseModel)


@dataclass(frozen=True, kw_only=True)
class Request:
    """The command's arguments and flags."""

    solution: Path
    actuals: Path | None
    from_week: str | None
    not_chipped: Sequence[str]
    stock: float | None
    freeze: int | None
    change_cost: float | None
    solver: str
    time_limit: float
    memory_limit: float | None
    seed: int
    threads: int
    out: Path | None
    instance_out: Path | None
    json_file: Path | None

    @property
    def workbook(self) -> Path | None:
        """The plan may be given as its workbook alone."""
        return self.actuals or (self.solution if self.solution.suffix.lower() in WORKBOOK_SUFFIXES else None)

    def stands_not_chipped(self, forest: Forest) -> list[str]:
        """Commas part them, unless they are in an id."""
        known = set(forest.ids["stand"])
        lists = ([typed] if typed in known else typed.split(",") for typed in self.not_chipped)
        return [id_.strip() for ids in lists for id_ in ids if id_.strip()]

    def weeks_done(self, forest: Forest, entries: Entries | None, recorded: int | None = None) -> int:
        """Those before ``--from-week``, or else up to the last that has an entry or is on record."""
        if self.from_week is not None:
            try:
                return forest.calendar.week(self.from_week, forest.weeks) - 1
            except ValueError as error:
                cure = str(error)
                if cure.endswith(vague := "Give one of them."):
                    first, last = forest.calendar.number(1), forest.calendar.number(forest.weeks)
                    cure = cure.replace(vague, f"Give a week from {first} to {last}, or add weeks to the instance.")
                raise InputError(f"--from-week: {cure}") from None
        if entries is None and recorded is None:
            raise InputError("Say how far the year has come: give --actuals WORKBOOK, or --from-week N.")
        return max(entries.last_week if entries else 0, recorded or 0)

    def solve(
        self,
        call: Invocation,
        instance: Any,
        seconds: float,
        why_infeasible: Callable[[Any], Iterable[Violation]] | None = None,
    ) -> Attempt | None:
        """A finisher may change the order of stands, so it only ever gets the weeks to come."""
        if call.interrupted:
            return None
        return call.solve(
            {instance.name: instance},
            self.solver,
            time_limit=seconds,
            memory_limit=self.memory_limit,
            seed=self.seed,
            threads=self.threads,
            finish=True,
            why_infeasible=why_infeasible,
        ).get(instance.name)


def read_inputs(
    call: Invocation, request: Request, instance: Any, read: Callable[[Path, Any], tuple[Plan, Entries]]
) -> tuple[Plan, Entries | None]:
    """The plan that has been followed, and the rows of its workbook if that is given. The outputs are checked too."""
    outputs, path = (request.out, request.instance_out, request.json_file), request.workbook
    if path is None:
        plan: Plan = call.solution(request.solution, instance, any_name=True)
        call.will_write(*outputs)
        return plan, None
    plan, entries = read(path, instance)
    if request.solution != path:
        if request.solution.suffix.lower() in WORKBOOK_SUFFIXES:
            raise InputError(f"{request.solution}: is a workbook, and so is --actuals. Give only the newer one.")
        given = call.solution(request.solution, instance, any_name=True)
        if given != plan.model_copy(update={"instance": instance.name}):
            cure = f"Give the plan that it was made from, or the workbook alone: chipbench replan INSTANCE {path}"
            raise InputError(f"{path}: was made for another plan than {request.solution}. {cure}")
    call.will_write(*outputs, inputs=[path])
    if (name := plan.model_dump(include={"instance"})["instance"]) != instance.name:
        call.warn(one_line(f"Warning: {path} was made for {name!r}. {instance.name!r} is taken as a new import of it."))
    return plan, entries


def say_what_failed(call: Invocation, attempt: Attempt, *, planned: bool) -> None:
    if attempt.status in ("invalid", "error", "skipped") or (planned and attempt.status == "infeasible"):
        call.warn(f"The run of {attempt.solver} ended as {attempt.status}: {attempt.message}")
    if not planned and attempt.reasons:
        call.say_reasons(attempt.reasons)
    elif not planned and attempt.advice:
        call.say(attempt.advice)
