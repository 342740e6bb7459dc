"""Edge assembly crossover, after Nagata and Kobayashi.

An AB-cycle alternates between edges that only the parent has and edges that only the donor has. A child is the parent
with one such cycle's edges exchanged. The child that replaces its parent saves the most length for the diversity lost,
which is the entropy of the population's edges.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import Ints, Random, as_bool, as_int, below, inlined, kernel, subroutine, table
from chipbench_plugins.lk.child import (
    FREE,
    NONE,
    Child,
    is_linked,
    merge_subtours,
    new_child,
    relink,
    replace_parent,
    reset,
)
from chipbench_plugins.lk.graph import ROUND_OFF, Graph, cost
from chipbench_plugins.lk.params import LkParams
from chipbench_plugins.lk.tour import Member, Nodes, adjacent, node_at, place_of, wrap

_SLOTS = 16
"""Edges that are counted at one node. A further one is taken to be in a single tour."""
_MAX_CYCLE = 1000
"""Edges of an AB-cycle, since merging takes quadratic time."""
_LEAST_LOSS = 1e-9


class Population(NamedTuple):
    orders: Nodes
    places: Nodes
    members: Any
    """Each one's ``length``; and its chosen child's ``gain``, entropy ``loss`` and number of ``touched`` nodes."""
    children: Ints
    """[member, row]: a touched node and its two neighbours."""
    edges: Any
    """[node, slot]: how many members join it to an ``other`` node, of a higher number."""


class Breeder(NamedTuple):
    """One thread's scratch space."""

    child: Child
    path: Ints
    position: Ints
    """[node, parity]: where it is on the ``path``, or ``NONE``."""
    used: Ints
    """[node, parent or donor, side]: the number of the last crossing that used this edge."""
    crossings: Ints
    random: Random
    params: LkParams


def new_population(members: int, size: int) -> Population:
    return Population(
        orders=np.zeros((members, size), np.uint32),
        places=np.zeros((members, size), np.uint32),
        members=table(members, length=float, gain=float, loss=float, touched=int),
        children=np.zeros((members, min(size, 3 * _MAX_CYCLE), 3), np.int64),
        edges=table((size, _SLOTS), other=np.int32, count=np.int32),
    )


def new_breeder(size: int, random: Random, params: LkParams) -> Breeder:
    return Breeder(
        child=new_child(size),
        path=np.zeros(2 * size + 1, np.int64),
        position=np.full((size, 2), NONE),
        used=np.zeros((size, 2, 2), np.int64),
        crossings=np.zeros(1, np.int64),
        random=random,
        params=params.as_record(),
    )


@inlined
def _member(population: Population, number: int) -> Member:
    return Member(population.orders[number], population.places[number])


@inlined
def _has_edge(tour: Member, a: int, b: int) -> bool:
    apart = abs(place_of(tour, a) - place_of(tour, b))
    return (apart == 1) | (apart == len(tour.order) - 1)


@subroutine
def _count_edge(edges: Any, a: int, b: int, change: int, keep: bool) -> int:
    """How many members have this edge once ``change`` more do. The count is stored if it is to be kept."""
    a, b, free = min(a, b), max(a, b), NONE
    for slot in range(_SLOTS):
        edge = edges[a, slot]
        if edge.other == b:
            count = max(edge.count + change, 0)
            edge.count = count if keep else edge.count
            return int(count)
        free = slot if free == NONE and edge.count == 0 else free
    if keep and change > 0 and free != NONE:
        edges[a, free].other, edges[a, free].count = b, change
    return max(change, 0)


@inlined
def _x_log_x(count: int) -> float:
    return count * math.log(count) if count else 0.0


@subroutine
def _entropy_loss(edges: Any, child: Child, parent: Member, keep: bool) -> float:
    """What replacing the parent takes from the entropy, times the number of members."""
    loss = 0.0
    for k in range(child.counts[0].touched):
        node = child.touched[k]
        for side in range(2):
            old, new = adjacent(parent, node, 2 * side - 1), child.links[node, side]
            for other, change, changed in (
                (old, -1, not is_linked(child, node, old)),
                (new, 1, not _has_edge(parent, node, new)),
            ):
                if changed and node < other:
                    count = _count_edge(edges, node, other, change, keep)
                    loss += _x_log_x(count) - _x_log_x(count - change)
    return loss


