import importlib.util
import re
import shlex
import shutil
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from chipbench.plugin import selection
from chipbench.plugin.installing import install_command, requirements_of

ROOT = Path(__file__).parents[2]
EXTRAS = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]


def test_the_hint_for_a_missing_extra_installs_its_packages_into_this_python(toy_registry, monkeypatch):
    monkeypatch.setattr(selection, "_installed_version", lambda _: None)
    solvers = [solver for solver in toy_registry.solvers.values() if solver.extra in EXTRAS]
    assert len(solvers) >= 5
    for solver in solvers:
        words = shlex.split(selection.why_unavailable(solver).partition(": ")[2])
        wanted = EXTRAS[solver.extra]
        assert sys.executable in words
        assert list(map(Requirement, words[-len(wanted) :])) == list(map(Requirement, wanted))


def test_an_unknown_extra_adds_nothing():
    assert requirements_of("more") == requirements_of("") == []


@pytest.mark.parametrize(
    ("uv", "command"),
    [
        ("/bin/uv", "uv pip install --python '/my env/python' 'a>=1'"),
        (None, "'/my env/python' -m ensurepip && '/my env/python' -m pip install 'a>=1'"),
    ],
)
def test_the_hint_does_without_pip(monkeypatch, uv, command):
    monkeypatch.setattr(sys, "executable", "/my env/python")
    monkeypatch.setattr(importlib.util, "find_spec", lambda _: None)
    monkeypatch.setattr(shutil, "which", lambda _: uv)
    assert install_command("a>=1") == command


def test_nothing_asks_an_index_for_chipbench():
    by_name = re.compile(r"""install( +-\S+)* +['"]?chipbench(\[|['"`]|\s*$)|^dependencies = .*"chipbench\b""", re.M)
    files = [path for top in ("chipbench", "plugins", "docs") for path in (ROOT / top).rglob("*")]
    texts = [path for path in [*files, ROOT / "README.md"] if path.suffix in (".py", ".md", ".toml", ".j2")]
    assert not [path for path in texts if by_name.search(path.read_text(encoding="utf-8"))]


@pytest.mark.parametrize(
    ("system", "machine", "python", "without_a_wheel"),
    [
        ("linux", "x86_64", "3.11", set()),
        ("linux", "aarch64", "3.14", set()),
        ("darwin", "arm64", "3.13", set()),
        ("darwin", "x86_64", "3.12", {"pyvrp"}),
        ("linux", "x86_64", "3.15", {"ortools"}),
    ],
)
def test_all_has_every_free_extra_that_has_a_wheel(system, machine, python, without_a_wheel):
    platform = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    each = [Requirement(line) for name, lines in EXTRAS.items() if name not in ("all", "dev", "lkh") for line in lines]
    chosen = [one for one in map(Requirement, EXTRAS["all"]) if not one.marker or one.marker.evaluate(platform)]
    assert {(r.name, r.specifier) for r in chosen} == {
        (r.name, r.specifier) for r in each if r.name not in without_a_wheel
    }
