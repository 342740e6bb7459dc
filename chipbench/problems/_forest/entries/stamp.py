"""A hidden sheet that says which plan a workbook was written for, and holds that plan and its stands."""

import base64
import json
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from chipbench import InputError
from chipbench.problems._forest.entries.rows import Forest
from chipbench.toolkit.documents import to_data
from chipbench.toolkit.workbooks import Grid, as_text

SHEET = "chipbench"
_TITLE = "The plan as it was written. Leave this sheet as it is."
_CELL_LETTERS = 30_000
_MOST_BYTES = 128 * 2**20


def stamp_lines(forest: Forest, plan: BaseModel, inventory: BaseModel) -> list[str]:
    """The sheet's first column."""
    content = json.dumps({"begins": _begins(forest), "plan": to_data(plan), "inventory": to_data(inventory)})
    text = base64.b64encode(zlib.compress(content.encode())).decode()
    return [_TITLE, *(f"x{text[at : at + _CELL_LETTERS]}" for at in range(0, len(text), _CELL_LETTERS))]


def read_stamp(
    path: Path, grids: Sequence[Grid], forest: Forest, problem: str
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The JSON forms of the plan and the inventory, unless its weeks are not those of ``forest``."""
    cure = "Make your entries in a workbook from chipbench show --xlsx, and keep all its sheets."
    if (grid := next((grid for grid in grids if grid.name == SHEET), None)) is None:
        raise InputError(f"{path}: does not say which plan it is for. {cure}")
    lines = (as_text(grid.cell(row, 0)).strip() for row in grid.filled_rows())
    try:
        packed = base64.b64decode("".join(line[1:] for line in lines if line.startswith("x")))
        content = json.loads(zlib.decompressobj().decompress(packed, _MOST_BYTES))
        begins, plan = dict(content["begins"]), dict(content["plan"])
        inventory = dict(content.get("inventory", {}))
    except (ValueError, KeyError, TypeError, RecursionError, zlib.error):
        raise InputError(f"{grid.place()}: has been changed, so the workbook's plan is not known. {cure}") from None
    if plan.get("problem") != problem:
        raise InputError(
            f"{path}: is for a plan of {plan.get('problem')!r}, not of {problem!r}. Give its own instance."
        )
    for key, now in _begins(forest).items():
        if now and begins.get(key) not in (None, now):
            fact = f"is for a year that begins {begins[key]}, but {forest.name!r} begins {now}"
            raise InputError(f"{path}: {fact}. Import the whole year again, with the weeks that are over.")
    return plan, inventory


def _begins(forest: Forest) -> dict[str, str | None]:
    calendar = forest.calendar
    day = f"on {calendar.start_date}" if calendar.start_date else None
    return {"day": day, "week": f"in week {calendar.number(1)}" if calendar.week_numbers else None}
