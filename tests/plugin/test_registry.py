import json
import sys
from pathlib import Path

import pytest

from chipbench import InputError, __version__
from chipbench.plugin import probe
from chipbench.plugin.discovery import load_registry
from chipbench.plugin.registry import Registry
from chipbench.plugin.selection import version_of
from chipbench.plugin.source import Source
from tests.support.toys import solver_plugin

GOOD = solver_plugin("good")


def loaded(tmp_path, *codes):
    registry = Registry()
    for number, code in enumerate(codes):
        registry.load(Source(str(tmp_path / f"plugin{number}.py"), code=code))
    return registry


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("def (", "SyntaxError"),
        ("\nimport no_such_module", "no_such_module' (line 2)"),
        ("raise SystemExit(3)", "SystemExit"),
        (GOOD.replace("chipbench_solvers", "chipbench_solver"), "Did you mean 'chipbench_solvers'?"),
        (GOOD.replace("@chipbench.hookimpl", ""), "Put @chipbench.hookimpl above it"),
        (GOOD.replace("return [", "["), "must return a list of chipbench.Solver"),
        (GOOD.replace("return [", "return [1, "), "must return a list of chipbench.Solver"),
        (solver_plugin("default"), "Choose another"),
    ],
)
def test_a_broken_plugin_is_reported_and_the_rest_load(tmp_path, code, words):
    registry = loaded(tmp_path, code, GOOD)
    assert list(registry.solvers) == ["good"]
    assert [words in fault.reason for fault in registry.faults] == [True]


def test_a_duplicate_name_is_refused_in_workers_too(tmp_path):
    rival = GOOD.replace("return [", "return [chipbench.Solver('other', ['*'], solve), ")
    registry = loaded(tmp_path, GOOD, rival)
    assert "duplicate name" in registry.faults[0].reason
    worker = Registry(registry.sources)
    worker.solver("other")
    assert worker.source_of(worker.solver("good")).name.endswith("plugin0.py")


@pytest.mark.parametrize("name", ["decomp", "lk", "supply", "greedy", "highs"])
def test_a_loose_copy_of_a_bundled_solver_does_not_carry_chipbenchs_version(tmp_path, toy_registry, name):
    def own_version(registry):
        return version_of(registry, registry.solver(name)).partition(",")[0]

    module = sys.modules[toy_registry.source_of(toy_registry.solver(name)).target]
    assert own_version(toy_registry) == __version__
    assert own_version(loaded(tmp_path, Path(module.__file__).read_text())) != __version__


def test_a_loose_file_hides_no_library(tmp_path):
    Registry().load(Source(str(tmp_path / "json.py"), code=GOOD))
    assert __import__("json") is json


def test_a_plugin_that_hangs_or_dies_on_import_costs_only_itself(tmp_path, monkeypatch):
    monkeypatch.setattr(probe, "IMPORT_SECONDS", 2.0)
    (tmp_path / "a_dies.py").write_text("import os; os.abort()")
    (tmp_path / "b_good.py").write_text(GOOD)
    (tmp_path / "c_hangs.py").write_text("import time; time.sleep(600)")
    registry = load_registry([tmp_path])
    assert "good" in registry.solvers
    reasons = {fault.plugin: fault.reason for fault in registry.faults}
    assert "SIGABRT" in reasons[str(tmp_path / "a_dies.py")]
    assert "more than 2 s" in reasons[str(tmp_path / "c_hangs.py")]


def test_a_missing_folder_of_plugins_is_refused(tmp_path):
    with pytest.raises(InputError, match="--plugins-dir"):
        load_registry([tmp_path / "absent"])
