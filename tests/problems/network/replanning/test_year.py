"""A year of net-quarter as a planner runs it, against books that the test keeps for itself."""

import json
from collections import Counter
from pathlib import Path

import pytest

import chipbench
from chipbench.problems.network import Solution
from chipbench.problems.network.replanning.split import Split
from tests.support.entries import Workbook
from tests.support.no_workers import solve_in_process

SOLVER = "--solver", "decomp:rounds=1", "--time-limit", 600
YEAR = chipbench.load_instance("net-quarter")
VOLUMES = {stand.id: stand.volume for stand in YEAR.stands}
DUE = {stand.id: stand.due_week for stand in YEAR.stands if stand.due_week}


def read(name):
    return Solution.model_validate({k: v for k, v in json.loads(Path(name).read_text()).items() if k != "proof"})


def volumes(plan, weeks):
    found = Counter()
    for step in (step for steps in plan.chippers.values() for step in steps if step.stand and step.week in weeks):
        found[step.stand] += sum((step.to or {}).values())
    return found


def starts(plan, weeks):
    steps = ((id_, step) for id_, steps in plan.chippers.items() for step in steps[::-1] if step.stand)
    return {stand: at for stand, at in {s.stand: (id_, s.week) for id_, s in steps}.items() if at[1] in weeks}


def live_through(book, weeks, yielded):
    """Of the stands that are whole in one row, one is late and the others yield up to 8% more or less. Returns both."""
    rows = [row for row in book.sheets["work"] if row["Week"] in weeks]
    others = [row for row in rows[::-1] if len(book.rows("work", Stand=row["Stand"])) == 1]
    others = [row for row in others if row["Planned m³"] == pytest.approx(VOLUMES[row["Stand"]])]
    others.remove(late := next(row for row in others if row["Stand"] not in DUE))
    late["Done"] = "no"
    for index, row in enumerate(others):
        row["Actual m³"] = round(row["Planned m³"] * (0.92, 1.08, 1.03)[index % 3])
    rows[-1]["Done"] = rows[-1]["Done"] or "yes"
    for row in (row for row in rows if row is not late):
        yielded[row["Stand"]] += row["Actual m³"] or row["Planned m³"]
    return late["Stand"], {row["Stand"] for row in others}


def test_no_wood_is_lost_or_counted_twice_and_the_next_weeks_change_only_where_they_must(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    solve_in_process(monkeypatch)
    assert cli("solve", "net-quarter", "--solver", "greedy", "--out", "0.json").exit_code == 0
    yielded, measured = Counter(), set()
    for done in 4, 8, 12:
        old, new, ahead = f"{done - 4}.json", f"{done}.json", range(done + 1, done + 3)
        assert cli("show", "net-quarter", old, "--xlsx", f"{done}.xlsx").exit_code == 0
        late, others = live_through(book := Workbook(Path(f"{done}.xlsx")), range(done - 3, done + 1), yielded)
        measured |= others
        if done == 8:
            book.enter("hours", {"Changed hours": 0}, Chipper="C2", Week=9)
        result = cli("replan", "net-quarter", old, "--actuals", book.save(), *SOLVER, "--out", new)
        assert result.exit_code == 0, result.output
        before, plan = read(old), read(new)
        split, to_come = Split(YEAR, plan), volumes(plan, range(done + 1, 14))

        assert split.done == done and split.verdict.feasible
        assert dict(volumes(plan, range(1, done + 1))) == pytest.approx(dict(yielded))
        for id_, volume in VOLUMES.items():
            left = split.standing[id_].volume if id_ in split.standing else 0.0
            assert left == pytest.approx(0.0 if id_ in measured else volume - yielded.get(id_, 0.0), abs=1e-5)
            assert to_come[id_] <= left + 1e-5
        assert split.standing[late].volume == pytest.approx(VOLUMES[late])

        was, now = starts(before, ahead), starts(plan, ahead)
        moved = {id_ for id_ in was | now if was.get(id_) != now.get(id_)}
        broken = {id_ for id_, (chipper, _) in (*was.items(), *now.items()) if done == 8 and chipper == "C2"}
        stranded = {step.stand for step in before.chippers["C2"] if done == 8 and step.week == 9}
        if any(DUE.get(id_, 99) in ahead for id_ in stranded):  # the other makes room for it, and falls behind
            broken |= {id_ for id_, (_, week) in was.items() if now.get(id_, (None, 99))[1] > week}
        assert moved <= broken | {late}, result.output
        assert done != 8 or (moved and not [step for step in plan.chippers["C2"] if step.week == 9])
