"""The primal-dual hybrid gradient on series, in single precision.

Each iteration reflects the point in its gradient step and pulls it a little back to the anchor, after Halpern. The last
one only steps, so it ends within the box. Steps are 0 in the padding, which therefore stays 0.
"""

from typing import NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import Flags, inlined, kernel
from chipbench_plugins.decomp.network.bound.lanes import LANES, greatest, lane_sum, least, load, spread, store
from chipbench_plugins.decomp.network.bound.series import Matrix, Table

_CACHE_LINE = 64


class Half(NamedTuple):
    """The primal or the dual half of the iteration. Tables are flattened."""

    matrix: Matrix
    yearly: Flags
    mean: Table
    """The weights of a mean over the weeks."""
    lower: Table
    upper: Table
    step: Table
    anchor: Table
    point: Table


def single(table: Table) -> Table:
    """A flat copy in single precision that begins a cache line."""
    space = np.empty(table.size + _CACHE_LINE, np.float32)
    flat = space[-space.ctypes.data % _CACHE_LINE // space.itemsize :][: table.size]
    np.clip(table.ravel(), -1e30, 1e30, out=flat)
    return flat


@kernel
def iterate(
    primal: Half, dual: Half, cost: Table, reflected: Table, total: Table, first: int, stop: int, count: int
) -> None:
    """Run the iterations from `first` to `stop`, of `count`. `reflected` and the series `total` are scratch."""
    width, zero, x, y = len(total), spread(0), primal.point, dual.point
    for iteration in range(first, stop):
        pull = spread(1 / (iteration + 2) if iteration < count - 1 else 0.0)
        reach = spread(2 if iteration < count - 1 else 1)
        for line in range(1, len(primal.yearly) - 1):
            _gather(primal, line, y, total)
            for week in range(0, width, LANES):
                j = line * width + week
                old = load(x, j)
                moved = old - load(primal.step, j) * (load(cost, j) - load(total, week))
                change = least(greatest(moved, load(primal.lower, j)), load(primal.upper, j)) - old
                store(reflected, j, old + change + change)
                moved = old + reach * change
                store(x, j, moved + pull * (load(primal.anchor, j) - moved))
        for line in range(1, len(dual.yearly) - 1):
            _gather(dual, line, reflected, total)
            for week in range(0, width, LANES):
                i = line * width + week
                old, step, activity = load(y, i), load(dual.step, i), load(total, week)
                short = greatest(old + step * (load(dual.lower, i) - activity), zero)
                over = least(old + step * (load(dual.upper, i) - activity), zero)
                moved = old + reach * (short + over - old)
                store(y, i, moved + pull * (load(dual.anchor, i) - moved))


@inlined
def _gather(half: Half, line: int, vector: Table, total: Table) -> None:
    """Set `total` to the line's product with `vector`."""
    matrix, yearly = half.matrix, spread(0)
    for week in range(0, len(total), LANES):
        part = spread(0)
        for entry in range(matrix.starts[2 * line], matrix.starts[2 * line + 1]):
            part = part + spread(matrix.factor[entry]) * load(vector, matrix.source[entry] + week)
        for entry in range(matrix.starts[2 * line + 1], matrix.starts[2 * line + 2]):
            factor = spread(matrix.factor[entry]) * load(matrix.patterns, matrix.pattern[entry] + week)
            part = part + factor * load(vector, matrix.source[entry] + week)
        store(total, week, part)
    if half.yearly[line]:
        for week in range(0, len(total), LANES):
            yearly = yearly + load(total, week) * load(half.mean, week)
        for week in range(0, len(total), LANES):
            store(total, week, spread(lane_sum(yearly)))
