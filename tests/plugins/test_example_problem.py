"""A problem in a package of its own gets all that a bundled one does."""

import json
from pathlib import Path

import pytest

from tests.support.installing import install

PACKAGE = Path(__file__).parents[2] / "plugins/example_problem"
MONDAY = PACKAGE / "monday.gate"


@pytest.fixture
def gate(cli, tmp_path, monkeypatch):
    install(PACKAGE, tmp_path / "site", monkeypatch)
    monkeypatch.chdir(tmp_path)
    return cli


def test_it_is_compared_and_reported(gate):
    assert gate("compare", MONDAY, "--solvers", "first-come,smith", "--store", "s.db").exit_code == 0
    result = gate("report", "s.db", "--html", "r.html", "--json", "-")
    assert {run["solver"]: run["objective"] for run in json.loads(result.stdout)["runs"]} == {
        "first-come": 905,
        "smith": 550,
    }
    assert "smith leads first-come" in Path("r.html").read_text()


def test_its_view_takes_its_own_flag_and_no_other_problems(gate):
    Path("s.json").write_text('{"problem": "gate", "version": 1, "instance": "monday", "order": ["Blue", "Red"]}')
    result = gate("show", MONDAY, "s.json", "--opens", 9, "--csv", "-")
    assert (result.exit_code, result.stdout) == (1, 'truck,leaves\n"Blue","09:10"\n"Red","09:40"\n')
    assert "truck 'Green' unloads 0 times" in result.stderr
    assert "at most 23" in gate("show", MONDAY, "s.json", "--opens", 24).stderr
    assert "--day-hours: is not for the problem 'gate'" in gate("show", MONDAY, "s.json", "--day-hours", 8).stderr


def test_its_command_is_listed_and_runs(gate):
    planners = gate("--help").stdout.partition("For planners:")[2].partition("\n\n")[0]
    assert "faster-gate" in planners
    result = gate("faster-gate", MONDAY, "--save", 5)
    assert result.exit_code == 0 and result.stdout.split() == ["gate", "cost", "today", "550.00", "faster", "425.00"]
    refused = gate("faster-gate", MONDAY, "--save", 10)
    assert refused.exit_code == 2 and "trucks.Blue.minutes" in refused.stderr
