"""A rule that a problem gains later skips the solvers and formulations that cannot know of it."""

from dataclasses import replace

import pytest

import chipbench
from chipbench.plugin.discovery import load_registry
from chipbench.plugin.selection import formulation_for, why_skipped
from tests.support.tiny_planning import tiny_instance

REGISTRY = load_registry()
PLANNING = REGISTRY.problem("planning")
TODAY = ["start_district", "storage_capacity", "purchase_price", "safety_stock", "earliest_week", "due_week"]


def using(*rules, problem=PLANNING):
    return replace(problem, rules=lambda instance: rules)


def solver(**declared):
    return chipbench.Solver("mine", ["*"], print, **declared)


def test_a_solver_that_declares_none_honours_todays_rules():
    assert why_skipped(solver(), using(*TODAY), None) == ""


@pytest.mark.parametrize("name", REGISTRY.problems)
def test_it_is_skipped_for_a_later_one(name):
    assert why_skipped(solver(), using("later", problem=REGISTRY.problem(name)), None) == "it cannot honour later"


@pytest.mark.parametrize("rules", [["later"], ["*"]])
def test_a_solver_may_declare_the_later_one(rules):
    assert why_skipped(solver(rules=rules), using("later"), None) == ""


def test_a_problem_that_assumes_nothing_skips_nobody():
    assert why_skipped(solver(), replace(using("later"), assumed_rules=None), None) == ""


def test_a_formulation_answers_for_its_engine():
    instance = tiny_instance(0, rules=True)
    assert formulation_for(REGISTRY, using(*TODAY), instance, "").name == "tight"
    with pytest.raises(chipbench.InputError, match="'tight' cannot honour later"):
        formulation_for(REGISTRY, using("later"), instance, "")
