"""Why there is no plan, `replan` and `whatif`."""

import csv
import json
from pathlib import Path

import pytest

import chipbench
from chipbench.io.documents import to_data
from tests.support.browser import illegible_texts, open_page, scrolls_sideways  # noqa: F401
from tests.support.exact import CORNERS

OLD = Path(__file__).parents[2] / "data/thesis/plans/thesis-h10.json"


@pytest.fixture
def updated(tmp_path, monkeypatch):
    """``updated({week: demand})`` writes ``thesis-h10`` under another name into the working folder."""
    monkeypatch.chdir(tmp_path)

    def write(demand, name="updated"):
        data = to_data(chipbench.load_instance("thesis-h10")) | {"name": name}
        for week, volume in demand.items():
            data["weeks"][week - 1]["demand"] = volume
        Path("updated.json").write_text(json.dumps(data))
        return "updated.json"

    return write


def test_solve_says_why_there_is_no_plan_without_starting_the_solver(cli, updated):
    result = cli("solve", updated({4: 9000}), "--json", "-", "--out", "plan.json")
    run = json.loads(result.stdout)
    assert (result.exit_code, run["status"], run["ended"]) == (1, "infeasible", "skipped")
    assert run["reasons"][0]["where"]["week"] == 4 and "By week 4 demand is" in result.stderr
    assert not Path("plan.json").exists()


def test_solve_says_what_to_try_when_no_argument_holds(cli, tmp_path):
    (path := tmp_path / "loop.json").write_text(json.dumps(to_data(CORNERS["a loop of instant moves is no way in"][0])))
    result = cli("solve", path, "--solver", "greedy")
    assert result.exit_code == 1 and "no simple argument" in result.stdout and "chipbench whatif" in result.stdout


def test_replan_keeps_the_weeks_done_and_fits_the_counted_stock(cli, updated):
    flags = "--from-week", 4, "--stock", 55, "--out", "new.json", "--instance-out", "counted.json", "--json", "-"
    result = cli("replan", updated({5: 260}), OLD, *flags, "--time-limit", 120)
    old, new = (json.loads(path.read_text())["weeks"] for path in (OLD, Path("new.json")))
    assert result.exit_code == 0 and "with 55.00 m³ in stock" in result.stderr
    assert [week["visits"] for week in new[:3]] == [week["visits"] for week in old[:3]]
    assert new[3]["visits"][0]["district"] == old[3]["visits"][0]["district"]
    verdict, told = (
        json.loads(cli("check", "counted.json", "new.json", "--json", "-").stdout),
        json.loads(result.stdout),
    )
    assert verdict["feasible"] and verdict["objective"] == told["objective"] and told["gap"] < 1e-6
    assert min(change["week"] for change in told["changes"]) >= 4


@pytest.mark.parametrize(("demand", "words"), [({2: 900}, "In week 2: the stock is"), ({5: 9000}, "By week 5 demand")])
def test_replan_without_a_plan_says_why_and_writes_none(cli, updated, demand, words):
    result = cli("replan", updated(demand), OLD, "--from-week", 4, "--out", "new.json")
    assert result.exit_code == 1 and words in result.stdout and not Path("new.json").exists()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--from-week", 0], "from 1 to 6"),
        (["--from-week", 7], "add weeks"),
        (["--from-week", 2, "--stock", "nan"], "--stock: is nan"),
        (["--from-week", 2, "--stock", 1, "--out", "new.json"], "--instance-out"),
        (["--from-week", 2, "--out", "updated.json"], "updated.json"),
    ],
)
def test_replan_refuses_bad_flags(cli, updated, flags, words):
    result = cli("replan", updated({}), OLD, *flags)
    assert result.exit_code == 2 and words in result.stderr


def test_whatif_gives_the_optima_of_the_thesis_cases_and_the_reason_for_no_plan(cli, updated, open_page):  # noqa: F811
    name, flags = (
        "<script>alert(1)</script>",
        ["--json", "-", "--csv", "a.csv", "--html", "a.html", "--time-limit", 300],
    )
    result = cli("whatif", updated({}, name), "--vary", "holding_cost=0,10,200", "--vary", "demand=1,+900%", *flags)
    cases = json.loads(result.stdout)["cases"]
    assert result.exit_code == 0 and "3 runs of up to 300 s" in result.stderr
    assert [case["objective"] for case in cases[::2]] == pytest.approx([18.80, 44.90, 188.30])
    assert all(case["status"] == "infeasible" and case["reasons"] for case in cases[1::2])
    rows = list(csv.DictReader(Path("a.csv").read_text(encoding="utf-8").splitlines()))
    assert float(rows[2]["objective"]) == 44.9 and rows[1]["demand"] == "'+900%" and "buy" in rows[1]["reason"]
    assert [case["change"] for case in cases[::2]] == [pytest.approx(-26.1), None, pytest.approx(143.4)]
    assert [row["base"] for row in rows] == ["", "", "yes", "", "", ""] and "demand=1 (base)" in result.stderr
    page = open_page(Path("a.html"), width=390, wide_font=True)
    assert "44.90" in page.inner_text(".base") and not scrolls_sideways(page.locator(".scroll"))
    assert not [text for svg in page.locator("svg.chart").all() for text in illegible_texts(svg)]
    assert name in page.inner_text("h1") and "188.30" in page.inner_text("table")
    assert (page.locator("svg.chart").count(), page.locator(".callout").count()) == (3, 3)


def test_whatif_adds_the_base_when_no_case_is_the_instance_as_it_is(cli):
    result = cli("whatif", "thesis-h10", "--vary", "holding_cost=20", "--solver", "greedy", "--json", "-")
    study = json.loads(result.stdout)
    [case] = study["cases"]
    assert case["change"] == pytest.approx(study["base"]["costs"]["holding"]) and "as it is (base)" in result.stderr
