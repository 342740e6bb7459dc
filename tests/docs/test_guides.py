"""Follows each guide from top to bottom: saves its files, and runs its commands and its code."""

import json
import re
import shlex
from pathlib import Path

import pytest

from tests.support.installing import install
from tests.support.no_workers import solve_in_process

ROOT = Path(__file__).parents[2]
STEP = re.compile(
    r"(?:Save this as `(?P<file>\S+)`:\n\n)?^```\w+\n(?P<code>.*?)^```$|^    chipbench (?P<command>[^\n]+)",
    re.MULTILINE | re.DOTALL,
)


@pytest.fixture
def follow(cli, tmp_path, monkeypatch):
    """Returns what each command printed when first used. The page's code leaves its variables in ``names``."""
    monkeypatch.chdir(tmp_path)

    def follow(page, names=None):
        said = {}
        for step in STEP.finditer((ROOT / "docs" / page).read_text(encoding="utf-8")):
            if step["command"]:
                result = cli(*shlex.split(step["command"]))
                assert result.exit_code == 0, f"{step['command']}\n{result.output}"
                said.setdefault(step["command"].split()[0], result.stdout)
            elif step["file"]:
                Path(step["file"]).parent.mkdir(exist_ok=True)
                Path(step["file"]).write_text(step["code"])
            elif not step[0].startswith("```toml"):
                exec(step["code"], names)
        return said

    return follow


def test_the_planners_guide_leads_from_the_template_to_a_second_replan(follow, monkeypatch):
    solve_in_process(monkeypatch, most_seconds=0.3)
    said = follow("planner/guide.md")
    assert list(said) == ["import", "solve", "show", "replan"] and "Stability costs" in said["replan"]
    assert "Owner A" in Path("orders.html").read_text(encoding="utf-8") and Path("orders-3.xlsx").exists()


def test_the_yearly_plans_page_leads_from_the_template_to_a_schedule_with_its_gap(follow, monkeypatch):
    solve_in_process(monkeypatch)
    said = follow("planner/yearly-plan.md")
    assert list(said) == ["import", "solve", "show", "replan"]
    assert re.search("Proven optimal by decomp|The proven gap is", said["show"])
    assert "4 Jan to 10 Jan 2027" in Path("schedule.html").read_text(encoding="utf-8")
    assert Path("schedule.xlsx").read_bytes().startswith(b"PK")


def test_the_work_orders_are_written_as_their_page_says(follow):
    follow("planner/work-orders.md")
    assert "Chipper C1, week 1" in Path("driver.html").read_text(encoding="utf-8")


def test_every_step_of_the_tutorial_works(follow):
    names = {}
    assert set(follow("plugin-author/tutorial.md", names)) == {"plugin", "solve", "compare", "nightly"}
    many, one = names["runs"]
    assert many["objective"] < one["objective"]


def test_the_added_formulation_proves_the_optimum_that_enumeration_finds(follow):
    assert "no start" not in follow("plugin-author/adding-a-formulation.md")["solve"]
    runs = json.loads(Path("runs.json").read_text())["runs"]
    assert {run["solver"]: (run["status"], round(run["objective"], 2)) for run in runs} == dict.fromkeys(
        ["highs:formulation=mtz", "enumeration"], ("optimal", 7.92)
    )
    assert "position(9)" in Path("mtz.lp").read_text()


def test_the_matheuristic_restocks_the_route_of_greedy(follow):
    said = follow("researcher/matheuristics.md")["compare"]
    assert re.search(r"restock\S* +feasible", said)


def test_the_added_problem_does_what_its_page_says(follow, tmp_path, monkeypatch):
    install(ROOT / "plugins/example_problem", tmp_path / "site", monkeypatch)
    Path("plugins").symlink_to(ROOT / "plugins")
    said = follow("plugin-author/adding-a-problem.md")
    assert "905.00" in said["compare"] and "550.00" in said["solve"] and "425.00" in said["faster-gate"]
    assert '"Green","06:20"' in said["show"]
    assert "faster-gate" in said["--help"]


def test_the_study_leads_to_the_papers_tables_and_to_verify(follow):
    study = (ROOT / "reports/formulations.toml").read_text(encoding="utf-8")
    assert len(study.splitlines()) <= 30
    tiny = "grid = { stands = 3, districts = 1, weeks = 2 }\nseeds = 1"
    Path("reports").mkdir()
    Path("reports/formulations.toml").write_text(re.sub(r"(?s)grid = .*?seeds = \d+", tiny, study))
    said = follow("researcher/studies.md")
    assert list(said) == ["run", "report", "verify"] and "4 to run" in said["run"]
    results = Path("reports/formulations-results")
    assert "SCIP thesis" in (results / "tables.tex").read_text(encoding="utf-8")
    assert all((results / name).exists() for name in ("index.html", "runs.csv", "figures"))


def test_the_example_of_a_study_file_is_valid(cli, tmp_path):
    page = (ROOT / "docs/researcher/studies.md").read_text(encoding="utf-8")
    (tmp_path / "s.toml").write_text(re.search(r"(?s)```toml\n(.*?)```", page)[1])
    (tmp_path / "published.csv").write_text("instance,value\nthesis-h0,20\n")
    (tmp_path / "cases").mkdir()
    assert cli("generate", "--out", tmp_path / "cases/a.json").exit_code == 0
    assert "40 to run" in cli("run", tmp_path / "s.toml", "--dry-run").stdout
