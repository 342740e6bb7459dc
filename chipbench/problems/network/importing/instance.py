"""From the planner's files to a network."""

from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from chipbench.problems._forest.real_world import Calendar
from chipbench.problems._forest.sheets.account import Account
from chipbench.problems._forest.sheets.demand import Demand, read_demand, scale_factor
from chipbench.problems._forest.sheets.distances import find_centres
from chipbench.problems._forest.sheets.finding import find_grids
from chipbench.problems._forest.sheets.stands import Habits, Stands, read_stands
from chipbench.problems._forest.sheets.tables import Table
from chipbench.problems.network import schema
from chipbench.problems.network.importing import columns, energy
from chipbench.problems.network.importing.chippers import DEFAULT_CHIPPER, read_chippers
from chipbench.problems.network.importing.closures import close, read_closures, read_week_lists
from chipbench.problems.network.importing.columns import ORDINARY
from chipbench.problems.network.importing.drying import Curves, dry, read_curves
from chipbench.problems.network.importing.naming import listed, named_rows
from chipbench.problems.network.importing.roads import Roads
from chipbench.problems.network.importing.settings import read_settings
from chipbench.problems.network.importing.sites import Site, read_sites, supply
from chipbench.problems.network.infeasibility import infeasibility
from chipbench.toolkit.documents import validate
from chipbench.toolkit.workbooks import Grid

_HABITS = Habits(converts_inventories=True, usual_rate=columns.RATE)
_MONEY = "--per-tonne", "--cost-per-hour", "--holding-cost", "--purchase-price"
_WEEKLY = "hours", "overtime_hours", "safety_stock", "purchase_price"
_LISTS = {
    "plants": (columns.PLANTS, schema.MAX_PLANTS),
    "terminals": (columns.TERMINALS, schema.MAX_TERMINALS),
    "chippers": (columns.CHIPPERS, schema.MAX_CHIPPERS),
}


def read_instance(workbook: Path | None, files: Mapping[str, Path], account: Account) -> schema.Instance:
    """``files`` are by role; the ``workbook`` has the sheets that they do not give."""
    grids, idle = find_grids(workbook, files, columns.ROLES, account)
    _doubt_idle_sheets(idle, grids, account)
    if "distances" in grids.keys() - files.keys() and len(list(grids["distances"].filled_rows())) < 2:
        del grids["distances"]  # only its header is left
    if "settings" in grids:
        read_settings(grids["settings"], account)
    tables = {
        role: Table(grids[role], fields, account, mappable=False)
        for role, (fields, _) in _LISTS.items()
        if role in grids
    }
    names = {
        role: named_rows(tables[role], role[:-1], most) if role in tables else {} for role, (_, most) in _LISTS.items()
    }
    demand = None
    if "demand" in grids:
        demand = read_demand(Table(grids["demand"], columns.DEMAND, account), list(names["plants"].values()))
    if "stands" not in grids:
        account.refuse_faults()
    table = Table(grids["stands"], columns.STANDS, account)
    stands, kept = read_stands(table, demand, "distances" in grids, _HABITS)
    unit = demand.series[0].unit if demand else "MWh"
    terminals, plants = (
        read_sites(tables[role], names[role], unit) if names[role] else [] for role in ("terminals", "plants")
    )
    if demand is None or not stands or any("district" not in stand for stand in stands.values()):
        account.refuse_faults()
    assert demand is not None
    plants = supply(plants, demand, account)
    districts = [{"id": name} | centre for name, centre in find_centres(stands, kept).items()]
    roads = Roads(districts, terminals, plants, account)
    km = roads.settle(grids.get("distances"), table, stands)
    starts = {name: roads.nearest_district(name) for name in roads.ids[len(districts) :]}
    home = starts[plants[0].data["id"]]
    starts = {name: name for name in roads.ids[: len(districts)]} | starts
    chippers = read_chippers(tables.get("chippers"), names["chippers"], stands, starts, home, demand, account)
    curves = (
        read_curves(Table(grids["drying"], columns.DRYING, account, mappable=False), demand)
        if "drying" in grids
        else Curves()
    )
    drying = dry(table, stands, curves, demand)
    _restrict(table, stands, list(names["chippers"].values()) or [DEFAULT_CHIPPER], demand)
    if "closures" in grids:
        groups = {"district": districts, "stand": list(stands.values()), "chipper": chippers}
        parts = {kind: {part["id"]: part for part in group} for kind, group in groups.items()}
        read_closures(Table(grids["closures"], columns.CLOSURES, account, mappable=False), parts, demand)
    account.refuse_faults()
    dry_density = account.setting("dry_density", ORDINARY)
    _scale(plants, stands, drying, dry_density, account)
    data = {
        "name": account.settings.name,
        "weeks": demand.weeks,
        "haulage": {key: account.setting(key, ORDINARY) for key in ("per_tonne", "per_tonne_km")},
        "drying": drying,
        "dry_density": dry_density,
        "districts": districts,
        "stands": list(stands.values()),
        "chippers": [_tidy(chipper) for chipper in chippers],
        "terminals": [_tidy(_with_holding_cost(site, account)) for site in terminals],
        "plants": [_tidy(_with_holding_cost(site, account)) for site in plants],
        "km": km,
        "calendar": None if demand.calendar == Calendar() else demand.calendar,
        "crs": account.crs,
    }
    _tell_of_assumptions(account)
    instance = validate(schema.Instance, data | {"origin": account.origin(grids)}, "The sheets give no valid network")
    account.warnings += [f"No plan exists. {reason.message}" for reason in infeasibility(instance)]
    return instance


