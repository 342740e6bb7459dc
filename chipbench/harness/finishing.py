"""Applies the finishers of a problem to a run's best solution, and checks what they return."""

import math
from collections.abc import Callable, Iterable, Mapping

from chipbench.catalog.cases import Case
from chipbench.io.documents import to_data
from chipbench.io.streams import output_to_stderr
from chipbench.plugin.problem import Finisher


def finish(
    finishers: Iterable[Finisher], case: Case, solution: Mapping[str, object], warn: Callable[[str], object]
) -> tuple[Mapping[str, object], dict[str, float]]:
    """The finished solution's JSON form, and the figures. A finisher that fails is passed over, with a warning."""
    figures: dict[str, float] = {}
    for finisher in finishers:
        if finisher.problem == case.problem.name:
            try:
                solution, more = _apply(finisher, case, solution)
                figures |= more
            except (Exception, SystemExit, KeyboardInterrupt) as error:  # the solver's work must not be lost
                warn(f"The finisher {finisher.name!r} was not applied ({type(error).__name__}: {error}).")
    return solution, figures


def _apply(finisher: Finisher, case: Case, data: Mapping[str, object]) -> tuple[dict[str, object], dict[str, float]]:
    solution = case.solution(data)
    objective = case.check(solution).objective
    with output_to_stderr():
        result, figures = finisher.finish(case.instance, solution)
    finished = to_data(case.solution(result))
    verdict = case.check(case.solution(finished))
    if not verdict.feasible:
        raise ValueError(f"its solution is infeasible: {verdict.violations[0].message}")
    if not math.isclose(verdict.objective, objective, rel_tol=1e-9, abs_tol=1e-6 * (case.cost_unit or 1.0)):
        raise ValueError(f"it changed the objective from {objective:.10g} to {verdict.objective:.10g}")
    if not all(map(math.isfinite, figures.values())):
        raise ValueError("one of its figures is not finite")
    return finished, {str(name): float(value) for name, value in figures.items()}
