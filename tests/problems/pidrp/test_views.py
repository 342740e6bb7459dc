import csv
import io
import json
import re
from pathlib import Path

import pytest

from chipbench.problems.pidrp.edge_cases import edge_cases
from chipbench.problems.pidrp.picture import picture

PAGE = Path(__file__).parents[3] / "docs/problems/pidrp.md"


@pytest.fixture
def show(cli, tmp_path):
    """Shows the manual's example, with its plant renamed in the instance and in the solution."""

    def show(*flags, plant="A", stop=None):
        texts = re.findall(r"(?s)```json\n(.*?)```", PAGE.read_text(encoding="utf-8"))
        paths = tmp_path / "case.json", tmp_path / "routes.json"
        for path, text, name in zip(paths, texts, (plant, stop or plant), strict=True):
            path.write_text(text.replace('"A"', json.dumps(name)))
        return cli("show", *paths, *flags)

    return show


def test_the_terminal_lists_each_route(show):
    shown = show()
    assert (shown.exit_code, "600.00" in shown.stdout) == (0, True)
    assert re.search(r"1 +D +1 +70.00 +10.00 +100.00 +A \(70.00\)", shown.stdout)


def test_the_csv_has_a_row_for_each_stop_and_no_formula(show):
    assert list(csv.reader(io.StringIO(show("--csv", "-", plant="=1+1").stdout))) == [
        ["period", "depot", "truck", "stop", "plant", "amount", "closing_stock"],
        ["1", "D", "1", "1", "'=1+1", "70.0", "40.0"],
    ]


def test_the_page_has_the_picture_and_keeps_names_as_text(show):
    page = show("--html", "-", plant="<b>x").stdout
    assert ("&lt;b&gt;x (70.00)" in page, "<b>x" in page, "data:image/svg+xml" in page) == (True, False, True)


def test_a_solution_with_an_unknown_plant_is_still_shown(show):
    shown = show("--csv", "-", stop="Z")
    assert (shown.exit_code, "there is no plant 'Z'" in shown.stderr, '"Z",70.0,""' in shown.stdout) == (1, True, True)


def test_without_positions_the_picture_has_the_stocks_alone():
    drawn = picture(*next(case for case in edge_cases() if case[0].distances))
    assert ("stock at the terminal" in drawn, "Period 1" in drawn) == (True, False)
