"""What `solve`, `replan` and `whatif` share: saying why there is no solution, without waiting for a solver."""

from collections.abc import Sequence

from rich.console import Console

from chipbench.catalog.cases import Case
from chipbench.cli import common
from chipbench.harness.job import Job
from chipbench.harness.runner import stamp
from chipbench.io.escaping import one_line
from chipbench.plugin.discovery import output_to_stderr
from chipbench.plugin.problem import Problem, Violation
from chipbench.report.terminal import say
from chipbench.results.record import RunRecord

_MOST_PRINTED = 20


def reasons_against(case: Case) -> list[Violation]:
    """The problem's own arguments that the instance has no solution. If they fail, the solver still gets its turn."""
    if case.problem.why_infeasible is None:
        return []
    try:
        with output_to_stderr():
            found = case.problem.why_infeasible(case.instance)
            return [Violation(reason.rule, reason.message, dict(reason.where), reason.amount) for reason in found]
    except Exception as error:
        common.warn(f"why_infeasible of {case.problem.name!r} failed ({type(error).__name__}: {error}).")
        return []


def unstarted(job: Job) -> RunRecord:
    """The record of a job that an argument has made needless."""
    return RunRecord(**stamp(job), status="infeasible", ended="skipped", message="not started, as no solution exists")


def print_reasons(console: Console, title: str, reasons: Sequence[Violation]) -> None:
    say(console, title, "red")
    for reason in reasons[:_MOST_PRINTED]:
        say(console, one_line(f"  - {reason.message}"))
    if len(reasons) > _MOST_PRINTED:
        say(console, f"  and {len(reasons) - _MOST_PRINTED:,} more, which --json lists.")


def what_to_try(problem: Problem, run: RunRecord) -> str:
    """For a run that ended without a solution although no argument held. Empty for any other run."""
    if problem.why_infeasible is None or run.ended == "interrupted":
        return ""
    findings = {
        "infeasible": "The solver claims that no solution exists, but no simple argument shows why.",
        "no_solution": "No solution was found, but no simple argument rules one out. "
        "Try a longer --time-limit, or another --seed or --solver.",
    }
    return f"{findings[run.status]} {problem.infeasible_advice}".strip() if run.status in findings else ""


def print_why_not(console: Console, problem: Problem, run: RunRecord, reasons: Sequence[Violation]) -> None:
    if reasons:
        print_reasons(console, "No solution exists:", reasons)
    elif advice := what_to_try(problem, run):
        say(console, advice)
