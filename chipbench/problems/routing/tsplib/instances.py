"""Reads ``.tsp`` and ``.atsp`` files as closed tours from their first node."""

import re
from array import array
from pathlib import Path
from typing import Any

import numpy as np

from chipbench.problems.routing.arrays import Floats
from chipbench.problems.routing.schema import MAX_NODES, Instance
from chipbench.problems.routing.tsplib.keywords import Entry, Keywords
from chipbench.toolkit.documents import validate

_KEYWORDS = (
    *("NAME", "TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    *("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION"),
)
_LONGEST_NAME = 200
_METRICS = ("EUC_2D", "CEIL_2D", "ATT", "GEO", "MAN_2D", "MAX_2D")
_TRIANGLES: dict[str, tuple[Any, int]] = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_COL": (np.tril_indices, -1),
    "LOWER_COL": (np.triu_indices, 1),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
}
"""The cells of each layout, and their offset from the diagonal. One triangle by columns is the other by rows."""


def read_instance(path: Path) -> Instance:
    """Coordinates stay coordinates, so that a large instance needs no matrix."""
    file = Keywords(path, _KEYWORDS)
    name = re.sub(r"\.a?tsp(\.gz)?$", "", file["NAME"].value) if "NAME" in file else ""
    if len(name) > _LONGEST_NAME:
        raise file["NAME"].fault(f"is longer than {_LONGEST_NAME} characters. Shorten it.")
    kind = file["TYPE"].choice(("TSP", "ATSP")) if "TYPE" in file else ""
    size = file["DIMENSION"].count(MAX_NODES)
    metric = file["EDGE_WEIGHT_TYPE"].choice((*_METRICS, "EXPLICIT"))
    data = _explicit(file, size, kind == "TSP") if metric == "EXPLICIT" else _measured(file, size, metric)
    first = data["nodes"][0]["id"]
    return validate(Instance, {"name": name or path.stem, "start": first, "end": first, **data}, str(path))


def _measured(file: Keywords, size: int, metric: str) -> dict[str, Any]:
    if "EDGE_WEIGHT_SECTION" in file:
        cure = "Remove the section, or make the type EXPLICIT."
        raise file["EDGE_WEIGHT_SECTION"].fault(f"contradicts the EDGE_WEIGHT_TYPE {metric}. {cure}")
    for keyword, only in (("EDGE_WEIGHT_FORMAT", "FUNCTION"), ("NODE_COORD_TYPE", "TWOD_COORDS")):
        if keyword in file:
            file[keyword].choice([only])
    return {"nodes": _nodes(file["NODE_COORD_SECTION"], size), "metric": metric.lower()}


def _explicit(file: Keywords, size: int, symmetric: bool) -> dict[str, Any]:
    layout = file["EDGE_WEIGHT_FORMAT"].choice(("FULL_MATRIX", *_TRIANGLES))
    matrix = _matrix(file["EDGE_WEIGHT_SECTION"], size, layout)
    if symmetric and (uneven := matrix != matrix.T).any():
        a, b = (index + 1 for index in np.unravel_index(uneven.argmax(), uneven.shape))
        raise file["TYPE"].fault(f"is TSP, but from node {a} to {b} is not as far as back. Make it ATSP.")
    drawing = file.get("NODE_COORD_SECTION") or file.get("DISPLAY_DATA_SECTION")
    nodes = _nodes(drawing, size) if drawing else [{"id": str(node + 1)} for node in range(size)]
    return {"nodes": nodes, "distances": matrix.tolist()}


def _nodes(section: Entry, size: int) -> list[dict[str, Any]]:
    """They are numbered from 1, or from 0."""
    nodes: dict[int, tuple[float, float]] = {}
    for line, numbers in section.numbers():
        if len(numbers) != 3:
            raise section.fault(f"has {len(numbers)} numbers on this line. Give three: the node, x and y.", line)
        node, x, y = numbers
        if not (node.is_integer() and 0 <= node <= size):
            raise section.fault(f"has a node {node:.12g}. Number the nodes from 1 to the DIMENSION, {size}.", line)
        if node in nodes:
            raise section.fault(f"has node {node:.0f} a second time. Give each node once.", line)
        nodes[int(node)] = x, y
        if 0 in nodes and size in nodes:
            raise section.fault(
                f"has a node 0 and a node {size}. Number the nodes from 1 to the DIMENSION, {size}.", line
            )
    if len(nodes) < size:
        missing = next(node for node in range(0 not in nodes, size + 1) if node not in nodes)
        found = f"has {len(nodes):,} of {size:,} nodes, and lacks node {missing}"
        raise section.fault(f"{found}. Complete the section, or correct DIMENSION.")
    return [{"id": str(node), "x": x, "y": y} for node, (x, y) in sorted(nodes.items())]


def _matrix(section: Entry, size: int, layout: str) -> Floats:
    values, counts = array("d"), array("i")
    for _, numbers in section.numbers():
        values += numbers
        counts.append(len(numbers))
    needed = size * size if layout == "FULL_MATRIX" else size * (size + (1 if "DIAG" in layout else -1)) // 2
    if len(values) != needed:
        found = f"has {len(values):,} numbers, but {layout} has {needed:,} for {size:,} nodes"
        raise section.fault(f"{found}. Correct the section, DIMENSION or EDGE_WEIGHT_FORMAT.")
    cells, offset = _TRIANGLES.get(layout, (np.triu_indices, -size))
    tails, heads = cells(size, offset)
    weights = np.where(tails == heads, 0.0, np.array(values))
    if (negative := weights < 0).any():
        line = np.repeat(section.lines, counts)[negative][0]
        raise section.fault(f"has {weights[negative][0]:g}. Give distances of at least 0.", line)
    matrix = np.zeros((size, size))
    matrix[heads, tails] = weights
    matrix[tails, heads] = weights  # last, so that it stands in a full matrix
    return matrix
