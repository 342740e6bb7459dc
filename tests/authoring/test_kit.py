"""Planted faults, on a toy problem. Most run in this process, which is quick and shows all but a missed limit."""

import random
import re
import shlex
import tempfile
from dataclasses import replace

import pytest

import chipbench
from chipbench.authoring.kit import assess, conformance
from chipbench.authoring.trials import Trials
from chipbench.catalog.cases import Case
from chipbench.harness.in_process import run_in_process
from chipbench.harness.job import Limits
from chipbench.harness.runner import run_job
from chipbench.harness.schedule import make_jobs
from chipbench.harness.submissions import Submissions
from chipbench.plugin.discovery import load_registry
from chipbench.plugin.registry import Registry
from chipbench.plugin.source import Source
from chipbench.results.record import RunRecord
from tests.support.toys import TOY_PLUGINS, solver_plugin


def answer(instance, extra=0.0):
    return {"instance": instance.name, "value": instance.floor + extra}


def failed_checks(solve, edges=True):
    """With ``edges``, the problem declares a case whose floor is 0. Its default solver is exact."""
    registry = Registry()
    registry.load(Source(str(TOY_PLUGINS / "toy.py"), code=(TOY_PLUGINS / "toy.py").read_text()))
    registry.load(Source("/pair.py", code=solver_plugin("tested")))
    registry.load(Source("/says.py", code=solver_plugin("says")))
    registry.solvers["tested"] = replace(registry.solvers["tested"], solve=lambda *given: solve(*given))
    registry.solvers["says"] = replace(registry.solvers["says"], solve=lambda i, run: run.submit(answer(i)))
    toy = registry.problems["toy"]
    zero = toy.instance(name="zero", floor=0)
    toy = registry.problems["toy"] = replace(toy, edge_cases=lambda: [(zero, answer(zero))] * edges)

    def runner(job):
        return run_in_process(registry, Case(toy, toy.instance.model_validate_json(job.instance_json)), job)

    return [check.name for check in conformance(registry, "tested", None, 100, runner) if check.failures]


def sound(instance, run):
    run.submit(answer(instance, random.Random(run.seed).random()))
    run.bound(instance.floor)


def gives_up_on_hard_cases(instance, run):
    if instance.floor < 1:
        sound(instance, run)


def infeasible(instance, run):
    run.submit(answer(instance, -1))


def malformed(instance, run):
    run.submit({"instance": instance.name})


def silent(instance, run):
    return answer(instance)


def declines_all(instance, run):
    raise chipbench.Skip("no")


def crashes_after_a_solution_to_an_edge_case(instance, run):
    sound(instance, run)
    return 1 / instance.floor


def crashes_on_a_large_seed(instance, run):
    sound(instance, run)
    return bytes([run.seed])


def unseeded(instance, run):
    run.submit(answer(instance, 1000 * random.SystemRandom().random()))


def calls_its_solution_optimal(instance, run):
    run.submit(answer(instance, 1))
    run.bound(instance.floor + 1)


def bound_too_high_on_an_edge_case(instance, run):
    run.submit(answer(instance, 2))
    run.bound(1)


def calls_hard_cases_infeasible(instance, run):
    return sound(instance, run) if instance.floor < 1 else run.infeasible()


FAULTS = {
    sound: [],
    gives_up_on_hard_cases: [],
    infeasible: ["answers"],
    malformed: ["answers"],
    silent: ["answers"],
    declines_all: ["answers"],
    crashes_after_a_solution_to_an_edge_case: ["edge cases"],
    crashes_on_a_large_seed: ["edge cases"],
    unseeded: ["seeds"],
    calls_its_solution_optimal: ["bounds"],
    bound_too_high_on_an_edge_case: ["bounds"],
    calls_hard_cases_infeasible: ["bounds"],
}


@pytest.mark.parametrize("solve", FAULTS)
def test_each_fault_fails_its_own_check_alone(solve):
    assert failed_checks(solve) == FAULTS[solve]


def test_a_problem_with_no_edge_cases_is_tested_on_generated_ones_against_its_default_solver():
    assert failed_checks(sound, edges=False) == []
    assert failed_checks(calls_its_solution_optimal, edges=False) == ["bounds"]


