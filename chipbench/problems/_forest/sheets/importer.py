"""The course of an import, whatever the problem: the template, or else reading, writing and the account."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from chipbench import InputError
from chipbench.problems._forest import geography
from chipbench.problems._forest.sheets import gis
from chipbench.problems._forest.sheets.account import Account
from chipbench.problems._forest.sheets.earlier import find_earlier
from chipbench.problems._forest.sheets.flags import settings_of
from chipbench.toolkit import commands
from chipbench.toolkit.commands import Invocation
from chipbench.toolkit.workbooks import workbook_bytes

_SHEET_SUFFIXES = {".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".dbf", *gis.SUFFIXES} - {".json"}


@dataclass(frozen=True)
class Importer:
    roles: Collection[str]
    """The sheets. Each may have a flag of its name."""
    columns: Collection[str]
    """The fields that ``--column`` may name."""
    read: Callable[[Path | None, Mapping[str, Path], Account], Any]
    """The instance from a workbook and from files by role."""
    size: Callable[[Any], str]
    fill_template: Callable[[Any], None]
    usage: str
    """The flags that import the template."""

    def run(self, call: Invocation, flags: Mapping[str, Any]) -> None:
        workbook, out = flags["workbook"], flags["out"]
        files = {role: flags[role] for role in self.roles if flags.get(role)}
        if flags["template"] is not None:
            return self._write_template(call, flags["template"], alone=not (workbook or files or out))
        if (source := workbook or (flags["demand"] and flags["stands"])) is None:
            cure = "--template FILE.xlsx writes one to fill in."
            raise InputError(f"Give a workbook, or --stands FILE and --demand FILE. {cure}")
        name = flags["name"] or (source if out in (None, commands.STDOUT) else out).stem[:200]
        account = Account(settings_of({**flags, "name": name}, self.columns))
        call.will_write(out, inputs=[workbook, *files.values()])
        _spare_sheets(out)
        account.earlier = find_earlier(flags["earlier"], None if out == commands.STDOUT else out, name)
        instance = self.read(workbook, files, account)
        written = call.write(out, instance)
        _tell_of_maps(account)
        account.tell(call)
        call.say(self.size(instance))
        if reminder := account.to_read():
            call.say(reminder, "yellow" if account.warnings else "")
        if out is None:
            call.say("Nothing was written. Give --out FILE to keep the instance.")
        elif written:
            call.say(f"Wrote {out}. Next: chipbench solve {out} --out plan.json")

    def _write_template(self, call: Invocation, path: Path, alone: bool) -> None:
        if not alone:
            raise InputError("--template only writes a workbook to fill in. Give it alone.")
        if path.suffix.lower() != ".xlsx":
            raise InputError(f"{path}: the template is an xlsx workbook. Give a name that ends in .xlsx.")
        call.will_write(path)
        if path.exists():
            raise InputError(f"{path}: exists, and may hold your data. Choose another name, or delete it.")
        if call.write(path, workbook_bytes(self.fill_template)):
            call.warn(f"Wrote {path}. Fill it in, then: chipbench import {path} {self.usage} --out year.json", style="")


def _spare_sheets(out: Path | None) -> None:
    if out and out.suffix.lower() in _SHEET_SUFFIXES and out.is_file() and out.stat().st_size:
        raise InputError(f"{out}: exists, and may hold your data. Give --out a name such as year.json.")


def _tell_of_maps(account: Account) -> None:
    if account.placed and account.crs is None:
        account.understood.append("Positions: in no known system. For map links, name it, as in --crs EPSG:25832")
    elif account.placed and not geography.is_local(account.crs) and not geography.has_pyproj():
        account.understood.append(f"Positions: map links need the extra 'gis'. {geography.INSTALL_GIS}")
