"""The sheet of heating plants and depots."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from chipbench import InputError
from chipbench.problems._forest.sheets import headers
from chipbench.problems._forest.sheets.account import Account
from chipbench.problems._forest.sheets.doubts import doubt_stock
from chipbench.problems._forest.sheets.headers import Field
from chipbench.problems._forest.sheets.positions import Point, read_positions
from chipbench.problems._forest.sheets.tables import Table, find_header
from chipbench.problems._forest.sheets.units import M3_PER_UNIT, fold
from chipbench.problems.pidrp.chain.link import Network
from chipbench.toolkit.documents import did_you_mean
from chipbench.toolkit.workbooks import Grid, read_grids

PLANTS = {
    "name": Field("name plant plants plantname heatingplant navn vaerk varmevaerk | id customer kunde site place sted"),
    "share": Field("share demandshare shareofdemand shareofthedemand andel | percent procent demand behov", {}),
    "storage": Field("storage storagecapacity maxstock lager lagerkapacitet | capacity kapacitet silo", M3_PER_UNIT),
    **{key: headers.STANDS[key] for key in ("x", "y", "latitude", "longitude")},
}
_DEPOT = re.compile("terminal|depot", re.IGNORECASE)


def read_network(path: Path, depot_names: Sequence[str], account: Account) -> Network:
    """A depot is a row in ``depot_names``, or a row with no share that has "terminal" or "depot" in its name."""
    table = Table(_sheet(path, account), PLANTS, account)
    for key in "name", "share", "storage":
        if key not in table:
            table.lacks(key)
    if not {"x", "y", "latitude", "longitude"} & table.columns.keys():
        table.lacks("x", ", and a column 'y'; or give the columns 'latitude' and 'longitude'")
    account.refuse_faults()
    in_per_cent = table.strip_sign("share", "%$")
    table.drop_totals("name", "share", ["x" if "x" in table else "latitude"])
    table.describe("Plants")
    names, storage, faults = table.names("name", "row"), table.numbers("storage"), len(account.faults)
    points = read_positions(table)
    if len(account.faults) == faults:
        for row in (row for row in table.rows if row not in points):
            table.fault(row, "x" if "x" in table else "latitude", "is blank. Give the position.")
    shares = {row: share / (100 if row in in_per_cent else 1) for row, share in table.numbers("share").items()}
    depots = _depot_rows(table, names, shares, depot_names)
    plants = [row for row in table.rows if shares.get(row) or row not in depots]
    _require_amounts(table, plants, shares, storage)
    account.refuse_faults()
    doubt_stock(table, "storage", storage)
    weights = _as_fractions(table, [shares[row] for row in plants])
    return Network(
        [_place(names[row], points[row]) for row in depots] or [_centre([points[r] for r in plants], weights, account)],
        [_place(names[row], points[row]) | {"max_stock": storage[row]} for row in plants],
        weights,
    )


def _sheet(path: Path, account: Account) -> Grid:
    """The one whose header names the most fields."""
    grids = [grid for grid in read_grids(path) if next(grid.filled_rows(), None) is not None]
    if not grids:
        raise InputError(f"{path}: is empty. Give the columns name, x, y, share and storage, and a row for each plant.")
    named = [len(find_header(grid, PLANTS, account.settings.columns)[1]) for grid in grids]
    fitting = [grid for grid, count in zip(grids, named, strict=True) if count == max(named)]
    if len(fitting) > 1 and max(named) > 3:
        fitting = [grid for grid in fitting if fold(grid.name or "") == "plants"]
        if not fitting:
            raise InputError(f"{path}: several sheets could be the plants. Name one of them 'plants'.")
    return fitting[0]


def _depot_rows(table: Table, names: dict[int, str], shares: dict[int, float], chosen: Sequence[str]) -> list[int]:
    known = {name.casefold() for name in names.values()}
    for name in chosen:
        if name.casefold() not in known:
            advice = did_you_mean(name, names.values())
            table.account.faults.append(f"--depot: {table.grid.place()} has no row named {name!r}. {advice}")
    wanted = {name.casefold() for name in chosen}
    return [r for r, name in names.items() if name.casefold() in wanted or (_DEPOT.search(name) and not shares.get(r))]


def _require_amounts(table: Table, rows: list[int], shares: dict[int, float], storage: dict[int, float]) -> None:
    for row in rows:
        if row not in shares:
            table.fault(row, "share", "is blank. Give the plant's share of the demand, or name the row with --depot.")
        elif row not in storage:
            table.fault(row, "storage", "is blank. Give the m³ that the plant can keep from week to week, or 0.")
    if not any(shares.get(row, math.nan) for row in rows):
        table.account.faults.append(f"{table.grid.place()}: no plant has a share of the demand. Give one above 0.")


def _as_fractions(table: Table, shares: list[float]) -> list[float]:
    total = math.fsum(shares)
    if not any(math.isclose(total, whole, rel_tol=1e-3) for whole in (1, 100)):
        warning = f"the shares add up to {total:g}, not to 1 or 100. The whole demand is split in their proportions."
        table.account.warnings.append(f"{table.grid.place()}: {warning}")
    return [share / total for share in shares]


def _place(name: str, point: Point) -> dict[str, Any]:
    return {"id": name, "x": point[0], "y": point[1]}


def _centre(points: list[Point], weights: list[float], account: Account) -> dict[str, Any]:
    account.assumed.append(
        "The terminal lies at the centre of the demand. To place it, add a row named Terminal with no share."
    )
    x, y = (round(sum(w * point[axis] for w, point in zip(weights, points, strict=True)), 6) for axis in (0, 1))
    return _place("Terminal", (x, y))