@pytest.mark.parametrize(
    ("first_seconds", "other_cost", "fails"), [(0.001, 9, False), (0.001, 8, True), (0.05, 8, False)]
)
def test_a_search_that_uses_all_its_time_must_repeat_only_an_instant_first_solution(
    toy_registry, first_seconds, other_cost, fails
):
    same = {"instance": "a", "solver": "s", "seed": 0, "status": "feasible", "seconds": 1.0, "time_limit": 1.0}
    twins = tuple(
        RunRecord(**same, objective=last, trace=[(first_seconds, first, None), (0.9, last, None)])
        for first, last in [(9, 5), (other_cost, 6)]
    )
    checks = assess(toy_registry.problem("toy"), Trials(list(twins), twins, {}))
    assert [check.name for check in checks if check.failures] == ["seeds"] * fails


def test_an_author_is_told_of_solutions_that_come_too_late(toy_registry):
    toy = toy_registry.problem("toy")
    submissions = Submissions(Case(toy, toy.instance(name="a")), time_limit=1)
    submissions.receive(0, b"ready 0")
    submissions.receive(1.1, b"solution {}")
    run = submissions.complete(RunRecord(instance="a", solver="s", seed=0, status="no_solution", time_limit=1))
    [check] = (check for check in assess(toy, Trials([run], None, {})) if check.name == "time limit")
    assert not check.failures and "in 1 of 1 runs" in check.remark and "the first 0.1 s late" in check.remark


def test_a_solver_that_ignores_the_clock_fails_the_command(cli, tmp_path):
    body = "run.submit({'instance': instance.name, 'value': 99}); time.sleep(99 * (run.time_limit < 1))"
    (tmp_path / "slow.py").write_text(solver_plugin("dawdler", body, "import time"))
    folders = "--plugins-dir", tmp_path, "--plugins-dir", TOY_PLUGINS
    result = cli("plugin", "test", "dawdler", "--problem", "toy", "--time-limit", 60, *folders)
    assert result.exit_code == 1
    assert "FAIL toy, time limit" in result.stdout and "fails 1 of 5 checks" in result.stdout


@pytest.mark.parametrize(
    ("words", "message"), [(["gredy"], "Did you mean"), (["lk", "--problem", "planning"], "not solve")]
)
def test_bad_usage_exits_2(cli, words, message):
    result = cli("plugin", "test", *words)
    assert result.exit_code == 2 and message in result.stderr


@pytest.mark.parametrize("name", ["planning", "routing"])
def test_a_mip_confirms_that_the_solutions_of_the_edge_cases_are_optimal(name):
    registry = load_registry()
    problem = registry.problem(name)
    for instance, solution in problem.edge_cases():
        [job] = make_jobs(registry, {"edge": (case := Case(problem, instance))}, ["highs"], [0], Limits(600))
        run = run_in_process(registry, case, job)
        expected = ("optimal", pytest.approx(case.check(solution).objective)) if solution else ("infeasible", None)
        assert (run.status, run.objective) == expected, instance.name


def test_the_command_that_is_printed_repeats_a_failure(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (folder := tmp_path / "my plugins").mkdir()
    body = "run.submit({'instance': instance.name, 'value': 99}); 1 / (run.seed == 0)"
    (folder / "seedy.py").write_text(solver_plugin("seedy", body))
    folders = "--plugins-dir", folder, "--plugins-dir", TOY_PLUGINS
    shown = cli("plugin", "test", "seedy", "--problem", "toy", "--time-limit", 60, *folders)
    command = re.findall("Rerun: chipbench (.*)", shown.stdout)[0]
    assert "ZeroDivisionError" in cli(*shlex.split(command)).stdout


@pytest.mark.parametrize(
    ("spec", "names"), [("highs:formulation=tight", {"network", "planning"}), ("highs:start=lk", {"routing"})]
)
def test_an_engine_is_tried_only_on_the_problems_that_its_options_fit(spec, names):
    tried = set()

    def runner(job):
        tried.add(job.problem)
        return run_job(replace(job, skip="not now"))

    conformance(load_registry(), spec, None, 1, runner)
    assert tried == names
