"""No stored figure is taken on trust: by `verify`, by `report`, or by a comparison that resumes."""

import csv
import json
import random
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import chipbench
from chipbench.catalog.instances import Catalog
from chipbench.harness.disturbance import Disturbance
from chipbench.plugin.discovery import load_registry
from chipbench.results import verification
from chipbench.results.audit import Audit
from chipbench.results.sources import read_source

SMALL = "gen-3x12x3"
COLUMNS = "status", "objective", "bound"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """Runs on a bundled instance, and on one that only the store holds."""
    path = tmp_path_factory.mktemp("audit") / "runs.db"
    own = chipbench.load_instance(SMALL).model_copy(update={"name": "own", "holding_cost": 3.0})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Disturbance, "reason", lambda self: None)
        chipbench.compare([SMALL, own], "greedy,highs", time_limit=60, store=path)
    return path


@pytest.fixture
def store(original, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Path(shutil.copy(original, "runs.db"))


def execute(path, statement, *values):
    with closing(sqlite3.connect(path)) as db, db:
        return db.execute(statement, values).fetchall()


def edit(path, number, change):
    """Alters a record and its columns alike, as a careful forger would."""
    [(text,)] = execute(path, "SELECT record FROM runs WHERE number = ?", number)
    change(record := json.loads(text))
    values = json.dumps(record), *(record[column] for column in COLUMNS), number
    execute(path, "UPDATE runs SET record = ?, status = ?, objective = ?, bound = ? WHERE number = ?", *values)


def restate(record, objective, bound):
    """With a gap, status, trace and costs to match."""
    gap = None if bound is None else max((objective - bound) / objective, 0)
    status = "optimal" if gap is not None and gap <= 1e-6 else "feasible"
    record.update(objective=objective, bound=bound, gap=gap, status=status, costs={}, trace=[[0.1, objective, bound]])


def falsify(path, draw):
    number, factor = draw.randint(1, 4), 1 + 10 ** draw.uniform(-5, 0)
    greedy = draw.choice([1, 3])

    def move_a_stand(record):
        visit = draw.choice([v for week in record["solution"]["weeks"] for v in week["visits"] if v["stands"]])
        stand = visit["stands"].pop(draw.randrange(len(visit["stands"])))
        visit["stands"] += draw.choice([[], [stand, stand], ["unknown"]])

    def claim_infeasible(record):
        record.update(status="infeasible", objective=None, bound=None, gap=None, solution=None, costs={}, trace=[])

    def edit_instance():
        hash_, text = draw.choice(execute(path, "SELECT * FROM instances"))
        data = json.loads(text)
        draw.choice(data["weeks"])["demand"] *= factor
        execute(path, "UPDATE instances SET document = ? WHERE hash = ?", json.dumps(data), hash_)

    draw.choice(
        [
            lambda: edit(path, number, lambda r: restate(r, r["objective"] * factor, r["bound"])),
            lambda: edit(path, number, lambda r: restate(r, r["objective"] / factor, None)),
            lambda: edit(path, number, lambda r: restate(r, r["objective"], r["objective"] * factor)),
            lambda: edit(path, greedy, lambda r: restate(r, r["objective"], r["objective"])),
            lambda: edit(path, greedy, lambda r: r.update(status="optimal")),
            lambda: edit(path, number, lambda r: r.update(gap=(r["gap"] or 0) + 0.01)),
            lambda: edit(path, number, lambda r: r["costs"].update(holding=r["costs"]["holding"] * factor)),
            lambda: edit(path, number, lambda r: r["trace"].insert(0, [0, r["objective"] / factor, None])),
            lambda: edit(path, number, lambda r: r.update(solution=None)),
            lambda: edit(path, number, lambda r: r.update(instance="fld-2010")),
            lambda: edit(path, number, lambda r: r.update(problem="unheard-of")),
            lambda: edit(path, number, move_a_stand),
            lambda: edit(path, number, claim_infeasible),
            lambda: execute(path, "UPDATE runs SET objective = objective / ? WHERE number = ?", factor, number),
            lambda: execute(path, "UPDATE runs SET record = substr(record, 1, 99) WHERE number = ?", number),
            lambda: execute(path, "DELETE FROM instances WHERE document LIKE '%\"own\"%'"),
            edit_instance,
        ]
    )()


def test_a_sound_store_passes(cli, store):
    result = cli("verify", store, "--json", "-")
    figures = json.loads(result.stdout)
    assert (result.exit_code, figures["passed"], figures["checked"], figures["faults"]) == (0, True, 4, [])


def test_200_random_falsifications_are_all_caught(original, store):
    catalog = Catalog(load_registry())
    for seed in range(200):
        shutil.copy(original, store)
        falsify(store, random.Random(seed))
        audit = Audit([read_source(store)], catalog)
        assert audit.faults or audit.contradictions(), seed


def test_an_edited_cost_is_reported_corrected_and_not_reused(cli, store):
    edit(store, 1, lambda record: record.update(objective=500.0))
    complaint = "its solution costs 1374.2"
    verified, reported = cli("verify", store), cli("report", store, "--json", "-")
    assert (
        verified.exit_code == reported.exit_code == 1 and complaint in verified.stdout and complaint in reported.stderr
    )
    data = json.loads(reported.stdout)
    assert data["runs"][0]["objective"] == pytest.approx(1374.21, abs=0.01)
    assert data["summary"]["ranking"][0]["solver"] == "highs"
    assert not data["summary"]["contradictions"] and not data["summary"]["improvements"]
    resumed = cli("compare", SMALL, "--solvers", "greedy,highs", "--time-limit", 60, "--store", store)
    assert (
        "1 of 2 runs are in the store" in resumed.stderr
        and complaint in resumed.stdout
        and "1,374.21" in resumed.stdout
    )


@pytest.mark.parametrize("text", ["", "[]", "{}", '{"seed": "x"}', b"\xff\xfe", "[" * 100_000], ids=range(6))
def test_a_damaged_record_costs_only_itself(cli, store, text):
    execute(store, "UPDATE runs SET record = ? WHERE number = 1", text)
    reported = cli("report", store, "--json", "-")
    assert reported.exit_code == 1 and "run 1 is left out" in reported.stderr
    assert len(json.loads(reported.stdout)["runs"]) == 3
    resumed = cli("compare", SMALL, "--solvers", "greedy", "--time-limit", 60, "--store", store)
    assert resumed.exit_code == 0 and "its record is damaged" in resumed.stdout


def test_without_its_instance_a_figure_is_called_unchecked(cli, store):
    cli("report", store, "--json", "runs.json")
    shown = cli("report", "runs.json", "--html", "r.html", "--latex", "r.tex", "--csv", "r.csv")
    note = "The figures on own are unchecked"
    assert all(note in text for text in (shown.stdout, Path("r.html").read_text(), Path("r.tex").read_text()))
    assert "except on own, where it is unchecked" in Path("r.html").read_text()
    checked = [row["checked"] for row in csv.DictReader(Path("r.csv").read_text().splitlines())]
    assert checked[:4] == ["True"] * 2 + ["False"] * 2
    assert "Checked 2 of 4 runs" in cli("verify", "runs.json").stdout
    [(text,)] = execute(store, "SELECT document FROM instances WHERE document LIKE '%\"own\"%'")
    Path("own.json").write_text(text)
    assert "Checked 4 of 4 runs" in cli("verify", "runs.json", "--instances", "own.json").stdout


def test_a_files_own_best_known_cost_is_not_believed(cli, store):
    data = json.loads(cli("report", store, "--json", "-").stdout)
    data["summary"]["best_known"] = {SMALL: 5.0, "own": 5.0}
    Path("runs.json").write_text(json.dumps(data))
    summary = json.loads(cli("report", store, "runs.json", "--json", "-").stdout)["summary"]
    assert summary["best_known"] == {SMALL: pytest.approx(947.48, abs=0.01)} and not summary["contradictions"]
    assert "the best-known cost of gen-3x12x3 is 947.48" in summary["faults"][0]


def test_forks_find_the_same_faults(store, monkeypatch):
    edit(store, 3, lambda record: record.update(objective=500.0))
    sources, catalog = [read_source(store)], Catalog(load_registry())
    alone = Audit(sources, catalog).faults
    monkeypatch.setattr(verification, "_RUNS_PER_FORK", 1)
    monkeypatch.setattr(verification, "_RUNS_PER_SHARE", 1)
    assert Audit(sources, catalog).faults == alone and len(alone) == 1
