import csv
import re
import shutil
import subprocess
import zipfile
from datetime import date, datetime, time

import pytest
from python_calamine import CalamineWorkbook

from chipbench.problems.planning.show.workbook import plan_workbook
from tests.support.shown import AWKWARD_IDS, awkward_case, year_of

EVERY_SHEET_AS_CSV = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,true,false,false,-1"


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    path = tmp_path_factory.mktemp("book") / "plan.xlsx"
    path.write_bytes(plan_workbook(year_of(*awkward_case(), start_date=date(2027, 1, 4))))
    return path


def records(book, sheet):
    headers, *rows = CalamineWorkbook.from_path(book).get_sheet_by_name(sheet).to_python()
    return [dict(zip(headers, row, strict=True)) for row in rows]


def test_cells_have_real_types(book):
    first = records(book, "Timetable")[0]
    assert [first[key] for key in ("Date", "Start", "Volume m³", "Hours")] == [date(2027, 1, 4), time(8), 100, 2]
    assert records(book, "Visits")[1]["Start"] == datetime(2027, 1, 11, 8)


def test_ids_stay_text(book):
    assert [row["Stand"] for row in records(book, "Timetable") if row["Activity"] == "chip"] == AWKWARD_IDS[:5]
    with zipfile.ZipFile(book) as parts:
        assert not any(
            re.search(rb"<f[ >]", parts.read(name)) for name in parts.namelist() if "worksheets/sheet" in name
        )


def test_charts_are_native_and_headers_are_frozen_and_printed(book):
    with zipfile.ZipFile(book) as parts:
        assert b"Weeks!$" in parts.read("xl/charts/chart4.xml")
        assert b'state="frozen"' in parts.read("xl/worksheets/sheet2.xml")
        assert b"'Work list'!$1:$1" in parts.read("xl/workbook.xml")


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not on the PATH")
def test_libreoffice_opens_it_and_leaves_ids_as_text(book, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", EVERY_SHEET_AS_CSV, "--outdir", tmp_path, book]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    with (tmp_path / "plan-Work list.csv").open(encoding="utf-8") as file:
        assert [row["Stand"] for row in csv.DictReader(file) if row["Job"] == "Chip"] == AWKWARD_IDS[:5]
