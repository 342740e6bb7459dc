"""The base of the solvers' tuning parameters."""

import itertools
import math
from typing import Annotated, Self, cast

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

Probability = Annotated[float, Field(ge=0, le=1)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Count = Annotated[int, Field(ge=1)]


class Params(BaseModel):
    """Frozen, and checked on construction. The fields ``p_*`` of a class are the probabilities of its moves."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, validate_default=True)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        moves = {name: value for name, value in self if name.startswith("p_")}
        if moves and not math.isclose(sum(moves.values()), 1):
            raise ValueError(f"{', '.join(moves)} must add up to 1")
        for name, value in self:
            if name.endswith("_range") and value[0] > value[1]:
                raise ValueError(f"{name} must give its lower end first")
        return self

    def as_record(self) -> Self:
        """The fields, all numbers, as a NumPy record for a kernel. In it, each ``p_*`` includes those before it."""
        fields = dict(self)
        moves = [name for name in fields if name.startswith("p_")]
        fields.update(zip(moves, itertools.accumulate([fields[name] for name in moves]), strict=True))
        dtype = np.dtype([(name, type(value)) for name, value in fields.items()], align=True)
        return cast(Self, np.array([tuple(fields.values())], dtype)[0])
