import math
import os
from pathlib import Path

import numpy as np
import pytest

import chipbench
from chipbench.problems.pidrp import Instance, from_plan, to_arrays
from chipbench.problems.pidrp.checker import check
from chipbench.problems.pidrp.generator import generate, with_witness
from chipbench_plugins import highs
from chipbench_plugins import supply as plugin
from chipbench_plugins.supply.annealer import Annealer, Round
from chipbench_plugins.supply.contest import Contest
from chipbench_plugins.supply.crossover import cross
from chipbench_plugins.supply.network import build_network
from chipbench_plugins.supply.params import SupplyParams
from chipbench_plugins.supply.schedule import new_schedule, to_plan
from chipbench_plugins.supply.search import advance, new_search
from tests.support.recording_run import RecordingRun
from tests.support.tiny_pidrp import CONVENTIONS, supply, tiny_case, whole_case

[SUPPLY], [HIGHS] = plugin.chipbench_solvers(), highs.chipbench_solvers()
each_convention = pytest.mark.parametrize("convention", ["thesis", "irp", "prp"])


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize("seed", range(8))
def test_finds_the_optimum_of_brute_force(convention, seed):
    instance, optimum = tiny_case(convention, seed)
    run = supply(SUPPLY, instance, {"iterations": 60_000})
    assert run.objective == pytest.approx(optimum)
    assert math.isinf(optimum) or not run.claimed_infeasible


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize("seed", range(4))
def test_finds_the_optimum_of_brute_force_in_whole_amounts(convention, seed):
    instance, optimum = whole_case(convention, seed)
    assert supply(SUPPLY, instance, {"iterations": 5_000}).objective == pytest.approx(optimum)


@each_convention
def test_finds_the_optimum_of_the_mip(convention):
    instance = generate(plants=5, periods=3, depots=2, convention=convention)
    assert supply(SUPPLY, instance, {"iterations": 60_000}).objective == pytest.approx(
        supply(HIGHS, instance).objective
    )


@each_convention
def test_beats_delivering_just_in_time(convention):
    instance, witness = with_witness(plants=40, periods=8, depots=3, convention=convention)
    assert supply(SUPPLY, instance, {"iterations": 5_000}).objective < 0.8 * check(instance, witness).objective


@each_convention
def test_the_cost_kept_move_by_move_differs_from_the_checkers_by_a_constant(convention):
    """The search leaves out the holding cost that no delivery can change."""
    instance = generate(plants=15, periods=5, depots=2, convention=convention)
    net = build_network(to_arrays(instance), SupplyParams())
    search, objectives = new_search(net, np.random.default_rng(0), SupplyParams()), {}
    for moves in range(50, 3000, 50):
        advance(net, search, moves, 10**12)
        if (kept := search.state[0]["best_cost"]) < math.inf:
            verdict = check(instance, from_plan(instance, to_plan(net, search.best)))
            assert verdict.feasible
            objectives[kept] = verdict.objective
    assert len(objectives) > 3
    assert np.ptp([objective - kept for kept, objective in objectives.items()]) < 1e-5


