"""Files that commit c424fc2 wrote open whole.

Only their host, machine and paths were edited. Never write them anew: add those of a later release beside them.
"""

import json
import shutil
import sqlite3
import tomllib
from contextlib import closing
from pathlib import Path

import pytest

import chipbench
from chipbench.catalog.cases import case_of
from chipbench.catalog.instances import Catalog
from chipbench.io.documents import to_data
from chipbench.plugin.discovery import ambient
from chipbench.results.conclusion import MORE_INSTANCES
from chipbench.results.sources import read_source
from chipbench.results.store import Store
from chipbench.studies.config import read_config
from chipbench.studies.nightly import detect, trends
from chipbench.studies.nightly.history import load_nights, save_night

RELEASED = Path(__file__).parents[1] / "data/released"
PROBLEMS = "planning", "pidrp", "routing"
STORE = Path("store.sqlite")


@pytest.fixture(autouse=True)
def copies(tmp_path, monkeypatch):
    """Every test works on copies, so that none can change what is checked in."""
    monkeypatch.chdir(shutil.copytree(RELEASED, tmp_path / "released"))


def raw(name):
    return json.loads((RELEASED / name).read_text())


def rows(query):
    with closing(sqlite3.connect(f"{(RELEASED / STORE).as_uri()}?immutable=1", uri=True)) as db:
        return db.execute(query).fetchall()


def raw_runs(name):
    if name == STORE.name:
        return [json.loads(record) for (record,) in rows("SELECT record FROM runs ORDER BY number")]
    if name == "run.json":  # `solve` adds two keys that belong to no run
        return [{key: value for key, value in raw(name).items() if key not in ("figures", "reasons")}]
    return raw(name)["runs"]


def assert_whole(now, then, place=""):
    """Every value is still there, and equal. Keys may have been added since."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{place}.{key}"
            assert_whole(now[key], value, f"{place}.{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), place
        for index, pair in enumerate(zip(now, then, strict=True)):
            assert_whole(*pair, f"{place}[{index}]")
    elif isinstance(then, float) and place.startswith(".summary"):  # worked out anew
        assert now == pytest.approx(then), place
    else:
        assert now == then, place


def data_of(runs):
    return [run.to_data() for run in runs]


def unchanged():
    return all(Path(path.name).read_bytes() == path.read_bytes() for path in RELEASED.iterdir())


def test_the_store_is_the_old_one_and_is_varied():
    runs = raw_runs(STORE.name)
    assert rows("PRAGMA user_version") == [(2,)]
    assert {run["problem"] for run in runs if run["solution"]} == set(PROBLEMS)
    assert {run["status"] for run in runs} == {"optimal", "feasible", "skipped", "error"}


@pytest.mark.parametrize("name", [STORE.name, "results.json", "run.json"])
def test_every_field_of_every_run_is_read(name):
    assert_whole(data_of(read_source(Path(name)).runs), raw_runs(name))
    assert unchanged()


@pytest.mark.parametrize("name", [STORE.name, "results.json", "run.json"])
def test_a_report_is_made_and_changes_no_file(cli, name):
    result = cli("report", name, "--json", "-", "--markdown", "report.md", "--csv", "report.csv")
    assert result.exit_code == any(run["status"] == "error" for run in raw_runs(name))
    old = {run["id"]: run for run in raw_runs(name)}
    reported = json.loads(result.stdout)["runs"]
    assert {(run["instance"], run["solver"]) for run in reported} == {
        (r["instance"], r["solver"]) for r in old.values()
    }
    assert_whole(reported, [old[run["id"]] for run in reported])
    assert "947.48" in Path("report.md").read_text() and unchanged()


def test_the_summary_of_a_results_file_comes_out_the_same(cli):
    """But for one sentence of advice in the verdicts."""
    text = cli("report", "results.json", "--json", "-").stdout
    assert_whole(json.loads(text.replace(f" {MORE_INSTANCES}", "")), raw("results.json"))


def test_stored_instances_keep_their_hashes_and_stored_solutions_their_costs():
    documents = read_source(STORE).documents
    cases = {key: case_of(ambient(), json.loads(text)) for key, text in documents.items()}
    assert documents == dict(rows("SELECT hash, document FROM instances"))
    assert [case.hash for case in cases.values()] == list(cases)
    assert {Catalog(ambient()).case(f"{problem}.json").hash for problem in PROBLEMS} == set(cases)
    for run in (run for run in raw_runs(STORE.name) if run["solution"]):
        verdict = chipbench.check(cases[run["instance_hash"]].instance, run["solution"])
        assert verdict.feasible and verdict.objective == pytest.approx(run["objective"])
        assert dict(verdict.costs) == pytest.approx(run["costs"])


@pytest.mark.parametrize("problem", PROBLEMS)
def test_every_field_of_an_instance_and_its_solution_is_read(problem):
    case = Catalog(ambient()).case(f"{problem}.json")
    solution, proof = case.read_with_proof(Path(f"{problem}.solution.json"))
    assert_whole(to_data(case.instance), raw(f"{problem}.json"))
    assert_whole(to_data(solution) | {"proof": proof and proof.model_dump()}, raw(f"{problem}.solution.json"))


@pytest.mark.parametrize(
    ("problem", "cost", "proven"), [("planning", 947.48, True), ("pidrp", 7167.93, True), ("routing", 4.71, False)]
)
def test_a_solution_is_checked_and_shown(cli, problem, cost, proven):
    files = f"{problem}.json", f"{problem}.solution.json"
    verdict = json.loads(cli("check", *files, "--json", "-").stdout)
    assert (verdict["feasible"], round(verdict["objective"], 2)) == (True, cost)
    shown = cli("show", *files)
    assert shown.exit_code == 0 and f"{cost:,}" in shown.stdout
    assert ("optimal" in shown.stdout) == proven and unchanged()


def test_a_store_takes_new_runs_and_keeps_its_own():
    (new,) = chipbench.compare("planning.json", "greedy", seeds=[1], time_limit=60, store=STORE)
    old = raw_runs(STORE.name)
    with Store(STORE) as store:
        *kept, added = store.runs()
        assert_whole(data_of(store.runs(1)), raw_runs("results.json"))
        assert store.finished(old[1]["key"]).id == old[1]["id"]
    assert_whole(data_of(kept), old)
    assert (added.status, added.seed, added.objective) == ("feasible", 1, new["objective"])


def test_every_field_of_a_night_is_read():
    with Store(STORE) as store:
        (night,) = load_nights(store)
        save_night(store, night)
        assert_whole(json.loads(store.nights()[1]), json.loads(rows("SELECT record FROM nights")[0][0]))


def test_every_key_of_the_nightly_configuration_is_read():
    path = Path("nightly.toml")
    assert_whole(read_config(path).model_dump(), tomllib.loads(path.read_text()))


def test_the_nightly_carries_on_from_its_history(cli, monkeypatch):
    """Whether tonight passes depends on this machine, so that is left open."""
    monkeypatch.setattr(detect, "MOST_SAMPLES", 1)
    monkeypatch.setattr(detect, "_FEWEST_SAMPLES", 1)
    monkeypatch.setattr(trends, "page", lambda digest: "")
    summary = json.loads(cli("nightly", "--config", "nightly.toml", "--json", "-").stdout)
    (series,) = summary["series"]
    assert (summary["night"], series["baseline"]["nights"]) == (2, 1)
    assert series["baseline"]["objective"] == raw_runs(STORE.name)[-1]["objective"]
