"""The documents of the routing problem."""

from collections.abc import Iterator
from itertools import islice
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from chipbench.toolkit.documents import (
    Amount,
    Id,
    Number,
    Strict,
    Text,
    did_you_mean,
    ragged_rows,
    refuse,
    repeated_ids,
)

MAX_NODES = 500_000
_MAX_COMPLAINTS = 50

Metric = Literal["euclidean", "euc_2d", "ceil_2d", "att", "geo", "man_2d", "max_2d"]


class Node(Strict):
    id: Id
    x: Number | None = None
    y: Number | None = None


class Instance(Strict):
    """Nodes to visit, each once."""

    problem: Literal["routing"] = "routing"
    version: Literal[1] = 1
    name: Id
    origin: Text | None = None
    """Which numbers are real and which are made up."""
    nodes: Annotated[list[Node], Field(min_length=1, max_length=MAX_NODES)]
    distances: list[list[Amount]] | None = None
    """From row to column, in the order of nodes; the diagonal is not used. Absent means the metric of the positions."""
    metric: Metric | None = None
    """How positions give distances. Absent means euclidean, which is unrounded; the others are TSPLIB's."""
    start: Id | None = None
    """The first node. Absent means any."""
    end: Id | None = None
    """The last node. Absent means any; the same as start means a closed tour."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        refuse(list(islice(_faults(self), _MAX_COMPLAINTS)))
        return self


class Solution(Strict):
    """A route."""

    problem: Literal["routing"] = "routing"
    version: Literal[1] = 1
    instance: Id
    """The name of the instance that it is for."""
    order: Annotated[list[Id], Field(max_length=2 * MAX_NODES)]
    """Each node once. A closed tour begins with its start, and does not repeat it at the end."""


def _faults(instance: Instance) -> Iterator[str]:
    ids = [node.id for node in instance.nodes]
    yield from repeated_ids("nodes", ids)
    for key, id_ in (("start", instance.start), ("end", instance.end)):
        if id_ is not None and id_ not in ids:
            yield f"{key}: {id_!r} is not in nodes. {did_you_mean(id_, ids)}"
    if instance.distances is not None:
        yield from ragged_rows("distances", instance.distances, len(ids), "node")
        if instance.metric is not None:
            yield "metric: has no meaning beside distances. Remove one of the two."
    for index, node in enumerate(instance.nodes):
        if (node.x is None) != (node.y is None):
            yield f"nodes[{index}]: node {node.id!r} has half a position. Give both x and y."
        elif node.x is None and instance.distances is None:
            yield f"nodes[{index}]: node {node.id!r} has no position. Give x and y for every node, or give distances."
