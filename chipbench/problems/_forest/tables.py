"""Tables of typed values, which each view of a plan formats in its own way."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

Kind = Literal["text", "list", "count", "amount", "whole", "share", "date", "time", "moment"]
_FORMATS = {"count": ",", "amount": "z,.2f", "whole": "z,.0f", "share": ".0%", "time": "%H:%M"}


class Column(NamedTuple):
    header: str
    kind: Kind

    @property
    def numeric(self) -> bool:
        return self.kind in ("count", "amount", "whole", "share")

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


def columns_of(*runs: tuple[Kind, str]) -> list[Column]:
    """Each run is a kind, and the headers of that kind with bars between them."""
    return [Column(header, kind) for kind, headers in runs for header in headers.split("|")]
