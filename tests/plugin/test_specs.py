"""Solver strings: values in parentheses, and the options of a solver that another names."""

import pytest

from chipbench import InputError
from chipbench.plugin.selection import select
from chipbench.plugin.specs import split_solvers


@pytest.mark.parametrize(
    "specs",
    [
        ["a", "b:k=1"],
        ["a:start=(b:rounds=5:start=(c:k=1,2)):gap=0", "b"],
        ["a:start=(runs, old/x (1).json)", "b"],
        ["a:face=(-", "b:k=1"],
        ["a:k=(1)+2", "b:k=f(x", "c:k=y)"],
    ],
)
def test_a_list_is_split_only_outside_enclosed_values(specs):
    assert split_solvers(",".join(specs) + ", ") == specs


def options(registry, spec):
    return select(registry, spec, registry.problem("planning")).options


def test_two_spellings_of_a_nested_solver_are_one(toy_registry):
    spellings = ["highs:start=(scip:nodes=05:gap=.5:relax=no)", "highs:start.gap=0.50:start=scip:start.nodes=5"]
    assert [options(toy_registry, spec)["start"] for spec in spellings] == ["scip:gap=0.5:nodes=5"] * 2


def test_parentheses_that_hide_no_colon_stay_part_of_a_text(toy_registry):
    assert options(toy_registry, "highs:formulation=(a,b)")["formulation"] == "(a,b)"
    assert options(toy_registry, "highs:formulation=(a:b)")["formulation"] == "a:b"


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("highs:start=(decomp:round=5)", "decomp has no option 'round'. Did you mean 'rounds'"),
        ("highs:start.rounds=5", "is for no solver"),
        ("highs:start=(decomp:rounds=5):start.rounds=6", "is set twice"),
        ("highs:start=(decomp:rounds=5", "is not closed"),
        ("greedy:param.x=1", "greedy has no option 'param.x'"),
    ],
)
def test_faults_in_nested_options_are_named(toy_registry, spec, words):
    with pytest.raises(InputError, match=words):
        options(toy_registry, spec)
