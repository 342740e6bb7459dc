"""The challenge's solution files, and the options that follow an instance's name."""

import gzip
import json
import re
import tempfile
from pathlib import Path

import pytest

import chipbench
from chipbench.catalog.instances import Catalog
from chipbench.io.documents import to_data
from chipbench.plugin import discovery
from chipbench.problems.pidrp.readers.dimacs import read_solution, write_solution
from chipbench.studies.config import read_config
from chipbench.studies.instances import Instances

DAT = "3 2 50 2\n0 0 0 30 12 0.3\n1 3 4 4 20 0 7 0.2\n2 0 4 5 10 0 5 0.1\n"
DAYS = "Day 1\nRoute 1: 0 - 1 ( 10 ) - 2 ( 5 ) - 0\nRoute 2: 0 - 0\nDay 2\nRoute 1: 0 - 0\nRoute 2: 0 - 0\n"
OUT = f"{DAYS}12\n1.90\n19.80\n33.70\nSome processor\n1.50\n"
"""Customers close with 7 and 5 and then nothing, and the depot with 27 and 39."""
FILE = Path("out_a.txt")


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch, toy_registry):
    monkeypatch.setattr(discovery, "load_registry", lambda folders=(): toy_registry)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    Path("a.dat").write_text(DAT)
    FILE.write_text(OUT)


def read(text):
    FILE.write_bytes(text.encode())
    return read_solution(FILE, chipbench.load_instance("a.dat"))


def solve(cli, instance, out):
    return cli("solve", instance, "--solver", "highs", "--in-process", "--out", out)


def test_a_file_is_written_as_it_was_read():
    assert write_solution(chipbench.load_instance("a.dat"), read(OUT), seconds=1.5, processor="Some processor") == OUT


def test_spacing_case_and_unused_vehicles_do_not_matter():
    loose = "\ufeffday 1\r\n\r\nROUTE 1:0-1(10.0)\t-2(5)-0 \r\nDay 2\r\n12\r\n1.9\r\n19.8\r\n33.7"
    assert read(loose) == read(OUT)


def test_a_stated_cost_is_said_and_not_believed(cli):
    FILE.write_text(OUT.replace("33.70", "30.00"))
    result = cli("check", "a.dat", FILE, "--json", "-")
    assert (result.exit_code, json.loads(result.stdout)["objective"]) == (0, pytest.approx(33.7))
    assert "line 10: states a total cost of 30.00, but the checker finds 33.70" in " ".join(result.stderr.split())


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("( 10 )", "( 9.5 )", "line 2: customer 1 gets '9.5'"),
        ("( 10 )", "( -1 )", "line 2: customer 1 gets '-1'"),
        ("- 2 (", "- 3 (", "line 2: a has no customer 3"),
        ("( 5 ) - 0", "( 5 )", "line 2: is not route 1 of day 1"),
        ("Day 2\n", "", "line 4: is not route 3 of day 1"),
        ("Day 2", "Day 3", "line 4: .* Write 'Day 2'"),
        ("12\n", "Day 3\n12\n", "line 7: a ends with day 2"),
        (OUT, DAYS, "line 7: the file ends before the travel cost"),
        (OUT, OUT + OUT, "line 13: comes after"),
    ],
    ids=lambda value: value[:20],
)
def test_a_faulty_file_is_refused_with_its_line(old, new, complaint):
    with pytest.raises(chipbench.InputError, match=rf"out_a\.txt: {complaint}"):
        read(OUT.replace(old, new))


def test_add_takes_a_folder_and_passes_over_other_text(cli):
    Path("b.dat").write_text(DAT)
    Path("out_b.txt.gz").write_bytes(gzip.compress(OUT.encode()))
    Path("log_a.txt").write_text("Started.")
    result = cli("add", "runs.db", ".:whole", ".", "--solver", "theirs")
    assert (result.exit_code, result.stderr) == (0, "")
    assert "Stored 2 of 2" in result.stdout


def test_solve_writes_whole_quantities_that_check_reads(cli):
    Path("a.dat").write_text(DAT.replace("4 20", "4 19.5"))
    assert solve(cli, "a.dat:whole", "best.txt").exit_code == 0
    *_, processor, seconds = Path("best.txt").read_text().splitlines()
    assert processor != "unknown" and float(seconds) >= 0
    result = cli("check", "a.dat", "best.txt")
    assert (result.exit_code, result.stderr) == (0, "")


def test_a_solution_with_fractions_is_kept_as_json(cli):
    Path("a.dat").write_text(DAT.replace("4 20", "4 19.5"))
    result = solve(cli, "a.dat", FILE)
    assert (result.exit_code, FILE.read_text()) == (2, OUT)
    assert re.search(r"whole quantities only.*:whole.*chipbench-rescued", " ".join(result.stderr.split()))
    [kept] = Path().glob("chipbench-rescued-*.json")
    assert [cli("check", name, kept).exit_code for name in ("a.dat", "a.dat:whole")] == [0, 1]


def test_json_in_text_files_stays_json(cli):
    instance = to_data(chipbench.load_instance("a.dat")) | {"periods": [{}, {}]}
    Path("free.txt").write_text(json.dumps(instance))
    assert "written as JSON" in solve(cli, "free.txt", FILE).stderr
    assert cli("check", "free.txt", FILE).exit_code == 0


@pytest.mark.parametrize(
    ("name", "whole"),
    [("a.dat", False), ("a.dat:whole", True), ("a.dat:literal:whole=no", False), (".:whole", True), ("*.dat", False)],
)
def test_options_follow_a_file_a_folder_or_a_pattern(name, whole):
    assert chipbench.load_instance(name).whole_amounts == whole


def test_a_study_takes_options(toy_registry):
    (path := Path("study.toml")).write_text('[[entry]]\ninstances = ["*.dat:whole"]\nsolvers = ["supply"]\n')
    [(case, _)] = Instances(path.absolute(), read_config(path), toy_registry).members("entry", ["*.dat:whole"])
    assert case.instance.whole_amounts


@pytest.mark.parametrize(
    ("name", "complaint"),
    [
        ("a.dat:hole", "Did you mean 'whole'"),
        ("a.dat:whole=2", "true or false"),
        ("a.json:whole", "JSON file takes no options"),
        ("chain-4x3x1:whole", "bundled instances take no options"),
        ("b*.dat:whole", "no such file"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(toy_registry, name, complaint):
    Path("a.json").write_text(json.dumps(to_data(chipbench.load_instance("a.dat"))))
    with pytest.raises(chipbench.InputError, match=complaint):
        Catalog(toy_registry).case(name)
