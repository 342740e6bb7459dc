"""Building blocks that every problem's schema shares."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

LARGEST = 1e12
"""No number in a file is larger, so that sums and products of them stay finite."""
_MAX_COMPLAINTS = 1_000

Id = Annotated[str, Field(strict=True, min_length=1, max_length=200)]
"""A name. A number is not taken for one."""
Text = Annotated[str, Field(strict=True, max_length=10_000)]
"""Free text."""
Number = Annotated[float, Field(strict=True, ge=-LARGEST, le=LARGEST)]
"""A number of either sign."""
Amount = Annotated[float, Field(strict=True, ge=0, le=LARGEST)]
"""A number that is not negative."""
Positive = Annotated[float, Field(strict=True, ge=1 / LARGEST, le=LARGEST)]
"""A number that is safe to divide by."""


class Strict(BaseModel):
    """A part of a document. It refuses unknown keys, NaN and infinity."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True, use_attribute_docstrings=True)


def repeated_ids(place: str, ids: Iterable[str]) -> list[str]:
    """A complaint for each id in the list ``place`` that an earlier entry has too."""
    first: dict[str, int] = {}
    complaints = (
        f"{place}[{index}].id: {id_!r} is also the id of {place}[{first[id_]}]. Give each its own id."
        for index, id_ in enumerate(ids)
        if first.setdefault(id_, index) != index
    )
    return list(islice(complaints, _MAX_COMPLAINTS))


def ragged_rows(place: str, matrix: Sequence[Sequence[float]], size: int, noun: str) -> list[str]:
    """Complaints unless the matrix at ``place`` has ``size`` rows and columns, one for each ``noun``."""
    if len(matrix) != size:
        return [f"{place}: has {len(matrix)} rows. Give {size}, one for each {noun}."]
    complaints = (
        f"{place}[{index}]: has {len(row)} numbers. Give {size}, one for each {noun}."
        for index, row in enumerate(matrix)
        if len(row) != size
    )
    return list(islice(complaints, _MAX_COMPLAINTS))


def refuse(complaints: Sequence[str]) -> None:
    """Fail a model's validation with these complaints, one to a line, each starting with its place."""
    if complaints:
        raise ValueError("\n".join(complaints))
