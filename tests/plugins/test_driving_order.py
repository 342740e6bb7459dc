import json
import subprocess
import sys

import numpy as np
import pytest

import chipbench
from chipbench.problems.planning import Instance, Solution, visit_km
from chipbench.problems.planning.generator import generate
from chipbench_plugins._shared.paths import length, paths_of
from chipbench_plugins.driving_order import finish, search
from chipbench_plugins.tsp.held_karp import shortest_path
from tests.support.tiny_routing import ENDS, random_case

STANDS = {"a": (1, 0), "b": (2, 0), "c": (4, 0), "d": (7, 0), "e": (8, 0), "f": (3, 6), "x": None, "y": None}
CENTRES = {"M": (4, 0), "W": (-50, 0), "E": (50, 0), "N": (3.5, 50)}


def finished(*weeks, stands=STANDS, centres=CENTRES):
    """Weeks are written as "W M:abc E". Returns the stands of the visits that have some, and the figures."""

    def position(point):
        return dict(zip("xy", point or (), strict=False))

    instance = Instance.model_validate(
        generate(stands=1, districts=1, weeks=len(weeks)).model_dump()
        | {
            "districts": [{"id": id_, **position(point)} for id_, point in centres.items()],
            "district_km": np.ones((4, 4)).tolist(),
            "stands": [
                {"id": id_, "district": "N" if id_ == "f" else "M", "volume": 1, "rate": 1, **position(point)}
                for id_, point in stands.items()
            ],
        }
    )
    plans = [{"visits": [{"district": word[0], "stands": list(word[2:])} for word in week.split()]} for week in weeks]
    solution, figures = finish(instance, Solution(instance=instance.name, weeks=plans))
    return ["".join(visit.stands) for week in solution.weeks for visit in week.visits if visit.stands], figures


@pytest.mark.parametrize(
    ("weeks", "orders"),
    [
        (["W M:cadb E"], ["abcd"]),
        (["E", "M:cadb", "W"], ["dcba"]),
        (["M:cadb W"], ["dcba"]),
        (["N M:cadbe W"], ["cedba"]),
        (["W M:ba", "M:ecd N"], ["ab", "ced"]),
        (["W M:ea", "M", "M:bdc"], ["ae", "dcb"]),
        (["E M", "M:bdc"], ["dcb"]),
        (["M:bdc", "M W"], ["dcb"]),
        (["W M:ycxab E"], ["yaxbc"]),
    ],
    ids=str,
)
def test_a_visit_runs_from_where_the_chipper_was_to_where_it_goes(weeks, orders):
    assert finished(*weeks)[0] == orders


def test_one_stand_nearest_to_both_neighbours_gives_way_to_the_best_pair():
    stands = {"a": (0, 0), "b": (1, -3), "c": (30, -1), "d": (10, -10)}
    assert finished("W M:dcba N", stands=stands)[0] == ["bdca"]


def test_a_district_without_a_position_lies_among_its_stands():
    assert finished("N:f M:adb", centres=dict.fromkeys(CENTRES))[0] == ["f", "bad"]


def test_the_kilometres_are_those_between_the_stands_of_each_visit():
    assert finished("W M:cxab", "M:ed E")[1] == {"km_within_visits": 3 + 1}


def test_a_plan_without_positions_is_left_alone():
    assert finished("W M:cab E", stands=dict.fromkeys("abc")) == (["cab"], {})


@pytest.mark.parametrize("kind", ["plane", "coincident"])
def test_larger_visits_come_close_to_the_optimum(kind):
    matrices = [paths_of(random_case(13, ends, kind)).matrix for ends in ENDS]
    paths = [search.short_path(matrix) for matrix in matrices]
    assert all(sorted(path) == list(range(len(path))) and path[0] == 0 and path[-1] == path.max() for path in paths)
    assert sum(map(length, matrices, paths)) <= 1.005 * sum(length(m, shortest_path(m)) for m in matrices)


@pytest.mark.parametrize("segment", [0, 1, 2, 3])
def test_a_move_changes_the_length_by_what_it_promises(segment):
    for seed in range(10):
        matrix = paths_of(random_case(15, "fixed", "plane", seed)).matrix
        change, places = search._or_opt(matrix, segment) if segment else search._two_opt(matrix)
        assert 0 > change == pytest.approx(length(matrix, np.array(places)) - length(matrix, np.arange(15)))


def test_solve_writes_the_driving_order_and_reports_its_kilometres(cli, tmp_path):
    result = cli("solve", "gen-5x40x6", "--solver", "greedy", "--out", tmp_path / "plan.json", "--json", "-")
    run, instance = json.loads(result.stdout), chipbench.load_instance("gen-5x40x6")
    plan = chipbench.load_solution(tmp_path / "plan.json", instance)
    kilometres = sum(map(sum, visit_km(instance, plan)))
    assert (
        finish(instance, plan)
        == (Solution(**run["solution"]), run["figures"])
        == (plan, {"km_within_visits": kilometres})
    )
    assert f"km within visits: {kilometres:,.2f}" in result.stderr
    assert chipbench.check(instance, plan).objective == pytest.approx(run["objective"])


def test_no_plugin_imports_the_compiler_into_a_command():
    code = "import sys, chipbench; chipbench.load_instance('thesis-h0'); sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
