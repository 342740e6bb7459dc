"""`chipbench add`, and how its results are ranked."""

import json
import shutil
from pathlib import Path

import pytest

from chipbench.results.summary import analyse
from tests.support.made_up_runs import contest, run
from tests.support.shown import THESIS_PLANS


def outside(objective, instance="i", **fields):
    return run("rival", objective, instance, outside=True, time_limit=0.0, trace=[], **fields)


def ranks(*runs):
    return {standing.solver: standing.rank for standing in analyse(runs, {}, {}).summary.ranking}


@pytest.mark.parametrize("seconds", [0.0, 1e6])
def test_only_its_cost_is_ranked(seconds):
    ours = run("fast", 100, bound=100), run("slow", 100, seconds=5)
    assert ranks(*ours, outside(100, seconds=seconds)) == {"fast": 1, "rival": 1, "slow": 2}
    assert ranks(*ours[1:], outside(99, seconds=seconds)) == {"rival": 1, "slow": 2}
    assert ranks(*ours, outside(101, seconds=seconds)) == {"fast": 1, "slow": 2, "rival": 3}


def test_it_is_tested_on_cost_alone_in_each_group_that_has_its_instance():
    rivals = [outside(90, f"i{n}") for n in range(7)]
    summary = analyse([*contest(a=[100] * 6), run("a", 100, "i0", time_limit=99.0), *rivals], {}, {}).summary
    assert [(group.time_limit, group.instances) for group in summary.groups] == [(10, 6), (99, 1), (0, 1)]
    assert [test.measure for test in summary.groups[0].tests] == ["primal_gap"] and "rival wins" in summary.verdict
    assert {standing.time_to_proof for standing in summary.ranking if standing.solver == "rival"} == {None}


def test_it_refutes_a_false_bound():
    assert analyse([run("a", 100, bound=100), outside(90)], {}, {}).summary.contradictions


def test_a_folder_is_checked_stored_once_verified_and_reported(toy_cli):
    shutil.copytree(THESIS_PLANS, "plans")
    broken = json.loads(Path("plans/thesis-h0.json").read_text())
    broken["weeks"][0]["visits"] = []
    Path("plans/thesis-h0.json").write_text(json.dumps(broken))
    Path("plans/other.json").write_text('{"instance": "elsewhere"}')
    for _ in range(2):
        added = toy_cli("add", "s.db", "thesis", "plans", "--solver", "The thesis", "--seconds", 7)
        assert added.exit_code == 1 and "Stored 2 of 3" in added.stdout and "other.json" in added.stderr
    toy_cli("compare", "thesis-h10", "--solvers", "greedy", "--store", "s.db")
    assert toy_cli("verify", "s.db").exit_code == 0
    report = toy_cli("report", "s.db", "--json", "-", "--html", "r.html", "--latex", "r.tex", "--svg", "charts")
    data = json.loads(report.stdout)
    assert [round(entry["objective"], 2) for entry in data["runs"] if entry["outside"]] == [80.7, 294.3]
    assert report.exit_code == 0 and "The thesis leads greedy" in data["summary"]["verdict"]


def test_a_file_of_another_format_goes_to_the_instance_in_its_name(toy_cli):
    Path("set").mkdir()
    for name, side in {"sq1": 10, "sq10": 20}.items():
        head = f"NAME: {name}\nTYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION"
        Path(f"set/{name}.tsp").write_text(f"{head}\n1 0 0\n2 0 {side}\n3 {side} {side}\n4 {side} 0\nEOF\n")
        Path(f"set/best_{name}.opt.tour").write_text("TYPE: TOUR\nTOUR_SECTION\n1\n2\n3\n4\n-1\n")
    shown = toy_cli("add", "s.db", "set", "set", "--solver", "theirs").stdout
    assert "40.00 on sq1." in shown and "80.00 on sq10." in shown


def test_a_solution_for_another_instance_is_refused_and_no_store_is_made(toy_cli):
    result = toy_cli("add", "s.db", "thesis-h0", THESIS_PLANS / "thesis-h10.json", "--solver", "x")
    assert result.exit_code == 2 and not Path("s.db").exists()
