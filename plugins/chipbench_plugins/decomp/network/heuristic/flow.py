"""A minimum-cost flow that is optimised again after each small change, by successive shortest paths.

Node 0 is the root: it takes or gives any amount at the price 0, so a search that reaches it ends there and stays local.
Invariant: an arc with a negative reduced cost is full, and one with a positive reduced cost is empty. A change keeps
that by leaving an excess at some nodes. The prices therefore always give a lower bound, which rises as the excess is
sent on, and a change that is too dear is dropped early. All changes since ``commit`` can be rolled back.
"""

from typing import Any, NamedTuple

import numpy as np

from chipbench_plugins._shared.heap import Heap, new_heap, pop, push
from chipbench_plugins._shared.kernels import Floats, Ints, as_int, inlined, kernel, record, subroutine, table

ROOT = 0
EPSILON = 1e-7
"""An amount, or a reduced cost, that counts as none."""


class Flow(NamedTuple):
    arcs: Any
    nodes: Any
    first: Ints
    """By node, and one more: its first entry in ``incident``."""
    incident: Any
    """An arc, the node at its other end, and 1 if it leads there or else -1."""
    labels: Any
    """By node: the working memory of a search."""
    queue: Heap
    scanned: Ints
    unbalanced: Ints
    saved_arcs: Any
    saved_nodes: Any
    state: Any


def new_flow(tail: Ints, head: Ints, cost: Floats, capacity: Floats, demand: Floats) -> Flow:
    """No cost may be negative. An arc whose capacity is 0 stays out of the network."""
    arcs = table(
        len(tail), cost=float, capacity=float, flow=float, tail=np.int32, head=np.int32, index=np.int32, stamp=np.int32
    )
    arcs["tail"], arcs["head"], arcs["cost"], arcs["capacity"], arcs["index"] = (
        tail,
        head,
        cost,
        capacity,
        range(len(tail)),
    )
    nodes = table(len(demand), price=float, excess=float, index=np.int32, stamp=np.int32)
    nodes["excess"], nodes["index"] = -demand, range(len(demand))
    used = np.flatnonzero(capacity > 0)
    ends, others = np.concatenate([tail[used], head[used]]), np.concatenate([head[used], tail[used]])
    order = np.lexsort((others != ROOT, ends))
    incident = table(len(order), arc=np.int32, node=np.int32, direction=np.int32)
    incident["arc"], incident["node"] = np.tile(used, 2)[order], others[order]
    incident["direction"] = np.repeat([1, -1], len(used))[order]
    labels = table(len(demand), distance=float, search=int, entry=np.int32, before=np.int32, listed=bool)
    state = record(bound=float, saved_bound=float, stamp=int, arcs=int, nodes=int, unbalanced=int, search=int)
    state["stamp"] = 1
    return Flow(
        arcs=arcs,
        nodes=nodes,
        first=np.searchsorted(ends[order], np.arange(len(demand) + 1)),
        incident=incident,
        labels=labels,
        queue=new_heap(len(order) + 1),
        scanned=np.zeros(len(demand), np.int64),
        unbalanced=np.zeros(len(demand), np.int64),
        saved_arcs=arcs.copy(),
        saved_nodes=nodes.copy(),
        state=state,
    )


@inlined
def save_node(flow: Flow, node: int) -> None:
    state = flow.state[0]
    if flow.nodes[node].stamp != state.stamp:
        flow.saved_nodes[state.nodes] = flow.nodes[node]
        flow.nodes[node].stamp = state.stamp
        state.nodes += 1


@inlined
def _save_arc(flow: Flow, arc: int) -> None:
    state = flow.state[0]
    if flow.arcs[arc].stamp != state.stamp:
        flow.saved_arcs[state.arcs] = flow.arcs[arc]
        flow.arcs[arc].stamp = state.stamp
        state.arcs += 1


@subroutine
def add_excess(flow: Flow, node: int, amount: float) -> None:
    if node != ROOT:
        save_node(flow, node)
        flow.nodes[node].excess += amount
        if not flow.labels[node].listed:
            flow.labels[node].listed = True
            flow.unbalanced[flow.state[0].unbalanced] = node
            flow.state[0].unbalanced += 1


@inlined
def set_price(flow: Flow, node: int, price: float) -> None:
    """Of a node whose arcs all have no capacity."""
    save_node(flow, node)
    flow.state[0].bound -= (price - flow.nodes[node].price) * flow.nodes[node].excess
    flow.nodes[node].price = price


@subroutine
def set_arc(flow: Flow, index: int, cost: float, capacity: float) -> None:
    arc = flow.arcs[index]
    if cost != arc.cost or capacity != arc.capacity:
        _save_arc(flow, index)
        reduced = cost + flow.nodes[arc.tail].price - flow.nodes[arc.head].price
        amount = capacity if reduced < -EPSILON else 0.0 if reduced > EPSILON else min(arc.flow, capacity)
        flow.state[0].bound += reduced * amount - (reduced - cost + arc.cost) * arc.flow
        if amount != arc.flow:
            add_excess(flow, as_int(arc.tail), arc.flow - amount)
            add_excess(flow, as_int(arc.head), amount - arc.flow)
        arc.cost, arc.capacity, arc.flow = cost, capacity, amount


