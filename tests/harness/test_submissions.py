import json
import subprocess
import sys

import pytest

from chipbench.catalog.cases import Case
from chipbench.harness.submissions import Submissions
from chipbench.problems.planning import hooks
from chipbench.results.record import RunRecord
from chipbench.results.summary import contradictions
from chipbench.results.verification import Verifier
from tests.support.exact import small_year

[PLANNING] = hooks.chipbench_problems()


def year(holding_cost=1.0, demand=0.3):
    """Its stands leave 5.6e-17 m³ of a demand of 0.3."""
    return Case(PLANNING, small_year([[0]], [(0, 0.1), (0, 0.2), (0, 1)], [(demand, 9)], holding_cost=holding_cost))


def plan(*stands):
    return {"instance": "small", "weeks": [{"visits": [{"district": "0", "stands": [f"S{s}" for s in stands]}]}]}


def record(case, *messages):
    submissions = Submissions(case, 10)
    for kind, value in [("ready", 0), *messages]:
        if solution := submissions.receive(0.0, f"{kind} {json.dumps(value)}".encode()):
            submissions.check(*solution)
    run = submissions.complete(RunRecord(instance="small", solver="s", seed=0, status="error", problem="planning"))
    assert Verifier().fault(run, case) == ""
    return run


@pytest.mark.parametrize("money", [1, 1e-7, 1e-12, 1e-20])
def test_claims_are_judged_alike_in_every_unit_of_money(money):
    case = year(money)
    statuses = [record(case, ("solution", plan(2)), ("bound", b * money)).status for b in (0, 0.69, 0.7, 0.71)]
    assert statuses == ["feasible", "feasible", "optimal", "invalid"]
    liar, witness = record(case, ("bound", 0.01 * money)), record(case, ("solution", plan(0, 1)))
    assert len(contradictions([liar, witness], {})) == 1


@pytest.mark.parametrize("money", [1e3, 1, 1e-12])
@pytest.mark.parametrize("bound", [0, 1e-13, -1e-13])
def test_round_off_leaves_a_proof_of_0_standing(money, bound):
    run = record(year(money), ("solution", plan(0, 1)), ("bound", bound * money))
    assert run.objective > 0
    assert run.status == "optimal"
    assert not contradictions([run], {"small": 0.0})


@pytest.mark.parametrize("own", [[], [("solution", plan(2))], [("solution", plan(0, 2))], [("bound", 0)]])
def test_a_failure_earns_nothing_by_a_delegates_solution(own):
    run = record(year(), ("delegated", plan(2)), *own, ("raised", "RuntimeError: broken"))
    assert (run.status, run.objective, run.solution) == ("error", None, None)
    assert "broken" in run.message
    assert "start solver" in run.message


@pytest.mark.parametrize("then", [[("returned", "")], [("solution", plan(0, 1)), ("raised", "broken")]])
def test_a_run_that_returns_or_improves_on_its_delegate_keeps_its_solution(then):
    assert record(year(), ("delegated", plan(2)), *then).status == "feasible"


def test_an_engine_that_crashes_on_its_start_is_an_error(tmp_path):
    (tmp_path / "broken.py").write_text(
        "import os, chipbench\n"
        "from chipbench import mip\n"
        "def optimise(matrix, search):\n"
        "    search.solution(search.start())\n"
        "    os._exit(3)\n"
        "@chipbench.hookimpl\n"
        "def chipbench_solvers():\n"
        "    return [mip.engine('broken', optimise)]\n"
    )
    command = ["solve", "gen-3x12x3", "--solver", "broken:start=greedy", "--time-limit", "60", "--json", "-"]
    result = subprocess.run(
        [sys.executable, "-m", "chipbench", *command, "--plugins-dir", tmp_path], capture_output=True
    )
    run = json.loads(result.stdout)
    assert (result.returncode, run["status"], run["objective"], run["ended"]) == (1, "error", None, "crashed")
    assert "start solver" in run["message"]
