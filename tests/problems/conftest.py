from pathlib import Path

import pytest

from chipbench.problems._forest.sheets.finding import ROLES
from chipbench.problems.network.importing import instance as network_import
from chipbench.problems.network.importing.columns import ROLES as NETWORK_ROLES
from chipbench.problems.planning.importing import instance as planning_import
from tests.support.sheets import DEMAND, STANDS, importer, run_import


@pytest.fixture
def imported(cli, tmp_path):
    """Imports sheets that are given as text, bytes or paths."""

    def run(*flags, stands=STANDS, demand=DEMAND, distances=None):
        for role, content in {"stands": stands, "demand": demand, "distances": distances}.items():
            if content is not None:
                path = content if isinstance(content, Path) else tmp_path / f"{role}.csv"
                if path is not content:
                    path.write_bytes(content.encode() if isinstance(content, str) else content)
                flags += (f"--{role}", path)
        return run_import(cli, tmp_path, *flags)

    return run


@pytest.fixture
def as_year(tmp_path):
    return importer(planning_import.read_instance, tmp_path, ROLES, holding_cost=1.0)


@pytest.fixture
def as_network(tmp_path):
    return importer(network_import.read_instance, tmp_path, NETWORK_ROLES)
