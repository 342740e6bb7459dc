from pathlib import Path

import pytest

from tests.support.sheets import DEMAND, STANDS, run_import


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
