"""`chipbench import --problem network`."""

from pathlib import Path
from typing import Annotated, Any

from chipbench.problems._forest.sheets import flags
from chipbench.problems._forest.sheets.flags import flag
from chipbench.problems._forest.sheets.importer import Importer
from chipbench.problems.network.arrays import by_week
from chipbench.problems.network.importing.columns import FIELDS, ORDINARY, ROLES
from chipbench.problems.network.importing.instance import read_instance
from chipbench.problems.network.importing.template import fill_template
from chipbench.problems.network.schema import Instance
from chipbench.toolkit.commands import Invocation


def _ordinary(name: str, text: str) -> Any:
    return flags.assumed(name, text, ORDINARY)


def import_sheets(
    call: Invocation,
    workbook: flags.Workbook = None,
    stands: flags.Stands = None,
    demand: flags.Demand = None,
    plants: Annotated[Path | None, flag("FILE", "The heating plants.", show_default="one in the middle")] = None,
    terminals: Annotated[Path | None, flag("FILE", "The terminals.")] = None,
    chippers: Annotated[Path | None, flag("FILE", "The chippers.", show_default="one")] = None,
    distances: Annotated[Path | None, flag("FILE", "Km between places.", show_default="straight lines")] = None,
    closures: Annotated[Path | None, flag("FILE", "When districts, stands and chippers are closed.")] = None,
    drying: Annotated[Path | None, flag("FILE", "Curves of moisture by week.")] = None,
    out: flags.Out = None,
    name: flags.Name = None,
    template: flags.Template = None,
    start_date: flags.StartDate = None,
    country: flags.Country = None,
    crs: flags.Crs = None,
    earlier: flags.Earlier = None,
    regroup: flags.Regroup = False,
    column: flags.Column = None,
    decimal: flags.Decimal = None,
    date_order: flags.DateOrder = None,
    rate: flags.Rate = None,
    no_species_rates: flags.NoSpeciesRates = False,
    solid_factor: flags.SolidFactor = None,
    districts: flags.Districts = None,
    seed: flags.Seed = None,
    position_unit: flags.PositionUnit = None,
    demand_unit: flags.DemandUnit = None,
    moisture: flags.Moisture = None,
    dry_density: Annotated[float | None, _ordinary("dry_density", "Tonnes of dry matter in 1 m³ of chips.")] = None,
    demand_scale: flags.DemandScale = None,
    demand_share: flags.DemandShare = None,
    year: flags.Year = None,
    first: flags.First = None,
    last: flags.Last = None,
    per_tonne: Annotated[float | None, _ordinary("per_tonne", "Hauling a tonne, whatever the distance.")] = None,
    per_tonne_km: Annotated[float | None, _ordinary("per_tonne_km", "Hauling a tonne one km.")] = None,
    hours: Annotated[float | None, _ordinary("hours", "A week's hours, of a chipper that states none.")] = None,
    cost_per_hour: Annotated[float | None, _ordinary("cost_per_hour", "The cost of its hour.")] = None,
    speed: Annotated[float | None, _ordinary("speed", "Its km/h between districts.")] = None,
    start_district: Annotated[str | None, flag("ID", "Where it starts.", show_default="by the first plant")] = None,
    holding_cost: Annotated[
        float | None, _ordinary("holding_cost", "Of 1 MWh for a week, where none is stated.")
    ] = None,
    initial_stock: Annotated[float | None, flag("X", "MWh at the start, at each plant that states none.")] = None,
    storage: Annotated[float | None, flag("X", "The most MWh at such a plant.", show_default="no limit")] = None,
    safety_stock: Annotated[float | None, flag("X", "The least MWh at such a plant.")] = None,
    purchase_price: Annotated[float | None, flag("X", "The price of 1 MWh that such a plant buys.")] = None,
    meter: flags.Meter = None,
    time_zone: flags.TimeZone = None,
) -> None:
    """Make a supply network from a workbook, or from a file for each sheet. Stands and demand are enough.

    Start with: chipbench import --problem network --template year.xlsx
    """
    Importer(ROLES, FIELDS, read_instance, _size, fill_template, "--problem network").run(call, locals())


def _size(instance: Instance) -> str:
    wood = sum(stand.volume for stand in instance.stands)
    demand = by_week([plant.demand for plant in instance.plants], instance.weeks).sum()
    counts = f"Districts: {len(instance.districts):,}. Chippers: {len(instance.chippers):,}. "
    counts += f"Terminals: {len(instance.terminals):,}. Plants: {len(instance.plants):,}."
    stands = f"Stands: {len(instance.stands):,} with {wood:,.0f} m³."
    return f"{stands} {counts} Weeks: {instance.weeks:,} with a demand of {demand:,.0f} MWh."
