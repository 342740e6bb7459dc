"""The figures that every engine reports, under the same names."""

import math
import time

from chipbench.mip.model import Compiled
from chipbench.plugin.solver import Run

_INTERVAL = 0.25
"""Seconds between reports of the counts while the engine searches."""


def report_size(compiled: Compiled, run: Run) -> None:
    """Of the model as it is written, before any presolve."""
    matrix = compiled.model.matrix or compiled.matrix
    run.metric("rows", matrix.rows.shape[0])
    run.metric("columns", matrix.rows.shape[1])
    run.metric("nonzeros", int((matrix.rows.data != 0).sum()))
    run.metric("integers", int(matrix.integer.sum()))


class Counts:
    """Sends the counts of an engine's work now and then, so that a run that is killed has them too."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._counts = {"nodes": 0.0}
        self._earlier: dict[str, float] = {}
        """The counts of this run's finished searches."""
        self._due = -math.inf
        self._send()

    def count(self, nodes: float, lp_iterations: float | None) -> None:
        if nodes > 0:
            self._counts["nodes"] = nodes
        if lp_iterations is not None and lp_iterations >= 0:
            self._counts["lp_iterations"] = lp_iterations
        if (now := time.monotonic()) >= self._due:
            self._due = now + _INTERVAL
            self._send()

    def end_search(self) -> None:
        """Send the last counts. Those of a further search are added to them."""
        self._send()
        self._earlier, self._counts = self._totals(), {}

    def _totals(self) -> dict[str, float]:
        return self._earlier | {name: self._earlier.get(name, 0) + count for name, count in self._counts.items()}

    def _send(self) -> None:
        for name, total in self._totals().items():
            self._run.metric(name, total)
