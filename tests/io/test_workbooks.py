import gzip
import io
import struct
import subprocess
import sys
import zipfile

import pytest

from chipbench import InputError
from chipbench.io.allowance import Allowance
from chipbench.io.unpacking.answer import Unreadable
from chipbench.io.unpacking.watch import unpack
from chipbench.io.workbooks import UNCOMPUTED, read_grids
from tests.support.sheets import EXAMPLES, write_workbook

ROWS = [["stand", "volume"], ["A", 500]]
SHEET = "xl/worksheets/sheet1.xml"
NUMBER = '<table:table-cell office:value-type="float" office:value="7" {}/>'


def edited(source, part, old, new):
    with zipfile.ZipFile(source) as before, zipfile.ZipFile(copy := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as after:
        assert old.encode() in before.read(part)
        for name in before.namelist():
            content = before.read(name)
            after.writestr(name, content.replace(old.encode(), new.encode(), 1) if name == part else content)
    return copy.getvalue()


def xlsx(folder, old, new):
    return edited(write_workbook(folder / "sound.xlsx", {"S": ROWS}), SHEET, old, new)


def ods(cells, repeats=1, then=""):
    row = f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>{then}</table:table>'
    return edited(EXAMPLES / "error_cell.ods", "content.xml", "</table:table>", row)


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "book").write_bytes(content)
        return read_grids(tmp_path / "book")[0]

    return read


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_an_error_cell_is_read_as_its_error(suffix):
    assert read_grids(EXAMPLES / f"error_cell.{suffix}")[0].rows[1:] == [["A", 500, 40], ["B", "#DIV/0!", 40]]


def test_ods_formulas_that_failed_are_placed_after_repeated_cells(read):
    cells = (
        NUMBER.format('table:number-columns-repeated="2"')
        + '<table:table-cell table:formula="of:=A9" office:value-type="float" office:value="0">'
        + "<text:p>Err:502</text:p></table:table-cell>"
        + '<table:table-cell table:formula="of:=A9"/>'
        + '<table:table-cell table:formula="of:=A9"><text:p/></table:table-cell>'
    )
    grid = read(ods(cells, repeats=2))
    assert [grid.cell(4, column) for column in range(5)] == [7, 7, "Err:502", UNCOMPUTED, ""]


def test_a_merged_ods_cell_holds_for_its_rows(read):
    below = f"<table:table-row><table:covered-table-cell/>{NUMBER.format('')}</table:table-row>"
    assert read(ods(NUMBER.format('table:number-rows-spanned="2"'), then=below)).merged == {(4, 0): 7}


def test_blank_ods_rows_to_the_end_of_the_sheet_cost_nothing(read):
    assert len(read(ods('<table:table-cell table:number-columns-repeated="1024"/>', 1_048_000)).rows) == 3


@pytest.mark.parametrize("size", ["A0:B8", "B2:A1", "A1:XFD1048576", "", "A:B", "A1:B99999999999"])
def test_the_size_that_a_sheet_states_does_not_matter(read, tmp_path, size):
    assert read(xlsx(tmp_path, 'ref="A1:B2"', f'ref="{size}"')).rows == ROWS


def test_a_table_away_from_the_corner_keeps_its_place(read, tmp_path):
    book = write_workbook(tmp_path / "w.xlsx", {"S": [[], [], [None, " a ", 1], [], [None, None, 2]]})
    assert read(book.read_bytes()).rows == [[""] * 3, [""] * 3, ["", "a", 1], [""] * 3, ["", "", 2]]


def test_a_giant_merged_range_ends_with_the_sheet(read, tmp_path):
    merged = '</sheetData><mergeCells><mergeCell ref="A2:XFD1048576"/></mergeCells>'
    assert read(xlsx(tmp_path, "</sheetData>", merged)).rows == ROWS


def far_cell_in_xls(folder):
    content = (EXAMPLES / "error_cell.xls").read_bytes()
    return content.replace(struct.pack("<4H", 0x205, 8, 2, 1), struct.pack("<4H", 0x205, 8, 65535, 255))


BAD = {
    "far cell": (lambda folder: xlsx(folder, 'r="B2"', 'r="XFD1048576"'), "sheet 'S': reaches XFD1048576"),
    "far cell in xls": (far_cell_in_xls, "Delete stray cells"),
    "zip bomb": (lambda folder: xlsx(folder, "<sheetData>", "<sheetData>" + " " * 50 * 2**20), "unpacks to 50 MB"),
    "repeated rows": (lambda _: ods(NUMBER.format(""), 1_000_000), "rows that only repeat"),
    "fewer repeated rows": (lambda _: ods(NUMBER.format(""), 90_000), "unfolds into far more cells"),
    "repeated cells": (lambda _: ods(NUMBER.format('table:number-columns-repeated="999"'), 999_999), "reaches ALK"),
    "wide row": (lambda _: b"a,b\n" + b"1," * 1_000_000, "line 2: has 1,000,001 columns"),
    "gzipped rows": (lambda _: gzip.compress(b"1,2\n" * 1_000_000), "far more than a sound table"),
}
MEASURE = """
import pathlib, resource, sys
from chipbench.io.workbooks import read_grids
try:
    read_grids(pathlib.Path(sys.argv[1]))
except ValueError as error:
    print(error)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


@pytest.mark.parametrize("kind", BAD)
def test_a_small_bad_file_is_refused_quietly_and_in_little_memory(tmp_path, kind):
    make, complaint = BAD[kind]
    (tmp_path / "bad").write_bytes(make(tmp_path))
    done = subprocess.run([sys.executable, "-c", MEASURE, tmp_path / "bad"], capture_output=True, text=True)
    assert complaint in done.stdout and not done.stderr
    assert int(done.stdout.split()[-1]) < 300 * 2**20


def test_a_reader_that_takes_too_long_is_stopped(monkeypatch):
    monkeypatch.setattr(Allowance, "seconds", -1)
    with pytest.raises(Unreadable, match="is not read after"):
        unpack((EXAMPLES / "thesis.xlsx").read_bytes(), Allowance(1))


def test_a_panic_in_calamine_is_a_refusal_and_prints_nothing(read, capfd, monkeypatch):
    monkeypatch.setenv("RUST_BACKTRACE", "1")
    content = bytearray((EXAMPLES / "thesis.xls").read_bytes())
    changes = {690: 127, 1647: 255, 2165: 1, 2768: 252, 4123: 0, 4958: 1, 5704: 127, 6704: 255, 8879: 127}
    for place, byte in changes.items():
        content[place] = byte
    with pytest.raises(InputError, match=r"cannot be read as a workbook \(it is damaged\)"):
        read(content)
    assert capfd.readouterr().err == ""


def test_one_stray_nul_does_not_make_a_table_utf_16(read):
    with pytest.raises(InputError, match="is not text, or is damaged"):
        read(b"name,x\nA\0b,12\n")
