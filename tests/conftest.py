import sys

import pytest
from typer.testing import CliRunner

from chipbench.cli import app
from chipbench.harness.disturbance import Disturbance
from chipbench.plugin import discovery
from tests.support.toys import TOY_PLUGINS


@pytest.fixture(scope="session")
def toy_registry():
    """The installed plugins, the toy problem and its misbehaving solvers."""
    return discovery.load_registry([TOY_PLUGINS])


@pytest.fixture(autouse=True)
def _busy_machines_disturb_nothing(request, monkeypatch):
    """Other tests take cores too, and a disturbed run is not reused."""
    if request.path.name != "test_disturbance.py":
        monkeypatch.setattr(Disturbance, "reason", lambda self: None)


@pytest.fixture
def cli(monkeypatch):
    """Runs a command in this process. An exception that would show as a traceback fails the test."""
    monkeypatch.setattr(discovery, "_ambient", None)
    monkeypatch.delenv("FORCE_COLOR", raising=False)
    return lambda *words: CliRunner().invoke(app, list(map(str, words)), prog_name="chipbench", catch_exceptions=False)


@pytest.fixture
def toy_cli(cli, toy_registry, monkeypatch, tmp_path):
    """``cli`` with the toy plugins loaded, in a folder that holds the instance ``ten.toy``."""
    monkeypatch.setattr(discovery, "load_registry", lambda folders=(): toy_registry)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ten.toy").write_text("10")
    return cli


@pytest.fixture(autouse=True)
def _fresh_highs():
    """HiGHS keeps the thread count of a process's first solve, which must not pass from one test to the next."""
    if highspy := sys.modules.get("highspy"):
        highspy.Highs.resetGlobalScheduler(True)
