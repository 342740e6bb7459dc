import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from chipbench import InputError
from chipbench.results.store import Store
from tests.support.toys import TOY_PLUGINS, all_gone, solver_plugin, wait_until

CHIPBENCH = [sys.executable, "-m", "chipbench"]


def test_solve_writes_a_solution_that_check_accepts(toy_cli):
    result = toy_cli("solve", "ten.toy", "--out", "plan.json", "--json", "-")
    run = json.loads(result.stdout)
    assert (result.exit_code, run["solver"], run["status"], run["bound"]) == (0, "says", "feasible", None)
    assert "For evaluation only." in result.stderr
    assert "Objective: 10.00" in toy_cli("check", "ten.toy", "plan.json").stdout


def test_solve_without_a_solution_exits_1_and_keeps_the_old_file(toy_cli):
    Path("plan.json").write_text("old")
    result = toy_cli("solve", "ten.toy", "--solver", "raises", "--out", "plan.json")
    assert (result.exit_code, Path("plan.json").read_text()) == (1, "old")
    assert r"[red]oops\x1b[2J" in result.stdout and "\x1b" not in result.output


def test_a_comparison_goes_on_after_a_crash_and_exits_1(toy_cli):
    result = toy_cli("compare", "ten.toy", "--solvers", "aborts,says", "--jobs", 2, "--json", "-")
    data = json.loads(result.stdout)
    assert (result.exit_code, [run["status"] for run in data["runs"]]) == (1, ["error", "feasible"])
    assert data["summary"]["ranking"][0]["solver"] == "says"


def test_a_false_optimum_is_a_finding(toy_cli):
    result = toy_cli("compare", "ten.toy", "--solvers", "says:value=12:bound=12,says")
    assert result.exit_code == 1 and "Contradiction: says:value=12:bound=12 on ten" in result.stdout


def test_measuring_nothing_is_a_finding(toy_cli):
    result = toy_cli("compare", "--solvers", "says")
    assert result.exit_code == 1 and "Nothing was measured" in result.stderr
    assert "thesis-h0" in result.stdout and "take nothing in the suite quick" in result.stderr


def test_a_store_resumes_finished_runs_and_tries_errors_again(toy_cli):
    command = "compare", "ten.toy", "--solvers", "says,fails_once:file=marker", "--store", "s.db", "--json", "-"
    first, second = (json.loads(toy_cli(*command).stdout)["runs"] for _ in range(2))
    assert second[0] == first[0]
    assert (first[1]["status"], second[1]["status"]) == ("error", "feasible")


def test_a_run_is_shown_even_if_the_store_and_the_json_file_fail(toy_cli, monkeypatch):
    def fill_the_disk(store, runs):
        if runs:
            Path("out").rmdir()
            raise InputError("The disk is full.")

    Path("out").mkdir()
    monkeypatch.setattr(Store, "add", fill_the_disk)
    result = toy_cli("compare", "ten.toy", "--solvers", "says", "--store", "s.db", "--json", "out/c.json")
    assert result.exit_code == 2 and "10.00" in result.stdout and "Verdict" in result.stdout


def test_a_noisy_loose_plugin_leaves_the_json_clean(tmp_path):
    noise = "import os; print('hello'); os.write(1, b'from C')"
    (tmp_path / "noisy.py").write_text(solver_plugin("noisy", "print('solving')", noise))
    command = [*CHIPBENCH, "compare", "thesis-h0", "--solvers", "noisy", "--plugins-dir", tmp_path, "--json", "-"]
    done = subprocess.run(command, capture_output=True, check=True)
    assert json.loads(done.stdout)["runs"][0]["log"].endswith("solving\n")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a process adopt orphans")
@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)], ids=["Ctrl-C", "kill -9"])
def test_a_stopped_comparison_keeps_finished_runs_and_leaves_no_process(tmp_path, number, code):
    (tmp_path / "ten.toy").write_text("10")
    words = "compare ten.toy --solvers says,daemonises:file=pids,hangs --time-limit 300 --store s.db --plugins-dir"
    command = [*CHIPBENCH, *words.split(), TOY_PLUGINS]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True) as process:
        try:
            wait_until((tmp_path / "pids").exists)
        finally:
            os.killpg(process.pid, number)
        assert "Traceback" not in process.communicate()[1]
    assert process.returncode == code
    wait_until(lambda: all_gone(tmp_path / "pids"))
    with Store(tmp_path / "s.db") as store:
        assert [run.solver for run in store.runs()] == ["says"]