def _doubt_idle_sheets(idle: list[Grid], grids: Mapping[str, Grid], account: Account) -> None:
    lacking = [role for role in columns.ROLES if role not in grids]
    for grid in (grid for grid in idle if next(grid.filled_rows(), None) is not None):
        for role in get_close_matches((grid.name or "").lower(), lacking, 1, 0.75):
            account.warnings.append(f"{grid.place()}: is not used. If it holds the {role}, name it {role.title()!r}.")


def _restrict(table: Table, stands: Stands, chippers: list[str], demand: Demand) -> None:
    """The stands' own columns of allowed chippers and closed weeks."""
    for row, closed in read_week_lists(table, "closed", demand).items():
        close(stands[row], closed)
    for row, stand in stands.items():
        if 0 < len(allowed := listed(table, row, "chippers", chippers, "chipper")) < len(chippers):
            stand["chippers"] = allowed


def _scale(
    plants: list[Site], stands: Stands, drying: Mapping[str, list[float]], density: float, account: Account
) -> None:
    """A stand's energy is its mean over the plan's weeks."""
    per_m3 = {
        key: energy.mwh_per_m3(drying.get(key, key), density)
        for key in {stand["moisture"] for stand in stands.values()}
    }
    wood = sum(stand["volume"] * per_m3[stand["moisture"]] for stand in stands.values())
    total = sum(sum(plant.data["demand"]) for plant in plants)
    factor = scale_factor(total, wood, "MWh", account)
    for plant in plants:
        plant.data["demand"] = [round(week * factor, 6) for week in plant.data["demand"]]
    if total * factor > (wood + sum(plant.data.get("initial_stock", 0.0) for plant in plants)) * (1 + 1e-6):
        account.warnings.append(
            f"The demand is {total * factor:,.0f} MWh, but the stands hold {wood:,.0f}, so the rest must be bought. "
            "If the stands are to supply only a part of it, scale it, as with --demand-share 0.8."
        )


def _with_holding_cost(site: Site, account: Account) -> dict[str, Any]:
    return (
        site.data
        if "holding_cost" in site.data
        else site.data | {"holding_cost": account.setting("holding_cost", ORDINARY)}
    )


def _tidy(part: dict[str, Any]) -> dict[str, Any]:
    """A figure that is the same in all weeks is given once."""
    level = {key: part[key][0] for key in _WEEKLY if isinstance(part.get(key), list) and len(set(part[key])) == 1}
    return part | level


def _tell_of_assumptions(account: Account) -> None:
    if any(line.startswith(_MONEY) for line in account.assumed):
        account.note(
            "The assumed costs are ordinary ones, in Danish kroner; if yours are in another currency, give all",
            assumed=True,
        )
    if "--demand-unit m3" in account.assumed:
        account.warnings.append(
            "The demand states no unit, and is read as m³ of chips. If it is MWh, give --demand-unit MWh."
        )
