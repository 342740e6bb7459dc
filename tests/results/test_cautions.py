"""Warnings about tables of values, and about instances with no optimum."""

from dataclasses import replace

from chipbench.results.cautions import cautions
from tests.support.made_up_runs import run

INFEASIBLE = replace(run("a", None), status="infeasible")


def test_a_claim_of_infeasibility_is_held_against_the_table():
    (warning,) = cautions([INFEASIBLE], [], {"i": 5.0}, {"i": 5.0})
    assert "The table has a value where infeasibility is claimed, by a on i" in warning


def test_the_bound_of_a_maximum_is_wrong_below_the_table():
    maximised = replace(run("a", 90), bound=95.0, maximise=True)
    (warning,) = cautions([maximised], [], {"i": 100.0}, {"i": 100.0})
    assert "below the table's value on i" in warning
    assert not list(cautions([maximised], [], {"i": 92.0}, {"i": 92.0}))


def test_instances_with_no_optimum_are_named():
    (warning,) = cautions([INFEASIBLE], [], {}, {})
    assert warning.startswith("Infeasibility is claimed on i")
    unbounded = replace(run("a", 90), status="feasible", message="the model is unbounded; more")
    (warning,) = cautions([unbounded], [], {}, {"i": 90.0})
    assert warning.startswith("Unboundedness is claimed on i")
