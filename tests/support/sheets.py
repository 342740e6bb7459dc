"""Small sheets to import."""

import json
from dataclasses import dataclass
from pathlib import Path

import xlsxwriter

from chipbench import InputError
from chipbench.problems._forest.sheets.account import Account
from chipbench.problems._forest.sheets.settings import Settings
from chipbench.toolkit.documents import to_data

EXAMPLES = Path(__file__).parent.parent / "data/sheets"
STANDS = "stand,district,volume,rate\n1,A,100,50\n2,A,200,50\n"
DEMAND = "week,demand\n1,10\n2,20\n3,30\n"


@dataclass
class Imported:
    output: str
    data: dict | None

    def of(self, part, key):
        assert self.data is not None, self.output
        return [entry.get(key) for entry in self.data[part]]

    def refused(self, *phrases):
        return self.data is None and all(phrase in self.output for phrase in phrases)


def run_import(cli, folder, *words):
    out = folder / "out.json"
    out.unlink(missing_ok=True)
    result = cli("import", "--holding-cost", 10, "--out", out, *words)
    assert result.exit_code == (0 if out.exists() else 2), result.output
    return Imported(result.output, json.loads(out.read_text(encoding="utf-8")) if out.exists() else None)


def write_workbook(path, sheets, edit=None):
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                sheet.write_row(row, 0, cells)
        if edit:
            edit(book.worksheets()[0])
    return path


def read_sheets(read_instance, folder, sheets, **settings):
    """An import without the command around it, of CSV text or paths by role."""
    files = {role: folder / f"{role}.csv" for role in sheets} | {r: p for r, p in sheets.items() if isinstance(p, Path)}
    for role, text in sheets.items():
        if isinstance(text, str):
            files[role].write_text(text, encoding="utf-8")
    account = Account(Settings("year", **settings))
    try:
        data = to_data(read_instance(None, files, account))
    except InputError as error:
        return Imported(str(error), None)
    return Imported("\n".join(account.understood + account.assumed + account.warnings), data)


def importer(read_instance, folder, roles, **always):
    """A function of sheets and settings by name, which has small stands and demand by default."""

    def run(**given):
        sheets = {"stands": STANDS, "demand": DEMAND} | {role: given.pop(role) for role in roles if role in given}
        return read_sheets(read_instance, folder, sheets, **always | given)

    return run
