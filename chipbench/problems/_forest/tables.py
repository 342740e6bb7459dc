"""Tables of typed values, which each view of a plan formats in its own way."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any, Literal, NamedTuple

from chipbench.toolkit.tables import csv_text, text_table

Kind = Literal["text", "list", "note", "count", "amount", "whole", "share", "date", "time", "moment", "degrees", "link"]
_FORMATS = {"count": ",", "amount": "z,.2f", "whole": "z,.0f", "share": ".0%", "time": "%H:%M", "degrees": "z.5f"}


class Column(NamedTuple):
    header: str
    kind: Kind

    @property
    def numeric(self) -> bool:
        return self.kind in ("count", "amount", "whole", "share", "degrees")

    @property
    def key(self) -> str:
        """Its header in CSV."""
        return self.header.lower().removesuffix(" %").replace(" ", "_").replace("³", "3")

    def spell(self, value: Any) -> str:
        return "" if value is None else format(value, _FORMATS.get(self.kind, ""))


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    rows: list[Sequence[Any]]
    """None is an empty cell."""

    def without(self, *headers: str) -> "Table":
        kept = [place for place, column in enumerate(self.columns) if column.header not in headers]
        return Table([self.columns[place] for place in kept], [[row[place] for place in kept] for row in self.rows])

    def place(self, header: str) -> int:
        return [column.header for column in self.columns].index(header)

    def empty_columns(self) -> list[str]:
        return [c.header for place, c in enumerate(self.columns) if all(row[place] is None for row in self.rows)]

    def text(self, spell_moment: Callable[[datetime], str] = str) -> str:
        """For the terminal."""
        spellers = [spell_moment if column.kind == "moment" else column.spell for column in self.columns]
        rows = ([spell(cell) for spell, cell in zip(spellers, row, strict=True)] for row in self.rows)
        return text_table([c.header for c in self.columns], rows, [c.header for c in self.columns if c.numeric])

    def csv(self, keys: Mapping[str, str] | None = None) -> str:
        """``keys`` renames columns."""

        def cell(value: object) -> object:
            if isinstance(value, time):
                return f"{value:%H:%M}"
            return value.isoformat() if isinstance(value, date) else value

        headers = [(keys or {}).get(column.header, column.key) for column in self.columns]
        return csv_text(headers, (map(cell, row) for row in self.rows), for_excel=True)


def columns_of(*runs: tuple[Kind, str]) -> list[Column]:
    """Each run is a kind, and the headers of that kind with bars between them."""
    return [Column(header, kind) for kind, headers in runs for header in headers.split("|")]
