"""A compact MIP of the shortest route: the single-commodity flow of Gavish and Graves, tightened.

The route's two ends are merged into a depot, which makes it a closed tour. An arc carries the number of stops that
remain after its head, so every stop is joined to the depot.
"""

from collections.abc import Callable, Iterator
from itertools import combinations, pairwise, permutations
from typing import Any

import numpy as np
import pyomo.environ as pyo

from chipbench import Skip
from chipbench.mip import Model
from chipbench.problems.routing.arrays import Arrays, Floats, from_order, to_arrays, to_order
from chipbench.problems.routing.schema import Instance, Solution

MAX_NODES = 200


def build(instance: Instance) -> Model:
    if len(instance.nodes) > MAX_NODES:
        raise Skip(f"the formulation flow takes up to {MAX_NODES} nodes, not {len(instance.nodes):,}")
    arrays = to_arrays(instance)
    start, end, depot = arrays.start, arrays.end, arrays.size
    stops = [node for node in range(arrays.size) if node not in (start, end)]
    cost = np.pad(_distances(arrays), (0, 1))  # a free end is -1, which finds the zeros of the padding
    cost[depot] = cost[start]
    cost[:, depot] = cost[:, end]
    model = _tour(cost, depot, stops)

    def decode(value: Callable[[Any], float]) -> Solution:
        following = {tail: head for (tail, head), arc in model.drive.items() if value(arc)}
        order = [following[depot]]
        for _ in stops:
            order.append(following[order[-1]])
        return from_order(instance, [node for node in dict.fromkeys([start, *order[:-1], end]) if node >= 0])

    def encode(solution: Solution) -> Iterator[tuple[Any, float]]:
        order = [node for node in to_order(instance, solution).tolist() if node not in (start, end)]
        return ((model.drive[arc], 1.0) for arc in pairwise([depot, *order, depot]))

    return Model(model, decode, encode)


def _tour(cost: Floats, depot: int, stops: list[int]) -> Any:
    nodes = [depot, *stops]
    arcs = list(permutations(nodes, 2)) or [(depot, depot)]
    inner = list(permutations(stops, 2))
    model = pyo.ConcreteModel()
    drive = model.drive = pyo.Var(arcs, within=pyo.Binary)
    left = model.left = pyo.Var(inner, within=pyo.NonNegativeReals)

    def balance(_: Any, i: int) -> Any:
        through = sum(left[j, i] - left[i, j] - drive[i, j] for j in stops if j != i)
        return (len(stops) - 1) * drive[depot, i] + through == 0

    model.length = pyo.Objective(expr=sum(float(cost[arc]) * drive[arc] for arc in arcs))
    model.leave = pyo.Constraint(nodes, rule=lambda _, i: sum(drive[i, j] for j in nodes if (i, j) in drive) == 1)
    model.enter = pyo.Constraint(nodes, rule=lambda _, j: sum(drive[i, j] for i in nodes if (i, j) in drive) == 1)
    model.balance = pyo.Constraint(stops, rule=balance)
    model.carry = pyo.Constraint(inner, rule=lambda _, i, j: left[i, j] <= (len(stops) - 2) * drive[i, j])
    pairs = list(combinations(nodes, 2)) if len(stops) > 1 else []
    model.one_way = pyo.Constraint(pairs, rule=lambda _, i, j: drive[i, j] + drive[j, i] <= 1)
    return model


def _distances(arrays: Arrays) -> Floats:
    if arrays.matrix.size:
        return arrays.matrix
    x, y = arrays.points.T
    dx, dy = np.abs(x[:, None] - x), np.abs(y[:, None] - y)
    square = dx * dx + dy * dy
    cosine = 0.5 * ((1.0 + np.cos(dy)) * np.cos(dx) - (1.0 - np.cos(dy)) * np.cos(x[:, None] + x))
    by_metric = {
        1: np.sqrt(square),
        2: np.floor(np.sqrt(square) + 0.5),
        3: np.ceil(np.sqrt(square)),
        4: np.ceil(np.sqrt(square / 10.0)),
        5: np.floor(6378.388 * np.arccos(cosine.clip(-1, 1)) + 1.0),
        6: np.floor(dx + dy + 0.5),
        7: np.floor(np.maximum(dx, dy) + 0.5),
    }
    return np.asarray(by_metric[arrays.metric] * (1 - np.eye(arrays.size)))
