import json
import os
import re
from datetime import datetime
from pathlib import Path

import pytest

from chipbench.problems._bundled import bundled_folder
from tests.support.sheets import EXAMPLES, run_import, write_workbook

THESIS = json.loads((bundled_folder("planning") / "thesis-h10.json").read_text())
CLEAN = (EXAMPLES / "stands.csv").read_text()
BODY = CLEAN.partition("\n")[2]
DANISH = (EXAMPLES / "stands_danish_excel.csv").read_text("cp1252")
FORMS = {
    "clean": CLEAN,
    "danish": EXAMPLES / "stands_danish_excel.csv",
    **{name: DANISH.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp850")},
    "tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n"),
    "bars": CLEAN.replace(",", " | ").replace("\n", "\r"),
    "sep line": "sep=:\n" + CLEAN.replace(",", ":"),
    "quoted decimal commas": re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', CLEAN),
    "titles and blank rows": "Stands, 2010\nVolume\n\n" + CLEAN.replace("\n", "\n,,,\n"),
    "total": CLEAN + "Total,,1122,\n",
    "unlabelled total": CLEAN + ",,1122,\n",
    "remark": CLEAN + "\nSource: the forest office\n",
    "units": "STAND NO.,District,Volume [m3],Rate in m³ per hour\n" + BODY,
    "row of units": "stand,district,volume,rate\n,,m³,m³/h\n" + BODY,
    "reordered": "\n".join(",".join(["note", *line.split(",")[::-1]]) for line in CLEAN.splitlines()),
}
ROWS = [["stand", "district", "volume", "rate"], [1, "A", 100, 50], [2, "A", 200, 50]]


def is_the_thesis(result):
    assert result.data is not None, result.output
    stands = [{key: value for key, value in stand.items() if key != "details"} for stand in result.data["stands"]]
    return result.data | {"name": "", "origin": "", "stands": stands} == THESIS | {"name": "", "origin": ""}


@pytest.mark.parametrize("form", FORMS)
def test_each_saved_form_gives_the_thesis_case(imported, form):
    assert is_the_thesis(
        imported(stands=FORMS[form], demand=EXAMPLES / "demand.csv", distances=EXAMPLES / "distances.csv")
    )


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_one_workbook_gives_the_thesis_case(cli, tmp_path, imported, suffix):
    book = EXAMPLES / f"thesis.{suffix}"
    assert is_the_thesis(run_import(cli, tmp_path, book))
    assert is_the_thesis(imported(stands=book, demand=book, distances=book))


def test_sheets_are_found_by_their_headers_and_numeric_ids_match_text(cli, tmp_path):
    sheets = {
        "a": [[None, "7", "8"], ["7", 0, 3]],
        "notes": [["Ask Jens"]],
        "b": [["dato", "behov"], [datetime(2025, 1, 6), 5], [datetime(2025, 1, 13), 6]],
        "c": [ROWS[0], ["007", 7.0, 1, 1], [7.0, 8.0, 1, 1]],
    }
    sheets["a"].append(["8", None, 0])
    result = run_import(cli, tmp_path, write_workbook(tmp_path / "w.xlsx", sheets))
    assert result.of("stands", "id") == ["007", "7"] and result.of("weeks", "demand") == [5, 6]
    assert result.data["district_km"] == [[0, 3], [3, 0]] and "sheets not used: 'notes'" in result.output


def test_two_sheets_that_fit_are_refused(imported, tmp_path):
    book = write_workbook(tmp_path / "w.xlsx", {"2024": ROWS, "2025": ROWS})
    assert imported(stands=book).refused("'2024' and '2025' could each be the stands")


@pytest.mark.parametrize(
    ("stored", "complaint"), [(0, "no stored value"), ("", "no stored value"), ("#DIV/0!", "#DIV/0!")]
)
def test_a_formula_without_a_value_is_refused(imported, tmp_path, stored, complaint):
    book = write_workbook(tmp_path / "w.xlsx", {"S": ROWS}, lambda s: s.write_formula("C3", "=1/D9", None, stored))
    assert imported(stands=book).refused("w.xlsx: sheet 'S', row 3, column C", complaint)


