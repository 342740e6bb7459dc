"""Small, odd models for the conformance kit, each with an optimal solution if it has one."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from chipbench.problems.milp.schema import Instance, Solution

_Limit = float | None


def edge_cases() -> Iterator[tuple[Instance, Solution | None]]:
    mixed = {"n": ("I", 3, None, None), "y": ("C", -1, None, None), "s": ("S", -1, 2, 5)}
    mixed_rows = [(1, [2, 1, 0], 4.5), (-1, [0, 1, 1], None), (None, [1, 0, 0], 9), (None, [0, 0, 0], 0)]
    cases: list[tuple[Instance, dict[str, float] | None]] = [
        (_model("ranged-free-semi", mixed, mixed_rows, sense="maximise", constant=-40), {"n": 5, "y": -6, "s": 5}),
        (
            _model("no-integers", {"x": ("C", 1, 0, None), "y": ("C", -2, 0, 3)}, [(0.5, [1, -1], 9)]),
            {"x": 3.5, "y": 3},
        ),
        (_model("no-objective", {"a": ("I", 0, 0, 1), "b": ("I", 0, 0, 1)}, [(3, [3, 2], 3)]), {"a": 1}),
        (_model("no-solution", {"n": ("I", 1, 0, 5)}, [(3, [2], 3)]), None),
    ]
    for instance, values in cases:
        yield instance, None if values is None else Solution(instance=instance.name, values=values)


def _model(
    name: str,
    variables: Mapping[str, tuple[str, float, _Limit, _Limit]],
    rows: Sequence[tuple[_Limit, Sequence[float], _Limit]],
    **others: Any,
) -> Instance:
    """A variable is its kind, cost and bounds. A row is its coefficients between its limits."""
    kinds, costs, lower, upper = map(list, zip(*variables.values(), strict=True))
    entries = [[(column, value) for column, value in enumerate(row) if value] for _, row, _ in rows]
    columns = {"names": list(variables), "kinds": "".join(kinds), "objective": costs, "lower": lower, "upper": upper}
    constraints = {
        "names": [f"r{number}" for number in range(1, len(rows) + 1)],
        "lower": [row[0] for row in rows],
        "upper": [row[2] for row in rows],
        "lengths": list(map(len, entries)),
        "columns": [column for row in entries for column, _ in row],
        "coefficients": [value for row in entries for _, value in row],
    }
    return Instance.model_validate({"name": name, "variables": columns, "constraints": constraints, **others})
