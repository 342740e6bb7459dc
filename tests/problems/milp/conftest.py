import importlib

import pytest

import chipbench
from chipbench.problems.milp import hooks
from tests.support.recording_run import record


@pytest.fixture
def read(tmp_path):
    """The instance in a file with this content."""

    def read(content, name="model.lp"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return chipbench.load_instance(tmp_path / name)

    return read


def solver(name):
    [engine] = importlib.import_module(f"chipbench_plugins.{name}").chipbench_solvers()
    settings = {"problem": hooks.chipbench_problems()[0], "formulations": hooks.chipbench_formulations()}
    return lambda instance, **options: record(engine, instance, options, **settings)


@pytest.fixture(params=["highs", "scip", "gurobi"])
def solve(request):
    """An engine's finished run on an instance."""
    if request.param == "gurobi":
        pytest.importorskip("gurobipy")
    return solver(request.param)


@pytest.fixture
def highs():
    return solver("highs")
