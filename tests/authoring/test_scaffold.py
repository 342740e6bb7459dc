import runpy
from pathlib import Path

import pytest

import chipbench
from chipbench.plugin.discovery import load_registry
from tests.support.installing import install
from tests.support.toys import TOY_PLUGINS

every_problem = pytest.mark.parametrize("problem", list(load_registry().problems))


@every_problem
def test_a_new_file_passes_the_kit(cli, tmp_path, problem):
    folder = tmp_path / "not/yet"
    assert cli("plugin", "new", "mine", "--problem", problem, "--file", folder / "mine.py").exit_code == 0
    result = cli("plugin", "test", "mine", "--plugins-dir", folder, "--time-limit", 20)
    assert result.exit_code == 0, result.output
    assert "the same seed gives the same best cost" in result.stdout


def test_a_new_package_passes_its_own_test_once_installed(cli, tmp_path, monkeypatch):
    problem = "routing"  # a package wraps the same file as above, whatever the problem
    assert cli("plugin", "new", f"my-{problem}", "--problem", problem, "--package", tmp_path / "new").exit_code == 0
    test = runpy.run_path(tmp_path / f"new/tests/test_chipbench_my_{problem}.py")["test_it_conforms"]
    with pytest.raises(chipbench.InputError, match="There is no solver"):
        test()
    install(tmp_path / "new", tmp_path / "site", monkeypatch)
    test()


def test_the_example_package_works_once_installed(tmp_path, monkeypatch):
    install(Path(__file__).parents[2] / "plugins/example", tmp_path, monkeypatch)
    [run] = chipbench.compare("route-20-closed", "example:restarts=3", time_limit=60)
    assert (run["status"], run["solver_version"]) == ("feasible", "0.1.0")
    assert run["bound"] > 0


def test_a_problem_with_no_starter_gets_a_skeleton_that_calls_its_default_solver(cli, tmp_path):
    file = tmp_path / "bare.py"
    assert cli("plugin", "new", "bare", "--problem", "toy", "--file", file, "--plugins-dir", TOY_PLUGINS).exit_code == 0
    toy = {"problem": "toy", "version": 1, "name": "ten"}
    [run] = chipbench.compare(toy, "bare", plugins_dir=[TOY_PLUGINS, tmp_path])
    assert run["status"] == "feasible"


@pytest.mark.parametrize(("flag", "path", "taken"), [("--file", "a.py", "a.py"), ("--package", ".", "pyproject.toml")])
def test_nothing_is_overwritten(cli, tmp_path, flag, path, taken):
    (tmp_path / taken).write_text("precious")
    result = cli("plugin", "new", "fresh", flag, tmp_path / path)
    assert result.exit_code == 2 and "exists already" in result.stderr
    assert [file.read_text() for file in tmp_path.iterdir()] == ["precious"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (['a"b'], "cannot name a solver"),
        (["highs"], "is taken"),
        (["plugins", "--package", "p"], "installed already"),
        (["fresh", "--problem", "planing"], "Did you mean 'planning'"),
        (["fresh", "--file", "fresh.txt"], "ends in .py"),
        (["fresh", "--file", "a.py", "--package", "p"], "exclude each other"),
    ],
)
def test_bad_usage_writes_nothing(cli, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    result = cli("plugin", "new", *words)
    assert result.exit_code == 2 and message in result.stderr
    assert not list(tmp_path.iterdir())
