"""The process that unpacks a workbook. It takes the file on standard input, and answers with a pickle."""

import io
import pickle
import resource
import sys
import zipfile
from collections import defaultdict
from contextlib import suppress

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum

from chipbench.io.allowance import Allowance
from chipbench.io.unpacking import ods, xls, xlsx
from chipbench.io.unpacking.answer import SAVE_AGAIN, Sheet, Unreadable
from chipbench.io.unpacking.survey import Survey

_TOO_FULL = "unfolds into far more cells than a sound workbook of its size. Delete rows that only repeat or are merged."


def read_sheets(content: bytes, allowance: Allowance) -> list[Sheet]:
    surveys: dict[str, Survey] = defaultdict(Survey)
    if not content.startswith(b"PK"):
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        surveys.update(xls.survey(content))
        return _sheets(book, surveys, allowance)
    archive = zipfile.ZipFile(io.BytesIO(content))
    markup = sum(part.file_size for part in archive.infolist() if part.filename.endswith((".xml", ".rels")))
    if markup > allowance.markup:
        size = f"unpacks to {markup // 2**20:,} MB, far more than a sound workbook of its size"
        raise Unreadable(f"{size}. Copy the table to a new workbook.")
    surveys.update(xlsx.survey(archive) if xlsx.BOOK in archive.namelist() else ods.survey(archive))
    for name, survey in surveys.items():
        survey.check_reach(name, allowance)
    try:
        return _sheets(CalamineWorkbook.from_filelike(io.BytesIO(content)), surveys, allowance)
    except BaseException as error:
        if not (isinstance(error, CalamineError) or _is_panic(error)) or xlsx.BOOK not in archive.namelist():
            raise
    return _sheets(CalamineWorkbook.from_filelike(xlsx.without_dimensions(archive)), surveys, allowance)


def _sheets(book: CalamineWorkbook, surveys: dict[str, Survey], allowance: Allowance) -> list[Sheet]:
    names = dict.fromkeys(sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet)
    unfolding = _Unfolding(allowance)
    return [unfolding.sheet(book.get_sheet_by_name(name), surveys[name]) for name in names]


class _Unfolding:
    """Counts what all the sheets together unfold into."""

    def __init__(self, allowance: Allowance) -> None:
        self.allowance = allowance
        self.rows = self.cells = self.area = 0

    def sheet(self, source: CalamineSheet, survey: Survey) -> Sheet:
        survey.note(*source.end or (0, 0))
        survey.check_reach(source.name, self.allowance)
        rows = self._rows(source)
        for (row, column), error in survey.failed.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row] = [*rows[row], *[""] * (column + 1 - len(rows[row]))]
            rows[row][column] = error
        merged = {}
        for (top, left), (bottom, _) in source.merged_cell_ranges or survey.merged:
            below = range(top + 1, min(bottom + 1, len(rows)))
            self._count(source.name, cells=len(below))
            for row in below:
                merged[row, left] = rows[top][left] if left < len(rows[top]) else ""
        return Sheet(source.name, rows, merged)

    def _rows(self, source: CalamineSheet) -> list[list[object]]:
        """From A1 on. The blank rows are one and the same list."""
        if source.start is None or source.end is None:
            return []
        blank: list[object] = [""] * (source.end[1] + 1)
        rows = []
        for cells in source.iter_rows():
            if not (filled := len(cells) - cells.count("")):
                self._count(source.name, area=1)
                rows.append(blank)
                continue
            self._count(source.name, rows=1, cells=filled, area=len(blank))
            rows.append(blank[len(cells) :] + [cell.strip() if isinstance(cell, str) else cell for cell in cells])
        return [blank] * (source.end[0] + 1 - len(rows)) + rows

    def _count(self, name: str, rows: int = 0, cells: int = 0, area: int = 0) -> None:
        self.rows, self.cells, self.area = self.rows + rows, self.cells + cells, self.area + area
        if self.rows > self.allowance.rows or self.cells > self.allowance.cells or self.area > self.allowance.area:
            raise Unreadable(f"sheet {name!r}: {_TOO_FULL}")


def _is_panic(error: BaseException) -> bool:
    """pyo3 does not export the class."""
    return type(error).__name__ == "PanicException"


def _limit(allowance: Allowance) -> None:
    """No core file is left, and the process ends even if nobody is left to watch it."""
    limits = {
        resource.RLIMIT_CORE: 0,
        resource.RLIMIT_CPU: int(3 * allowance.seconds),
        resource.RLIMIT_DATA: allowance.memory + 2**30,
    }
    for kind, most in limits.items():
        with suppress(ValueError, OSError):  # a lower one holds already
            resource.setrlimit(kind, (most, most))


def _answer(content: bytes, allowance: Allowance) -> list[Sheet] | Unreadable:
    try:
        return read_sheets(content, allowance)
    except Unreadable as refusal:
        return refusal
    except ImportError as error:
        return Unreadable(f"cannot be read without the package {error.name}. Install it, or save the file as CSV.")
    except (MemoryError, KeyboardInterrupt):
        raise
    except BaseException as error:
        reason = "it is damaged" if _is_panic(error) else str(error)[:200]
        return Unreadable(f"cannot be read as a workbook ({reason}). {SAVE_AGAIN}")


def serve(size: int) -> None:
    """``size`` is that of the file on disk."""
    _limit(allowance := Allowance(size))
    pickle.dump(_answer(sys.stdin.buffer.read(), allowance), sys.stdout.buffer)
