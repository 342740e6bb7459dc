"""What a new import needs of an earlier one, of either problem."""

import json
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel, FiniteFloat

from chipbench import InputError
from chipbench.toolkit.documents import Id, read_text, validate

CLUSTERED = "Districts are clusters of the positions"
"""How the origin of such an instance says it."""
_NEIGHBOURS, _HEAD_BYTES = 20, 12_000


class Place(BaseModel):
    id: Id
    x: FiniteFloat | None = None
    y: FiniteFloat | None = None

    @property
    def point(self) -> tuple[float, float] | None:
        return None if self.x is None or self.y is None else (self.x, self.y)


class Stand(Place):
    district: Id


class Earlier(BaseModel):
    name: str = ""
    districts: list[Place]
    stands: list[Stand]
    plants: list[Place] = []
    origin: str | None = None
    crs: str | None = None
    path: Path
    named: bool = False
    """Whether the planner asked for it."""
    beside: bool = False
    """Whether it only lies beside the output under another name, so that it is compared with and not kept."""


def find_earlier(named: Path | None, out: Path | None, name: str) -> Earlier | None:
    """The one that is ``named``, or else that in ``out``, or else the newest beside it that has clustered districts.

    Of those, one with the new instance's ``name`` comes first.
    """
    if named:
        return _read(named, named=True)
    other = None
    with suppress(InputError, OSError):
        if out and out.is_file():
            return _read(out)
        newest = sorted(out.parent.glob("*.json") if out else (), key=lambda path: -path.stat().st_mtime)
        for path in filter(Path.is_file, newest[:_NEIGHBOURS]):
            with path.open("rb") as file:
                head = file.read(_HEAD_BYTES)
            if CLUSTERED.encode() in head and (other is None or json.dumps(name, ensure_ascii=False).encode() in head):
                if (found := _read(path)).name == name:
                    return found
                other = other or found.model_copy(update={"beside": True})
    return other


def _read(path: Path, named: bool = False) -> Earlier:
    try:
        data = json.loads(read_text(path))
    except (ValueError, RecursionError):
        data = None
    if not isinstance(data, dict) or not {"districts", "stands"} <= data.keys():
        raise InputError(f"{path}: is no instance with districts and stands. Give the --out of an earlier import.")
    return validate(Earlier, data | {"path": path, "named": named, "beside": False}, str(path))
