"""Real nights, with a loose plugin. The tests set the times that the nightly sees, and charts are left out."""

import json
import os
import shutil
import subprocess
from dataclasses import dataclass, replace
from pathlib import Path

import pytest

from chipbench.plugin import discovery
from chipbench.plugin.registry import Registry
from chipbench.plugin.source import Source
from chipbench.results.store import Store
from chipbench.studies.nightly import detect, night, trends
from chipbench.studies.nightly.reference import Pace
from chipbench.studies.nightly.series import trial_of
from tests.support.toys import TOY_PLUGINS, solver_plugin

ENTRY = '[[entry]]\ninstances = ["ten.toy"]\nsolvers = ["{}"]\ntime_limit = {}\n'
SUBMIT = 'run.submit({{"instance": instance.name, "value": {}}})'
BENCHMARKS = """
def test_sum(benchmark):
    benchmark.pedantic(sum, [range(1000)], rounds=3)

def test_broken(benchmark):
    benchmark(lambda: 1 / 0)
"""


class Project:
    """A folder with a configuration, an instance and a plugin, which is run from elsewhere."""

    def __init__(self, cli, folder):
        self.cli, self.folder = cli, folder
        (folder / "plugins").mkdir(parents=True)
        shutil.copy(TOY_PLUGINS / "toy.py", folder / "plugins")
        (folder / "ten.toy").write_text("10")
        self.configure()
        self.solver(SUBMIT.format(100))

    def configure(self, solver="mine", time_limit=60):
        (self.folder / "n.toml").write_text('plugins_dirs = ["plugins"]\n' + ENTRY.format(solver, time_limit))

    def solver(self, body):
        (self.folder / "plugins/mine.py").write_text(solver_plugin("mine", body))

    def commit(self):
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
        for words in ("init -q", "add plugins/mine.py", "commit -qm change", "rev-parse --short=10 HEAD"):
            done = subprocess.run([*git, *words.split()], cwd=self.folder, check=True, capture_output=True, text=True)
        return done.stdout.strip()

    def night(self, *flags):
        result = self.cli("nightly", "--config", self.folder / "n.toml", "--json", "-", *flags)
        summary = json.loads(result.stdout)
        assert result.exit_code == (0 if summary["passed"] else 1)
        return summary


def loose_only(folders):
    registry = Registry()
    for path in sorted(path for folder in folders for path in folder.glob("*.py")):
        registry.load(Source(str(path), code=path.read_text()))
    return registry


@dataclass
class Timings:
    """The seconds that every run, and the reference job, are said to take."""

    run: float = 1.0
    reference: float = 0.1

    def trial_of(self, run, pace):
        trace = [(self.run, objective, bound) for _, objective, bound in run.trace]
        return trial_of(replace(run, seconds=self.run, cpu_seconds=self.run, trace=trace), pace)


@pytest.fixture
def timings(monkeypatch):
    timings = Timings()
    monkeypatch.setattr(night, "trial_of", timings.trial_of)
    monkeypatch.setattr(night, "time_reference", lambda: Pace(timings.reference, 1.0))
    return timings


@pytest.fixture
def project(cli, timings, tmp_path, monkeypatch):
    monkeypatch.setattr(trends, "_series_chart", lambda row: None)
    monkeypatch.setattr(trends, "_machine_chart", lambda digest: None)
    monkeypatch.setattr(discovery, "load_registry", loose_only)
    return Project(cli, tmp_path / "project")


def kinds(summary):
    return [finding["kind"] for finding in summary["findings"]]


