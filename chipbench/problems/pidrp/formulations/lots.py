"""A stock that is filled in lots: a plant by visits, or the whole network by production runs.

Counted from the lowest level that it can have, such a stock starts at 0, has no minimum, and meets a net demand. That
is the textbook lot-sizing problem, so its inequalities hold for plants and for production alike.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any

WINDOW = 8
"""The most periods that one inequality spans."""
_SLACK = 1e-5
"""An amount must be this far above a whole number of lots to call for another one."""


def lots_for(amount: float, lot: float) -> int:
    """The fewest lots of this size that hold the amount; 0 if lots hold nothing."""
    return max(math.ceil((amount - _SLACK) / lot - 1e-9), 0) if lot > _SLACK else 0


class Lots:
    """Each list is by period."""

    floor: list[float]
    """The lowest closing stock."""
    net: list[float]
    """What must arrive to keep the stock on its floor."""
    room: list[float]
    """How far the closing stock can lie above its floor."""
    largest: list[float]
    """The most that can arrive."""

    def __init__(self, initial: float, demand: Sequence[float], least: Sequence[float]) -> None:
        self.floor, self.net = [], []
        level = initial
        for used, minimum in zip(demand, least, strict=True):
            self.net.append(max(minimum - (level - used), 0.0))
            level = max(level - used, minimum)
            self.floor.append(level)

    def limit(self, most: Sequence[float], lot: Sequence[float], left_over: float) -> None:
        """Set ``room`` and ``largest`` from the most closing stock, the largest lot and the most final excess."""
        room = [max(top - floor, 0.0) for top, floor in zip(most, self.floor, strict=True)]
        for t in reversed(range(len(room))):
            room[t] = min(room[t], left_over)
            left_over = room[t] + self.net[t]
        self.largest = [min(size, top + net) for size, top, net in zip(lot, room, self.net, strict=True)]
        before = 0.0
        for t, net in enumerate(self.net):
            before = room[t] = max(min(room[t], before + self.largest[t] - net), 0.0)
        self.room = room

    def cuts(self, stock: Sequence[Any], filled: Sequence[Any]) -> Iterator[Any]:
        """Inequalities between the closing stocks and the binaries that allow a lot."""
        excess = [level - floor for level, floor in zip(stock, self.floor, strict=True)]
        for first in range(len(excess)):
            yield from self._enough_lots(first, filled)
            if first:
                yield from self._lasts_until_filled(first, excess[first - 1], filled)
                unfilled = max(self.room[first - 1] - self.net[first], 0.0)
                if unfilled < self.room[first] - _SLACK:
                    yield excess[first] <= unfilled + (self.room[first] - unfilled) * filled[first]

    def _enough_lots(self, first: int, filled: Sequence[Any]) -> Iterator[Any]:
        """What a full stock cannot cover from ``first`` on takes a whole number of lots."""
        opening, known = self.room[first - 1] if first else 0.0, 0
        span = self.net[first : first + WINDOW] if first else self.net
        for end, need in enumerate(accumulate(span), start=first + 1):
            if (count := lots_for(need - opening, max(self.largest[first:end]))) > known:
                known = count
                yield sum(filled[first:end]) >= count

    def _lasts_until_filled(self, first: int, opening: Any, filled: Sequence[Any]) -> Iterator[Any]:
        """The opening stock covers the demand of each period that comes before the next lot."""
        uncovered: Any = 0
        for t, net in enumerate(self.net[first : first + WINDOW], start=first):
            if net > _SLACK:
                uncovered = uncovered + net * (1 - sum(filled[first : t + 1]))
                yield opening >= uncovered
