import csv
import json
import sqlite3
from contextlib import closing
from pathlib import Path
from xml.etree import ElementTree

import pytest

from chipbench.results.store import Store
from tests.support.made_up_runs import AWKWARD_NAMES, contest, run, write_runs

NOTICE = "Not for publication."
ORIGIN = "All made up."


def test_a_comparison_and_the_reports_of_its_store_and_json_agree(toy_cli):
    Path("best.csv").write_text("name,optimum\nten,11\n")
    words = (
        "compare ten.toy --solvers says,says:value=12 --store s.db --json c.json --html c.html --best-known best.csv"
    )
    compared = toy_cli(*words.split())
    summary = json.loads(Path("c.json").read_text())["summary"]
    assert compared.exit_code == 0 and "10 beats the table's 11" in compared.stdout and "-9.09%" in compared.stdout
    assert summary["verdict"] in compared.stdout and summary["verdict"] in Path("c.html").read_text()
    for sources in (["c.json", "--instances", "ten.toy"], ["s.db", "--best-known", "best.csv"], ["s.db", "c.json"]):
        assert json.loads(toy_cli("report", *sources, "--json", "-").stdout)["summary"] == summary


@pytest.mark.parametrize("tables", [("low", "high", "other"), ("other", "high", "low")])
def test_of_several_tables_the_least_value_counts(toy_cli, tables):
    for name, row in {"low": "TEN.toy,11", "high": "ten,12", "other": "nine,1"}.items():
        Path(name).write_text(row)
    flags = [f"--best-known={name}" for name in tables]
    summary = json.loads(toy_cli("compare", "ten.toy", "--solvers", "says", "--json", "-", *flags).stdout)["summary"]
    assert summary["table_values"] == {"ten": 11}


def test_reading_changes_no_store_even_an_old_one(toy_cli, tmp_path):
    with Store(path := tmp_path / "a?b#.db", ["chipbench", "compare", "my file"]) as store:
        store.add(contest(a=[1], b=[2]))
    with closing(sqlite3.connect(path)) as db:
        db.execute("PRAGMA user_version = 1")
    before = path.read_bytes(), sorted(tmp_path.iterdir())
    assert "chipbench compare 'my file'" in toy_cli("report", path, "--markdown", "-").stdout
    assert toy_cli("report", "absent.db").exit_code == toy_cli("report", path, "--csv", path).exit_code == 2
    assert (path.read_bytes(), sorted(tmp_path.iterdir())) == before


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("", "neither a store nor JSON"),
        ("SQLite format 3\0 and no more", "cannot be read as a store"),
        ('{"problem": "toy"}', "holds no runs"),
        ('{"runs": [{"instance": "i"}]}', "runs[0].solver"),
        (json.dumps({"runs": [run().to_data() | {"objective": float("nan")}]}), "runs[0].objective"),
        (json.dumps({"runs": [run(seconds=-1).to_data()]}), "no negative time"),
    ],
    ids=["empty", "broken store", "instance", "incomplete", "nan", "negative"],
)
def test_a_bad_source_is_refused(toy_cli, content, complaint):
    Path("bad").write_text(content)
    result = toy_cli("report", "bad")
    assert result.exit_code == 2 and "Error: bad: " in result.stderr and complaint in result.stderr


def test_a_missing_file_or_a_foreign_database_is_called_just_that(toy_cli):
    with closing(sqlite3.connect("other.db")) as db:
        db.execute("CREATE TABLE things (name)")
    assert toy_cli("report", "absent.db").stderr.startswith("Error: absent.db: there is no such file.")
    assert toy_cli("report", "other.db").stderr.startswith("Error: other.db: is not a chipbench store.")


@pytest.mark.parametrize("runs", [[], [run(objective=None, status="skipped")], [run(status="invalid")]])
def test_a_finding_exits_1_and_is_still_written(toy_cli, runs):
    assert toy_cli("report", write_runs(Path("r.json"), runs), "--csv", "r.csv", "--markdown", "r.md").exit_code == 1
    assert len(Path("r.csv").read_text().splitlines()) == 1 + len(runs)


def test_every_format_carries_a_solvers_notice_and_an_instances_origin(toy_cli):
    source = write_runs(Path("r.json"), [run("a", notice=NOTICE, origin=ORIGIN), run("b", 120, origin=ORIGIN)])
    flags = [word for kind in ("html", "markdown", "latex", "csv", "json") for word in (f"--{kind}", f"out.{kind}")]
    shown = toy_cli("report", source, *flags, "--svg", "new/charts").stdout
    assert NOTICE in shown and ORIGIN in shown
    charts = sorted(Path("new/charts").iterdir())
    names = "gap instance-1-i profile-quality profile-target scatter-gap scatter-time"
    assert [path.name for path in charts] == [f"1-{name}.svg" for name in names.split()]
    assert all(NOTICE in path.read_text() for path in Path().glob("out.*"))
    assert all(NOTICE in "".join(ElementTree.parse(path).getroot().itertext()) for path in charts)
    assert all(ORIGIN in path.read_text() for path in [*Path().glob("out.*"), charts[1]])


def test_a_comparison_calls_a_reconstruction_one(toy_cli):
    result = toy_cli("compare", "fld-2010", "--solvers", "says", "--json", "c.json")
    assert "Origin of fld-2010: Reconstructed." in result.stdout
    assert "Origin of fld-2010: Reconstructed." in toy_cli("report", "c.json").stdout


def test_a_machine_on_which_nothing_ran_is_neither_listed_nor_warned_of(toy_cli):
    skipped = run("b", None, status="skipped", host="laptop", machine={"cpu": "small"})
    source = write_runs(Path("r.json"), [run(host="node7", machine={"cpu": "large"}), skipped])
    text = toy_cli("report", source, "--markdown", "-").stdout
    assert "node7" in text and "laptop" not in text and "mixed hardware" not in text


def test_names_stay_text(toy_cli):
    source = write_runs(Path("r.json"), [run(name, 100, name, message=name) for name in AWKWARD_NAMES])
    shown = toy_cli("report", source).stdout
    assert all(name in shown for name in AWKWARD_NAMES[:-1]) and "\x1b" not in shown
    rows = list(csv.DictReader(toy_cli("report", source, "--csv", "-").stdout.splitlines()))
    assert [row["solver"] for row in rows[1:4]] == ["[red]", "'=1+1", "a_b%"] and rows[2]["message"] == "'=1+1"
    latex = toy_cli("report", source, "--latex", "-").stdout
    assert r"a\_b\%" in latex and "\n{[}red{]} &" in latex and r"\$\textbackslash{}frac\{\$ \textbar{}" in latex
    markdown = toy_cli("report", source, "--markdown", "-").stdout
    assert r"| \</script\>\<img src=x" in markdown and r"frac{\$ \| \`x\`" in markdown


def test_the_shift_can_be_chosen(toy_cli):
    runs = [run(bound=100, seconds=0, time_limit=30), run(instance="j", time_limit=30)]
    result = toy_cli("report", write_runs(Path("r.json"), runs), "--shift", 10, "--json", "-")
    assert json.loads(result.stdout)["summary"]["ranking"][0]["time_to_proof"] == pytest.approx(10)
    assert "--shift cannot be" in toy_cli("report", "r.json", "--shift", 0).stderr
