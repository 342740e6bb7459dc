"""The base of the solvers' tuning parameters."""

from typing import Annotated, Self, cast

import numpy as np
from pydantic import BaseModel, Field

Probability = Annotated[float, Field(ge=0, le=1)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Count = Annotated[int, Field(ge=1)]


class Params(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False, validate_default=True):
    def as_record(self) -> Self:
        """The same fields in a NumPy record, which a kernel gets as one pointer. Other values need no compiling."""
        dtype = np.dtype([(name, type(value)) for name, value in self], align=True)
        return cast(Self, np.array([tuple(value for _, value in self)], dtype)[0])
