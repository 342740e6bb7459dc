"""The workbook of a plan, which is put together from parts."""

from collections.abc import Callable, Iterable
from typing import Any

from chipbench.problems._forest.cells import Cells
from chipbench.toolkit.workbooks import workbook_bytes

Part = Callable[[Cells], object]
"""Adds one or more sheets."""


def workbook(parts: Iterable[Part], *, dated: bool) -> bytes:
    def fill(book: Any) -> None:
        cells = Cells(book, dated=dated)
        for part in parts:
            part(cells)

    return workbook_bytes(fill)