@inlined
def _next_node(breeder: Breeder, parent: Member, donor: Member, node: int, parity: int) -> int:
    """Follow an unused edge that only the parent has, or with parity 1 only the donor. ``NONE`` if there is none."""
    own, other = (donor, parent) if parity else (parent, donor)
    first, crossing = below(breeder.random, 2), breeder.crossings[0]
    for side in (first, 1 - first):
        following = adjacent(own, node, 2 * side - 1)
        if breeder.used[node, parity, side] != crossing and not _has_edge(other, node, following):
            breeder.used[node, parity, side] = breeder.used[following, parity, 1 - side] = crossing
            return following
    return NONE


@inlined
def _try_cycle(graph: Graph, population: Population, breeder: Breeder, number: int, first: int, last: int) -> None:
    """Make the child of the AB-cycle between these indices of the path, and keep it if it is the best so far."""
    child, path, parent, member = breeder.child, breeder.path, _member(population, number), population.members[number]
    gain, slack = 0.0, breeder.params.merge_slack * abs(member.length) / len(parent.order)
    for k in range(first, last):
        gain += cost(graph, path[k], path[k + 1]) * (1 - 2 * (k & 1))
    if gain <= -slack or last - first > _MAX_CYCLE:
        return
    for parity in range(2):
        for k in range(first + ((first ^ parity) & 1), last, 2):
            for a, b in ((path[k], path[k + 1]), (path[k + 1], path[k])):
                relink(child, parent, a, FREE if parity else b, b if parity else FREE)
    gain -= merge_subtours(graph, child, parent, gain + slack, breeder.params)
    if gain > ROUND_OFF * abs(member.length):
        loss = max(_entropy_loss(population.edges, child, parent, as_bool(False)), _LEAST_LOSS)
        if gain * member.loss > member.gain * loss:
            member.gain, member.loss, member.touched = gain, loss, child.counts[0].touched
            for k in range(member.touched):
                node, row = child.touched[k], population.children[number, k]
                row[0], row[1], row[2] = node, child.links[node, 0], child.links[node, 1]
    reset(child)


@inlined
def _cross(graph: Graph, population: Population, breeder: Breeder, number: int, donor: Member) -> None:
    """Walk at random along the two tours' own edges, from a random place on, and try each AB-cycle that closes."""
    parent, member = _member(population, number), population.members[number]
    path, position = breeder.path, breeder.position
    member.gain, member.loss, member.touched = 0.0, 1.0, 0
    breeder.crossings[0] += 1
    start, tried = below(breeder.random, len(parent.order)), 0
    following = node_at(parent, start)
    for step in range(len(parent.order)):
        path[0], following, last = following, node_at(parent, wrap(parent, start + step + 1)), as_int(0)
        if _has_edge(donor, path[0], following):
            continue
        position[path[0], 0] = 0
        while tried < breeder.params.children:
            node = _next_node(breeder, parent, donor, path[last], last & 1)
            if node == NONE:
                break
            last += 1
            path[last], first = node, position[node, last & 1]
            if first == NONE:
                position[node, last & 1] = last
                continue
            _try_cycle(graph, population, breeder, number, first, last)
            for k in range(first + 1, last):
                position[path[k], k & 1] = NONE
            last, tried = first, tried + 1
        for k in range(last + 1):
            position[path[k], k & 1] = NONE
        if tried == breeder.params.children:
            return


@kernel
def breed(graph: Graph, population: Population, breeder: Breeder, parents: Ints, donors: Ints) -> None:
    """Choose a child for each parent. No tour changes, so threads may do this side by side."""
    for k in range(len(parents)):
        _cross(graph, population, breeder, parents[k], _member(population, donors[k]))


@kernel
def adopt(population: Population, child: Child, parents: Ints) -> None:
    """Replace each parent by its chosen child, if it has one."""
    for number in parents:
        member, parent = population.members[number], _member(population, number)
        child.counts[0].touched = member.touched
        for k in range(member.touched):
            row = population.children[number, k]
            child.touched[k], child.links[row[0], 0], child.links[row[0], 1] = row[0], row[1], row[2]
        if member.touched:
            _entropy_loss(population.edges, child, parent, as_bool(True))
            replace_parent(child, parent)
            reset(child)
            member.length -= member.gain


@kernel
def count_tour(population: Population, number: int, change: int) -> None:
    """Add a member's edges to the counts, or take them out if ``change`` is -1."""
    tour = _member(population, number)
    for node in range(len(tour.order)):
        _count_edge(population.edges, node, adjacent(tour, node, 1), change, as_bool(True))
