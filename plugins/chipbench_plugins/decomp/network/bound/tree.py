"""Branch and bound, which gives each round of the first-order method to the node with the lowest bound.

It branches on the number of chippers, then on the chippers and terminals, then on where the chippers go.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import Flags, Floats
from chipbench_plugins.decomp.network.bound.first_order import Box, FirstOrder, Point
from chipbench_plugins.decomp.network.bound.relaxation import Relaxation
from chipbench_plugins.decomp.network.bound_params import NetworkBoundParams


class Limit(NamedTuple):
    """One side of a branch."""

    column: int
    weeks: slice
    lower: float
    upper: float


@dataclass(order=True)
class Node:
    bound: float
    point: Point = field(compare=False)
    limits: tuple[Limit, ...] = field(default=(), compare=False)
    rounds: int = 0
    iterations: int = 0
    settled: int = 0
    """The last rounds in which the bound was near the point's cost."""
    own_bound: float = -math.inf
    """The best from its own rounds."""


class Tree:
    def __init__(self, relaxation: Relaxation, params: NetworkBoundParams, bound: float) -> None:
        self.relaxation, self.params = relaxation, params
        self.method = FirstOrder(relaxation, params.first_order)
        self.open = [Node(bound, self.method.start())]
        """A heap. Its top stays in it during a round."""
        self.upper, self.nodes = math.inf, 1

    @property
    def bound(self) -> float:
        return self.open[0].bound if self.open else self.upper

    def steps(self) -> Iterator[None]:
        params, pace = self.params.tree, self.params.first_order
        while self.open and self.nodes < params.max_nodes and self._bytes() < params.max_bytes:
            node = self.open[0]
            count = min(pace.first_iterations + node.iterations // pace.iteration_divisor, pace.max_iterations)
            point, bound, cost = yield from self.method.round(node.point, self._box(node.limits), count)
            own = max(node.own_bound, bound)
            settled = node.settled + 1 if abs(cost - own) <= params.settled_gap * abs(cost) else 0
            node = Node(
                max(node.bound, own), point, node.limits, node.rounds + 1, node.iterations + count, settled, own
            )
            spent = node.rounds >= params.max_rounds
            fine = spent or abs(cost - own) <= params.fine_gap * abs(cost)
            sides = self._branch(point, fine) if spent or settled >= params.settled_rounds else []
            heapq.heappop(self.open)
            if node.bound < self.upper:
                children = [Node(node.bound, point, (*node.limits, side)) for side in sides]
                for child in children or [node]:
                    heapq.heappush(self.open, child)
                self.nodes += len(children)
                if spent and self.open[0] is node:
                    return
            yield

    def choices(self) -> list[tuple[Flags, Flags]]:
        """The points of the lowest nodes, rounded."""
        relaxation, params = self.relaxation, self.params.tree
        found: dict[tuple[bytes, bytes], tuple[Flags, Flags]] = {}
        for node in heapq.nsmallest(params.choices**2, self.open):
            values = np.zeros(len(node.point.welcome))
            values[node.point.values.series] = node.point.values.table[:, 0]
            for limit in node.limits:
                values[limit.column] = min(max(values[limit.column], limit.lower), limit.upper)
            shares = values[relaxation.used]
            count = max(math.ceil(shares.sum() - params.min_fraction), round(values[relaxation.fleet_size[0]]))
            used = (np.argsort(np.argsort(-shares, kind="stable")) < count) & (shares > 0)
            opened = values[relaxation.opened] > 1 / 2
            if len(node.point.values.series):
                found.setdefault((used.tobytes(), opened.tobytes()), (used, opened))
        return list(found.values())[: params.choices]

    def _bytes(self) -> int:
        point = self.open[0].point
        return len(self.open) * (point.welcome.nbytes + sum(part.nbytes for part in (*point.values, *point.duals)))

    def _box(self, limits: tuple[Limit, ...]) -> Box:
        columns = self.relaxation.model.column_axis
        lower, upper = columns.lower.copy(), columns.upper.copy()
        for column, weeks, least, most in limits:
            lower[column, weeks], upper[column, weeks] = (
                lower[column, weeks].clip(least),
                upper[column, weeks].clip(max=most),
            )
        for chosen, dependants in self.relaxation.dependants:
            if not upper[chosen].any():
                upper[dependants] = lower[dependants]
        return lower, upper

    def _branch(self, point: Point, fine: bool) -> list[Limit]:
        """The two sides, if any. Only a `fine` point is branched on more than chippers and terminals."""
        relaxation, values, weeks = self.relaxation, point.values.whole(), self.relaxation.model.weeks
        fraction: Floats = abs(values - values.round())
        fraction[fraction < self.params.tree.min_fraction] = 0
        chosen = np.append(relaxation.used, relaxation.opened)
        at_stake = fraction[chosen, 0] * (relaxation.model.column_axis.cost[chosen, 0] + 1 / weeks)
        if fraction[relaxation.fleet_size, 0].any():
            column, span = relaxation.fleet_size[0], slice(0, weeks)
        elif at_stake.any():
            column, span = chosen[at_stake.argmax()], slice(0, weeks)
        elif not fine:
            return []
        elif fraction[relaxation.reached, 0].any():
            column, span = relaxation.reached[fraction[relaxation.reached, 0].argmax()], slice(0, weeks)
        elif (places := fraction[relaxation.places]).any():
            place, week = divmod(int(places.argmax()), places.shape[1])
            column, span = relaxation.places[place], slice(week, week + 1)
        else:
            return []
        below = math.floor(values[column, span.start])
        return [Limit(column, span, 0, below), Limit(column, span, below + 1, math.inf)]
