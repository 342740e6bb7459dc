import math
import subprocess
import sys

import pytest

import chipbench
from chipbench.mip.model import Compiled
from chipbench.mip.polisher import Polisher
from chipbench.problems.network import Instance, from_plan, hooks, to_arrays
from chipbench.problems.network.checker import check
from chipbench.problems.network.formulations import FORMULATIONS, limits
from chipbench.problems.network.generator import generate, generate_with_plan
from chipbench_plugins import highs, scip
from tests.support.brute_network import optimum
from tests.support.exact import assert_proves
from tests.support.recording_run import record
from tests.support.tiny_network import tiny_case, tiny_instance

[HIGHS], [SCIP], [NETWORK] = highs.chipbench_solvers(), scip.chipbench_solvers(), hooks.chipbench_problems()
[TIGHT] = FORMULATIONS
SEEDS = range(15)


def solve(solver, instance, **options):
    return record(solver, instance, options, problem=NETWORK, formulations=hooks.chipbench_formulations())


def round_trip(instance, solution):
    """The model's cost for the solution's integer values, which must be the checker's for what they decode to."""
    compiled = Compiled(TIGHT.build(instance))
    point = Polisher(compiled.matrix)(compiled.encode(solution))
    verdict, cost = check(instance, compiled.decode(point)), compiled.matrix.cost @ point + compiled.matrix.offset
    assert not verdict.violations
    assert verdict.objective == pytest.approx(cost, rel=1e-9, abs=1e-6)
    return cost


def small(km, stands, hours, demand, *, chipper=(), plant=(), **keys):
    """A chipper in district 0, for which a km or a m³ takes an hour and costs 1. A m³ is a MWh, and haulage is free.

    ``stands`` are ``(district, volume, other keys)``.
    """
    sites = 1 + len(keys.get("terminals", ()))
    machine = {"id": "C", "start_district": "0", "speed_kmh": 1, "move_hours": 0, "setup_hours": 0, "cost_per_hour": 1}
    return Instance.model_validate(
        {
            "name": "small",
            "weeks": len(hours),
            "haulage": {"per_tonne": 0, "per_tonne_km": 0},
            "dry_density": 3.6 / 19.2,
            "districts": [{"id": str(d)} for d in range(len(km))],
            "stands": [
                {"id": f"S{s}", "district": str(d), "volume": volume, "rate": 1, "moisture": 0, **more}
                for s, (d, volume, more) in enumerate(stands)
            ],
            "chippers": [{**machine, "hours": hours, **dict(chipper)}],
            "plants": [{"id": "P", "demand": demand, **dict(plant)}],
            "km": [[*row, *[0] * sites] for row in km] + [[0] * (len(km) + sites)] * sites,
            **keys,
        }
    )


DUE = {"due_week": 1}
NO_STORE = {"capacity": 0, "purchase_price": 10}
CORNERS = {
    "a loop of two instant moves is no way in": (
        small([[0, 9, 9], [9, 0, 0], [9, 0, 0]], [(1, 1, DUE)], [5], 0),
        math.inf,
    ),
    "nor is a loop of three": (
        small([[0, 4, 4, 4], [9, 0, 0, 0], [9, 0, 0, 0], [9, 0, 0, 0]], [(1, 1, DUE)], [9], 0),
        5,
    ),
    "passing through beats the direct road": (small([[0, 1, 9], [9, 0, 1], [9, 9, 0]], [(2, 1, {})], [20], 1), 3),
    "a hub is not passed twice in a week": (
        small([[0, 1, 1], [1, 0, 9], [1, 9, 0]], [(1, 1, {}), (2, 1, {})], [20], 2),
        12,
    ),
    "a week does not end where it began": (
        small([[0, 1], [1, 0]], [(1, 1, DUE), (0, 5, {})], [9, 5], [1, 5], plant=NO_STORE),
        17,
    ),
    "a move may take a week of its own": (small([[0, 3], [3, 0]], [(1, 2, {})], [3, 2], [0, 2]), 5),
    "a stand is kept through a closed week and an idle one": (
        small([[0]], [(0, 4, {"closed_weeks": [2], "due_week": 4})], [2, 9, 0, 2], 0),
        4,
    ),
    "a stand that is kept shuts out the others": (
        small([[0]], [(0, 4, {"closed_weeks": [2]}), (0, 1, {"earliest_week": 2})], [9] * 3, [2, 1, 2], plant=NO_STORE),
        14,
    ),
    "setting up may be all that a week does": (
        small([[0]], [(0, 3, {})], [2, 3], [0, 3], chipper={"setup_hours": 2}, plant=NO_STORE),
        5,
    ),
    "only the last stand is left unfinished": (
        small([[0]], [(0, 9, {"closed_weeks": [2]}), (0, 9, {"earliest_week": 2})], [9, 9], [2, 1], plant=NO_STORE),
        12,
    ),
    "a due stand with no wood needs its visit": (
        small([[0, 3], [3, 0]], [(1, 0, DUE)], [9], 0, chipper={"fixed_cost": 7}),
        10,
    ),
    "a due stand that is always closed": (small([[0]], [(0, 0, DUE | {"closed_weeks": [1]})], [9], 0), math.inf),
    "overtime is paid by the hour": (
        small([[0]], [(0, 9, {})], [2], 3, chipper={"overtime_hours": 4, "overtime_cost": 5}),
        8,
    ),
    "a closed terminal ships its initial stock": (
        small([[0]], [], [0], 4, terminals=[{"id": "T", "fixed_cost": 99, "initial_stock": 10, "loss": 0.5}]),
        0,
    ),
    "chips reach a choosy plant by way of a terminal": (
        small(
            [[0]],
            [(0, 1, DUE | {"moisture": 50})],
            [9],
            0.5,
            plant={"max_moisture": 40},
            terminals=[{"id": "T", "fixed_cost": 7}],
        ),
        8,
    ),
    "endless hours": (small([[0, 2], [2, 0]], [(1, 5, {})], [1e9], 3, chipper={"fixed_cost": 7}), 12),
    "no chippers": (small([[0]], [(0, 5, {})], [9], 3, plant=NO_STORE, chippers=[]), 30),
    "no stands for the demand": (small([[0]], [], [9], 1), math.inf),
    "the safety stock does not fit": (
        small([[0]], [(0, 9, {})], [9], 0, plant=NO_STORE | {"safety_stock": 1}),
        math.inf,
    ),
}


