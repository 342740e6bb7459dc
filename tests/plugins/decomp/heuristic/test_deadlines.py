import numpy as np

from chipbench.problems.planning import Instance, to_arrays
from chipbench_plugins.decomp.heuristic.annealer import WalkAnnealer
from chipbench_plugins.decomp.params import HeuristicParams


def year(due_weeks):
    """Five districts on a line, each with the wood of two weeks."""
    stands = [
        {"id": f"{d}-{n}", "district": f"D{d}", "volume": 50, "rate": 100}
        | ({"due_week": due_weeks[d]} if n == 0 and d in due_weeks else {})
        for d in range(5)
        for n in range(4)
    ]
    chipper = {"speed_kmh": 50, "cost_per_hour": 50, "load_hours": 0, "unload_hours": 0, "stand_move_hours": 0}
    districts = [{"id": f"D{d}", "x": 10 * d, "y": 0} for d in range(5)]
    plan = {"holding_cost": 1, "initial_inventory": 0, "weeks": [{"demand": 100, "hours": 40}] * 8}
    return Instance.model_validate(
        {"name": "line", "chipper": chipper, "districts": districts, "stands": stands, **plan}
    )


def rough_walk(instance):
    annealer = WalkAnnealer(to_arrays(instance), HeuristicParams(), np.random.default_rng(0))
    list(annealer.start_roughly(1.0, None))
    return annealer.candidate(annealer.walks.best)


def test_the_rough_walk_begins_at_the_end_whose_stand_is_due_first():
    for first, last in ((0, 4), (4, 0)):
        walk = rough_walk(year({first: 2, last: 8}))
        assert walk.visits["district"][[-1, 0]].tolist() == [first, last]
        assert walk.relaxed_cost == 40


def test_it_turns_back_when_the_middle_is_due_before_both_ends():
    walk = rough_walk(year({2: 1, 0: 8, 4: 8}))
    assert walk.relaxed_cost <= 60
    assert {0, 2, 4} <= set(walk.visits["district"].tolist())
