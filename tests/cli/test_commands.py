import json
import subprocess
import sys
from pathlib import Path

import pytest

import chipbench

PLANS = Path(__file__).parents[1] / "data/thesis/plans"


@pytest.mark.parametrize(("name", "cost"), [("thesis-h0", "18.80"), ("thesis-h10", "80.70"), ("thesis-h200", "294.30")])
def test_check_gives_the_cost_of_the_thesis_plans(cli, name, cost):
    result = cli("check", name, PLANS / f"{name}.json")
    assert result.exit_code == 0 and f"Objective: {cost}" in result.stdout


def test_check_lists_violations_and_exits_1(cli, tmp_path):
    plan = json.loads((PLANS / "thesis-h0.json").read_text())
    plan["weeks"][-1]["visits"][0]["stands"] = []
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    result = cli("check", "thesis-h0", tmp_path / "plan.json", "--json", "-")
    verdict = json.loads(result.stdout)
    assert (result.exit_code, verdict["feasible"]) == (1, False)
    assert [(v["rule"], v["where"]) for v in verdict["violations"]] == [("shortage", {"week": 6})]


def test_the_schema_requires_what_files_must_carry(cli):
    assert {"problem", "version", "stands"} <= set(json.loads(cli("schema").stdout)["required"])
    assert "instance" in json.loads(cli("schema", "--solution").stdout)["properties"]


def test_generate_takes_the_problems_options_as_flags(cli, tmp_path):
    assert cli("generate", "--stands", 40, "--winter-hours", 16, "--out", tmp_path / "a.json").exit_code == 0
    instance = chipbench.load_instance(tmp_path / "a.json")
    assert len(instance.stands) == 40 and min(week.hours for week in instance.weeks) == 16


def test_generate_serves_a_plugins_problem(toy_cli):
    assert "--lowest-value" in toy_cli("generate", "--problem", "toy", "--help").stdout
    assert json.loads(toy_cli("generate", "--lowest-value", 3, "--problem", "toy", "--seed", 2).stdout)["floor"] == 5


def test_instances_lists_instances_and_suites(cli):
    listing = cli("instances").stdout
    assert "1,732 stands" in listing and "quick" in listing


def test_solvers_shows_options_and_why_one_is_unavailable(toy_cli):
    listing = toy_cli("solvers").stdout
    assert ":value=10.0" in listing and "unavailable: no-such-distribution is not installed" in listing


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("compare ten.toy --solvers says,hihgs", "Did you mean 'highs'?"),
        ("compare thesis-h0 --solvers highs:formulation=tesis", "Did you mean 'thesis'?"),
        ("compare ten.toy --solvers ,", "is empty"),
        ("compare ten.toy --solvers hangs --time-limit nan", "above 0"),
        ("compare ten.toy --solvers hangs --memory-limit 0", "above 0"),
        ("compare ten.toy --solvers hangs --store ten.toy", "also an input"),
        ("compare ten.toy --solvers hangs --json absent/a.json", "Make that folder"),
        ("solve ten.toy --solver hangs --out ten.toy", "also an input"),
        ("solve ten.toy --solver hangs --out - --json -", "Only one output"),
        ("check thesis-h0 .", "is a folder"),
        ("generate --stands 0", "at least 1"),
        ("generate --stnds 3", "--stands"),
        (f"generate --name {'x' * 201}", "no valid instance"),
        ("schema --problem ty", "Did you mean 'toy'?"),
    ],
    ids=lambda value: value[:50],
)
def test_bad_usage_exits_2_with_advice(toy_cli, words, advice):
    result = toy_cli(*words.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert advice in result.stderr


@pytest.mark.parametrize(
    ("word", "shown", "needless"),
    [("--help", "compare", {"numpy", "pydantic", "rich.console", "sqlite3"}), ("solvers", "highs", set())],
)
def test_a_listing_imports_nothing_heavy(word, shown, needless):
    code = "import atexit, sys; atexit.register(lambda: print(*sys.modules)); import chipbench.__main__"
    done = subprocess.run([sys.executable, "-c", code, word], capture_output=True, text=True, check=True)
    imported = set(done.stdout.splitlines()[-1].split())
    assert "typer" in imported and shown in done.stdout
    assert not imported & {"pyomo", "numba", "matplotlib", "scipy", "highspy", "pyscipopt", "distributed", *needless}


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_export_logs_no_warning(cli, tmp_path, caplog, name):
    assert cli("export", "gen-3x12x3", "--out", tmp_path / name).exit_code == 0
    assert not caplog.messages
