"""Which chipper has which stand when.

A stand is either begun and finished in one week (``whole``), or has a ``first`` week, any number of ``middle`` weeks
and a ``last`` one. A middle week may be closed, and a stand with no last week is the chipper's unfinished one. Each
kind of week has its own variable for the m³ chipped, so a fraction of a stand yields only that fraction of its wood.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from chipbench.problems.network.formulations.builder import SLACK, Builder

Key = tuple[int, int, int]
"""A chipper, a stand and a week."""


def present(key: Key, *families: dict[Key, Any]) -> list[Any]:
    """The variables that exist."""
    return [family[key] for family in families if key in family]


class _Keys(NamedTuple):
    whole: list[Key]
    first: list[Key]
    middle: list[Key]
    last: list[Key]


class Stands:
    """A binary for each kind of week, and the m³ that go with it."""

    def __init__(self, builder: Builder, hours: list[list[float]]) -> None:
        """``hours`` are the most by chipper and week."""
        self.builder, self.hours, data = builder, hours, builder.data
        self.volume: list[float] = data.volume.tolist()
        self.district: list[int] = data.district.tolist()
        self.setup: list[float] = data.setup_hours.tolist()
        self.rate: list[list[float]] = np.outer(data.rate_factor, data.rate).tolist()
        """By chipper and stand."""
        keys = _Keys([], [], [], [])
        for c, s in product(builder.chippers, range(len(self.volume))):
            if data.allowed[s, c]:
                self._list_weeks(keys, c, s)
        self.whole, self.first, self.middle, self.last = map(builder.binaries, keys._fields, keys)
        self.keys = sorted({key for kind in keys for key in kind})
        self.chip_first = builder.variables("chip_first", self.first)
        self.chip_middle = builder.variables("chip_middle", (key for key in self.middle if data.open[key[1:]]))
        self.chip_last = builder.variables("chip_last", self.last)
        self.left = builder.variables("left", self.middle)
        """The m³ that remain after a middle week."""
        self._begin_once()
        self._carry_over()
        self._limit_wood()

    def _list_weeks(self, keys: _Keys, c: int, s: int) -> None:
        """Only a stand that is not due may be kept past the end of the plan."""
        data, hours = self.builder.data, self.hours[c]
        is_open, work = data.open[s].tolist(), self.volume[s] / self.rate[c][s]
        end = int(np.flatnonzero(is_open).max(initial=-1)) if data.required[s] else len(hours)
        begun = False
        for t in range(min(end + 1, len(hours))):
            if begun and t < end:
                keys.middle.append((c, s, t))
            if begun and is_open[t]:
                keys.last.append((c, s, t))
            if is_open[t] and self.setup[c] + work <= hours[t] + SLACK:
                keys.whole.append((c, s, t))
            if is_open[t] and self.setup[c] <= hours[t] + SLACK and t < end:
                keys.first.append((c, s, t))
                begun = True

    def begins(self, key: Key) -> list[Any]:
        return present(key, self.whole, self.first)

    def _begin_once(self) -> None:
        builder = self.builder
        begins: dict[int, list[Any]] = defaultdict(list)
        for key in self.keys:
            begins[key[1]] += self.begins(key)
        counts = ((builder.total(begins[s]), due) for s, due in enumerate(builder.data.required.tolist()))
        builder.add("begin_once", (count == 1 if due else count <= 1 for count, due in counts))

    def _carry_over(self) -> None:
        total, stand_rows, wood_rows = self.builder.total, [], []
        for key in (key for key in self.keys if key in self.middle or key in self.last):
            before = key[0], key[1], key[2] - 1
            held = total(present(before, self.first, self.middle))
            stand_rows.append(held == total(present(key, self.middle, self.last)))
            standing = [self.volume[key[1]] * first for first in present(before, self.first)] + present(
                before, self.left
            )
            shares = present(before, self.chip_first) + present(key, self.chip_middle, self.left, self.chip_last)
            wood_rows.append(total(standing) == total(shares))
        self.builder.add("carry_stand", stand_rows)
        self.builder.add("carry_wood", wood_rows)

    def _limit_wood(self) -> None:
        builder = self.builder

        def limits(chips: dict[Key, Any], kind: dict[Key, Any], *, setup: bool = False) -> Iterator[Any]:
            for (c, s, t), chip in chips.items():
                hours = max(self.hours[c][t] - setup * self.setup[c], 0.0)
                yield chip <= min(self.volume[s], hours * self.rate[c][s]) * kind[c, s, t]

        builder.add("first_wood", limits(self.chip_first, self.first, setup=True))
        builder.add("middle_wood", limits(self.chip_middle, self.middle))
        builder.add("last_wood", limits(self.chip_last, self.last))
        wood = ((builder.total(present(key, self.chip_middle, self.left)), key) for key in self.middle)
        builder.add("held_wood", (held <= self.volume[key[1]] * self.middle[key] for held, key in wood))

    def wood(self, key: Key) -> list[tuple[float, Any]]:
        """The m³ chipped, as coefficients and variables."""
        parts = present(key, self.chip_first, self.chip_middle, self.chip_last)
        return [(self.volume[key[1]], whole) for whole in present(key, self.whole)] + [(1.0, part) for part in parts]

    def work(self, key: Key) -> list[Any]:
        """The hours of setting up and chipping, unless the week is a middle one."""
        c, s, _ = key
        setup, rate = self.setup[c], self.rate[c][s]
        return [
            *((setup + self.volume[s] / rate) * whole for whole in present(key, self.whole)),
            *(setup * first for first in present(key, self.first)),
            *(1 / rate * chip for chip in present(key, self.chip_first, self.chip_last)),
        ]

    def middle_work(self, key: Key) -> list[Any]:
        return [1 / self.rate[key[0]][key[1]] * chip for chip in present(key, self.chip_middle)]
