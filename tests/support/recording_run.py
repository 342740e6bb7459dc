"""Runs a solver in the test's own process, and records what it hands in."""

import math
import time

from chipbench import Skip
from chipbench.plugin.options import resolve_options
from chipbench.problems.planning import hooks


class RecordingRun:
    """A ``chipbench.Run`` that checks every solution. ``problem`` and ``formulations`` default to planning's."""

    def __init__(
        self, instance, options, *, seed=0, threads=1, time_limit=600.0, problem=None, formulations=None, delegates=()
    ):
        self.instance, self.options = instance, options
        self.seed, self.threads, self.time_limit = seed, threads, time_limit
        self.problem = problem or hooks.chipbench_problems()[0]
        self.formulations = hooks.chipbench_formulations() if formulations is None else formulations
        self.delegates = {solver.name: solver for solver in delegates}
        self.solutions, self.objectives, self.bounds = [], [], []
        self.claimed_infeasible = self.was_built = False
        self.message, self.metrics = "", {}
        self.started = time.monotonic()

    @property
    def objective(self):
        """The checker's cost of the best solution, or infinity."""
        return min(self.objectives, default=math.inf)

    @property
    def best(self):
        return self.solutions[self.objectives.index(self.objective)] if self.solutions else None

    @property
    def best_bound(self):
        return max(self.bounds, default=-math.inf)

    def remaining(self):
        return max(self.time_limit - (time.monotonic() - self.started), 0.0)

    def submit(self, solution):
        solution = self.problem.solution.model_validate(solution)
        verdict = self.problem.check(self.instance, solution)
        self.solutions.append(solution)
        self.objectives.append(verdict.objective if verdict.feasible else math.nan)

    def bound(self, value):
        self.bounds.append(float(value))

    def metric(self, name, value):
        self.metrics[name] = float(value)

    def infeasible(self, reason=""):
        self.claimed_infeasible = True

    def built(self):
        self.was_built = True

    def note(self, message):
        self.message = message

    def formulation(self, name=""):
        for formulation in self.formulations:
            if formulation.name == name or (not name and formulation.default):
                return formulation
        raise Skip(f"there is no formulation {name!r}")

    def delegate(self, solver, seconds):
        helper = record(self.delegates[solver], self.instance, seed=self.seed, time_limit=seconds, problem=self.problem)
        for solution in helper.solutions:
            self.submit(solution)
        return helper.best


def record(solver, instance, options=None, **settings):
    """The finished run of a ``chipbench.Solver``. Fails if the checker refused any of its solutions."""
    if solver.warm_up:
        solver.warm_up()
    run = RecordingRun(instance, resolve_options(solver.name, solver.options, options or {}), **settings)
    solver.solve(instance, run)
    for solution, objective in zip(run.solutions, run.objectives, strict=True):
        assert not math.isnan(objective), run.problem.check(instance, solution).violations
    return run
