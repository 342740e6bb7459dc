"""The ranges of values that parameters may take."""

from typing import Annotated

from pydantic import Field, PositiveFloat

Fraction = Annotated[float, Field(gt=0, lt=1)]
Factor = Annotated[float, Field(gt=1)]
Levels = Annotated[int, Field(ge=3)]
Range = tuple[PositiveFloat, PositiveFloat]
