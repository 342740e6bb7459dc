from itertools import permutations

import numpy as np
import pytest

from chipbench import Skip
from chipbench.problems.routing import Instance, hooks
from chipbench.problems.routing.generator import generate
from chipbench_plugins import enumeration, tabu, tsp
from chipbench_plugins.enumeration import orders
from chipbench_plugins.tsp.cuts import blossoms, subtours
from chipbench_plugins.tsp.params import TspParams
from tests.support.recording_run import RecordingRun
from tests.support.tiny_routing import ENDS, KINDS, brute_force, random_case, route

BY_MIP = {"start": "", "dynamic": 3}


def by_mip(instance, **params):
    run = RecordingRun(instance, BY_MIP, problem=hooks.chipbench_problems()[0])
    tsp.solve(instance, run, TspParams(**params))
    return run


def assert_proves(run, optimum):
    assert run.objective == pytest.approx(optimum)
    assert optimum * (1 - 1e-6) <= run.best_bound <= optimum


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("ends", ENDS)
def test_enumeration_and_both_methods_of_tsp_agree_with_brute_force(ends, kind):
    for size in range(1, 10):
        instance = random_case(size, ends, kind, seed=size)
        optimum = brute_force(instance)
        for plugin, options in ((enumeration, {}), (tsp, {}), (tsp, BY_MIP)):
            assert_proves(route(plugin, instance, options), optimum)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("ends", ENDS)
def test_cuts_and_dynamic_programming_agree_where_edges_must_be_priced(ends, kind):
    for seed in range(2):
        instance = random_case(14, ends, kind, seed)
        assert_proves(by_mip(instance, priced_edges=1), route(tsp, instance).objective)


def test_a_bound_holds_when_edges_are_left_out_for_lack_of_room():
    instances = [random_case(13, "closed", "asymmetric", seed) for seed in range(10)]
    pairs = [(by_mip(instance, max_mip_edges=5).best_bound, route(tsp, instance).objective) for instance in instances]
    assert all(bound <= optimum for bound, optimum in pairs)
    assert any(bound < 0.999 * optimum for bound, optimum in pairs)


@pytest.mark.parametrize("unit", [1e-9, 1.0])
def test_tsp_copes_with_roads_that_are_closed_by_a_huge_distance(unit):
    rng = np.random.default_rng(1)
    distances = np.where(rng.random((12, 12)) < 0.6, 1e12, rng.random((12, 12))) * unit
    instance = Instance(name="closures", nodes=[{"id": str(i)} for i in range(12)], distances=distances.tolist())
    assert_proves(route(tsp, instance, BY_MIP), route(tsp, instance).objective)


def test_tsp_proves_a_route_from_its_start_solver():
    instance = generate(nodes=40)
    assert_proves(
        route(tsp, instance, {"start": "tabu"}, delegates=tabu.chipbench_solvers()),
        route(tsp, instance, BY_MIP).objective,
    )


def test_tsp_without_time_still_has_a_route():
    run = route(tsp, generate(nodes=30), BY_MIP, time_limit=0)
    assert run.solutions and run.best_bound == 0


def test_a_violated_cut_is_found_in_a_connected_point():
    tails, heads = np.array([[0, 1, 0, 3, 4, 3, 0, 2], [1, 2, 2, 4, 5, 5, 3, 5]])
    cuts = subtours(6, tails, heads, np.array([1, 1, 0.5, 1, 1, 0.5, 0.5, 0.5]))
    assert [(cut.sets.tolist(), cut.limit) for cut in cuts] == [([[0, 0, 0, 1, 1, 1]], 2)]


def test_a_blossom_cuts_off_two_half_triangles_and_no_tour():
    tails, heads = np.array([[0, 1, 0, 3, 4, 3, 0, 1, 2], [1, 2, 2, 4, 5, 5, 3, 4, 5]])
    values, tours = np.array([0.5] * 6 + [1] * 3), np.array(list(permutations(range(6))))
    sets, limit = blossoms(6, tails, heads, values, TspParams())[0]
    assert (sets[:, tails] & sets[:, heads]).sum(axis=0) @ values > limit
    assert (sets[:, tours] & sets[:, np.roll(tours, 1, axis=1)]).sum(axis=(0, 2)).max() == limit


def test_enumeration_goes_on_across_batches_and_claims_no_bound_if_cut_short(monkeypatch):
    monkeypatch.setattr(orders, "_BATCH", 7)
    instance = random_case(6, "free", "asymmetric")
    assert_proves(route(enumeration, instance), brute_force(instance))
    assert not route(enumeration, instance, time_limit=0).bounds


@pytest.mark.parametrize("plugin", [enumeration, tabu, tsp])
def test_too_many_nodes_are_skipped_with_the_limit(plugin):
    with pytest.raises(Skip, match=f"up to {plugin.MAX_NODES:,} nodes"):
        route(plugin, generate(nodes=plugin.MAX_NODES + 1))
