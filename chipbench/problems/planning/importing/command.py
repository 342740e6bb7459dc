"""`chipbench import`."""

from pathlib import Path
from typing import Annotated

from chipbench.problems._forest.sheets import flags
from chipbench.problems._forest.sheets.finding import ROLES
from chipbench.problems._forest.sheets.flags import assumed, choice, flag
from chipbench.problems._forest.sheets.headers import FIELDS
from chipbench.problems._forest.sheets.importer import Importer
from chipbench.problems.planning.importing.instance import read_instance
from chipbench.problems.planning.importing.template import fill_template
from chipbench.problems.planning.schema import Instance
from chipbench.toolkit.commands import Invocation


def import_sheets(
    call: Invocation,
    workbook: flags.Workbook = None,
    stands: flags.Stands = None,
    demand: flags.Demand = None,
    distances: Annotated[Path | None, flag("FILE", "Km between districts: a matrix or a from-to list.")] = None,
    holding_cost: Annotated[float | None, flag("X", "The cost of keeping 1 m³ for a week. Required.")] = None,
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
    wood: Annotated[str | None, choice("wood", "For the calorific value; the first is the default")] = None,
    density: Annotated[float | None, assumed("density", "Tonnes in 1 m³ of wet chips.")] = None,
    energy_price: Annotated[float | None, flag("X", "Print what the demand is worth at this price per GJ.")] = None,
    demand_scale: flags.DemandScale = None,
    demand_share: flags.DemandShare = None,
    year: flags.Year = None,
    first: flags.First = None,
    last: flags.Last = None,
    speed: Annotated[float | None, assumed("speed", "Km/h between districts.")] = None,
    cost_per_hour: Annotated[float | None, assumed("cost_per_hour", "The cost of an hour's driving.")] = None,
    load_hours: Annotated[float | None, assumed("load_hours", "Hours to load the chipper for a move.")] = None,
    unload_hours: Annotated[float | None, assumed("unload_hours", "Hours to unload it.")] = None,
    stand_move_hours: Annotated[float | None, assumed("stand_move_hours", "Hours from stand to stand.")] = None,
    hours: Annotated[float | None, assumed("hours", "Working hours of a week that states none.")] = None,
    start_district: Annotated[str | None, flag("ID", "Where the year starts.", show_default="anywhere")] = None,
    initial_stock: Annotated[float | None, assumed("initial_stock", "m³ in stock at the start.")] = None,
    storage: Annotated[float | None, flag("X", "The most m³ in stock.", show_default="no limit")] = None,
    purchase_price: Annotated[float | None, flag("X", "The price of 1 m³ bought.", show_default="no buying")] = None,
    safety_stock: Annotated[float | None, flag("X", "The least m³ in stock in a week that states none.")] = None,
    meter: flags.Meter = None,
    time_zone: flags.TimeZone = None,
) -> None:
    """Make a planning instance from spreadsheets.

    Start with: chipbench import --template year.xlsx

    For haulage, plants, terminals and several chippers, see: chipbench import --problem network --help
    """
    Importer(ROLES, FIELDS, read_instance, _size, fill_template, "--holding-cost X").run(call, locals())


def _size(instance: Instance) -> str:
    wood, demand = sum(stand.volume for stand in instance.stands), sum(week.demand for week in instance.weeks)
    size = f"Stands: {len(instance.stands):,} with {wood:,.0f} m³. Districts: {len(instance.districts):,}."
    return f"{size} Weeks: {len(instance.weeks):,} with a demand of {demand:,.0f} m³."
