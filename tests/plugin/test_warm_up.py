import json
import os
from types import SimpleNamespace

import pytest

import chipbench
from chipbench.harness.machine import usable_cores
from chipbench.harness.submissions import EARLY, Submissions
from chipbench.plugin import warm_up
from chipbench.plugin.warm_up import run_warm_up

PLUGIN = """
import os
from pathlib import Path

import chipbench
from chipbench_plugins import greedy

def log(word):
    with Path(__file__).with_name("log").open("a") as file:
        print(word, os.getpid(), file=file)

@chipbench.jit
def kernel():
    return 1

def part():
    kernel()
    log("loaded" if kernel.stats.cache_hits else "compiled")

def meanwhile(instance, run):
    log("early")
    greedy.solve(instance, run)
    return run.options["enough"]

def solve(instance, run):
    log("solved")

@chipbench.hookimpl
def chipbench_solvers():
    warm_up = chipbench.WarmUp(["slow_start:part"], meanwhile="slow_start:meanwhile")
    return [chipbench.Solver("slow", ["planning"], solve, options=[chipbench.Option("enough", False)], warm_up=warm_up)]
"""


@pytest.fixture
def command(cli, tmp_path, monkeypatch):
    """Runs a command on a plugin with an empty cache. Gives its JSON, and what the plugin did in which process."""
    (folder := tmp_path / "mine").mkdir()
    (folder / "slow_start.py").write_text(PLUGIN)
    monkeypatch.setenv("NUMBA_CACHE_DIR", os.fspath(tmp_path / "cache"))

    def run(name, *flags):
        (folder / "log").write_text("")
        result = cli(name, "gen-3x12x3", *flags, "--plugins-dir", folder, "--json", "-")
        return json.loads(result.stdout), dict(map(str.split, (folder / "log").read_text().splitlines()))

    return run


def test_solve_keeps_the_solution_found_while_compiling_and_begins_early_only_once(command):
    run, done = command("solve", "--solver", "slow")
    assert (run["status"], run["message"], run["key"]) == ("feasible", EARLY, "")
    assert done["early"] == done["solved"]
    assert (done["compiled"] != done["solved"]) == (usable_cores() > 1)
    run, done = command("solve", "--solver", "slow")
    assert (run["status"], run["message"], list(done)) == ("no_solution", "", ["loaded", "solved"])


def test_solve_waits_for_no_kernel_if_the_early_work_is_enough(command):
    run, done = command("solve", "--solver", "slow:enough=true")
    assert (run["status"], list(done)) == ("feasible", ["early"])


def test_a_comparison_never_begins_early_and_under_a_memory_limit_compiles_in_one_process(command):
    results, done = command("compare", "--solvers", "slow", "--memory-limit", 2000)
    assert results["runs"][0]["status"] == "no_solution"
    assert list(done) == ["compiled", "solved"] and done["compiled"] == done["solved"]


def test_only_an_eager_run_may_hand_in_solutions_before_its_clock():
    for eager in (False, True):
        submissions = Submissions(SimpleNamespace(sign=1), 10, eager=eager)
        submissions.receive(1.0, b"early null")
        assert submissions.receive(2.0, b"solution {}") == ((0.0, b"{}") if eager else None)


def test_a_part_that_fails_in_another_process_fails_again_in_this_one(monkeypatch):
    monkeypatch.setattr(warm_up, "is_cached", lambda part: False)
    with pytest.raises(TypeError, match="sqrt"):
        run_warm_up(chipbench.WarmUp(["math:sqrt"]), 2)


@pytest.mark.parametrize("parts", ["mine:warm_up", [print]])
def test_parts_are_a_list_of_names(parts):
    with pytest.raises(TypeError, match="names of functions"):
        chipbench.WarmUp(parts)
