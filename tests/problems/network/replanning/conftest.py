import pytest

from chipbench.problems._forest.workbook import workbook
from chipbench.problems.network.replanning.sheets import entry_sheets
from tests.support.entries import Workbook
from tests.support.small_year import PLAN, year


@pytest.fixture(scope="package")
def _blank(tmp_path_factory):
    (path := tmp_path_factory.mktemp("book") / "blank.xlsx").write_bytes(
        workbook([entry_sheets(year(), PLAN)], dated=True)
    )
    return Workbook(path)


@pytest.fixture
def book(_blank, tmp_path):
    """The workbook of the small year's plan."""
    return _blank.copy(tmp_path / "schedule.xlsx")