def test_a_merged_district_holds_for_its_rows_and_a_merged_volume_is_refused(imported, tmp_path):
    book = write_workbook(tmp_path / "w.xlsx", {"S": ROWS}, lambda sheet: sheet.merge_range("B2:B3", "N"))
    assert imported(stands=book).of("stands", "district") == ["N", "N"]
    write_workbook(book, {"S": ROWS}, lambda sheet: sheet.merge_range("C2:C3", 300))
    assert imported(stands=book).refused("row 3, column C", "merged")


@pytest.mark.parametrize(
    "content", [b"", b"PK\x03\x04 cut short", b"\x89PNG\0\0\0\xff\xd8", b'stand,volume\n"1,2\n3,4']
)
def test_a_file_that_is_no_table_is_refused(imported, content):
    assert imported(stands=content).refused("stands.csv")


def test_faults_of_all_files_come_at_once(imported):
    stands = "stand,district,volume,rate\n1,A,lots,50\n1,B,-2,0\n3,,4,5\n4,Z,1,1\n"
    result = imported(stands=stands, demand="week,demand\n1,x\n", distances=",A,B\nA,0,far\n")
    places = ["row 2, column C", "row 3, column A", "row 3, column C", "row 3, column D", "row 4, column B"]
    assert result.refused(*(f"stands.csv: {place}" for place in [*places, "row 5, column B"]))
    assert result.refused("demand.csv: row 2, column B", "distances.csv: row 2, column C", "8 faults")


def test_the_template_imports_as_it_is_and_is_never_overwritten(cli, tmp_path):
    book = tmp_path / "year.xlsx"
    assert cli("import", "--template", book).exit_code == 0
    result = run_import(cli, tmp_path, book)
    assert result.of("stands", "id")[0] == "001" and result.of("weeks", "safety_stock")[1] == 50
    assert "Look at" not in result.output
    assert cli("import", "--template", book).exit_code == 2


def test_flags_set_every_rule_and_the_rest_is_said_to_be_assumed(imported, tmp_path):
    flags = (
        "--storage 900 --purchase-price 80 --safety-stock 5 --initial-stock 7 --start-district a --hours 30 --speed 50"
    )
    result = imported(*flags.split())
    keys = "storage_capacity", "purchase_price", "safety_stock", "initial_inventory"
    assert [result.data[key] for key in keys] == [900, 80, 5, 7] and result.of("weeks", "hours") == [30] * 3
    assert result.data["chipper"] == THESIS["chipper"] | {"speed_kmh": 50, "start_district": "A"}
    assert "--load-hours 1" in result.output and "--speed" not in result.output
    assert "stands.csv" in result.data["origin"] and str(tmp_path) not in result.data["origin"]


@pytest.mark.parametrize(
    "flags",
    [
        "--speed 0",
        "--hours nan",
        "--moisture 0.4",
        "--demand-share 80",
        "--wood oak",
        "--start-district Q",
        "--column a=b",
    ],
)
def test_a_bad_flag_is_refused_by_name(imported, flags):
    assert imported(*flags.split()).refused(flags.split()[0])


def test_an_input_is_not_overwritten(imported, tmp_path):
    assert imported("--out", tmp_path / "stands.csv").refused("also an input")


@pytest.mark.skipif(not os.environ.get("CHIPBENCH_PUBLIC_DATA"), reason="CHIPBENCH_PUBLIC_DATA is not set")
def test_finnish_stands_and_billund_heat_import_as_they_are(imported):
    forest = Path(os.environ["CHIPBENCH_PUBLIC_DATA"], "forest")
    files = {"stands": forest / "finland_stands_225.csv", "demand": forest / "billund_heat_hourly.csv"}
    result = imported("--rate", 450, "--demand-share", 0.7, **files)
    assert sum(result.of("weeks", "demand")) == pytest.approx(0.7 * sum(result.of("stands", "volume")))
    assert "the volume is 0" in result.output and "the first week is partial" in result.output
