from typing import get_args

import numpy as np
import pytest

import chipbench
from chipbench.problems.routing import Instance, Solution, formulations, from_order, to_arrays, to_order
from chipbench.problems.routing.checker import check
from chipbench.problems.routing.schema import Metric
from chipbench_plugins._shared.distances import full_matrix

NODES = [{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": 3, "y": 0}, {"id": "c", "x": 3, "y": 4}]


def verdict(order, **keys):
    return check(Instance(**{"name": "t", "nodes": NODES} | keys), Solution(instance="t", order=list(order)))


def test_only_a_closed_tour_pays_for_the_way_back():
    assert [verdict("abc", start="a", end=end).objective for end in (None, "c", "a")] == [7, 7, 12]


def test_a_matrix_is_read_from_row_to_column_and_never_on_its_diagonal():
    distances = [[9, 1, 2], [4, 9, 8], [16, 32, 9]]
    assert [verdict(order, distances=distances).objective for order in ("abc", "cba")] == [9, 36]
    assert verdict("a", nodes=NODES[:1], distances=[[9]], start="a", end="a").objective == 0


@pytest.mark.parametrize(
    ("order", "ends", "rules"),
    [
        ("cab", {}, []),
        ("aab", {}, ["repeated_node", "missing_node"]),
        ("abcz", {}, ["unknown_node"]),
        ("", {"start": "a"}, ["missing_node"] * 3),
        ("bca", {"start": "a", "end": "c"}, ["start", "end"]),
        ("bca", {"start": "a", "end": "a"}, ["start"]),
        ("abca", {"start": "a", "end": "a"}, ["repeated_node"]),
    ],
)
def test_each_broken_rule_is_named(order, ends, rules):
    assert [violation.rule for violation in verdict(order, **ends).violations] == rules


@pytest.mark.parametrize(
    ("metric", "km"), [("euclidean", 6.5), ("euc_2d", 7), ("ceil_2d", 7), ("att", 3), ("man_2d", 9), ("max_2d", 6)]
)
def test_a_metric_rounds_as_tsplib_prescribes(metric, km):
    assert verdict("ab", nodes=[NODES[0], {"id": "b", "x": -2.5, "y": 6}], metric=metric).objective == km


def test_geo_reads_degrees_and_minutes():
    assert verdict("ab", nodes=[NODES[0], {"id": "b", "x": 0, "y": -1.30}], metric="geo").objective == 167


@pytest.mark.parametrize("metric", get_args(Metric))
def test_solvers_and_the_formulation_measure_as_the_checker_does(metric):
    points = np.random.default_rng(0).uniform(-80, 80, (8, 2)).round(1).tolist()
    nodes = [{"id": str(i), "x": x, "y": y} for i, (x, y) in enumerate([*points, points[0]])]
    instance = Instance(name="t", nodes=nodes, metric=metric)
    expected = [[check(instance, from_order(instance, [i, j])).objective for j in range(9)] for i in range(9)]
    np.testing.assert_allclose(full_matrix(to_arrays(instance)), expected)
    np.testing.assert_allclose(formulations._distances(to_arrays(instance)), expected)


def test_a_closed_tour_is_turned_to_its_start():
    instance = Instance(name="t", nodes=NODES, start="b", end="b")
    assert to_order(instance, from_order(instance, [0, 1, 2])).tolist() == [1, 2, 0]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"start": "z"}, "start: 'z' is not in nodes"),
        ({"nodes": [NODES[0]] * 2}, "nodes[1].id"),
        ({"nodes": [{"id": "a"}]}, "has no position"),
        ({"nodes": [{"id": "a", "x": 1}]}, "half a position"),
        ({"distances": [[0, 1, 2], [0, 1], [0, 1, 2]]}, "distances[1]: has 2 numbers"),
        ({"distances": [[0] * 3] * 3, "metric": "geo"}, "metric: has no meaning"),
    ],
)
def test_an_inconsistent_instance_is_refused(keys, words):
    with pytest.raises(chipbench.InputError) as caught:
        chipbench.check({"problem": "routing", "version": 1, "name": "t", "nodes": NODES} | keys, {})
    assert words in str(caught.value)
