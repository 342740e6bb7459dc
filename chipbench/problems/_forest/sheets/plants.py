"""Whose demand a sheet holds: one plant's, a column for each plant, or a column that names each row's plant."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass

from chipbench.problems._forest.sheets import units
from chipbench.problems._forest.sheets.headers import DEMAND, DEMAND_UNITS
from chipbench.problems._forest.sheets.tables import TOTAL, Table
from chipbench.problems._forest.sheets.units import fold, is_unit
from chipbench.toolkit.documents import did_you_mean

_PLANT = re.compile(r"\b(?:plant|customer|kunde|\w*vaerk|\w*verk|\w*werk)\b")
_NO_PLANT = re.compile(
    r"\b(?:stock|storage|capacity|inventory|\w*lager|price|pris|cost|temp\w*|supply|chipped)\b"
    r"|^(?:chips|fuel|wood|flis)$"
)


@dataclass(frozen=True)
class Part:
    """The cells that hold one plant's demand."""

    plant: str | None
    table: Table
    in_rows: bool = False
    """Whether it has rows of its own, rather than a column."""


def plant_columns(table: Table, known: Collection[str]) -> dict[int, Part]:
    """By column, if each plant has one. ``known`` are the plants that another sheet names."""
    if "demand" in table.account.settings.columns:
        return {}
    if "plant" in table and "demand" not in table and table.holds_numbers(table.columns["plant"]):
        del table.columns["plant"]
    alike = table.alike.get("demand", [table.columns["demand"]] if "demand" in table else [])
    titles = table.unused() | {at: table.titles[at] for at in alike}
    named = {at: _split(title, known) for at, title in sorted(titles.items())}
    named = {at: (name, unit) for at, (name, unit) in named.items() if name and not TOTAL.fullmatch(name)}
    chosen = {at for at, (name, _) in named.items() if name in known}
    if not chosen and alike:
        names = {named[at][0] for at in alike if at in named and not units.is_remark(named[at][0])}
        chosen = set(alike) if len(names) == len(alike) > 1 else set()
        beside = [at for at, (_, unit) in named.items() if at not in alike and _is_demand_unit(unit)]
        if len(alike) == 1 and _is_sum(table, alike[0], beside):
            chosen = set(beside)
    else:
        figures = {at: pair for at, pair in named.items() if at not in alike and _may_be_demand(table, at, pair[0])}
        stated = {at for at, (_, unit) in figures.items() if _is_demand_unit(unit)}
        bare = {at for at, (_, unit) in figures.items() if unit is None}
        called = {at for at in bare if _PLANT.search(fold(titles[at])) or figures[at][0] != titles[at]}
        chosen = chosen | stated | called or (bare if table.account.settings.demand_unit else set())
        chosen -= {at for at in chosen if named[at][0] not in known and _is_sum(table, at, chosen - {at})}
    parts: dict[int, Part] = {}
    for at in sorted(chosen):
        name, unit = named[at]
        part = Part(name, table.with_column("demand", at, unit))
        if any(other.plant == name for other in parts.values()):
            part.table.fault(table.header, "demand", f"is a second column for {name!r}. Keep one, or rename it.")
        elif known and name not in known:
            part.table.fault(table.header, "demand", _unknown(name, known))
        parts[at] = part
    return parts


def plant_rows(table: Table, known: Collection[str]) -> list[Part]:
    """By the column of plants."""
    table.leave_out((row for row in table.rows if TOTAL.fullmatch(table.text(row, "plant"))), "a total")
    rows: dict[str, list[int]] = {}
    spellings: dict[str, str] = {}
    for row in table.rows:
        if text := table.text(row, "plant", required=True):
            name = spellings.get(text.casefold()) or spellings.setdefault(text.casefold(), _match(text, known) or text)
            if known and name not in known and name not in rows:
                table.fault(row, "plant", _unknown(name, known))
            rows.setdefault(name, []).append(row)
    return [Part(name, table.with_rows(own), in_rows=True) for name, own in rows.items()]


def _unknown(name: str, known: Collection[str]) -> str:
    return f"{name!r} is not in the sheet of plants. {did_you_mean(name, known)} Or give it a row there."


def _may_be_demand(table: Table, column: int, name: str) -> bool:
    return table.holds_numbers(column) and not _NO_PLANT.search(fold(name))


def _is_sum(table: Table, column: int, others: Collection[int]) -> bool:
    """Of two or more others, in every row."""

    def figures(at: int) -> dict[int, float]:
        return table.with_column("demand", at, None).legible_numbers("demand")

    if len(others) < 2 or not any((total := figures(column)).values()):
        return False
    own = [figures(at) for at in others]
    return all(math.isclose(total[row], sum(each.get(row, 0) for each in own), rel_tol=1e-3) for row in total)


def _is_demand_unit(unit: str | None) -> bool:
    return (unit or "").removeprefix("solid ").partition("/")[0] in DEMAND_UNITS


def _match(text: str, known: Collection[str]) -> str | None:
    """Letter case does not matter, nor does the word "plant"."""
    for spell in fold, lambda name: _PLANT.sub("", fold(name)).strip():
        if len(fitting := [name for name in known if spell(name) == spell(text) != ""]) == 1:
            return fitting[0]
    return text if text in known else None


def _split(title: str, known: Collection[str]) -> tuple[str, str | None]:
    """The plant and the unit in a heading such as "North (MWh)", "demand_north_mwh" or "Demand (North, MWh)"."""
    for name in sorted(known, key=len, reverse=True):
        rest = title[len(name) :].strip()
        if title.casefold().startswith(name.casefold()) and (not rest or is_unit(rest)):
            return name, units.unit_of(f"({rest})")
    outer, *inner = (piece.strip() for piece in re.split(r"[(\[)\]]", title[:200]))
    inner = [piece.strip() for text in inner for piece in text.split(",") if piece.strip()]
    words = re.split(r"[\s_]+", outer.strip(" ,"))
    for start in range(1, len(words)):
        if len(tail := " ".join(words[start:])) > 1 and is_unit(tail):
            words, inner = words[:start], [*inner, tail]
            break
    words = [word for word in words if DEMAND["demand"].rank(fold(word)) not in (0, 1) and word not in ("in", "-")]
    if not (name := " ".join(words).strip(" ,:")) and (others := [piece for piece in inner if not is_unit(piece)]):
        inner.remove(name := others[0])
    return _match(name, known) or name, units.unit_of(f"({', '.join(inner)})")
