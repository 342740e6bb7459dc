"""A maximised objective is shown in its own sense, and ranked accordingly."""

import json
from pathlib import Path

import pytest

PLUGIN = """
from typing import Literal
import chipbench
from chipbench.mip import Model
from chipbench.toolkit.documents import Strict

class Instance(Strict):
    problem: Literal["most"] = "most"
    version: Literal[1] = 1
    name: str

class Solution(Strict):
    problem: Literal["most"] = "most"
    version: Literal[1] = 1
    instance: str
    value: float

def check(instance, solution):
    return chipbench.Verdict(solution.value, [chipbench.Violation("top", "too high")] * (solution.value > 10))

def build(instance):
    import pyomo.environ as pyo
    model = pyo.ConcreteModel()
    model.x = pyo.Var(within=pyo.NonNegativeIntegers)
    model.top = pyo.Constraint(expr=2 * model.x <= 15)
    model.gain = pyo.Objective(expr=model.x + 3, sense=pyo.maximize)
    return Model(model, lambda value: Solution(instance=instance.name, value=value(model.x) + 3))

def says(instance, run):
    for value in (4, run.options["value"], 5):
        run.submit(Solution(instance=instance.name, value=value))
    for bound in (50, run.options["bound"], 40):
        run.bound(bound)

@chipbench.hookimpl
def chipbench_problems():
    return [chipbench.Problem("most", Instance, Solution, check, maximises=lambda instance: True)]

@chipbench.hookimpl
def chipbench_formulations():
    return [chipbench.Formulation("plain", "most", build)]

@chipbench.hookimpl
def chipbench_solvers():
    options = [chipbench.Option("value", 8.0), chipbench.Option("bound", 12.0)]
    return [chipbench.Solver("claims", ["most"], says, options=options)]
"""


@pytest.fixture
def most(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("maximising.py").write_text(PLUGIN)
    Path("i.json").write_text('{"problem": "most", "version": 1, "name": "i"}')
    return lambda *words: cli(*words, "--plugins-dir", ".")


def test_a_comparison_its_store_and_its_report(most):
    Path("best.csv").write_text("i,9")
    solvers = "claims,highs,claims:bound=9,claims:bound=7"
    flags = "--time-limit", 60, "--store", "s.db", "--best-known", "best.csv", "--json", "-"
    data = json.loads(most("compare", "i.json", "--solvers", solvers, *flags).stdout)
    plain, engine, _, invalid = data["runs"]
    assert (plain["objective"], plain["bound"], plain["gap"], plain["trace"][-1][1:]) == (8, 12, 0.5, [8, 12])
    assert (engine["status"], engine["objective"], engine["bound"]) == ("optimal", 10, pytest.approx(10))
    assert invalid["status"] == "invalid" and "7 is below its own solution's 8" in invalid["message"]
    summary = data["summary"]
    assert [(s["solver"], s["mean_primal_gap"]) for s in summary["ranking"][:2]] == [("highs", 0), ("claims", 0.2)]
    assert [found["solver"] for found in summary["contradictions"]] == ["claims:bound=9"]
    assert [found["solver"] for found in summary["improvements"]] == ["highs"]
    verified = json.loads(most("verify", "s.db", "--json", "-").stdout)
    assert (verified["faults"], len(verified["contradictions"])) == ([], 1)


def test_the_nightly_takes_a_fall_for_a_regression(most):
    def night(value):
        Path("n.toml").write_text(f'[[entry]]\ninstances = "i.json"\nsolvers = "claims:value={value}"')
        return json.loads(most("nightly", "--config", "n.toml", "--json", "-").stdout)

    assert night(8)["series"][0]["objective"] == 8
    assert "(8 → 6)" in next(found["message"] for found in night(6)["findings"] if found["measure"] == "objective")
