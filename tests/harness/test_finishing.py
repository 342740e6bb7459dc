import math

import pytest

from chipbench import Finisher
from chipbench.catalog.cases import case_of
from chipbench.harness.finishing import finish

SQUARE = {
    "problem": "routing",
    "version": 1,
    "name": "square",
    "nodes": [{"id": id_, "x": x, "y": y} for id_, x, y in zip("abcd", (0, 1, 1, 0), (0, 0, 1, 1), strict=True)],
}


def solution(order):
    return {"problem": "routing", "version": 1, "instance": "square", "order": list(order)}


@pytest.fixture
def apply(toy_registry):
    def run(step, problem="routing"):
        warnings = []
        case = case_of(toy_registry, SQUARE)
        return *finish([Finisher("mine", problem, step)], case, solution("abcd"), warnings.append), warnings

    return run


def test_a_solution_of_equal_cost_is_taken_with_its_figures(apply):
    assert apply(lambda *_: (solution("dcba"), {"turns": 2})) == (solution("dcba"), {"turns": 2.0}, [])


def test_a_finisher_of_another_problem_is_not_called(apply):
    assert apply(lambda *_: 1 / 0, "toy") == (solution("abcd"), {}, [])


@pytest.mark.parametrize(
    ("step", "words"),
    [
        (lambda *_: (solution("acbd"), {}), "changed the objective"),
        (lambda *_: (solution("abcb"), {}), "infeasible"),
        (lambda *_: (solution("dcba"), {"turns": math.nan}), "not finite"),
        (lambda *_: ({}, {}), "is missing"),
        (lambda *_: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_a_faulty_finisher_costs_only_itself(apply, step, words):
    kept, figures, [warning] = apply(step)
    assert (kept, figures) == (solution("abcd"), {})
    assert "'mine'" in warning and words in warning


def test_what_a_finisher_prints_stays_out_of_standard_output(apply, capsys):
    apply(lambda _, given: (print("chatter") or given, {}))
    assert tuple(capsys.readouterr()) == ("", "chatter\n")
