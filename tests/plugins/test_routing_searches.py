"""What lk and its peers must all do: any ends, any distances, and the same route for the same seed."""

import importlib.util
import itertools

import numpy as np
import pytest

import chipbench
from chipbench.problems.routing import Instance, from_order, hooks
from chipbench.problems.routing.generator import generate
from chipbench_plugins import lk, lkh, ortools_routing, pyvrp
from chipbench_plugins._shared.paths import length, nearest_neighbour, paths_of
from tests.support.recording_run import record
from tests.support.tiny_routing import random_case

[ROUTING] = hooks.chipbench_problems()
ENDS = ["fixed", "start", "end", "free", "closed"]
ITERATIONS = {"lk": 300, "lkh": 20, "ortools": 60, "pyvrp": 60}


def installed(module):
    [solver] = module.chipbench_solvers()
    missing = [name for name in solver.requires if not importlib.util.find_spec(name)]
    return pytest.param(solver, id=solver.name, marks=pytest.mark.skipif(bool(missing), reason=f"needs {missing}"))


PEERS = [installed(module) for module in (lkh, ortools_routing, pyvrp)]
each_solver = pytest.mark.parametrize("solver", [installed(lk), *PEERS])


def run(solver, instance, **settings):
    return record(solver, instance, {"iterations": ITERATIONS[solver.name]}, problem=ROUTING, **settings)


def changed(instance, **fields):
    return Instance.model_validate(instance.model_dump() | fields)


def shortest(instance):
    orders = itertools.permutations(range(len(instance.nodes)))
    verdicts = (ROUTING.check(instance, from_order(instance, order)) for order in orders)
    return min(verdict.objective for verdict in verdicts if verdict.feasible)


@each_solver
@pytest.mark.parametrize("asymmetry", [0.0, 3.0])
@pytest.mark.parametrize("ends", ENDS)
def test_finds_the_shortest_route_through_a_few_nodes(solver, ends, asymmetry):
    for nodes in range(1, 7):
        instance = generate(nodes, nodes=nodes, ends=ends, asymmetry=asymmetry)
        assert run(solver, instance).objective == pytest.approx(shortest(instance), rel=1e-5)


@each_solver
@pytest.mark.parametrize("ends", ENDS)
@pytest.mark.parametrize("places", [1, 3])
def test_nodes_in_one_place_are_visited_together(solver, ends, places):
    instance = generate(nodes=15, ends=ends)
    first = {instance.start: 0, instance.end: 0 if ends == "closed" else places - 1}
    nodes = [{"id": node.id, "x": first.get(node.id, i % places), "y": 0} for i, node in enumerate(instance.nodes)]
    assert run(solver, changed(instance, nodes=nodes)).objective == (places - 1) * (2 if ends == "closed" else 1)


@each_solver
@pytest.mark.parametrize("unit", [1e-9, 1e6])
def test_the_unit_of_length_does_not_matter(solver, unit):
    instance = generate(nodes=6, asymmetry=1.0)
    instance = changed(instance, distances=(np.array(instance.distances) * unit).tolist())
    assert run(solver, instance).objective / shortest(instance) == pytest.approx(1, rel=1e-5)


@each_solver
def test_a_closed_road_of_huge_length_is_avoided(solver):
    instance = generate(nodes=6, asymmetry=1.0, ends="closed")
    distances = np.array(instance.distances)
    distances[[0, 1, 4], [1, 2, 2]] = 1e12
    instance = changed(instance, distances=distances.tolist())
    assert run(solver, instance).objective == pytest.approx(shortest(instance), rel=1e-5)


@each_solver
def test_a_seed_repeats_its_route(solver):
    instance = generate(nodes=40, clusters=3)
    assert run(solver, instance, seed=3).best == run(solver, instance, seed=3).best


@pytest.mark.parametrize("solver", PEERS)
def test_a_peer_skips_what_is_too_large_for_a_matrix(solver):
    with pytest.raises(chipbench.Skip, match="3,000 nodes"):
        run(solver, generate(nodes=3001))


@each_solver
def test_returns_a_route_when_only_the_clock_limits_it(solver):
    instance = generate(nodes=30)
    finished = record(solver, instance, problem=ROUTING, time_limit=0.3)
    assert finished.objectives == sorted(finished.objectives, reverse=True)
    assert finished.solutions or not finished.remaining()


def test_lkh_warns_of_its_licence():
    assert "research only" in lkh.chipbench_solvers()[0].notice


@pytest.mark.parametrize("solver", [installed(pyvrp)])
def test_pyvrp_starts_from_the_nearest_neighbours_tour(solver):
    instance = random_case(200, "closed", "plane")
    matrix = paths_of(instance).matrix
    run = record(solver, instance, {"iterations": 1}, problem=ROUTING)
    assert run.objectives[0] == pytest.approx(length(matrix, nearest_neighbour(matrix)))
