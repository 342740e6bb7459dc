"""The lower bound never passes the optimum, and each of its methods is strong where it should be."""

import functools
import itertools
import math
import random

import numpy as np
import pytest

from chipbench.problems.planning import Instance, from_plan, to_arrays
from chipbench.problems.planning.checker import check
from chipbench.problems.planning.generator import generate, generate_with_plan
from chipbench_plugins.decomp.bound import BoundSearch
from chipbench_plugins.decomp.bound.aggregation import AggregatedRelaxation
from chipbench_plugins.decomp.bound.enumeration import WalkEnumeration
from chipbench_plugins.decomp.bound.pdhg import PrimalDualHybridGradient
from chipbench_plugins.decomp.bound.phases import choose_edges
from chipbench_plugins.decomp.bound.relaxation import PhaseRelaxation
from chipbench_plugins.decomp.bound.roads import find_roads
from chipbench_plugins.decomp.bound.state import BoundState
from chipbench_plugins.decomp.bound.tree import BranchAndCut
from chipbench_plugins.decomp.bound.yield_classes import classify
from chipbench_plugins.decomp.params import BoundParams
from tests.support.tiny_planning import brute_force, tiny_instance

PARAMS = BoundParams()
CASES = [(seed, rules) for seed in range(100) for rules in (False, True)]


@functools.cache
def tiny(seed, rules):
    instance = tiny_instance(seed, rules=rules)
    return to_arrays(instance), brute_force(instance)


@functools.cache
def windowed(seed):
    """Most stands have a narrow window, which forces revisits. Odd seeds have the other rules too."""
    rng = random.Random(seed)
    data = tiny_instance(seed, rules=seed % 2, stands=7, weeks=6).model_dump(exclude_none=True)
    for week in data["weeks"]:
        week.update(hours=rng.choice([8, 12, 40]), demand=week["demand"] / 2)
    for stand in data["stands"]:
        stand["earliest_week"] = rng.randint(1, len(data["weeks"]))
        stand["due_week"] = min(stand["earliest_week"] + rng.randint(0, 1), len(data["weeks"]))
    data["stands"][0].update(earliest_week=1, due_week=None)
    data["stands"][1].update(due_week=None)
    instance = Instance.model_validate(data | {"holding_cost": rng.choice([0, 0, 0.1, 3]), "initial_inventory": 25})
    return to_arrays(instance), brute_force(instance)


def counting_search(arrays):
    """A search whose seconds are steps."""
    return BoundSearch(arrays, PARAMS, clock=itertools.count().__next__)


def finish(steps):
    """What a generator returns."""
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def relax(arrays, edges, levels, neighbours=30):
    return PhaseRelaxation(arrays, finish(find_roads(arrays, neighbours)), PARAMS.aggregation, edges, levels)


def close(formulation, upper=math.inf):
    tree = BranchAndCut(formulation, PARAMS.tree, upper)
    while not tree.done:
        list(tree.expand())
    return tree


def enumerate_walks(arrays, start, upper=math.inf, params=PARAMS, steps=None):
    enumeration = WalkEnumeration(arrays, params, BoundState(start, upper), 0.0)
    list(itertools.islice(enumeration.steps(), steps))
    return enumeration


def cheapest_path(arrays):
    """The least cost of a path through districts that hold the year's demand, by trying them all."""
    volume = np.bincount(arrays.district, arrays.volume)
    paths = (path for n in range(1, len(volume) + 1) for path in itertools.permutations(range(len(volume)), n))
    enough = (path for path in paths if volume[list(path)].sum() >= arrays.demand.sum())
    return min(arrays.move_cost[path[:-1], path[1:]].sum() for path in enough)


def test_the_bound_never_passes_the_optimum_of_tiny_instances():
    met = refuted = 0
    for case in CASES:
        arrays, optimum = tiny(*case)
        bound = counting_search(arrays).advance(60, math.inf)
        assert bound <= optimum + 1e-9, case
        met += 0 < optimum < bound + 0.01
        refuted += bound == math.inf
    assert met >= 8 and refuted >= 30


