import math
import tracemalloc

import numpy as np
import pytest

from chipbench.problems.routing import Instance, from_order, hooks, to_arrays
from chipbench.problems.routing.generator import generate
from chipbench_plugins import lk
from chipbench_plugins.lk.candidates import find_candidates
from chipbench_plugins.lk.evolution import Evolution
from chipbench_plugins.lk.graph import build_graph
from chipbench_plugins.lk.params import LkParams
from chipbench_plugins.lk.search import advance, new_search
from tests.support.recording_run import record

[ROUTING], [LK] = hooks.chipbench_problems(), lk.chipbench_solvers()


def placed(points, **fields):
    nodes = [{"id": str(i), "x": float(x), "y": float(y)} for i, (x, y) in enumerate(points)]
    return Instance.model_validate({"name": "placed", "nodes": nodes, **fields})


@pytest.mark.parametrize("asymmetry", [0.0, 1.0])
@pytest.mark.parametrize("ends", ["fixed", "start", "end", "free", "closed"])
@pytest.mark.parametrize("nodes", [9, 450])
def test_the_length_kept_move_by_move_is_the_checkers(nodes, ends, asymmetry):
    instance, rng = generate(nodes=nodes, ends=ends, asymmetry=asymmetry, clusters=2), np.random.default_rng(0)
    graph, draw, route = build_graph(instance, LkParams())
    search = new_search(graph, tour := draw(rng), rng, LkParams())
    search.state["best_length"] = 0.0  # no tour is the best, so none is measured afresh
    assert not advance(graph, search, 10**9, 300)
    verdict = ROUTING.check(instance, from_order(instance, route(search.tour.order.astype(np.int64))))
    assert verdict.feasible
    assert search.state["length"][0] - 2 * graph.dummy_cost == pytest.approx(verdict.objective)
    assert (search.tour.order[search.tour.place] == np.arange(len(tour))).all()


@pytest.mark.parametrize(("ends", "legs"), [({"start": "0", "end": "0"}, 400), ({"start": "7"}, 399), ({}, 399)])
def test_finds_a_route_of_unit_steps_through_a_grid(ends, legs):
    points = np.random.default_rng(0).permutation([(x, y) for x in range(20) for y in range(20)])
    assert record(LK, placed(points, **ends), {"iterations": 3000}, problem=ROUTING).objective == pytest.approx(legs)


def test_finds_a_one_way_ring_hidden_among_longer_roads():
    rng = np.random.default_rng(0)
    distances, ring = rng.integers(2, 100, (60, 60)), rng.permutation(60)
    distances[np.arange(60), rng.permutation(60)] = 1
    distances[ring, np.roll(ring, 1)] = 1
    instance = placed(np.zeros((60, 2)), distances=distances.tolist(), start="0", end="0")
    assert record(LK, instance, {"iterations": 3000}, problem=ROUTING).objective == 60


@pytest.mark.parametrize("nodes", [100, 1000])
def test_candidates_join_distant_clusters(nodes):
    side = np.arange(nodes) % 2
    points = np.random.default_rng(0).random((nodes, 2)) + 100 * side[:, None]
    candidates, _ = find_candidates(to_arrays(placed(points)), LkParams())
    assert set(side[(side[candidates] != side[:, None]).any(axis=1)]) == {0, 1}


def test_seeds_search_differently():
    runs = [record(LK, generate(nodes=500), {"iterations": 20}, problem=ROUTING, seed=seed) for seed in (0, 1)]
    assert runs[0].best != runs[1].best


def test_a_tiny_instance_ends_without_a_limit():
    assert record(LK, generate(nodes=5), problem=ROUTING, time_limit=math.inf).message.endswith("kicks")


def test_a_route_is_handed_in_even_with_no_time():
    assert len(record(LK, generate(nodes=50), problem=ROUTING, time_limit=0.0).solutions) == 1


def test_positions_need_no_matrix():
    instance = generate(nodes=5000, ends="free")
    LK.warm_up()
    tracemalloc.start()
    build_graph(instance, LkParams())[1](np.random.default_rng(0))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5000**2


@pytest.mark.parametrize("asymmetry", [0.0, 1.0])
@pytest.mark.parametrize("ends", ["fixed", "start", "free", "closed"])
def test_children_are_routes_of_the_length_kept_for_them(ends, asymmetry):
    instance, rng = generate(nodes=150, ends=ends, asymmetry=asymmetry, clusters=3), np.random.default_rng(0)
    graph, draw, route = build_graph(instance, LkParams())
    searches = [new_search(graph, draw(rng), rng, LkParams()) for _ in range(8)]
    evolution = Evolution(graph, [(s.state[0]["best_length"], s.best) for s in searches], rng, 2, LkParams())
    before = evolution.lengths.copy()
    for _ in range(5):
        evolution.advance(map)
    assert (evolution.lengths < before).all()
    for length, order in zip(evolution.lengths, evolution.population.orders, strict=True):
        verdict = ROUTING.check(instance, from_order(instance, route(order.astype(np.int64))))
        assert verdict.feasible
        assert length - 2 * graph.dummy_cost == pytest.approx(verdict.objective)


@pytest.mark.parametrize("threads", [1, 2])
def test_merging_tours_beats_kicking_one_and_is_repeatable(threads):
    instance, options = generate(nodes=1000, ends="closed", clusters=5), {"iterations": 500}
    merged, again = (record(LK, instance, options | {"population": 20}, problem=ROUTING, threads=threads) for _ in "ab")
    assert merged.best == again.best
    assert merged.objective < record(LK, instance, options, problem=ROUTING).objective


@pytest.mark.parametrize("nodes", [2, 3, 4, 5, 6])
@pytest.mark.parametrize("ends", ["fixed", "free", "closed"])
def test_a_population_of_tiny_tours_does_no_harm(nodes, ends):
    instance, options = generate(nodes=nodes, ends=ends), {"iterations": 200}
    merged = record(LK, instance, options | {"population": 3}, problem=ROUTING)
    assert merged.objective == pytest.approx(record(LK, instance, options, problem=ROUTING).objective)


@pytest.mark.parametrize(
    "points", [np.zeros((500, 2)), np.arange(500)[:, None] * [3, 4], np.arange(1000).reshape(500, 2) // 100 * [1, 0]]
)
def test_points_that_have_no_triangulation_get_their_shortest_path(points):
    run = record(LK, placed(points), {"iterations": 2000, "population": 4}, problem=ROUTING)
    assert run.objective == pytest.approx(math.dist(points[0], points[-1]))