@subroutine
def rebalance(flow: Flow, cutoff: float, limit: int, last_limit: int, least: float, doubt: float) -> bool:
    """Send on the excesses of a change. Gives up, and returns False, as soon as the bound exceeds ``cutoff``, or would
    if it rose by ``doubt`` for each unit that is yet to be placed.

    Searches of at most ``limit`` nodes come first, as they mostly raise the bound enough; then ever longer ones. An
    excess that finds no place within ``last_limit`` nodes, or is at most ``least``, stays where it is, valued at
    that node's price.
    """
    state = flow.state[0]
    while state.unbalanced > 0:
        place = state.unbalanced - 1
        while place >= 0:
            unplaced = 0.0
            for node in flow.unbalanced[: state.unbalanced * (cutoff < np.inf)]:
                unplaced += max(abs(flow.nodes[node].excess) - least, 0.0)
            if state.bound + doubt * unplaced > cutoff:
                return False
            node = flow.unbalanced[place]
            placed = abs(flow.nodes[node].excess) <= least
            if placed or not _send_on(flow, node, limit):
                if placed or limit >= last_limit:
                    flow.labels[node].listed = False
                    state.unbalanced -= 1
                    flow.unbalanced[place] = flow.unbalanced[state.unbalanced]
                place -= 1
        limit = min(4 * limit, last_limit)
    return bool(state.bound <= cutoff)


@inlined
def _send_on(flow: Flow, source: int, limit: int) -> bool:
    """Send an excess, or fetch a deficit, along the shortest path to where it is wanted.

    Returns whether that path was found by scanning at most ``limit`` nodes.
    """
    nodes, labels, state = flow.nodes, flow.labels, flow.state[0]
    sign = 1 if nodes[source].excess > 0 else -1
    state.search += 1
    labels[source].distance, labels[source].search = 0.0, state.search
    flow.queue.key[0], flow.queue.item[0] = 0.0, source
    queued, scanned, reach, target = 1, 0, np.inf, source
    while queued > 0 and -flow.queue.key[0] < reach - EPSILON:
        distance, node = -flow.queue.key[0], pop(flow.queue, queued)
        queued -= 1
        if distance > labels[node].distance:
            continue
        if scanned == limit:
            reach, target = distance, -1
            break
        flow.scanned[scanned] = node
        scanned += 1
        for entry in range(flow.first[node], flow.first[node + 1]):
            link = flow.incident[entry]
            arc, other = flow.arcs[link.arc], as_int(link.node)
            ahead = link.direction * sign
            if (arc.capacity - arc.flow if ahead > 0 else arc.flow) <= EPSILON:
                continue
            further = distance + max(ahead * arc.cost + sign * (nodes[node].price - nodes[other].price), 0.0)
            label = labels[other]
            if further < reach and (label.search != state.search or further < label.distance):
                label.distance, label.search, label.entry, label.before = further, state.search, entry, node
                if other == ROOT or nodes[other].excess * sign < -EPSILON:
                    reach, target = further, other
                    if reach <= distance + EPSILON:
                        break
                else:
                    push(flow.queue, queued, -further, other)
                    queued += 1
    if target == source:
        nodes[source].excess = 0.0  # round-off
        return False
    for node in flow.scanned[:scanned]:
        step = reach - labels[node].distance
        if step > 0:
            save_node(flow, node)
            nodes[node].price -= sign * step
            state.bound += sign * step * nodes[node].excess
    if target >= 0:
        _augment(flow, source, target, sign)
    return target >= 0


@inlined
def _augment(flow: Flow, source: int, target: int, sign: int) -> None:
    amount, node = sign * flow.nodes[source].excess, target
    if target != ROOT:
        amount = min(amount, -sign * flow.nodes[target].excess)
    while node != source:
        link = flow.incident[flow.labels[node].entry]
        arc = flow.arcs[link.arc]
        amount, node = (
            min(amount, arc.capacity - arc.flow if link.direction * sign > 0 else arc.flow),
            as_int(flow.labels[node].before),
        )
    node = target
    while node != source:
        link = flow.incident[flow.labels[node].entry]
        _save_arc(flow, link.arc)
        flow.arcs[link.arc].flow += link.direction * sign * amount
        node = as_int(flow.labels[node].before)
    add_excess(flow, source, -sign * amount)
    if target != ROOT:
        save_node(flow, target)
        flow.nodes[target].excess += sign * amount


@inlined
def commit(flow: Flow) -> None:
    state = flow.state[0]
    state.saved_bound, state.arcs, state.nodes, state.stamp = state.bound, 0, 0, state.stamp % (2**31 - 2) + 1


@subroutine
def roll_back(flow: Flow) -> None:
    state = flow.state[0]
    for place in range(state.arcs):
        flow.arcs[flow.saved_arcs[place].index] = flow.saved_arcs[place]
    for place in range(state.nodes):
        flow.nodes[flow.saved_nodes[place].index] = flow.saved_nodes[place]
    for node in flow.unbalanced[: state.unbalanced]:
        flow.labels[node].listed = False
    state.bound, state.unbalanced, state.arcs, state.nodes = state.saved_bound, 0, 0, 0


@kernel
def optimise(flow: Flow, excess: Floats) -> None:
    """Add an excess to each node, make the flow optimal, and commit it."""
    for node in range(1, len(excess)):
        flow.state[0].bound -= flow.nodes[node].price * excess[node]
        add_excess(flow, node, excess[node])
    rebalance(flow, np.inf, len(excess), len(excess), EPSILON, 0.0)
    commit(flow)
