"""Commands, importers and flags that plugins bring."""

import subprocess
import sys

import pytest

PLUGIN = """
from __future__ import annotations
from pathlib import Path
from typing import Literal
import chipbench
from chipbench.toolkit.documents import Strict

class Instance(Strict):
    problem: Literal["mine"] = "mine"
    version: Literal[1] = 1
    name: str

class Solution(Strict):
    problem: Literal["mine"] = "mine"
    version: Literal[1] = 1
    instance: str

def importer(call, word: str, out: Path = Path("-")):
    call.will_write(out)
    call.write(out, Instance(name=word))

def greet(call, name: str, code: int = 0):
    if name == "nobody":
        raise chipbench.InputError("Name somebody.")
    call.say(f"[bold]{name}")
    return code

def views(instance, solution, verdict, gap, flags):
    return {"text": lambda: f"{flags['start_date']:%A} {flags['policy_share']}"}

@chipbench.hookimpl
def chipbench_problems():
    check = lambda *_: chipbench.Verdict(0)
    return [chipbench.Problem("mine", Instance, Solution, check, importer=importer, views=views)]

@chipbench.hookimpl
def chipbench_commands():
    return [
        chipbench.Command("greet", greet, "Greet somebody."),
        chipbench.Command("lost", "no_such_module:run", "Is nowhere."),
        chipbench.Command("compare", greet, "Takes a name that is taken."),
        chipbench.Command("replan", greet, "Takes another plugin's name."),
    ]
"""


@pytest.fixture
def mine(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "brings_commands.py").write_text(PLUGIN)
    return lambda *words: cli(*words, "--plugins-dir", tmp_path)


def test_a_loose_plugins_command_prints_literally_and_sets_the_exit_code(mine):
    result = mine("greet", "you", "--code", 1)
    assert (result.exit_code, result.stdout) == (1, "[bold]you\n")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["greet", "nobody"], "Name somebody."),
        (["gret"], "Did you mean 'greet'?"),
        (["lost"], "'no_such_module:run' cannot be loaded"),
        (["import", "--problem", "routing"], "has no importer. Choose from network, planning, mine."),
    ],
)
def test_bad_input_exits_2(mine, words, message):
    result = mine(*words)
    assert result.exit_code == 2 and message in result.stderr


def test_a_name_that_is_taken_stays_with_its_owner(mine):
    result = mine("replan", "--help")
    assert "--from-week" in result.stdout
    assert "the command 'replan' is already declared" in result.stderr and "'compare' has the name of" in result.stderr


def test_an_importer_writes_an_instance_whose_views_get_the_default_problems_flags(mine, tmp_path):
    assert mine("import", "hello", "--problem=mine", "--out", "i.json").exit_code == 0
    (tmp_path / "s.json").write_text('{"problem": "mine", "version": 1, "instance": "hello"}')
    assert "Monday 0.2" in mine("show", "i.json", "s.json", "--start-date", "2027-01-04").stdout


def test_the_help_imports_no_problem_and_no_heavy_library():
    done = subprocess.run([sys.executable, "-X", "importtime", "-m", "chipbench", "-h"], capture_output=True, text=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "replan" in done.stdout and "typer" in imported
    assert not imported & {"numpy", "pydantic", "chipbench.problems.planning"}
