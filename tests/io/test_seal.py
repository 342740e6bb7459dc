import shutil
import zipfile
from pathlib import Path

import pytest

from chipbench import InputError
from chipbench.io.files import check_outputs
from chipbench.io.workbooks import read_grids, workbook_bytes

SHEETS = Path(__file__).parents[1] / "data" / "sheets"


@pytest.fixture
def written(tmp_path):
    (path := tmp_path / "ours.xlsx").write_bytes(workbook_bytes(lambda book: book.add_worksheet().write(0, 0, 17)))
    return path


def test_an_untouched_workbook_reads_and_may_be_replaced(written):
    check_outputs([written])
    assert read_grids(written)[0].rows == [[17]]


def test_an_edited_workbook_is_not_replaced_even_if_the_editor_kept_the_seal(written, tmp_path):
    with zipfile.ZipFile(written) as old, zipfile.ZipFile(edited := tmp_path / "edited.xlsx", "w") as new:
        new.comment = old.comment
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<v>17</v>", b"<v>18</v>"))
    with pytest.raises(InputError, match="may hold your entries"):
        check_outputs([edited])


@pytest.mark.parametrize("name", ["thesis.xlsx", "thesis.xls", "thesis.ods"])
def test_no_output_replaces_somebodys_own_workbook(cli, tmp_path, name):
    own = Path(shutil.copy(SHEETS / name, tmp_path))
    own.chmod(0o644)
    result = cli("generate", "--out", own)
    assert result.exit_code == 2 and "may hold your entries" in result.output
    assert own.read_bytes() == (SHEETS / name).read_bytes()
