"""Cuts that tie the walk together, found by maximum flow.

The graph has a node for each phase and district, and for each phase's hub.
 Moves join the nodes of a phase, and the chipper's place at an edge
joins a phase to the next. A walk that visits a district between edges `a` and `b` carries a unit of flow from its
place at `a` to one of that district's nodes, so every cut between the two is crossed as much as it is visited.
"""

from typing import NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import Flags, Floats, Ints, inlined, kernel
from chipbench_plugins.decomp.bound.model import Cut
from chipbench_plugins.decomp.bound.walk import WalkModel

_EMPTY = 1e-7


class Flow(NamedTuple):
    """The support graph, and a maximum flow in it. Arc 2i is a move or a stay, and arc 2i + 1 undoes it."""

    tails: Ints
    capacities: Floats
    entering: Ints
    """The arcs in order of their heads; those of a node begin at its entry in `starts`."""
    starts: Ints
    residual: Floats
    supply: Floats
    onward: Ints
    """By node: its arc towards the district; -1 at the district itself, and -2 where that is out of reach."""
    queue: Ints


def violated_cuts(walk: WalkModel, values: Floats, most: int, violation: float) -> list[Cut]:
    """Rows `a x <= 0` that `values` breaks: for each district and first edge, the worst."""
    phases, count = walk.arrival.shape
    moves, visited = values[walk.move], np.pad(values[walk.visited], ((0, 0), (0, 0), (0, 1)))  # the hub asks for none
    places = visited[np.arange(phases), np.arange(phases)]
    p, arc = np.nonzero(moves > _EMPTY)
    q, stay = np.nonzero(places[1:] > _EMPTY)
    tail = np.concatenate([p * count + walk.roads.origin[arc], q * count + stay])
    head = np.concatenate([p * count + walk.roads.target[arc], (q + 1) * count + stay])
    capacity = np.concatenate([moves[p, arc], places[q + 1, stay]])
    tails, heads = np.column_stack([tail, head]).ravel(), np.column_stack([head, tail]).ravel()
    capacities = np.column_stack([capacity, np.zeros_like(capacity)]).ravel()
    entering = np.argsort(heads, kind="stable")
    excess, last = np.zeros((phases, count)), np.zeros((phases, count), np.int64)
    inside = np.zeros((phases, count, phases * count), np.bool_)
    graph = Flow(
        tails=tails,
        capacities=capacities,
        entering=entering,
        starts=np.searchsorted(heads[entering], np.arange(phases * count + 1)),
        residual=np.empty(len(capacities)),
        supply=np.empty(count),
        onward=np.empty(excess.size, int),
        queue=np.empty(excess.size, int),
    )
    _worst_cuts(graph, visited, violation, excess, last, inside)
    cuts: list[Cut] = []
    known = set()
    for flat in np.argsort(-excess, axis=None, kind="stable")[: np.count_nonzero(excess)].tolist():
        a, district = divmod(flat, count)
        b, nodes = int(last[a, district]), inside[a, district]
        if (key := nodes.tobytes()) not in known and len(cuts) < most:
            known.add(key)
            cuts.append(_row(walk, a, b, district, nodes.reshape(phases, count)))
    return cuts


def _row(walk: WalkModel, a: int, b: int, district: int, inside: Flags) -> Cut:
    """The district's `visited` less all ways into the nodes `inside`, with each phase's moves in their shorter form."""
    plus, minus = [walk.visited[a, b, district : district + 1]], []
    for p in range(a, b):
        nodes = inside[p]
        minus.append(walk.visited[p, p][(nodes if p == a else nodes & ~inside[p - 1])[:-1]])
        into, from_inside = nodes[walk.roads.target], nodes[walk.roads.origin]
        within, entering = walk.move[p, into & from_inside], walk.move[p, into & ~from_inside]
        if len(within) + np.count_nonzero(nodes) < len(entering):
            minus.append(walk.arrival[p, nodes])
            plus.append(within)
        else:
            minus.append(entering)
    columns = np.concatenate(plus + minus).astype(np.int32)
    signs = np.full(len(columns), -1.0)
    signs[: sum(map(len, plus))] = 1
    return columns, signs


@kernel
def _worst_cuts(graph: Flow, visited: Floats, violation: float, excess: Floats, last: Ints, inside: Flags) -> None:
    """By first edge and district: by how much the worst cut is broken, its last edge, and the nodes behind it."""
    phases, count = excess.shape
    residual, supply, onward = graph.residual, graph.supply, graph.onward
    for a in range(phases):
        for district in range(count):
            for arc in range(len(residual)):
                residual[arc] = graph.capacities[arc]
            for other in range(count):
                supply[other] = visited[a, a, other]
            flow = 0.0
            for b in range(a + 1, phases + 1):  # a longer span only adds a sink, so the flow so far stands
                while visited[a, b, district] - flow > excess[a, district] + violation:
                    source = _search(graph, a, b, district)
                    if source >= 0:
                        flow += _augment(graph.tails, residual, supply, source, onward)
                        continue
                    excess[a, district], last[a, district] = visited[a, b, district] - flow, b
                    for node in range(len(onward)):
                        inside[a, district, node] = onward[node] != -2


@inlined
def _search(graph: Flow, a: int, b: int, district: int) -> int:
    """Search back from the district's nodes for one with supply, or return -1. Fills `onward`."""
    supply, onward, queue = graph.supply, graph.onward, graph.queue
    count, done, size = len(supply), 0, b - a
    for node in range(len(onward)):
        onward[node] = -2
    for p in range(a, b):
        queue[p - a] = p * count + district
        onward[p * count + district] = -1
    while done < size:
        node = queue[done]
        done += 1
        if node // count == a and supply[node % count] > _EMPTY:
            return int(node)
        for index in range(graph.starts[node], graph.starts[node + 1]):
            arc = graph.entering[index]
            tail = graph.tails[arc]
            if graph.residual[arc] > _EMPTY and onward[tail] == -2 and a * count <= tail < b * count:
                onward[tail], queue[size] = arc, tail
                size += 1
    return -1


@inlined
def _augment(tails: Ints, residual: Floats, supply: Floats, source: int, onward: Ints) -> float:
    """Send all that fits along the path found. Returns the amount."""
    amount, arc = supply[source % len(supply)], onward[source]
    while arc >= 0:
        amount, arc = min(amount, residual[arc]), onward[tails[arc ^ 1]]
    supply[source % len(supply)] -= amount
    arc = onward[source]
    while arc >= 0:
        residual[arc] -= amount
        residual[arc ^ 1] += amount
        arc = onward[tails[arc ^ 1]]
    return float(amount)
