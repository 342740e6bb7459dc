"""The survey of an xls file."""

import io
from collections.abc import Iterator
from contextlib import suppress

from chipbench.io.unpacking.survey import Survey, as_error


def survey(content: bytes) -> Iterator[tuple[str, Survey]]:
    """xlrd is stricter than calamine. Where only it fails, an error counts as a blank cell."""
    import xlrd

    with suppress(Exception):
        book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            on_demand=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
        for sheet in book:
            found = Survey()
            for row in range(sheet.nrows):
                for column, kind in enumerate(sheet.row_types(row)):
                    if kind == xlrd.XL_CELL_ERROR:
                        shown = xlrd.error_text_from_code.get(sheet.cell_value(row, column))
                        found.failed[row, column] = as_error(shown)
                        found.note(row, column)
            book.unload_sheet(sheet.name)
            yield sheet.name, found