@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_is_that_of_brute_force(seed):
    instance, least = tiny_case(seed)
    assert_proves(solve(SCIP if seed % 2 else HIGHS, instance), least)


def test_the_random_cases_include_feasible_and_infeasible_ones():
    assert 2 <= sum(math.isinf(tiny_case(seed)[1]) for seed in SEEDS) <= len(SEEDS) / 2


@pytest.mark.parametrize("corner", CORNERS)
def test_corner_cases(corner):
    instance, least = CORNERS[corner]
    assert_proves(solve(HIGHS, instance), least)
    cost, solution = optimum(instance)
    assert cost == pytest.approx(least)
    if solution:
        assert round_trip(instance, solution) == pytest.approx(least)


@pytest.mark.parametrize("seed", range(3))
def test_a_plan_is_a_point_that_costs_no_more(seed):
    instance, plan = generate_with_plan(seed, kind="quarter", stands=20, districts=4, weeks=6)
    solution = from_plan(instance, plan)
    assert round_trip(instance, solution) <= check(instance, solution).objective * (1 + 1e-9)


def test_a_bundled_case_is_proved():
    run = solve(HIGHS, chipbench.load_instance("net-tiny-3"))
    assert run.objective == pytest.approx(1_835_972.72, abs=0.01)
    assert_proves(run, run.objective)


def test_the_relaxation_is_near_the_optimum():
    assert 0.96 < solve(HIGHS, chipbench.load_instance("net-tiny-1"), relax=True).best_bound / 272_633.27 < 1


def test_a_model_that_would_be_too_large_is_not_begun():
    with pytest.raises(chipbench.Skip, match=r"too large.*limit is 500,000\. Use the default solver"):
        TIGHT.build(generate(kind="quarter", stands=600, weeks=52, chippers=4))


@pytest.mark.parametrize("seed", range(3))
def test_no_model_has_more_variables_than_were_counted(seed, monkeypatch):
    instance = tiny_instance(seed, districts=5, chippers=2, terminals=2, weeks=6)
    monkeypatch.setattr(limits, "MAX_VARIABLES", Compiled(TIGHT.build(instance)).matrix.cost.size - 1)
    with pytest.raises(chipbench.Skip, match="too large"):
        limits.skip_if_too_large(to_arrays(instance))


@pytest.mark.parametrize("volume", [1e-4, 1e11])
def test_amounts_that_the_checker_cannot_resolve_are_skipped(volume):
    with pytest.raises(chipbench.Skip, match="out of range: the largest stand's volume"):
        TIGHT.build(small([[0]], [(0, volume, {})], [9], 1))


def test_declaring_the_formulation_does_not_import_pyomo():
    code = "import sys, chipbench.problems.network.hooks; print(*sys.modules)"
    assert "pyomo" not in subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.decode()
