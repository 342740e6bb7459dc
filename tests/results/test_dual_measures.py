"""The primal-dual integral, the root gap and the excess, against values worked by hand."""

from dataclasses import replace

import pytest

from chipbench.results import measures
from chipbench.results.summary import analyse
from tests.support.made_up_runs import run


def traced(*trace, **fields):
    seconds, objective, bound = trace[-1]
    return run("a", objective, bound=bound, seconds=seconds, trace=trace, **fields)


@pytest.mark.parametrize(
    ("trace", "area"),
    [
        ([(2, 125, 75), (6, 100, 90), (8, 100, 100)], 2 + 4 * 0.4 + 2 * 0.1),
        ([(1, None, 80), (3, 100, 80)], 3 + 7 * 0.2),
        ([(1, 100, None), (4, 100, 50)], 4 + 6 * 0.5),
        ([(2, -80, -100)], 2 + 8 * 0.2),
        ([(2, 5, -1), (6, 5, 4)], 6 + 4 * 0.2),
        ([(2, 0, 0)], 2),
        ([(5, 100, 50), (10.4, 100, 100)], 5 + 5 * 0.5),
        ([(1, 100, None)], 10),
        ([(1, None, 100)], 10),
    ],
    ids=[
        "proof",
        "late solution",
        "late bound",
        "negative",
        "signs",
        "zero",
        "beyond the limit",
        "no bound",
        "no solution",
    ],
)
def test_the_primal_dual_integral_is_the_same_for_the_mirrored_maximisation(trace, area):
    mirrored = [(at, *(None if value is None else -value for value in values)) for at, *values in trace]
    assert measures.primal_dual_integral(traced(*trace)) == pytest.approx(area)
    assert measures.primal_dual_integral(traced(*mirrored, maximise=True)) == pytest.approx(area)


def test_a_run_with_no_trace_has_its_gap_from_its_end():
    assert measures.primal_dual_integral(run(objective=80, bound=100, seconds=4, trace=[], maximise=True)) == 5.2


@pytest.mark.parametrize(
    ("root", "best", "maximise", "gap"),
    [
        (80, 100, False, 0.2),
        (125, 100, True, 0.25),
        (-125, -100, False, 0.25),
        (100.00000001, 100, False, 0),
        (0, 0, False, 0),
        (-1, 0, False, None),
        (101, 100, False, None),
        (99, 100, True, None),
        (80, None, False, None),
    ],
)
def test_the_root_gap(root, best, maximise, gap):
    assert measures.root_gap(run(metrics={"root_bound": root}, maximise=maximise), best) == gap


def test_the_ranking_has_each_gap_and_charges_only_those_that_can_be_charged():
    runs = [
        traced((2, 125, 100), metrics={"root_bound": 90}),
        run("a", None, "j"),
        run("liar", 100, bound=100, instance="j", metrics={"root_bound": 10}),
        *(run("rival", z, name, outside=True, time_limit=0.0, trace=[]) for z, name in [(100, "i"), (50, "j")]),
    ]
    rival, a, liar = analyse(runs, {}, {}).summary.ranking
    assert (a.mean_primal_gap, a.mean_excess, a.mean_root_gap) == (0.6, 0.25, 0.1)
    assert a.mean_primal_dual_integral == pytest.approx((2 + 8 * 0.2 + 10) / 2)
    assert (liar.mean_excess, liar.mean_root_gap, liar.mean_primal_dual_integral) == (None, None, 10)
    assert (rival.mean_excess, rival.mean_root_gap, rival.mean_primal_dual_integral) == (0, None, None)


def test_a_root_bound_beyond_the_best_value_is_warned_of():
    sound = run(metrics={"root_bound": 100})
    assert not analyse([sound], {}, {}).summary.warnings
    assert (
        "root_bound lies beyond" in analyse([replace(sound, metrics={"root_bound": 101})], {}, {}).summary.warnings[0]
    )
