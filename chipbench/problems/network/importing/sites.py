"""The sheets of plants and terminals, and each plant's demand."""

from dataclasses import dataclass, field
from typing import Any

from chipbench.problems._forest.sheets.account import Account
from chipbench.problems._forest.sheets.demand import Demand, Series
from chipbench.problems._forest.sheets.doubts import doubt_demand
from chipbench.problems._forest.sheets.positions import read_positions
from chipbench.problems._forest.sheets.tables import Table
from chipbench.problems.network.importing import energy
from chipbench.problems.network.importing.columns import ORDINARY
from chipbench.problems.network.schema import Instance

_DEFAULT_PLANT = "Plant"
_ROUGH_MWH_PER_M3 = energy.mwh_per_m3(40, Instance.model_fields["dry_density"].default)


@dataclass
class Site:
    """A plant or a terminal in its JSON form, and the row that it comes from, if any."""

    data: dict[str, Any]
    table: Table | None = None
    row: int = 0
    district: str | None = field(default=None, init=False)
    """Where it lies, if that says more than its position does."""


def read_sites(table: Table, names: dict[int, str], bare_unit: str) -> list[Site]:
    """``bare_unit`` holds for stocks and prices whose header states none."""
    positions = read_positions(table)
    columns: dict[str, dict[int, Any]] = {
        "x": {row: x for row, (x, _) in positions.items()},
        "y": {row: y for row, (_, y) in positions.items()},
        **{key: energy.stocks(table, key, bare_unit) for key in ("capacity", "initial_stock", "safety_stock")},
        **{key: energy.prices(table, key, bare_unit) for key in ("handling_cost", "purchase_price")},
        "holding_cost": energy.prices(table, "holding_cost", bare_unit, weekly=True),
        "fixed_cost": energy.money(table, "fixed_cost"),
        **{key: table.percentages(key, 80, fraction_below=1) for key in ("max_moisture", "moisture")},
        "loss": {row: loss / 100 for row, loss in table.percentages("loss", 100, fraction_below=0.05).items()},
        "haulier": {row: text for row in names if (text := table.text(row, "haulier"))},
    }
    for key in "initial_stock", "safety_stock":
        for row, stock in columns[key].items():
            if stock > columns["capacity"].get(row, stock) * (1 + 1e-9):
                complaint = "is more than the capacity. Change one of the two."
                if key == "safety_stock":
                    table.fault(row, key, complaint)
                else:
                    table.warn(row, complaint, key)
    own = {row: {key: values[row] for key, values in columns.items() if row in values} for row in names}
    return [Site({"id": name} | own[row], table, row) for row, name in names.items()]


def supply(plants: list[Site], demand: Demand, account: Account) -> list[Site]:
    """The plants with their demands in MWh. With no sheet of plants, they are those that the demand names."""
    if not plants:
        plants = [Site({"id": series.part.plant or _DEFAULT_PLANT}) for series in demand.series]
        for plant in plants:
            plant.data["purchase_price"] = account.setting("purchase_price", ORDINARY)
    if demand.series[0].part.plant is None:
        shares = _shares(plants)
        own = [(plant, demand.series[0], share) for plant, share in zip(plants, shares, strict=True)]
    else:
        by_name = {series.part.plant: series for series in demand.series}
        own = [(plant, by_name[plant.data["id"]], 1.0) for plant in plants if plant.data["id"] in by_name]
        for plant in plants:
            if plant.table and plant.data["id"] not in by_name:
                place = demand.series[0].part.table.grid.place()
                plant.table.fault(
                    plant.row, "name", f"has no demand in {place}. Give it one, or 0, or delete this row."
                )
    for plant, series, share in own:
        mwh = energy.mwh_per_unit(series.unit, account) or 1.0
        plant.data["demand"] = [amount * mwh * share for amount in series.amounts]
        doubt_demand(series.part.table, [amount * mwh / _ROUGH_MWH_PER_M3 for amount in series.amounts])
    total = sum(sum(plant.data["demand"]) for plant, _, _ in own)
    for plant, series, _ in own:
        _by_flag(plant.data, account)
        _by_week(
            plant.data,
            series,
            1.0 if series.part.in_rows else sum(plant.data["demand"]) / total if total else 1 / len(own),
        )
    return plants


def _shares(plants: list[Site]) -> list[float]:
    """Of a demand that names no plant."""
    if len(plants) == 1 or (table := plants[0].table) is None:
        return [1.0]
    signed = table.strip_sign("share", "%$")
    shares = {
        row: share / (100 if row in signed else 1) for row, share in table.numbers("share", as_written=True).items()
    }
    if any(plant.row not in shares for plant in plants) or not sum(shares.values()):
        row = next((plant.row for plant in plants if plant.row not in shares), plants[0].row)
        cure = "Give the demand a column for each plant, headed by its name, or give each plant a 'Share' here."
        table.fault(
            row, "share" if "share" in table else "name", f"nothing says how much of the demand is this plant's. {cure}"
        )
        return [0.0] * len(plants)
    table.account.note("The demand is split among the plants by their shares")
    return [shares[plant.row] / sum(shares.values()) for plant in plants]


def _by_flag(plant: dict[str, Any], account: Account) -> None:
    settings = account.settings
    flags = {"capacity": settings.storage, "initial_stock": settings.initial_stock}
    flags |= {"safety_stock": settings.safety_stock, "purchase_price": settings.purchase_price}
    plant |= {key: value for key, value in flags.items() if value is not None and key not in plant}


def _by_week(plant: dict[str, Any], series: Series, share: float) -> None:
    """Safety stocks and prices that stand beside the demand. Plants that share a row share its stock."""
    table = series.part.table
    stocks = {row: share * stock for row, stock in energy.stocks(table, "safety_stock", series.unit).items()}
    if stocks:
        plant["safety_stock"] = [
            plant.get("safety_stock", 0.0) if own is None else own for own in series.highest(stocks)
        ]
    if prices := energy.prices(table, "purchase_price", series.unit):
        plant["purchase_price"] = [
            plant.get("purchase_price") if own is None else own for own in series.highest(prices)
        ]
        if None in plant["purchase_price"]:
            row = next((row for row in table.rows if row not in prices), table.header)
            table.fault(row, "purchase_price", "is blank. Give each week a price, or give the plant one.")
