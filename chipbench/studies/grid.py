"""Grids of settings, for a solver's options and for a generator's."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from chipbench.plugin.options import Value

MAX_POINTS = 10_000


@dataclass(frozen=True)
class Grid:
    """Every combination within each table. Several tables serve for settings that change together."""

    tables: Sequence[Mapping[str, Sequence[Value]]] = ({},)

    @property
    def size(self) -> int:
        return sum(math.prod(map(len, table.values())) for table in self.tables)

    def points(self) -> Iterator[dict[str, Value]]:
        for table in self.tables:
            for values in product(*table.values()):
                yield dict(zip(table, values, strict=True))


def read_grid(given: Any) -> Grid:
    """From TOML. Raises a ``ValueError`` that says what to write."""
    tables = given if isinstance(given, list) else [given]
    if not tables or not all(isinstance(table, dict) for table in tables):
        raise ValueError("Give a table of names and their values, as in { size = [10, 20] }, or a list of such tables.")
    grid = Grid([{name: read_values(name, values) for name, values in _flat(table)} for table in tables])
    if grid.size > MAX_POINTS:
        raise ValueError(f"has more than {MAX_POINTS:,} combinations. Give fewer values, or use `chipbench tune`.")
    return grid


def read_values(name: str, given: Any) -> list[Value]:
    values = given if isinstance(given, list) else [given]
    if not values or not all(isinstance(value, Value) for value in values):
        raise ValueError(f"{name}: Give a number, a text, true or false, or a list of at least one of those.")
    return list({as_text(value): value for value in values}.values())


def as_text(value: Value) -> str:
    """As it is typed in a solver's name."""
    return str(value).lower() if isinstance(value, bool) else str(value)


def _flat(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads ``param.presolve = ...`` as a table in a table."""
    for key, value in table.items():
        if isinstance(value, dict) and value:
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