def test_a_plugin_made_worse_is_caught_explained_and_then_accepted(project):
    before = project.commit()
    assert project.night()["series"][0]["result"] == "new"
    project.solver(SUBMIT.format(104))
    after = project.commit()
    summary = project.night()
    (finding,) = summary["findings"]
    assert (summary["passed"], finding["kind"], finding["measure"]) == (False, "regression", "objective")
    assert "(100 → 104)" in finding["message"] and summary["series"][0]["repeats"] == 3
    assert finding["changed"][0] == f"commit {before} → {after}" and finding["changed"][1].startswith("source hash")
    assert json.loads((project.folder / "latest/summary.json").read_text()) == summary
    for report in ("index.html", "summary.md"):
        assert "mine on ten: the objective is 3.8% worse" in (project.folder / "latest" / report).read_text()
    assert project.night("--accept")["passed"]
    assert project.night()["series"][0]["baseline"]["objective"] == 104
    with Store(project.folder / "history.sqlite") as store:
        assert (len(store.nights()), len(store.runs())) == (4, 10)


def test_a_slowdown_is_caught(project, timings):
    assert project.night()["passed"]
    timings.run *= 2
    summary = project.night()
    (finding,) = summary["findings"]
    assert (summary["passed"], finding["kind"], finding["measure"]) == (False, "regression", "time")
    assert finding["change"] == pytest.approx(1, abs=0.1)
    (series,) = summary["series"]
    assert (series["baseline"]["seconds"], series["seconds"], series["repeats"]) == (1, 2, 3)


def test_neither_jitter_nor_a_slower_machine_is_a_slowdown(project, timings):
    project.night()
    for timings.run, timings.reference in [(1.05, 0.1), (2.0, 0.2)]:
        summary = project.night()
        (series,) = summary["series"]
        assert (kinds(summary), series["result"], series["seconds"], series["repeats"]) == ([], "ok", timings.run, 1)
    assert summary["machine"]["slowdown"] == pytest.approx(2)


def test_a_plugin_that_no_longer_loads_or_has_gone_is_a_finding(project):
    project.solver("raise chipbench.Skip('no licence')")
    assert kinds(project.night()) == ["nothing_measured"]
    project.solver("(")
    summary = project.night()
    assert kinds(summary)[0] == "not_loaded" and "SyntaxError" in summary["findings"][0]["message"]
    (project.folder / "plugins/mine.py").unlink()
    assert kinds(project.night("--accept"))[0] == "not_loaded"


def test_a_claim_that_another_solver_refutes_cannot_be_accepted(project, monkeypatch):
    monkeypatch.setattr(detect, "_FEWEST_SAMPLES", 1)
    (project.folder / "plugins/liar.py").write_text(solver_plugin("liar", "run.bound(101)"))
    project.configure('mine", "liar')
    summary = project.night("--accept")
    assert (summary["passed"], kinds(summary), summary["findings"][0]["solver"]) == (False, ["wrong"], "liar")


def test_an_interrupted_night_is_no_part_of_the_history(project, monkeypatch):
    project.solver(f"import os, time; os.kill({os.getpid()}, 2); time.sleep(60)")
    assert project.cli("nightly", "--config", project.folder / "n.toml").exit_code == 130
    with Store(project.folder / "history.sqlite") as store:
        assert store.nights() == []


def test_benchmarks_are_timed_and_a_failing_one_is_a_finding(project, monkeypatch):
    monkeypatch.setattr(detect, "_FEWEST_SAMPLES", 2)
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    monkeypatch.setenv("PYTEST_PLUGINS", "pytest_benchmark.plugin")
    Path(project.folder, "test_speed.py").write_text(BENCHMARKS)
    Path(project.folder, "n.toml").write_text('[benchmarks]\npaths = ["test_speed.py"]')
    summary = project.night()
    (series,) = summary["series"]
    assert (series["solver"], series["repeats"]) == ("test_speed.py::test_sum", 2) and series["seconds"] > 0
    assert kinds(summary) == ["error"] and "test_broken" in summary["findings"][0]["message"]


@pytest.mark.parametrize("line", ["", 'store = "{}"', 'output = "{}"', 'benchmarks.paths = "{}"'])
def test_a_path_that_cannot_be_looked_at_is_bad_input(project, line):
    config, too_long = project.folder / "n.toml", "x" * 300
    config.write_text(f"{line.format(too_long)}\n{config.read_text()}")
    result = project.cli("nightly", "--config", config if line else too_long)
    assert result.exit_code == 2 and too_long in result.stderr