@pytest.mark.parametrize("lead", [0, 1])
def test_routes_follow_the_fewest_set_ups(lead):
    """Four full lots just meet the demand, so only one layout has four set-ups, and it needs no stock."""
    plants = [
        {"id": f"p{n}", "x": 50 + n % 4, "y": n // 4, "demand": [0] + [1] * 20, "max_stock": 4} for n in range(12)
    ]
    data = {"name": "lots", "truck_capacity": 60, "production_lead": lead, "terminal": {"holding_cost": 5}}
    data |= {"periods": [{"capacity": 60, "setup_cost": 1000}] * 21, "depots": [{"id": "d", "x": 0, "y": 0}]}
    best = supply(SUPPLY, Instance.model_validate(data | {"plants": plants}), {"iterations": 1_000}).best
    assert [t + lead for t, period in enumerate(best.periods) if period.production] == [1, 6, 11, 16]
    assert [t for t, period in enumerate(best.periods) if period.routes] == [1, 6, 11, 16]


@pytest.mark.skipif(not os.environ.get("CHIPBENCH_PUBLIC_DATA"), reason="needs the public data")
@pytest.mark.filterwarnings("ignore:Type 2 is read")
def test_a_trial_drops_a_set_up_that_no_single_move_can():
    """Four lots at 98% of the capacity meet the demand, so all set-ups must move when the fifth is dropped."""
    instance = chipbench.load_instance(Path(os.environ["CHIPBENCH_PUBLIC_DATA"], "prp", "B_050_instance1.prp"))
    best = supply(SUPPLY, instance, {"iterations": 3_000}).best
    assert sum(period.production > 0 for period in best.periods) == 4


def test_a_seed_and_a_number_of_moves_fix_the_solution():
    first, again, other = (
        supply(SUPPLY, generate(plants=30), {"iterations": 1_000}, seed=seed).best for seed in (0, 0, 1)
    )
    assert first == again != other


@each_convention
def test_two_threads_share_the_moves_and_reach_the_optimum(convention):
    instance = generate(plants=5, periods=3, depots=2, convention=convention)
    one, two = (supply(SUPPLY, instance, {"iterations": 20_000}, threads=threads) for threads in (1, 2))
    assert two.objective == pytest.approx(one.objective)
    assert int(two.message.removesuffix(" moves").replace(",", "")) <= 20_000


def test_a_thread_that_has_been_idle_plays_a_round_on_the_clock():
    instance, params = generate(plants=5, periods=3), SupplyParams()
    net = build_network(to_arrays(instance), params)
    SUPPLY.warm_up()
    contest = Contest(net, RecordingRun(instance, {"iterations": 0}, threads=2), params, None)
    contest.submitter.offer = lambda *_: None
    contest.play(1, lambda _: Round(new_schedule(net), 1.0, 50))
    assert len(contest.play(2, lambda _: Round(new_schedule(net), 1.0, math.inf, seconds=0.05))) == 2


@pytest.mark.parametrize("depots", [1, 3])
def test_a_child_has_routes_of_both_parents_and_is_repaired(depots):
    instance, params = generate(plants=30, periods=4, depots=depots, convention="irp"), SupplyParams()
    net, rng = build_network(to_arrays(instance), params), np.random.default_rng(0)
    annealer = Annealer(net, rng, params, lambda: math.inf, lambda _: None)
    one, other = (annealer.anneal(Round(new_schedule(net), 1.0, 500)).schedule for _ in "ab")
    children = [cross(net, one, other, rng) for _ in range(5)]
    own, given = routes_of(net, one) - routes_of(net, other), routes_of(net, other) - routes_of(net, one)
    assert any(routes_of(net, child) & own and routes_of(net, child) & given for child in children)
    for child in children:
        repaired = annealer.anneal(Round(child, 0.1, 500, repair=True))
        assert check(instance, from_plan(instance, to_plan(net, repaired.schedule))).feasible


def routes_of(net, schedule):
    periods = enumerate(to_plan(net, schedule).routes)
    return {(period, depot, *stops) for period, routes in periods for depot, stops in routes}


def test_a_long_route_is_as_short_as_the_circle_that_its_plants_lie_on():
    angles = np.random.default_rng(0).permutation(np.arange(1, 120)) * 2 * np.pi / 120
    plants = [{"id": f"p{n}", "x": 100 * np.cos(a), "y": 100 * np.sin(a), "demand": [1]} for n, a in enumerate(angles)]
    data = {"name": "circle", "truck_capacity": 200, "periods": [{}], "depots": [{"id": "d", "x": 100, "y": 0}]}
    run = supply(SUPPLY, Instance.model_validate(data | {"plants": plants}), {"iterations": 200})
    assert run.objective == pytest.approx(120 * 200 * np.sin(np.pi / 120))


def test_a_tiny_network_ends_without_a_limit():
    assert supply(SUPPLY, generate(plants=2, periods=2), time_limit=math.inf).message.endswith("moves")


def test_a_plant_that_needs_more_than_a_truck_brings_makes_the_network_infeasible():
    plant, depot = {"id": "p", "x": 1, "y": 0, "demand": [3]}, {"id": "d", "x": 0, "y": 0}
    data = {"name": "short", "truck_capacity": 2, "periods": [{}], "depots": [depot], "plants": [plant]}
    run = supply(SUPPLY, Instance.model_validate(data))
    assert run.claimed_infeasible and run.best is None
