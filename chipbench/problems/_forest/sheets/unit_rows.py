"""Units that stand outside the header: in the row below or above it, in a column of their own, or in a title."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import takewhile

from chipbench.problems._forest.sheets.numerals import is_blank
from chipbench.problems._forest.sheets.units import fold, is_known, is_unit, unit_of
from chipbench.toolkit.workbooks import Cell, Grid, as_text

CURRENCY = r"(?:[$€£]|\bkr\b\.?|\b(?:DKK|SEK|NOK|EUR|USD|GBP|CHF)\b)"
_UNIT_TITLES = "unit", "units", "uom", "enhed", "enhet", "einheit", "yksikkö"


def is_row_of_units(cells: Sequence[Cell], numeric: Collection[int]) -> bool:
    """Over the ``numeric`` columns it has a unit and no number. The rest may be anything, such as a time zone."""
    texts = {column: text for column, cell in enumerate(cells) if not is_blank(text := as_text(cell))}
    if texts and all(is_unit(text) or re.fullmatch(f"%|{CURRENCY}(?:/.+)?", text) for text in texts.values()):
        texts = {column: text if is_unit(text) else f"({text})" for column, text in texts.items()}
    if len(texts) > 1 and all(map(is_unit, texts.values())):
        return True
    over = [text for column, text in texts.items() if column in numeric]
    if any(re.fullmatch(r"[-+\d\s.,%]+", text) for text in over):
        return False
    return any(is_unit(text) or re.fullmatch(r"\[.+\]|\(.+\)", text) for text in over)


def unit_columns(titles: Sequence[str]) -> Iterator[int]:
    """The columns whose title says that they hold units."""
    return (column for column, title in enumerate(titles) if fold(title) in _UNIT_TITLES)


def title_units(grid: Grid, header: int) -> Iterator[tuple[int, str]]:
    """The row and the unit of each title above the header that names one, as in "All figures in MWh"."""
    for row in takewhile(lambda row: row < header, grid.filled_rows()):
        for text in (cell for cell in grid.rows[row] if isinstance(cell, str)):
            stated = re.search(r"(?i)(?:\b(?:in|i) |[(\[:,])(.+)", text[:200])
            if stated and (unit := unit_of(stated[1])) and (is_known(unit) or re.search(r"00 \w|thousand", unit)):
                yield row, unit
