"""The page that defines network agrees with the checker and the generator."""

import json
import re
from pathlib import Path

import pytest

import chipbench
from chipbench.problems.network import checker
from chipbench.problems.network.generator.kinds import KINDS

PAGE = (Path(__file__).parents[2] / "docs/problems/network.md").read_text(encoding="utf-8")


def test_its_example_costs_what_it_says():
    verdict = chipbench.check(*map(json.loads, re.findall(r"(?s)```json\n(.*?)```", PAGE)))
    assert verdict.feasible and verdict.costs["haulage"] == pytest.approx(190 * 60)
    assert f"This plan costs {verdict.objective:,.0f}:" in PAGE


def test_it_names_every_rule_and_cost_of_the_checker_and_the_size_of_every_kind():
    rules = re.findall(r'flag\(\s*"(\w+)"', Path(checker.__file__).read_text(encoding="utf-8"))
    assert len(rules) > 15 and all(f"`{name}`" in PAGE for name in (*rules, *checker.COSTS))
    for name, kind in KINDS.items():
        assert " | ".join([f"`{name}`", *(f"{count:,}" for count in kind.defaults.values())]) in PAGE
