"""What import-linter cannot see: names in strings, and loose modules."""

import ast
from pathlib import Path

import chipbench
from chipbench.plugin.discovery import load_registry

PACKAGE = Path(chipbench.__file__).parent


def test_only_the_public_api_is_loose():
    assert {path.stem for path in PACKAGE.glob("*.py")} == {"__init__", "__main__", "api", "errors"}


def test_nothing_outside_the_problems_knows_a_problem_or_a_solver_by_name():
    registry = load_registry()
    names = {*registry.problems, *registry.solvers}
    known = [
        f"{path}:{node.lineno}"
        for path in PACKAGE.rglob("*.py")
        if not path.is_relative_to(PACKAGE / "problems")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Constant) and node.value in names
    ]
    assert not known
