"""From the planner's files to a planning instance."""

import functools
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from chipbench import InputError
from chipbench.problems._forest.sheets import headers
from chipbench.problems._forest.sheets.account import Account
from chipbench.problems._forest.sheets.demand import Demand, read_demand
from chipbench.problems._forest.sheets.distances import is_distance_sheet, read_districts
from chipbench.problems._forest.sheets.settings import Settings
from chipbench.problems._forest.sheets.stands import Stands, read_stands
from chipbench.problems._forest.sheets.tables import Table, find_header
from chipbench.problems._forest.sheets.units import fold
from chipbench.problems.planning.schema import Instance
from chipbench.toolkit.documents import did_you_mean, validate
from chipbench.toolkit.workbooks import Grid, read_grids

_SHEET_NAMES = {
    "stands": {"stands", "stand", "bevoksninger", "bevoksning"},
    "demand": {"demand", "demands", "efterspoergsel", "behov", "forbrug"},
    "distances": {"distances", "distance", "distance matrix", "afstande", "afstand"},
}


def read_instance(workbook: Path | None, files: Mapping[str, Path], settings: Settings) -> tuple[Instance, Account]:
    """``files`` are for "stands", "demand" and "distances"; the ``workbook`` has those that are not given."""
    account = Account(settings)
    grids = _find_grids(workbook, files, account)
    demand = read_demand(Table(grids["demand"], headers.DEMAND, account)) if "demand" in grids else None
    stands: Stands = {}
    places: dict[str, Any] = {}
    if "stands" in grids:
        table = Table(grids["stands"], headers.STANDS, account)
        stands = read_stands(table, demand.numbers if demand else None, "distances" in grids)
        if "distances" in grids or "distances" not in files:
            places = read_districts(grids.get("distances"), table, stands)
    chipper = _chipper(account, [district["id"] for district in places.get("districts", ())])
    account.refuse_faults()
    assert demand is not None
    stock = account.setting("initial_stock")
    weeks = _scaled(demand, sum(stand["volume"] for stand in stands.values()), stock, account)
    data = places | {
        "name": settings.name,
        "origin": _origin(grids, account),
        "holding_cost": settings.holding_cost,
        "initial_inventory": stock,
        "chipper": chipper,
        "weeks": weeks,
        "stands": list(stands.values()),
        "storage_capacity": settings.storage,
        "purchase_price": settings.purchase_price,
        "safety_stock": settings.safety_stock,
    }
    return validate(Instance, data, "The sheets and flags give no valid instance"), account


def _find_grids(workbook: Path | None, files: Mapping[str, Path], account: Account) -> dict[str, Grid]:
    read, unreadable = functools.cache(read_grids), set()
    found: dict[str, Grid] = {}
    for role in _SHEET_NAMES:
        if (path := files.get(role, workbook)) is None or path in unreadable:
            continue
        try:
            grids = read(path)
        except InputError as error:
            account.faults.append(str(error))
            unreadable.add(path)
            continue
        try:
            free = [grid for grid in grids if not any(grid is taken for taken in found.values())]
            if grid := _pick(path, role, free, account, required=role in files or role != "distances"):
                found[role] = grid
        except InputError as error:
            account.faults.append(str(error))
    for path in dict.fromkeys(grid.path for grid in found.values()):
        if idle := [repr(grid.name) for grid in read(path) if not any(grid is used for used in found.values())]:
            account.understood.append(f"{path}: sheets not used: {', '.join(idle)}")
    return found


def _pick(path: Path, role: str, grids: list[Grid], account: Account, required: bool) -> Grid | None:
    """The sheet with the role's name, or else the one with its headers, or else the only one."""
    grids = [grid for grid in grids if next(grid.filled_rows(), None) is not None]
    tests: list[Callable[[Grid], bool]] = [
        lambda grid: fold(grid.name or "") in _SHEET_NAMES[role],
        lambda grid: required and len(grids) == 1,
        lambda grid: _has_headers(grid, role, account),
        lambda grid: bool(_SHEET_NAMES[role] & set(fold(grid.name or "").split())),
    ]
    for test in tests:
        if len(fitting := list(filter(test, grids))) == 1:
            return fitting[0]
        if fitting:
            names = " and ".join(repr(grid.name) for grid in fitting)
            raise InputError(f"{path}: the sheets {names} could each be the {role}. Name just one of them {role!r}.")
    if required:
        raise InputError(f"{path}: has no sheet of {role}. Fill in a sheet named {role!r}, or give --{role} FILE.")
    return None


def _has_headers(grid: Grid, role: str, account: Account) -> bool:
    if role == "distances":
        return is_distance_sheet(grid, account)
    named = find_header(grid, headers.STANDS if role == "stands" else headers.DEMAND, account.settings.columns)[1]
    needs = [("stand",), ("volume", "volume_per_ha")] if role == "stands" else [("week", "date", "time"), ("demand",)]
    return all(any(key in named for key in choice) for choice in needs)


def _chipper(account: Account, districts: list[str]) -> dict[str, Any]:
    start = account.settings.start_district
    if start is not None and districts:
        spellings = {name.casefold(): name for name in districts}
        if start.casefold() not in spellings:
            account.faults.append(f"--start-district: there is no district {start!r}. {did_you_mean(start, districts)}")
        start = spellings.get(start.casefold())
    same = "cost_per_hour", "load_hours", "unload_hours", "stand_move_hours"
    return {"speed_kmh": account.setting("speed"), "start_district": start} | {k: account.setting(k) for k in same}


def _scaled(demand: Demand, wood: float, stock: float, account: Account) -> list[dict[str, float]]:
    settings, total = account.settings, sum(week["demand"] for week in demand.weeks)
    factor = 1.0 if settings.demand_scale is None else settings.demand_scale
    if settings.demand_share is not None:
        if not total:
            raise InputError("--demand-share: the demand is 0 in every week, and cannot be scaled. Drop the flag.")
        factor = settings.demand_share * wood / total
    if factor != 1:
        scaling = f"Demand is scaled by {factor:.6g}, from {total:,.0f} to {total * factor:,.0f} m³"
        account.understood.append(scaling)
        account.derived.append(f"{scaling}.")
    if total * factor > wood + stock + 1e-6 and settings.purchase_price is None:
        account.warnings.append(
            f"No plan exists: the demand is {total * factor:,.0f} m³, but stands and stock hold {wood + stock:,.0f}. "
            "Allow buying with --purchase-price, or scale the demand, as with --demand-share 0.8."
        )
    return [week | {"demand": round(week["demand"] * factor, 6)} for week in demand.weeks]


def _origin(grids: Mapping[str, Grid], account: Account) -> str:
    sources = (f"{role} from {g.path.name}" + (f" (sheet {g.name})" if g.name else "") for role, g in grids.items())
    flags = [line.partition(" (")[0].removeprefix("--") for line in account.assumed if line.startswith("--")]
    assumed = [f"Assumed: {', '.join(flags)}."] if flags else []
    return " ".join([f"Imported: {', '.join(sources)}.", *account.derived, *assumed])
