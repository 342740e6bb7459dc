"""What every bundled solver must do. A new one is found through the registry."""

import highspy
import pytest

import chipbench
from chipbench.authoring.kit import conformance
from chipbench.catalog.cases import Case
from chipbench.harness.in_process import run_in_process
from chipbench.harness.runner import run_job
from chipbench.plugin.discovery import load_registry
from chipbench.plugin.selection import why_unavailable

SECONDS = 0.15
REGISTRY = load_registry()
BUNDLED = [s for s in REGISTRY.solvers.values() if REGISTRY.source_of(s).target.startswith("chipbench_plugins.")]
each_solver = pytest.mark.parametrize("solver", BUNDLED, ids=lambda solver: solver.name)


def runner(job):
    """A worker takes a second to start, so only the trial with almost no time, which tests the limit, gets one."""
    if job.limits.seconds < SECONDS:
        return run_job(job)
    problem = REGISTRY.problem(job.problem)
    highspy.Highs.resetGlobalScheduler(True)  # HiGHS keeps the thread count of a process's first solve
    record = run_in_process(REGISTRY, Case(problem, problem.instance.model_validate_json(job.instance_json)), job)
    highspy.Highs.resetGlobalScheduler(True)
    return record


def test_the_default_solvers_are_among_those_tested():
    assert {"decomp", "lk", "supply"} <= {solver.name for solver in BUNDLED}


@each_solver
def test_it_conforms(solver):
    if solver.extra and (reason := why_unavailable(solver)):
        pytest.skip(reason)
    checks = conformance(REGISTRY, solver.name, None, SECONDS, runner)
    failed = {check.name: check.failures for check in checks if check.failures}
    assert not failed.keys() & {"edge cases", "bounds"}, failed
    if failed:  # a busy machine can starve so short a run, so the kit with its usual time decides
        assert chipbench.check_solver(solver.name) == []


@each_solver
def test_it_declares_the_rules_that_it_honours(solver):
    assert solver.rules is not None
    assert ("*" in solver.rules) == ("*" in solver.problems), "only a solver of formulations may claim every rule"


@each_solver
def test_it_declares_the_formulations_that_it_uses(solver):
    assert solver.formulations is not None or any(option.refers_to == "formulation" for option in solver.options)
