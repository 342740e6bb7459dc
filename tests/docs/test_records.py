"""The published records are what they claim to be, and their studies name the whole sets."""

import csv
import os
import runpy
import shutil
from pathlib import Path

import pytest

import chipbench
from chipbench.results.record import RunRecord
from chipbench.results.store import Store

REPORTS = Path(__file__).parents[2] / "reports"
PUBLIC = Path(os.environ.get("CHIPBENCH_PUBLIC_DATA", ""))
SCRIPT = runpy.run_path(str(REPORTS / "keep_records.py"))
needs_data = pytest.mark.skipif(not os.environ.get("CHIPBENCH_PUBLIC_DATA"), reason="needs the public data")


def rows(path):
    with path.open(encoding="utf-8") as table:
        return {row["instance"]: row for row in csv.DictReader(table)}


RECORDS = rows(REPORTS / "records/records.csv")


def test_the_table_lists_exactly_the_files():
    assert RECORDS and {file.stem for file in REPORTS.glob("records/*.txt")} == {f"out_{name}" for name in RECORDS}


@needs_data
def test_every_record_passes_the_check_and_is_below_the_published_values(cli):
    published = rows(PUBLIC / "irp-dimacs/best_known.csv")
    for name, row in RECORDS.items():
        result = cli("check", f"{PUBLIC}/irp-dimacs/{name}.dat:whole", REPORTS / f"records/out_{name}.txt")
        assert result.exit_code == 0 and not result.stderr, name
        assert f"{float(row['ours']):,.2f}" in result.stdout, name
        assert all(row[column] == published[name][column] for column in ("best_known", "source", "withdrawn_value"))
        assert float(row["ours"]) < min(float(row["best_known"]), float(row["withdrawn_value"] or "inf"))


@pytest.mark.parametrize(
    ("cost", "best_known", "withdrawn", "expected"),
    [
        (10970.70, "10970.80", "", True),
        (10970.76, "10970.80", "", False),
        (10970.80, "10970.81", "", True),
        (10970.81 - 1e-9, "10970.81", "", False),
        (102344.60, "102345.00", "", False),
        (10960.00, "10970.80", "10952.40", False),
        (1.0, "", "", False),
    ],
)
def test_a_record_is_below_both_values_by_more_than_their_rounding(cost, best_known, withdrawn, expected):
    assert SCRIPT["is_record"](cost, {"best_known": best_known, "withdrawn_value": withdrawn}) == expected


@needs_data
def test_a_stored_record_is_written_and_listed(tmp_path):
    name, data = next(iter(RECORDS)), PUBLIC / "irp-dimacs"
    instance = chipbench.load_instance(data / f"{name}.dat")
    solution = chipbench.load_solution(REPORTS / f"records/out_{name}.txt", instance)
    found = {"objective": chipbench.check(instance, solution).objective, "solution": solution.model_dump()}
    with Store(tmp_path / "runs.sqlite") as store:
        store.add([RunRecord(instance=name, solver="supply", seed=0, status="feasible", id="1", **found)])
    SCRIPT["main"]([tmp_path / "runs.sqlite"], data, tmp_path)
    assert rows(tmp_path / "records.csv") == {name: RECORDS[name]}


@needs_data
@pytest.mark.parametrize(
    ("study", "runs"), [("irp-large", 240), ("irp-small", 800), ("prp", 540), ("tsplib-large", 12)]
)
def test_a_study_names_its_whole_sets(cli, tmp_path, study, runs):
    (tmp_path / "public").symlink_to(PUBLIC.resolve())
    result = cli("run", shutil.copy(REPORTS / f"{study}.toml", tmp_path), "--dry-run")
    assert result.exit_code == 0 and f" 0 skipped, {runs} to run" in result.stdout
