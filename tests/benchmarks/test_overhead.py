"""What a run costs when its solver has the answer at hand, beside the least that any fresh process costs."""

import subprocess
import sys

import pytest

import chipbench
from chipbench.catalog.cases import case_of
from chipbench.harness.job import Limits
from chipbench.harness.runner import run_job
from chipbench.harness.schedule import make_jobs
from chipbench.plugin.discovery import load_registry
from tests.support.toys import solver_plugin

pytestmark = pytest.mark.benchmark(group="overhead of a run")


def test_a_bare_interpreter(benchmark):
    finished = benchmark.pedantic(subprocess.run, args=([sys.executable, "-c", "pass"],), rounds=5)
    assert finished.returncode == 0


def test_a_run(benchmark, year, tmp_path):
    instance, solution = year
    (plan := tmp_path / "plan.json").write_text(solution.model_dump_json())
    body = f"run.submit(json.loads(pathlib.Path({str(plan)!r}).read_text()))"
    (tmp_path / "ready.py").write_text(solver_plugin("ready", body, "import json, pathlib"))
    registry = load_registry([tmp_path])
    [job] = make_jobs(registry, {"year": case_of(registry, instance)}, ["ready"], [0], Limits(120))
    run = benchmark.pedantic(run_job, args=(job,), rounds=5)
    assert (run.status, run.objective) == ("feasible", chipbench.check(instance, solution).objective)
