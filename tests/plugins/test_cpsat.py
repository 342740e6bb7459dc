import math
import random
import re

import pytest

import chipbench
from chipbench.problems.planning import Instance
from chipbench_plugins import cpsat
from tests.support.exact import CORNERS, assert_proves, small_year, tiny_case
from tests.support.recording_run import record
from tests.support.tiny_planning import brute_force

pytest.importorskip("ortools")
[CPSAT] = cpsat.chipbench_solvers()


@pytest.mark.parametrize("seed", range(40))
def test_the_optimum_is_that_of_brute_force(seed):
    instance, optimum = tiny_case(seed)
    assert_proves(record(CPSAT, instance, threads=1 + (seed % 10 == 0)), optimum)


@pytest.mark.parametrize("corner", CORNERS)
def test_corner_cases(corner):
    instance, optimum = CORNERS[corner]
    assert_proves(record(CPSAT, instance), optimum)


@pytest.mark.parametrize("seed", [seed for seed in range(21) if seed != 3])  # on that, CP-SAT propagates for 30 s
def test_claims_hold_for_data_that_no_scale_makes_whole(seed):
    data, rng = tiny_case(seed)[0].model_dump(), random.Random(seed)
    size = rng.choice([1e-2, 1, 1, 1e3]) * math.pi
    for stand in data["stands"]:
        stand |= {"volume": stand["volume"] * size, "rate": stand["rate"] * size * rng.uniform(0.9, 1.1)}
    for week in data["weeks"]:
        week["demand"] *= size
    data["holding_cost"] /= 7
    instance = Instance.model_validate(data)
    optimum, run = brute_force(instance), record(CPSAT, instance, {"work": 0.5})
    assert run.claimed_infeasible == math.isinf(optimum)
    assert run.objective == pytest.approx(optimum, rel=1e-4, abs=1e-6)
    assert math.isinf(optimum) or optimum * (1 - 1e-3) - 1e-4 <= run.best_bound <= optimum


@pytest.mark.parametrize(("short", "feasible"), [(0, True), (5e-7, True), (2e-6, False)])
@pytest.mark.parametrize("of", ["wood", "hours"])
def test_it_draws_the_line_where_the_checker_does(of, short, feasible):
    week = (1 + short, 9) if of == "wood" else (1, 3 - short)
    run = record(CPSAT, small_year([[0]], [(0, 1 / 3)] * 3, [week]))
    assert (bool(run.solutions), run.claimed_infeasible) == (feasible, not feasible)


def test_a_plan_that_holds_only_when_rounded_is_not_handed_in():
    run = record(CPSAT, small_year([[0]], [(0, 9e8 + 1e-4)], [(9e8 + 3e-4, 9)]))
    assert not run.solutions
    assert "only when rounded" in run.message


@pytest.mark.parametrize("threads", [2, 5])
def test_a_few_threads_include_the_search_that_bounds_well(threads, capfd):
    run = record(CPSAT, chipbench.load_instance("gen-5x40x6"), {"work": 0.5}, threads=threads)
    assert re.search(r"full problem subsolvers?: \[[^]]*max_lp", capfd.readouterr().out)
    assert run.best_bound <= 962.29