def test_a_phase_for_each_week_never_passes_the_optimum_even_when_told_a_near_plan():
    branched = 0
    for case in CASES:
        arrays, optimum = tiny(*case)
        tree = close(relax(arrays, list(range(len(arrays.hours) + 1)), 3), optimum + 1)
        assert tree.bound <= optimum + 1e-9, case
        branched += tree.nodes > 1
    assert branched >= 15


def test_the_enumeration_never_passes_the_optimum():
    solved = 0
    for case in CASES:
        arrays, optimum = tiny(*case)
        if optimum < math.inf:
            enumeration = enumerate_walks(arrays, 0.99 * optimum)
            assert enumeration.bound <= optimum + 1e-9, case
            solved += enumeration.state.split_solved
    assert solved >= 30


@pytest.mark.parametrize("max_states", [1, 1000])
def test_the_enumeration_meets_the_optimum_that_windows_force_and_never_passes_it(max_states):
    params, met, revisits = BoundParams(enumeration={"max_states": max_states}), 0, 0
    for seed in range(80):
        arrays, optimum = windowed(seed)
        if 0 < optimum < math.inf:
            enumeration = enumerate_walks(arrays, optimum / 2, params=params, steps=80)  # free moves make endless walks
            assert enumeration.bound <= optimum + 1e-9, seed
            met += enumeration.bound > optimum - 0.01
            revisits += any(len(set(walk)) < len(walk) for walk in enumeration.state.walks()[:1])
    assert met >= 10 and revisits >= 10


