"""Random packing models: the most valuable choice of items that every resource can bear. Taking none is feasible."""

from typing import Any

import numpy as np

from chipbench import InputError, Option
from chipbench.problems.milp.schema import Instance

_MAX_NONZEROS = 5_000_000

OPTIONS = (
    Option("columns", 30, "Number of variables.", minimum=1, maximum=1_000_000),
    Option("rows", 10, "Number of constraints.", minimum=0, maximum=1_000_000),
    Option("row_length", 12, "Variables in each constraint, if there are so many.", minimum=1, maximum=1_000_000),
    Option("continuous", 0.2, "The share of the variables that are continuous.", minimum=0, maximum=1),
)


def generate(seed: int = 0, name: str = "", **options: Any) -> Instance:
    """An instance; the keywords are those of ``OPTIONS``."""
    given: dict[str, Any] = {option.name: option.default for option in OPTIONS} | options
    width, height, length = given["columns"], given["rows"], min(given["row_length"], given["columns"])
    if height * length > _MAX_NONZEROS:
        raise InputError(f"rows times row_length is above the limit of {_MAX_NONZEROS:,} nonzeros. Ask for fewer.")
    rng, continuous = np.random.default_rng(seed), round(given["continuous"] * width)
    columns = np.sort(rng.integers(width - length + 1, size=(height, length))) + np.arange(length)
    weights = rng.integers(1, 100, (height, length)).astype(np.float64)
    return Instance.model_validate(
        {
            "name": name or f"pack-{width}x{height}x{length}-c{continuous}-s{seed}",
            "origin": "Generated.",
            "sense": "maximise",
            "variables": {
                "names": [f"x{column}" for column in range(1, width + 1)],
                "kinds": "I" * (width - continuous) + "C" * continuous,
                "objective": rng.integers(50, 100, width).tolist(),
                "lower": [0.0] * width,
                "upper": [1.0] * width,
            },
            "constraints": {
                "names": [f"r{row}" for row in range(1, height + 1)],
                "lower": [None] * height,
                "upper": (weights.sum(axis=1) // 2).tolist(),
                "lengths": [length] * height,
                "columns": columns.ravel().tolist(),
                "coefficients": weights.ravel().tolist(),
            },
        }
    )
