import csv
import io
import json
from pathlib import Path

import pytest

import chipbench
from chipbench.io.documents import content_hash
from tests.support.shown import awkward_case, awkward_files


def test_solve_records_the_bound_and_show_states_the_gap(toy_cli):
    toy_cli("solve", "ten.toy", "--solver", "says:bound=8", "--out", "plan.json", "--in-process")
    assert "The proven gap is 20.00%: says:bound=8 proved" in toy_cli("show", "ten.toy", "plan.json").stdout
    assert toy_cli("check", "ten.toy", "plan.json").exit_code == 0


def test_the_bound_of_an_invalid_run_is_not_recorded(toy_cli):
    toy_cli("solve", "ten.toy", "--solver", "says:bound=11", "--out", "plan.json", "--in-process")
    assert "proof" not in json.loads(Path("plan.json").read_text())


def test_a_solution_from_a_solver_cannot_carry_a_proof():
    instance, plan = awkward_case()
    with pytest.raises(chipbench.InputError, match="proof: is an unknown key"):
        chipbench.check(instance, plan.model_dump() | {"proof": {"bound": 350, "solver": "x", "instance_hash": ""}})


def test_the_schema_of_solution_files_has_the_proof(cli):
    assert "bound" in json.loads(cli("schema", "--solution").stdout)["properties"]["proof"]["required"]


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({}, "Proven optimal by highs"),
        ({"bound": 351}, "No gap is proven: the bound recorded for highs is above the checked cost"),
        ({"instance_hash": "0"}, "No gap is proven: the instance has changed"),
        ({"bound": "low"}, "plan.json: proof.bound: is 'low'"),
    ],
)
def test_a_recorded_bound_counts_only_if_it_fits(cli, tmp_path, change, said):
    proof = {"bound": 350, "solver": "highs", "instance_hash": content_hash(awkward_case()[0])} | change
    assert said in cli("show", *awkward_files(tmp_path, proof=proof)).output


@pytest.mark.parametrize("weeks", [[], [{"visits": [{"district": "Atlantis", "stands": ["?", "007"]}], "purchase": 9}]])
def test_an_infeasible_plan_is_shown_under_its_violations(cli, tmp_path, weeks):
    outputs = [word for form in ("html", "xlsx", "csv") for word in (f"--{form}", tmp_path / f"plan.{form}")]
    result = cli("show", *awkward_files(tmp_path, weeks=weeks), *outputs)
    assert result.exit_code == 1 and result.stdout.startswith("Infeasible") and "saves" not in result.stdout
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert page.index(f"the plan has {len(weeks)} weeks") < page.index("<main>")


def test_the_csv_keeps_ids_as_text_and_has_standard_output_to_itself(cli, tmp_path):
    result = cli("show", *awkward_files(tmp_path), "--csv", "-", "--start-date", "2027-01-04", "--day-start", "7.30")
    rows = list(csv.DictReader(io.StringIO(result.stdout.removeprefix("\ufeff"))))
    assert [rows[0][key] for key in ("week", "date", "start", "stand")] == ["1", "2027-01-04", "07:30", "'=1+1"]
    assert '"007"' in result.stdout and sum(float(row["hours"]) for row in rows) == 17


def test_shares_are_percentages_or_fractions(cli, tmp_path):
    shown = cli("show", *awkward_files(tmp_path), "--policy-share", "0.5", "--demand-noise", "2,5%").stdout
    assert "50% of mean weekly production, 125.00 m³" in shown and "varies by 2.5%" in shown


@pytest.mark.parametrize(
    ("flag", "value", "cure"),
    [
        ("--start-date", "2027-01-01", "Give a Monday: 2026-12-28 or 2027-01-04"),
        ("--start-date", "4/1/27", "as in 2027-01-04"),
        ("--start-date", "9999-12-27", "Give a year"),
        ("--start-date", "", "leave the flag out"),
        ("--day-start", "25:00", "as in 07:30"),
        ("--day-hours", "nan", "from 1 to 24"),
        ("--policy-share", "20", "as in 15%"),
        ("--demand-noise", "-1%", "as in 15%"),
        ("--xlsx", "-", "Name a file"),
    ],
)
def test_a_bad_flag_is_refused_with_its_cure(cli, tmp_path, flag, value, cure):
    result = cli("show", *awkward_files(tmp_path), flag, value)
    assert result.exit_code == 2 and f"{flag}: " in result.stderr and cure in result.stderr


def test_an_input_is_never_overwritten(cli, tmp_path):
    case, plan = awkward_files(tmp_path)
    assert cli("show", case, plan, "--csv", plan).exit_code == 2 and json.loads(plan.read_text())["weeks"]


def test_a_problem_without_views_gets_its_verdict_and_picture_but_no_workbook(cli, tmp_path):
    header = {"problem": "routing", "version": 1}
    case, route, page = tmp_path / "case.json", tmp_path / "route.json", tmp_path / "route.html"
    nodes = [{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": 3, "y": 4}]
    case.write_text(json.dumps(header | {"name": "two", "nodes": nodes}))
    route.write_text(json.dumps(header | {"instance": "two", "order": ["a", "b"]}))
    assert "Objective: 5.00" in cli("show", case, route, "--html", page).stdout
    assert 'src="data:image/svg+xml' in page.read_text(encoding="utf-8")
    assert cli("show", case, route, "--xlsx", tmp_path / "route.xlsx").exit_code == 2
