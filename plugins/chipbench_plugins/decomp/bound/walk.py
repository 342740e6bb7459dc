"""The chipper's walk, phase by phase.

Within a phase, a plan's walk is cut short to its first district, each district where it chips, once, and the first
district of the next phase. At shortest-path costs and hours that is no dearer and no slower, and it enters and leaves
each district at most once.
"""

import itertools

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Floats, Ints
from chipbench_plugins.decomp.bound.model import Model
from chipbench_plugins.decomp.bound.roads import Roads
from chipbench_plugins.decomp.bound.yield_classes import TOLERANCE, quickest_move


class WalkModel:
    """The columns and rows of the walk. Phase `p` lies between edges `p` and `p + 1`."""

    def __init__(self, model: Model, arrays: Arrays, roads: Roads, edges: list[int]) -> None:
        phases, districts = len(edges) - 1, len(arrays.move_cost)
        longest = np.maximum.reduceat(arrays.hours, edges[:-1])
        self.roads, self.hub = roads, districts
        usable = longest[:, None] + TOLERANCE >= quickest_move(arrays)
        self.move = model.columns(phases, len(roads.cost), cost=roads.cost, upper=usable)
        """By phase and arc."""
        self.arrival = model.columns(phases, districts + 1, upper=[1] * districts + [districts])
        """By phase, and district or hub."""
        self.visited = np.full((phases + 1, phases + 1, districts), -1)
        """By edges `a <= b` and district: whether the walk is there at some time from edge `a` to edge `b`."""
        for a, b in itertools.combinations_with_replacement(range(phases + 1), 2):
            self.visited[a, b] = model.columns(districts)
        if arrays.start_district >= 0:
            model.lower[self.visited[0, 0, arrays.start_district]] = 1
        self._add_flow(model)
        self._add_nesting(model)

    def districts(self, values: Floats) -> list[int]:
        """The districts of a whole-numbered solution, in order."""
        route = [int(values[self.visited[0, 0]].argmax())]
        for moves in values[self.move] > 0.5:
            while (onward := moves & (self.roads.origin == route[-1])).any():
                moves[arc := onward.argmax()] = False
                route.append(int(self.roads.target[arc]))
        return [district for district, _ in itertools.groupby(place for place in route if place != self.hub)]

    def rounded(self, values: Floats, cost: Floats, threshold: float) -> list[int]:
        """A walk like a fractional solution: its likeliest places, and its likely districts put in where cheapest."""
        edge = np.arange(len(self.visited))
        places, visits = values[self.visited[edge, edge]].argmax(axis=1), values[self.visited[edge[:-1], edge[1:]]]
        legs = [list(pair) for pair in itertools.pairwise(places.tolist())]
        wanted, needed = visits > threshold, np.flatnonzero(values[self.visited[0, -1]] > threshold)
        wanted[visits[:, needed].argmax(axis=0), needed] = True
        for phase, district in np.argwhere(wanted).tolist():
            if district not in (leg := legs[phase]):
                detours = cost[leg[:-1], district] + cost[district, leg[1:]] - cost[leg[:-1], leg[1:]]
                leg.insert(int(detours.argmin()) + 1, district)
        return [district for district, _ in itertools.groupby(itertools.chain(*legs))]

    def _add_flow(self, model: Model) -> None:
        count, origin, target = self.hub, self.roads.origin, self.roads.target
        d: Ints = np.arange(count)
        node = np.arange(count + 1)
        edge = np.arange(len(self.visited))
        # The first of these rows implies the others, but a first-order method is slow to find that out.
        model.rows.add(len(edge), [(edge[:, None], self.visited[edge, edge], 1)], 1, 1)
        for p, (move, arrivals) in enumerate(zip(self.move, self.arrival, strict=True)):
            first, last, visited = self.visited[p, p], self.visited[p + 1, p + 1], self.visited[p, p + 1]
            model.rows.add(count + 1, [(target, move, 1), (node, arrivals, -1)], 0, 0)
            model.rows.add(count + 1, [(d, first, 1), (node, arrivals, 1), (d, last, -1), (origin, move, -1)], 0, 0)
            arrival = arrivals[:count]
            model.rows.add(count, [(d, visited, 1), (d, first, -1), (d, arrival, -1)], upper=0)
            model.lazy.add(count, [(d, arrival, 1), (d, visited, -1)])
            model.lazy.add(count, [(d, first, 1), (d, arrival, 1), (d, last, -1), (d, visited, -1)])

    def _add_nesting(self, model: Model) -> None:
        """A span visits what its parts visit, and no more; what two overlapping parts share counts once."""
        visited, count = self.visited, self.hub
        d = np.arange(count)
        for a, b in itertools.combinations(range(len(visited)), 2):
            early, late = visited[a, b - 1], visited[a + 1, b]
            model.lazy.add(count, [(d, early, 1), (d, visited[a, b], -1)])
            model.lazy.add(count, [(d, late, 1), (d, visited[a, b], -1)])
            if b - a > 1:
                both = visited[a + 1, b - 1]
                model.lazy.add(count, [(d, visited[a, b], 1), (d, both, 1), (d, early, -1), (d, late, -1)])


def shortest(lengths: Floats) -> Floats:
    """Floyd and Warshall's closure of each matrix in a stack."""
    for via in range(lengths.shape[1]):
        lengths = np.minimum(lengths, lengths[:, :, via, None] + lengths[:, None, via, :])
    return lengths
