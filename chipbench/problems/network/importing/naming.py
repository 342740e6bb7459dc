"""Cells that name something in another sheet, and columns that nothing reads."""

import re
from collections.abc import Collection

from chipbench.problems._forest.sheets.tables import Table
from chipbench.toolkit.documents import did_you_mean


def find(name: str, known: Collection[str]) -> str | None:
    """Letter case matters only where it tells two apart."""
    return name if name in known else next((each for each in known if each.casefold() == name.casefold()), None)


def look_up(table: Table, row: int, key: str, name: str, known: Collection[str], noun: str) -> str | None:
    if (found := find(name, known)) is None:
        advice = did_you_mean(name, known) if known else "Add it to its sheet, or leave this blank."
        table.fault(row, key, f"there is no {noun} {name!r}. {advice}")
    return found


def listed(table: Table, row: int, key: str, known: Collection[str], noun: str) -> list[str]:
    """Those that a cell names, with commas between them. "All" names every one."""
    if not (text := table.text(row, key)):
        return []
    if found := find(text, known):
        return [found]
    if text.casefold() in ("all", "alle", "any", "*"):
        return list(known)
    names = filter(None, (name.strip() for name in re.split(r"[,;/+|\n]| (?:and|or|og|eller) ", text)))
    return list(dict.fromkeys(filter(None, (look_up(table, row, key, name, known, noun) for name in names))))


def doubt_unused(table: Table) -> None:
    """A column of figures that is not used is most often a misspelt one."""
    for column, title in table.unused().items():
        if table.holds_numbers(column) and not re.search(r"(?i)phone|tlf|telefon|mobil|post|zip", title):
            advice = did_you_mean(title.partition("(")[0].strip().lower().replace(" ", "_"), table.fields, 20)
            table.account.warnings.append(f"{table.grid.place(table.header, column)}: {title!r} is not used. {advice}")


def named_rows(table: Table, noun: str, most: int) -> dict[int, str]:
    """The name in each row of a sheet of plants, terminals or chippers."""
    if "name" not in table:
        seen = ", ".join(repr(title[:40]) for title in table.titles[:20] if title)
        cure = f"Head a column {noun.title()!r}."
        table.account.faults.append(f"{table.grid.place(table.header)}: has no column of names, only {seen}. {cure}")
        return {}
    figure = next((key for key in ("capacity", "share", "hours") if key in table), "name")
    table.drop_totals("name", figure, [key for key in ("x", "latitude", "start") if key in table])
    lone = [row for row in table.rows if len(table.columns) > 1 and _is_remark(table, row)]
    table.leave_out(lone, "a remark")
    table.describe(f"{noun.title()}s")
    doubt_unused(table)
    if len(table.rows) > most:
        table.fault(table.rows[most], "name", f"is {noun} number {most + 1:,}. Give at most {most:,}.")
    return {row: name for row, name in table.names("name", noun).items() if name}


def _is_remark(table: Table, row: int) -> bool:
    """One cell, apart from the rows above."""
    cells, above = table.grid.rows[row], table.grid.rows[row - 1]
    filled = [cell for cell in cells if cell != ""]
    return len(filled) == 1 and all(cell == "" for cell in above) and len(str(filled[0]).split()) > 2
