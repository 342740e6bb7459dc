"""The page that defines planning agrees with the checker and the formulations."""

import json
import re
from pathlib import Path

import pytest

import chipbench
from chipbench.problems.planning.formulations import FORMULATIONS

PAGE = (Path(__file__).parents[2] / "docs/problems/planning.md").read_text(encoding="utf-8")


def test_its_example_costs_what_it_says():
    verdict = chipbench.check(*map(json.loads, re.findall(r"(?s)```json\n(.*?)```", PAGE)))
    assert verdict.feasible and verdict.costs == {"holding": 30, "moves": 150, "purchases": 0}
    assert f"This plan costs {verdict.objective:g}:" in PAGE


@pytest.mark.parametrize("formulation", FORMULATIONS, ids=lambda formulation: formulation.name)
def test_it_names_exactly_the_variables_and_rows_of_a_formulation(formulation):
    sections = dict(re.findall(r"(?ms)^### ([^\n]+)(.*?)(?=^#|\Z)", PAGE))
    first_cells = re.findall(r"(?m)^\| (`[^|]+`) \|", sections["In both"] + sections[f"`{formulation.name}`"])
    instance = chipbench.load_instance("thesis-h0").model_copy(update={"storage_capacity": 1000})
    model = formulation.build(instance).pyomo
    built = {part.name for part in model.component_objects() if part.ctype.__name__ in ("Var", "Constraint")}
    assert set(re.findall(r"`(\w+)", " ".join(first_cells))) == built
