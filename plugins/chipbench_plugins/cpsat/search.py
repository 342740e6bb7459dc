"""Runs CP-SAT on the model, and passes on its plans and bounds."""

import math
from typing import Any

from ortools.sat.python import cp_model

import chipbench
from chipbench.problems.planning import Instance, from_plan, skip_if_out_of_range, to_arrays
from chipbench_plugins._shared.plans import validated
from chipbench_plugins.cpsat.model import YearModel
from chipbench_plugins.cpsat.parameters import apply
from chipbench_plugins.cpsat.units import Units


def solve(instance: Instance, run: chipbench.Run) -> None:
    skip_if_out_of_range(arrays := to_arrays(instance))
    units = Units(arrays)
    year = YearModel(units)
    run.built()
    _report_size(year, run)

    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.num_workers = run.threads
    if run.threads == 1:  # a lone worker would otherwise do without local search and the strong relaxation
        settings.interleave_search = True
        settings.subsolvers.extend(["default_lp", "max_lp"])
    elif run.threads <= 5:  # CP-SAT keeps the first few of its tree searches, and the one that bounds well comes fourth
        settings.subsolvers.extend(["max_lp", "default_lp", "core"])
    settings.random_seed = run.seed % 2**31
    settings.absolute_gap_limit = 0
    settings.relative_gap_limit = 1e-7
    settings.max_time_in_seconds = max(run.remaining() - min(0.1 + 0.03 * run.time_limit, 3.0), 0.0)
    settings.max_deterministic_time = run.options["work"] or math.inf
    settings.catch_sigint_signal = False
    settings.log_search_progress = True
    for key, value in run.options.items():
        if key.startswith("param."):
            apply(settings, key.removeprefix("param."), value)
    solver.best_bound_callback = lambda bound: run.bound(units.real_bound(bound))
    reporter = _Reporter(instance, year, run)
    status = solver.solve(year.model, reporter)

    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {year.model.validate() or solver.solution_info()}")
    _report_work(solver.response_proto, run)
    if status == cp_model.INFEASIBLE:
        run.infeasible("CP-SAT found the model infeasible")
    else:
        run.bound(units.real_bound(solver.best_objective_bound))
    run.note(solver.status_name(status) + reporter.remark)


def _report_size(year: YearModel, run: chipbench.Run) -> None:
    """Its rows are constraints of any kind, so they have no count of nonzeros."""
    proto = year.model.proto
    run.metric("rows", len(proto.constraints))
    run.metric("columns", len(proto.variables))
    run.metric("integers", len(proto.variables))
    run.metric("nodes", 0)


def _report_work(response: Any, run: chipbench.Run) -> None:
    run.metric("nodes", response.num_branches)
    run.metric("conflicts", response.num_conflicts)
    run.metric("lp_iterations", response.num_lp_iterations)


class _Reporter(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self, instance: Instance, year: YearModel, run: chipbench.Run) -> None:
        super().__init__()
        self._instance, self._year, self._run = instance, year, run
        self.remark = ""

    def on_solution_callback(self) -> None:
        _report_work(response := self.response_proto, self._run)
        if plan := validated(self._year.data, self._year.plan(list(response.solution))):
            self._run.submit(from_plan(self._instance, plan))
        else:
            self.remark = "; dropped a plan that was feasible only when rounded"
