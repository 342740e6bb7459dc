"""Minimum-cost circulation by the network simplex method, started from any feasible flow and any spanning tree.

Node 0 is the root. Arcs of the tree have no reduced cost; the others may lie anywhere between their bounds. The flow
is feasible after every pivot, so a limit on pivots is all the defence against cycling that is needed.
"""

from typing import Any, NamedTuple

from chipbench_plugins._shared.kernels import inlined, record, subroutine, table

ROOT, _END = 0, -1
_TOLERANCE, _RELATIVE_TOLERANCE = 1e-9, 1e-12
_MAX_PIVOTS_PER_ARC, _PIVOT_WORK = 10, 20


class Graph(NamedTuple):
    arcs: Any
    nodes: Any
    """``arc`` joins a node to its ``parent``, whose children are a list linked by ``left`` and ``right``."""
    counts: Any


def new_graph(nodes: int, arcs: int) -> Graph:
    return Graph(
        arcs=table(arcs, tail=int, head=int, lower=float, upper=float, cost=float, flow=float),
        nodes=table(nodes, parent=int, arc=int, child=int, left=int, right=int, depth=int, potential=float),
        counts=record(nodes=int, arcs=int, work=int),
    )


@inlined
def clear(graph: Graph) -> None:
    """Leave only the root."""
    graph.counts[0].nodes, graph.counts[0].arcs, graph.nodes[ROOT].child = 1, 0, _END


@inlined
def add_arc(graph: Graph, tail: int, head: int, lower: float, upper: float, cost: float, flow: float) -> int:
    index: int = graph.counts[0].arcs
    graph.counts[0].arcs += 1
    arc = graph.arcs[index]
    arc.tail, arc.head, arc.lower, arc.upper, arc.cost, arc.flow = tail, head, lower, upper, cost, flow
    return index


@inlined
def add_leaf(graph: Graph, parent: int, arc: int) -> None:
    """Add the next node to the tree, joined to ``parent`` by ``arc``."""
    node = graph.counts[0].nodes
    graph.counts[0].nodes += 1
    graph.nodes[node].child = _END
    _link(graph, node, parent, arc)
    _update_potential(graph, node)


@inlined
def _link(graph: Graph, node: int, parent: int, arc: int) -> None:
    this, sibling = graph.nodes[node], graph.nodes[parent].child
    this.parent, this.arc, this.left, this.right = parent, arc, _END, sibling
    if sibling != _END:
        graph.nodes[sibling].left = node
    graph.nodes[parent].child = node


@inlined
def _unlink(graph: Graph, node: int) -> None:
    this = graph.nodes[node]
    if this.left == _END:
        graph.nodes[this.parent].child = this.right
    else:
        graph.nodes[this.left].right = this.right
    if this.right != _END:
        graph.nodes[this.right].left = this.left


@inlined
def _update_potential(graph: Graph, node: int) -> None:
    this = graph.nodes[node]
    parent, arc = graph.nodes[this.parent], graph.arcs[this.arc]
    this.depth = parent.depth + 1
    this.potential = parent.potential + (arc.cost if arc.head == node else -arc.cost)


@inlined
def _update_tree(graph: Graph, top: int, parent: int, arc: int, cut: int) -> None:
    """Cut the tree above ``cut``, and attach that subtree, rooted anew at ``top``, to ``parent``."""
    node = top
    while parent != cut:
        above, next_arc = graph.nodes[node].parent, graph.nodes[node].arc
        _unlink(graph, node)
        _link(graph, node, parent, arc)
        node, parent, arc = above, node, next_arc
    node = top
    while True:
        _update_potential(graph, node)
        graph.counts[0].work += 1
        if graph.nodes[node].child != _END:
            node = graph.nodes[node].child
            continue
        while node != top and graph.nodes[node].right == _END:
            node = graph.nodes[node].parent
        if node == top:
            return
        node = graph.nodes[node].right


@inlined
def _augment(graph: Graph, source: int, sink: int, amount: float) -> None:
    """Send ``amount`` through the tree."""
    while source != sink:
        up = graph.nodes[source].depth > graph.nodes[sink].depth
        node = source if up else sink
        arc = graph.arcs[graph.nodes[node].arc]
        arc.flow += amount if (arc.tail == node) == up else -amount
        source, sink = (graph.nodes[node].parent, sink) if up else (source, graph.nodes[node].parent)


@inlined
def _pivot(graph: Graph, entering: int, forward: bool) -> None:
    """Send all that fits round the cycle which ``entering`` closes, and swap it for the arc that blocks."""
    new = graph.arcs[entering]
    source, sink = (new.head, new.tail) if forward else (new.tail, new.head)
    amount, cut, cut_up = new.upper - new.flow if forward else new.flow - new.lower, _END, False
    rising, falling = source, sink
    while rising != falling:
        up = graph.nodes[rising].depth > graph.nodes[falling].depth
        node = rising if up else falling
        arc = graph.arcs[graph.nodes[node].arc]
        slack = arc.upper - arc.flow if (arc.tail == node) == up else arc.flow - arc.lower
        if slack < amount or (up and slack == amount):
            amount, cut, cut_up = slack, node, up
        rising, falling = (graph.nodes[node].parent, falling) if up else (rising, graph.nodes[node].parent)
    if amount > 0:
        new.flow += amount if forward else -amount
        _augment(graph, source, sink, amount)
    if cut != _END:
        _update_tree(graph, source if cut_up else sink, sink if cut_up else source, entering, cut)


@subroutine
def network_simplex(graph: Graph, block: int) -> None:
    """Minimise the cost, pricing ``block`` arcs at a time. Every cycle of negative cost must have a finite capacity."""
    count, index = graph.counts[0].arcs, 0
    for _ in range(_MAX_PIVOTS_PER_ARC * count):
        entering, best_gain, forward, seen = _END, _TOLERANCE, False, 0
        while seen < count and (entering == _END or seen < block):
            arc = graph.arcs[index]
            potential = graph.nodes[arc.head].potential
            gain = potential - graph.nodes[arc.tail].potential - arc.cost
            slack = arc.upper - arc.flow if gain > 0 else arc.flow - arc.lower
            if abs(gain) > best_gain and slack > _TOLERANCE and abs(gain) > _RELATIVE_TOLERANCE * abs(potential):
                entering, best_gain, forward = index, abs(gain), gain > 0
            index = index + 1 if index + 1 < count else 0
            seen += 1
        graph.counts[0].work += seen + _PIVOT_WORK
        if entering == _END:
            return
        _pivot(graph, entering, forward)
