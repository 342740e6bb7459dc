"""From the planner's files to a planning instance."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from chipbench import InputError
from chipbench.problems._forest.real_world import Calendar
from chipbench.problems._forest.sheets import headers
from chipbench.problems._forest.sheets.account import Account
from chipbench.problems._forest.sheets.dating import without_holidays
from chipbench.problems._forest.sheets.demand import Demand, read_demand, scale_factor
from chipbench.problems._forest.sheets.distances import read_districts
from chipbench.problems._forest.sheets.doubts import doubt_demand, doubt_stock
from chipbench.problems._forest.sheets.finding import ROLES, find_grids
from chipbench.problems._forest.sheets.fuel import m3_per_unit
from chipbench.problems._forest.sheets.stands import Habits, Stands, read_stands
from chipbench.problems._forest.sheets.tables import Table
from chipbench.problems._forest.sheets.units import fold
from chipbench.problems.planning.oversize import oversize_finding
from chipbench.problems.planning.schema import Instance
from chipbench.toolkit.documents import did_you_mean, validate

_HABITS = Habits(counts_dated_weeks=True)


def read_instance(workbook: Path | None, files: Mapping[str, Path], account: Account) -> Instance:
    """``files`` are for "stands", "demand" and "distances"; the ``workbook`` has those that are not given."""
    settings = account.settings
    if settings.holding_cost is None:
        raise InputError(
            "Give --holding-cost X: what it costs to keep 1 m³ in stock for a week, such as 0.5. "
            "Or give --problem network, which plans haulage too, and assumes ordinary costs."
        )
    grids, idle = find_grids(workbook, files, ROLES, account)
    if any(fold(grid.name or "") in ("plants", "terminals", "chippers") for grid in idle):
        account.warnings.append("Sheets of plants, terminals and chippers are read only with --problem network.")
    demand = read_demand(Table(grids["demand"], headers.DEMAND, account)) if "demand" in grids else None
    weeks = _weeks(demand, account) if demand else []
    stands: Stands = {}
    places: dict[str, Any] = {}
    if "stands" in grids:
        table = Table(grids["stands"], headers.STANDS, account)
        stands, centres = read_stands(table, demand, "distances" in grids, _HABITS)
        if "distances" in grids or "distances" not in files:
            places = read_districts(grids.get("distances"), table, stands, centres)
    chipper = _chipper(account, [district["id"] for district in places.get("districts", ())])
    account.refuse_faults()
    assert demand is not None
    stock = account.setting("initial_stock")
    weeks = _scaled(weeks, sum(stand["volume"] for stand in stands.values()), stock, account)
    data = places | {
        "name": settings.name,
        "origin": account.origin(grids),
        "holding_cost": settings.holding_cost,
        "initial_inventory": stock,
        "chipper": chipper,
        "weeks": weeks,
        "stands": list(stands.values()),
        "storage_capacity": settings.storage,
        "purchase_price": settings.purchase_price,
        "safety_stock": settings.safety_stock,
        "calendar": None if demand.calendar == Calendar() else demand.calendar,
        "crs": account.crs,
    }
    instance = validate(Instance, data, "The sheets and flags give no valid instance")
    account.warnings += filter(None, [oversize_finding(instance)])
    return instance


def _weeks(demand: Demand, account: Account) -> list[dict[str, float]]:
    """The plants' demands add up, and so do the safety stocks of those that have rows of their own."""
    totals: dict[str, float] = {}
    for series in demand.series:
        totals[series.unit] = totals.get(series.unit, 0.0) + sum(series.amounts)
    m3 = {unit: m3_per_unit(unit, total, account) for unit, total in totals.items()}
    hours = without_holidays(
        [account.setting("hours") if own is None else own for own in demand.hours], demand.calendar
    )
    weeks = [
        {"demand": sum(series.amounts[week] * m3[series.unit] for series in demand.series), "hours": own}
        for week, own in enumerate(hours)
    ]
    first = demand.series[0]
    doubt_demand(first.part.table, [week["demand"] for week in weeks])
    for series in demand.series if first.part.in_rows else [first]:
        doubt_stock(series.part.table, "safety_stock", stocks := series.part.table.numbers("safety_stock"))
        for week, stock in zip(weeks, series.highest(stocks), strict=True):
            if stock is not None:
                week["safety_stock"] = week.get("safety_stock", 0.0) + stock
    return weeks


def _chipper(account: Account, districts: list[str]) -> dict[str, Any]:
    start = account.settings.start_district
    if start is not None and districts:
        spellings = {name.casefold(): name for name in districts}
        if start.casefold() not in spellings:
            account.faults.append(f"--start-district: there is no district {start!r}. {did_you_mean(start, districts)}")
        start = spellings.get(start.casefold())
    same = "cost_per_hour", "load_hours", "unload_hours", "stand_move_hours"
    return {"speed_kmh": account.setting("speed"), "start_district": start} | {k: account.setting(k) for k in same}


def _scaled(weeks: list[dict[str, float]], wood: float, stock: float, account: Account) -> list[dict[str, float]]:
    settings, total = account.settings, sum(week["demand"] for week in weeks)
    factor = scale_factor(total, wood, "m³", account)
    if total * factor > wood + stock + 1e-6 and settings.purchase_price is None:
        account.warnings.append(
            f"No plan exists: the demand is {total * factor:,.0f} m³, but stands and stock hold {wood + stock:,.0f}. "
            "Allow buying with --purchase-price, or scale the demand, as with --demand-share 0.8."
        )
    return [week | {"demand": round(week["demand"] * factor, 6)} for week in weeks]