def test_the_completion_bounds_alone_know_the_revisits():
    arrays = to_arrays(generate(0, stands=4, districts=2, weeks=8, hours=500, harvest=0))
    weeks = np.array([0, 2, 4, 6])
    arrays = arrays._replace(district=weeks // 2 % 2, earliest=weeks, latest=weeks + 1, required=weeks >= 0)
    enumeration = WalkEnumeration(arrays, PARAMS, BoundState(2 * arrays.move_cost[0, 1]), 0.0)
    first_rise = next(enumeration.bound for _ in enumeration.steps() if enumeration.bound > 2 * arrays.move_cost[0, 1])
    assert first_rise == pytest.approx(3 * arrays.move_cost[0, 1], rel=1e-3)


def test_moves_by_way_of_the_hub_never_pass_the_optimum():
    cheaper = 0
    for seed in range(80):
        arrays, optimum = windowed(seed)
        edges = sorted({0, len(arrays.hours) // 2, len(arrays.hours)})
        by_hub, direct = (close(relax(arrays, edges, 3, neighbours), optimum + 1).bound for neighbours in (0, 2))
        assert by_hub - 1e-3 <= direct <= optimum + 1e-9, seed
        cheaper += 0 < by_hub < direct - 0.01
    assert cheaper >= 5


def test_a_few_neighbours_are_enough_to_find_the_cheapest_path():
    arrays = to_arrays(generate(0, stands=40, districts=7, weeks=4, hours=500, harvest=0.8))
    relaxation = relax(arrays, [0, 4], 4, neighbours=3)
    tree = close(relaxation)
    assert (relaxation.walk.roads.target == 7).any()
    assert tree.bound == pytest.approx(cheapest_path(arrays), abs=0.01)


@pytest.mark.parametrize("seed", range(3))
def test_with_hours_to_spare_every_method_finds_the_cheapest_path(seed):
    arrays = to_arrays(generate(seed, stands=40, districts=7, weeks=4, hours=500, harvest=0.8))
    optimum = cheapest_path(arrays)
    trees = [close(relax(arrays, edges, 4)) for edges in ([0, 4], [0, 1, 3, 4])]
    assert all(tree.program.cut_count > tree.program.lazy.shape[0] for tree in trees)
    assert [tree.bound for tree in trees] == pytest.approx([optimum] * 2, abs=0.01)
    assert enumerate_walks(arrays, 0.9 * optimum).bound == pytest.approx(optimum, abs=0.01)


@pytest.mark.parametrize("seed", range(2))
def test_the_two_methods_agree_when_hours_bind(seed):
    arrays = to_arrays(generate(seed, stands=30, districts=4, weeks=5, hours=20, winter_hours=9, holding_cost=0.5))
    weekly = close(relax(arrays, list(range(6)), 24)).bound
    enumeration = enumerate_walks(arrays, 0.97 * weekly)
    assert enumeration.state.split_solved and enumeration.bound == pytest.approx(weekly, rel=0.02)
    assert weekly > close(relax(arrays, [0, 5], 24)).bound


def test_the_first_order_bound_comes_close_to_the_trees_from_below():
    arrays = to_arrays(generate(1, stands=30, districts=4, weeks=5, hours=20, winter_hours=9))
    relaxation = relax(arrays, list(range(6)), 8)
    tree = BranchAndCut(relaxation, PARAMS.tree, math.inf)
    list(tree.expand())
    pdhg = PrimalDualHybridGradient(relaxation, PARAMS.pdhg, tree.bound)
    list(pdhg.steps(1e-4))
    assert 0.98 * tree.bound <= pdhg.bound <= close(relaxation).bound


@pytest.mark.parametrize("options", [{"hours": 0}, {"harvest": 0}, {"stands": 1, "districts": 1, "weeks": 1}])
def test_a_year_with_nothing_to_do_finishes_at_zero(options):
    search = counting_search(
        to_arrays(generate(0, **{"stands": 6, "districts": 2, "weeks": 3, "harvest": 0} | options))
    )
    assert search.advance(2000, math.inf) == 0
    assert search.finished


def test_a_full_year_is_bounded_below_a_plan_and_yields_a_walk_with_enough_wood():
    instance, plan = generate_with_plan(1, stands=300, districts=10, weeks=26, holidays=1)
    arrays, cost = to_arrays(instance), check(instance, from_plan(instance, plan)).objective
    search = counting_search(arrays)
    assert 0 < search.advance(3000, cost) < cost
    assert search.finished
    assert arrays.volume[np.isin(arrays.district, search.walks()[0])].sum() >= arrays.demand.sum()


def test_many_districts_are_bounded_below_a_plan_without_a_tree():
    instance, plan = generate_with_plan(1, stands=200, districts=60, weeks=8)
    arrays, cost = to_arrays(instance), check(instance, from_plan(instance, plan)).objective
    params = BoundParams(aggregation={"neighbours": 8, "max_first_tree_arcs": 100, "max_tree_moves": 100})
    aggregation = AggregatedRelaxation(arrays, params, BoundState())
    list(aggregation.first_steps())
    assert aggregation.first_tree is None and aggregation.state.walks()
    assert 0.9 * (exact := close(aggregation.whole_year).bound) < aggregation.bound <= exact < cost


def test_trees_are_left_when_they_cannot_close_enough_of_the_gap():
    arrays = to_arrays(generate(1, stands=30, districts=4, weeks=5, hours=20, winter_hours=9))

    def steps(upper):
        changes = {"lps": (), "tree_phases": (5,), "trial_steps": 3}
        aggregation = AggregatedRelaxation(arrays, BoundParams(aggregation=changes), BoundState(upper=upper))
        return len([*aggregation.first_steps(), *aggregation.steps()])

    assert steps(1e9) < steps(math.inf)


def test_the_work_resumes_where_it_stopped():
    arrays = to_arrays(generate(2))
    search = counting_search(arrays)
    bounds = [search.advance(3, math.inf) for _ in range(10)]
    assert bounds == sorted(bounds) and bounds[0] < bounds[-1]
    assert bounds[-1] == counting_search(arrays).advance(30, math.inf)


def test_the_bound_stops_at_the_best_plan():
    search = counting_search(to_arrays(generate(2)))
    assert search.advance(1000, 100.0) == 100.0
    assert search.finished


def test_classes_keep_each_districts_volume_and_work():
    arrays = to_arrays(generate(3))
    classes = classify(arrays, [0, 5, 12], 5)
    assert np.bincount(classes.district, classes.volume) == pytest.approx(np.bincount(arrays.district, arrays.volume))
    assert np.bincount(classes.district, classes.work) == pytest.approx(
        np.bincount(arrays.district, arrays.chip_hours + 1)
    )


def test_a_short_winter_is_a_phase_of_its_own():
    arrays = to_arrays(generate(0, weeks=52, winter_hours=16))
    winter = np.flatnonzero(arrays.hours == 16)
    assert choose_edges(arrays, PARAMS.aggregation, np.zeros(52), 3) == [0, winter[0], winter[-1] + 1, 52]
