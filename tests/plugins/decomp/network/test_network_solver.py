import math

import pytest

import chipbench
from chipbench.problems.network import hooks
from chipbench.problems.network.generator import generate
from chipbench_plugins import decomp, greedy
from tests.support.recording_run import record
from tests.support.tiny_network import tiny_case

(DECOMP,), (GREEDY,) = decomp.chipbench_solvers(), greedy.chipbench_solvers()
NETWORK = {"problem": hooks.chipbench_problems()[0], "formulations": hooks.chipbench_formulations()}


def test_one_round_is_repeatable_and_well_ahead_of_greedy():
    instance = generate(2, kind="quarter")
    first, second = (record(DECOMP, instance, {"rounds": 1}, **NETWORK) for _ in range(2))
    assert first.solutions == second.solutions
    assert first.objective < 0.95 * record(GREEDY, instance, **NETWORK).objective


def test_it_finds_a_tiny_optimum_and_claims_no_more(tmp_path):
    instance, optimum = next(case for case in map(tiny_case, range(9)) if math.isfinite(case[1]))
    (path := tmp_path / "tiny.json").write_text(instance.model_dump_json(exclude_none=True))
    (run,) = chipbench.compare([str(path)], ["decomp"], time_limit=3)
    assert run["objective"] == pytest.approx(optimum, rel=1e-3, abs=1e-6)
    assert run["bound"] <= optimum + 1e-6 * max(optimum, 1)
