"""Writes a new solver, as one file or as an installable package. Nothing that exists is replaced."""

import os
import re
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path

from chipbench.errors import InputError
from chipbench.io.files import read_text, write_text
from chipbench.plugin.problem import Problem
from chipbench.plugin.registry import Registry

_SKELETON = '''\
"""A solver to start from."""

import chipbench


def solve(instance, run):
    # `chipbench schema --problem {problem}` describes the instance; add --solution for what run.submit takes.
    # Draw random numbers from run.seed, and return before run.remaining() reaches 0.
    {body}


@chipbench.hookimpl
def chipbench_solvers():
    return [chipbench.Solver(name="starter", problems=[{problem!r}], solve=solve)]
'''
_DELEGATING = 'run.delegate("default", run.remaining())  # replace this with your own method'
_DECLINING = 'raise chipbench.Skip("it has no method yet")  # replace this with run.submit(solution)'

_PYPROJECT = """\
[build-system]
requires = ["hatchling"]
build-backend = "hatchling.build"

[project]
name = "{distribution}"
version = "0.1.0"
description = "A solver for chipbench."
requires-python = ">=3.11"
# Install this beside chipbench, and do not list chipbench here: it is on no index, so the name may fetch a stranger's.
dependencies = []

[project.entry-points.chipbench]
{name} = "{module}"

[tool.hatch.build.targets.wheel]
packages = ["src/{module}"]
"""

_TEST = '''\
"""Install the package first: pip install -e ."""

import chipbench


def test_it_conforms():
    assert chipbench.check_solver("{name}") == []
'''


def check_name(registry: Registry, name: str) -> None:
    if not re.fullmatch(r"[A-Za-z]([A-Za-z0-9_-]{0,60}[A-Za-z0-9])?", name):
        raise InputError(f"{name!r} cannot name a solver. Use a letter, then letters, digits, - or _, as in my-search.")
    if name == "default" or name in registry.solvers:
        raise InputError(f"The solver name {name!r} is taken. Choose another.")


def loose_file(name: str, problem: Problem, path: Path) -> dict[Path, str]:
    if path.suffix != ".py" or path.name.startswith("."):
        raise InputError(f"{path}: would not be loaded as a plugin. Give a name that ends in .py and is not hidden.")
    return {path: _starter(name, problem)}


def package(name: str, problem: Problem, folder: Path) -> dict[Path, str]:
    module = "chipbench_" + name.lower().replace("-", "_")
    if find_spec(module):
        raise InputError(f"The package of {name!r} would be {module}, which is installed already. Choose another name.")
    names = {"name": name, "module": module, "distribution": module.replace("_", "-")}
    return {
        folder / "pyproject.toml": _PYPROJECT.format(**names),
        folder / "src" / module / "__init__.py": _starter(name, problem),
        folder / "tests" / f"test_{module}.py": _TEST.format(**names),
    }


def write_new(files: Mapping[Path, str]) -> None:
    """Write the files and their folders, unless any of the files exists."""
    for path in files:
        if os.path.lexists(path):
            raise InputError(f"{path}: exists already, and was left alone. Choose another place.")
    for folder in (path.parent for path in files):
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot be made ({error.strerror}). Choose another place.") from None
    for path, text in files.items():
        write_text(path, text)


def _starter(name: str, problem: Problem) -> str:
    if problem.starter:
        code = read_text(Path(problem.starter))
    else:
        code = _SKELETON.format(problem=problem.name, body=_DELEGATING if problem.default_solver else _DECLINING)
    return code.replace('"starter"', f'"{name}"')
