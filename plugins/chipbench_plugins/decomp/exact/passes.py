"""The memory of the search, and the Python side of one pass."""

import math
from collections.abc import Sequence

import numpy as np

from chipbench_plugins.decomp.exact import records, tree
from chipbench_plugins.decomp.exact.model import Model
from chipbench_plugins.decomp.params import ExactParams


class Passes:
    """Runs one pass at a time. ``cost`` and ``best`` tell of the best plan that any pass has found."""

    def __init__(self, model: Model, params: ExactParams) -> None:
        self._model, self._probe_limit = model, params.probe_limit
        stands, levels = int(model.record["stands"][0]), int(model.record["weeks"][0]) + 1
        self._states = np.zeros(1, records.STATE)
        self._state = self._states[0]
        self._state["cost"] = math.inf
        self._weeks = np.zeros(levels, records.WEEK)
        self._frames = np.zeros(levels, records.FRAME)
        self._heads = np.zeros((levels, stands + 1), records.SUBSET)
        self._tails = np.zeros((levels, 1 << min(stands, params.tail_bits)), records.SUBSET)
        self._transpositions = np.zeros(1 << min(stands, params.table_bits), records.TRANSPOSITION)

    def begin(self, order: Sequence[int], probe: bool, limit: float) -> None:
        """Drop the current pass for one that seeks plans under the limit. See ``tree`` for ``order`` and ``probe``."""
        state, frames = self._state, self._frames
        state["level"], state["step"], state["limit"], state["effort"] = 0, tree.ENTER, limit, 0
        state["scopes"] += 1
        self._weeks["decided"] = self._weeks["least"] = 0
        state["order"][: len(order)] = order
        state["probe_limit"] = self._probe_limit if probe else 0
        frames["scope"][0] = state["scopes"]

    def work(self, effort: int, limit: float) -> None:
        """Go on for about that much effort, with the limit lowered to this one."""
        self._state["limit"] = min(self.limit, limit)
        tree.explore(
            models=self._model.record,
            paths=self._model.paths,
            states=self._states,
            weeks=self._weeks,
            frames=self._frames,
            heads=self._heads,
            tails=self._tails,
            transpositions=self._transpositions,
            until=self.effort + effort,
        )

    @property
    def complete(self) -> bool:
        """Whether the pass has shown that no plan costs less than ``limit``."""
        return bool(self._state["level"] < 0)

    @property
    def limit(self) -> float:
        return float(self._state["limit"])

    @property
    def effort(self) -> int:
        return int(self._state["effort"])

    @property
    def cost(self) -> float:
        return float(self._state["cost"])

    @property
    def best(self) -> list[int]:
        """By week: the set of stands."""
        return [int(stands) for stands in self._state["best"][: len(self._frames) - 1]]
