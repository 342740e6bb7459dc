"""Checks a stored run again: its solution by today's checker, and its figures against that solution."""

import math
import os
import signal
import sys
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from contextlib import suppress
from dataclasses import replace
from itertools import starmap
from multiprocessing import get_context

from chipbench.catalog.cases import Case
from chipbench.catalog.labels import file_labels
from chipbench.errors import InputError
from chipbench.plugin.problem import Verdict, Violation
from chipbench.results.record import OPTIMAL_GAP, RunRecord, bound_beyond_solution, clearly_above, relative_gap, signed

_ROUNDING = 1e-9
_REMEMBERED = 4
"""Solutions for each instance and cost. Seeds and solvers often end at the same one."""
_RUNS_PER_FORK, _RUNS_PER_SHARE = 1000, 250

_inherited: Sequence[tuple[RunRecord, Case]] = ()


class Verifier:
    """Checks equal solutions once."""

    def __init__(self) -> None:
        self._verdicts: dict[tuple[str, float | None], list[tuple[Mapping[str, object], Verdict]]] = {}

    def fault(self, run: RunRecord, case: Case) -> str:
        """The first thing in the record that is not so; empty if all holds."""
        return next(_faults(run, case, self._verdict(run, case)), "")

    def corrected(self, run: RunRecord, case: Case) -> RunRecord:
        """What remains of a faulty record: the solution, at the checker's cost, and no claim."""
        run = replace(run, bound=None, gap=None, trace=(), maximise=case.sign < 0)
        if (verdict := self._verdict(run, case)) and verdict.feasible:
            status = run.status if run.status == "invalid" else "feasible"
            return replace(run, status=status, objective=verdict.objective, costs=verdict.costs)
        return replace(run, status="invalid", objective=None, costs={}, solution=None)

    def _verdict(self, run: RunRecord, case: Case) -> Verdict | None:
        if run.solution is None:
            return None
        seen = self._verdicts.setdefault((run.instance_hash, run.objective), [])
        for solution, verdict in seen:
            if solution == run.solution:
                return verdict
        try:
            verdict = case.check(case.solution(run.solution))
        except InputError as error:
            verdict = Verdict(math.inf, [Violation("malformed", str(error).splitlines()[0])])
        except Exception as error:
            verdict = Verdict(math.inf, [Violation("checker", f"the checker fails: {type(error).__name__}: {error}")])
        seen[:] = [(run.solution, verdict), *seen[: _REMEMBERED - 1]]
        return verdict


def faults_of(runs: Sequence[tuple[RunRecord, Case]]) -> list[str]:
    """The fault of each. On Linux, many runs are shared among the cores, by forks that need no copy of them."""
    cores = min(len(os.sched_getaffinity(0)), len(runs) // _RUNS_PER_FORK) if sys.platform == "linux" else 1
    if cores > 1:
        shares = range(0, len(runs), _RUNS_PER_SHARE)
        with (
            suppress(OSError, BrokenProcessPool),
            ProcessPoolExecutor(cores, get_context("fork"), _inherit, (runs,)) as pool,
        ):
            return [fault for faults in pool.map(_check_share, shares) for fault in faults]
    return list(starmap(Verifier().fault, runs))


def _inherit(runs: Sequence[tuple[RunRecord, Case]]) -> None:
    global _inherited
    _inherited = runs
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C


def _check_share(start: int) -> list[str]:
    return list(starmap(Verifier().fault, _inherited[start : start + _RUNS_PER_SHARE]))


def _faults(run: RunRecord, case: Case, verdict: Verdict | None) -> Iterator[str]:
    label = run.instance.removesuffix(f"@{run.instance_hash[:8]}")
    if run.problem != case.problem.name or (label != case.name and label not in file_labels(run.instance_file)):
        yield f"its instance is really {case.name!r}, of the problem {case.problem.name!r}"
    if run.sign != case.sign:
        yield "it has the sense of its objective wrong"
    if verdict is not None:
        yield from _solution_faults(run, verdict)
    elif run.objective is not None or run.costs or run.status in ("optimal", "feasible"):
        yield "it claims a solution, but holds none"
    if run.status != "invalid":  # such a run's claims count for nothing
        yield from _claim_faults(run, case.cost_unit)
    yield from _trace_faults(run)


def _solution_faults(run: RunRecord, verdict: Verdict) -> Iterator[str]:
    if not verdict.feasible:
        yield f"its solution is infeasible ({verdict.violations[0].message})"
    elif run.objective is None or not math.isclose(run.objective, verdict.objective, rel_tol=_ROUNDING):
        stated = "none" if run.objective is None else f"{run.objective:.10g}"
        yield f"its solution costs {verdict.objective:.10g}, but its objective is {stated}"
    elif run.status not in ("optimal", "feasible", "invalid"):
        yield f"its status is {run.status}, but it holds a feasible solution"
    for part, cost in run.costs.items():
        checked = verdict.costs.get(part, 0.0)
        if not math.isclose(cost, checked, rel_tol=_ROUNDING, abs_tol=_ROUNDING * abs(verdict.objective)):
            yield f"its solution's {part} cost {checked:.10g}, but the record says {cost:.10g}"


def _claim_faults(run: RunRecord, declared: float | None) -> Iterator[str]:
    unit = declared or 1.0  # with no unit declared, what any version has rightly stored must pass
    objective, bound = signed(run.objective, run.sign), signed(run.bound, run.sign)
    if objective is not None and bound is not None and clearly_above(bound, objective, unit):
        yield bound_beyond_solution(run.sign * bound, run.sign * objective)
    gap = relative_gap(objective, bound, unit)
    if run.status == "optimal" and (gap is None or gap > OPTIMAL_GAP):
        yield "its status is optimal, but its bound does not prove that"
    gaps = {gap, relative_gap(objective, bound, declared)}
    if run.gap is not None and all(g is None or abs(run.gap - max(g, 0.0)) > OPTIMAL_GAP for g in gaps):
        yield f"its gap of {run.gap:.6g} does not follow from its objective and bound"


def _trace_faults(run: RunRecord) -> Iterator[str]:
    """Only the last solution is kept, so of the earlier ones all that can be checked is that none was better."""
    if run.trace:
        best, tightest = (max, min) if run.maximise else (min, max)
        objective = best((objective for _, objective, _ in run.trace if objective is not None), default=None)
        bound = tightest((bound for _, _, bound in run.trace if bound is not None), default=None)
        if (objective, bound) != (run.objective, run.bound) or run.trace[-1][1:] != (objective, bound):
            yield "its trace does not end at its objective and bound"
