"""Solving instances for their solutions, not for a ranking: none is run that a quick proof shows to have none."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from chipbench.catalog.cases import Case
from chipbench.harness.comparison import Monitor, run_comparison
from chipbench.harness.job import Job
from chipbench.harness.runner import new_record
from chipbench.io.escaping import one_line
from chipbench.io.streams import output_to_stderr
from chipbench.io.wording import number
from chipbench.plugin.problem import Problem, Violation
from chipbench.results.record import RunRecord


def solve_each(
    jobs: Sequence[Job], reasons: Mapping[str, Sequence[Violation]], parallel: int, monitor: Monitor
) -> tuple[dict[str, RunRecord], bool]:
    """The run of each instance that an interruption left time to start, and whether there was one."""
    needless = "not started, as no solution exists"
    runs = [
        replace(new_record(j), status="infeasible", ended="skipped", message=needless)
        for j in jobs
        if reasons[j.instance]
    ]
    wanted = [replace(job, eager=True) for job in jobs if not reasons[job.instance]]
    comparison = run_comparison(wanted, parallel=parallel, monitor=monitor)
    return {run.instance: run for run in (*runs, *comparison.records.values())}, comparison.interrupted


def reasons_against(case: Case, warn: Callable[[str], object]) -> list[Violation]:
    """The problem's own arguments that the instance has no solution. If they fail, the solver still gets its turn."""
    if case.problem.why_infeasible is None:
        return []
    try:
        with output_to_stderr():
            found = case.problem.why_infeasible(case.instance)
            return [Violation(reason.rule, reason.message, dict(reason.where), reason.amount) for reason in found]
    except Exception as error:
        warn(f"why_infeasible of {case.problem.name!r} failed ({type(error).__name__}: {error}).")
        return []


def remarks_on(case: Case, solution: Any, warn: Callable[[str], object]) -> list[str]:
    """The problem's own sentences on a checked solution, given as data. If they fail, the solution still stands."""
    if case.problem.remarks is None:
        return []
    try:
        with output_to_stderr():
            return [one_line(remark) for remark in case.problem.remarks(case.instance, case.solution(solution))]
    except Exception as error:
        warn(f"remarks of {case.problem.name!r} failed ({type(error).__name__}: {error}).")
        return []


def what_to_try(problem: Problem, run: RunRecord) -> str:
    """For a run that ended without a solution although no argument held. Empty for any other run."""
    if run.options.get("relax") is True and run.status == "no_solution":
        if run.bound is None:
            return "The linear relaxation gave no bound."
        return f"The linear relaxation has the value {number(run.bound)}. For a solution, leave out relax=true."
    if problem.why_infeasible is None or run.ended == "interrupted":
        return ""
    findings = {
        "infeasible": "The solver claims that no solution exists, but no simple argument shows why.",
        "no_solution": "No solution was found, but no simple argument rules one out. "
        "Try a longer --time-limit, or another --seed or --solver.",
    }
    return f"{findings[run.status]} {problem.infeasible_advice}".strip() if run.status in findings else ""
