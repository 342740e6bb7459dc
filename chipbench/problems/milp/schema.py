"""The documents of the milp problem. A model is held as parallel lists, which are small and quick to parse."""

from collections.abc import Iterator
from itertools import islice, pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from chipbench.toolkit.documents import Id, Strict, Text, refuse

INFINITY = 1e20
"""As in model files, a limit of this size is no limit. Every number in a document is smaller."""
_MAX_COMPLAINTS = 50

Name = Annotated[str, Field(strict=True, min_length=1, max_length=1_000, pattern=r"^[^ \t\r\n]+$")]
Value = Annotated[float, Field(strict=True, ge=-INFINITY, le=INFINITY)]
Index = Annotated[int, Field(strict=True, ge=0, le=2**31 - 1)]


class Variables(Strict):
    """Each list has an entry for each variable."""

    names: Annotated[list[Name], Field(min_length=1)]
    kinds: Annotated[str, Field(strict=True, pattern="^[CISN]*$")]
    """A letter for each: C is continuous and I integer. S and N are the same, but may also be 0 outside the bounds."""
    objective: list[Value]
    lower: list[Value | None]
    """Null is no bound."""
    upper: list[Value | None]


class Constraints(Strict):
    """Row i has the next lengths[i] entries of columns and coefficients, and their sum lies within its limits."""

    names: list[Name]
    """They only serve messages, and may repeat."""
    lower: list[Value | None]
    """Null is no limit."""
    upper: list[Value | None]
    lengths: list[Index]
    columns: list[Index]
    """Positions among the variables, from 0. They rise within a row."""
    coefficients: list[Value]


class Instance(Strict):
    """A mixed-integer linear program."""

    problem: Literal["milp"] = "milp"
    version: Literal[1] = 1
    name: Id
    origin: Text | None = None
    """Where the model comes from."""
    sense: Literal["minimise", "maximise"] = "minimise"
    constant: Value = 0.0
    """It is added to the objective."""
    variables: Variables
    constraints: Constraints

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        refuse(list(_miscounts(self.variables, self.constraints)))
        refuse(list(islice(_faults(self.variables, self.constraints), _MAX_COMPLAINTS)))
        return self


class Solution(Strict):
    """A point."""

    problem: Literal["milp"] = "milp"
    version: Literal[1] = 1
    instance: Id
    """The name of the instance that it is for."""
    values: dict[Name, Value]
    """By variable. One that is left out is 0."""


def _miscounts(variables: Variables, constraints: Constraints) -> Iterator[str]:
    for place, part, keys, wanted, noun in (
        ("variables", variables, ("kinds", "objective", "lower", "upper"), len(variables.names), "name"),
        ("constraints", constraints, ("lower", "upper", "lengths"), len(constraints.names), "name"),
        (
            "constraints",
            constraints,
            ("columns", "coefficients"),
            sum(constraints.lengths),
            "entry that lengths counts",
        ),
    ):
        for key in keys:
            if (found := len(getattr(part, key))) != wanted:
                yield f"{place}.{key}: has {found:,} entries. Give {wanted:,}, one for each {noun}."


def _faults(variables: Variables, constraints: Constraints) -> Iterator[str]:
    if len(set(variables.names)) < len(variables.names):
        for name in (name for name, following in pairwise(sorted(variables.names)) if name == following):
            yield f"variables.names: {name!r} stands twice. Give each variable its own name."
    columns, width = np.array(constraints.columns, np.int64), len(variables.names)
    rows = np.repeat(np.arange(len(constraints.names)), np.array(constraints.lengths, np.int64))
    for entry in np.flatnonzero(columns >= width):
        yield f"constraints.columns[{entry}]: is {columns[entry]}. Give a variable's position, from 0 to {width - 1}."
    for entry in np.flatnonzero((np.diff(rows) == 0) & (np.diff(columns) <= 0)) + 1:
        yield f"constraints.columns[{entry}]: does not rise within its row. List each variable once, in their order."
