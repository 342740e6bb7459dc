"""A model as an MPS or LP file. One that is given as a matrix is written here, with every digit of its numbers."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from chipbench.mip.matrix import Matrix, one_sided
from chipbench.mip.model import Model

_UNSAFE = {
    "mps": re.compile(r"\s|^(?=[$*'])|^(?=(name|objsense|[qc]section|qcmatrix|rhs|bnd)$)", re.IGNORECASE),
    "cpxlp": re.compile(
        r"[^\w!#$%&(),.;?@{}|~]|^(?=[\d.;]|inf|nan|e[\de]|(e|m(in|ax)(imi[sz]e|imum)?|s\.?t\.?|subject|such|bounds?|free"
        r"|gen(erals?)?|int(egers?)?|bin(ary|aries)?|semis?|sos[12]?|lazy|user|pwlobj|end)$)",
        re.IGNORECASE | re.ASCII,
    ),
}
"""Where a name needs an underscore, so that no reader takes it for a number, an operator or a keyword."""
_TERMS_IN_A_LINE = 4


def write(model: Model, path: Path, kind: str) -> None:
    """Write a file with the model's own names. ``kind`` is Pyomo's name for the format: ``"mps"`` or ``"cpxlp"``."""
    if model.matrix is None:
        options = {"symbolic_solver_labels": True}
        model.pyomo.write(str(path), format=kind, io_options=options, int_marker=kind == "mps")
        return
    matrix, origin = one_sided(model.matrix)
    columns = _safe(model.names or [f"x{column}" for column in range(matrix.cost.size)], kind)
    rows = _safe([*(model.row_names[row] if model.row_names else f"r{row}" for row in origin), "objective"], kind)
    lines = (_mps if kind == "mps" else _lp)(matrix, -1 if model.maximise else 1, columns, rows[:-1], rows[-1])
    with path.open("w", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in lines)


def _safe(names: Sequence[str], kind: str) -> list[str]:
    """Distinct names that the format allows. A name that it allows as it is stays with its first bearer."""
    wanted = [_UNSAFE[kind].sub("_", name.translate({91: "(", 93: ")"}) if kind != "mps" else name) for name in names]
    reserved, given = set(names), dict[str, None]()
    for index, (name, new) in enumerate(zip(names, wanted, strict=True)):
        while new in given or (new != name and new in reserved):
            new += f"_{index}"
        given[new] = None
    return list(given)


def _limits(matrix: Matrix) -> Iterator[tuple[str, float]]:
    """The type of each row, as MPS writes it, and its right-hand side."""
    for lower, upper in zip(matrix.row_lower.tolist(), matrix.row_upper.tolist(), strict=True):
        yield ("E", lower) if lower == upper else ("G", lower) if math.isfinite(lower) else ("L", upper)


def _mps(matrix: Matrix, sign: int, columns: list[str], rows: list[str], objective: str) -> Iterator[str]:
    yield from ("NAME model", "OBJSENSE", " MAX" if sign < 0 else " MIN", "ROWS", f" N {objective}")
    yield from (f" {kind} {row}" for row, (kind, _) in zip(rows, _limits(matrix), strict=True))
    yield "COLUMNS"
    entries, costs, marked = matrix.rows.tocsc(), (sign * matrix.cost).tolist(), False
    places, values = entries.indices.tolist(), entries.data.tolist()
    for name, cost, integer, (begin, end) in zip(columns, costs, matrix.integer, pairwise(entries.indptr), strict=True):
        if integer != marked:
            marked = integer
            yield f"    MARKER 'MARKER' '{'INTORG' if marked else 'INTEND'}'"
        if cost or begin == end:
            yield f"    {name} {objective} {cost}"
        yield from (f"    {name} {rows[places[entry]]} {values[entry]}" for entry in range(begin, end))
    if marked:
        yield "    MARKER 'MARKER' 'INTEND'"
    yield "RHS"
    yield from (f"    RHS {row} {side}" for row, (_, side) in zip(rows, _limits(matrix), strict=True) if side)
    if matrix.offset:
        yield f"    RHS {objective} {-sign * matrix.offset}"
    yield "BOUNDS"
    for name, lower, upper, integer in zip(columns, matrix.lower, matrix.upper, matrix.integer, strict=True):
        if integer or (lower, upper) != (0, math.inf):  # readers differ on all other defaults
            yield f" LO BND {name} {lower}" if math.isfinite(lower) else f" MI BND {name}"
            yield f" UP BND {name} {upper}" if math.isfinite(upper) else f" PL BND {name}"
    yield "ENDATA"


def _lp(matrix: Matrix, sign: int, columns: list[str], rows: list[str], objective: str) -> Iterator[str]:
    def terms(places: Iterable[int], values: Iterable[float]) -> str:
        words = [f"{value + 0.0:+} {columns[place]}" for place, value in zip(places, values, strict=True)]
        lines = (" ".join(words[at : at + _TERMS_IN_A_LINE]) for at in range(0, len(words), _TERMS_IN_A_LINE))
        return "\n  ".join(lines) or f"0 {columns[0]}"

    yield "Maximize" if sign < 0 else "Minimize"
    constant = f" {sign * matrix.offset:+}" if matrix.offset else ""
    yield f" {objective}: {terms(range(len(columns)), (sign * matrix.cost).tolist())}{constant}"  # fixes their order
    yield "Subject To"
    places, values, operators = matrix.rows.indices.tolist(), matrix.rows.data.tolist(), {"E": "", "G": ">", "L": "<"}
    for row, (kind, side), (begin, end) in zip(rows, _limits(matrix), pairwise(matrix.rows.indptr), strict=True):
        yield f" {row}: {terms(places[begin:end], values[begin:end])} {operators[kind]}= {side}"
    yield "Bounds"
    for name, lower, upper in zip(columns, matrix.lower.tolist(), matrix.upper.tolist(), strict=True):
        if (lower, upper) != (0, math.inf):
            yield f" {lower} <= {name} <= {upper:+}"
    yield "Generals"
    yield from (f" {name}" for name, integer in zip(columns, matrix.integer, strict=True) if integer)
    yield "End"
