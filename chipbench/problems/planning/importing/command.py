"""`chipbench import`."""

import math
from dataclasses import fields
from datetime import date, datetime, tzinfo
from pathlib import Path
from typing import Annotated, Any

import typer

from chipbench import InputError
from chipbench.problems._forest.sheets.headers import DEMAND_UNITS, FIELDS
from chipbench.problems._forest.sheets.settings import ASSUMED, Settings, named_columns
from chipbench.problems._forest.sheets.zones import local_zone
from chipbench.problems.planning.importing.instance import read_instance
from chipbench.problems.planning.importing.template import fill_template
from chipbench.toolkit import commands
from chipbench.toolkit.commands import Invocation
from chipbench.toolkit.workbooks import workbook_bytes

_CHOICES = {
    "decimal": ("point", "comma"),
    "date_order": ("dmy", "mdy"),
    "position_unit": ("m", "km", "degrees"),
    "demand_unit": DEMAND_UNITS,
    "wood": ("softwood", "hardwood"),
}
_OTHER_SPELLINGS = {"m³": "m3", "tonnes": "t", "tons": "t", ",": "comma", ".": "point", "mixed": "hardwood"}
_ABOVE_ZERO = "speed", "rate", "density", "demand_scale", "demand_share"
_MOST = {"moisture": 80, "hours": 168, "demand_share": 1, "density": 2}


def _flag(metavar: str, text: str, *names: str, **settings: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, **settings)


def _assumed(name: str, text: str) -> Any:
    return _flag("X", text, show_default=f"{ASSUMED[name][0]:g}")


def _choice(name: str, text: str) -> Any:
    return _flag("WORD", f"{text}: {', '.join(_CHOICES[name])}.")


def import_sheets(
    call: Invocation,
    workbook: Annotated[Path | None, typer.Argument(metavar="[WORKBOOK]", help="One file with all the sheets.")] = None,
    stands: Annotated[Path | None, _flag("FILE", "The stands: CSV, TSV, xlsx, xls or ods.")] = None,
    demand: Annotated[Path | None, _flag("FILE", "The demand, by week or by date.")] = None,
    distances: Annotated[Path | None, _flag("FILE", "Km between districts: a matrix or a from-to list.")] = None,
    holding_cost: Annotated[float | None, _flag("X", "The cost of keeping 1 m³ for a week. Required.")] = None,
    out: Annotated[Path | None, _flag("INSTANCE", "Write it here; - is standard output. Absent, only check.")] = None,
    name: Annotated[str | None, _flag("TEXT", "The instance's name.", show_default="from --out")] = None,
    template: Annotated[Path | None, _flag("FILE.xlsx", "Write a workbook to fill in, and stop.")] = None,
    column: Annotated[list[str] | None, _flag("FIELD=HEADER", "Name a column, as in volume=Menge. Repeatable.")] = None,
    decimal: Annotated[str | None, _choice("decimal", "The decimal mark, where 1,234 is in doubt")] = None,
    date_order: Annotated[str | None, _choice("date_order", "Where 01/02/2025 is in doubt")] = None,
    rate: Annotated[float | None, _flag("X", "m³ an hour, for stands with no rate and no known species.")] = None,
    districts: Annotated[int | None, _flag("N", "Make N districts by clustering positions.", min=1, max=2000)] = None,
    seed: Annotated[int, _flag("N", "The seed of the clustering.", min=0, max=2**32 - 1)] = 0,
    position_unit: Annotated[str | None, _choice("position_unit", "The unit of x and y")] = None,
    demand_unit: Annotated[str | None, _choice("demand_unit", "The unit of demand")] = None,
    moisture: Annotated[float | None, _assumed("moisture", "Water in per cent of the chips' weight.")] = None,
    wood: Annotated[str | None, _choice("wood", "For the calorific value; the first is the default")] = None,
    density: Annotated[float | None, _assumed("density", "Tonnes in 1 m³ of wet chips.")] = None,
    energy_price: Annotated[float | None, _flag("X", "Print what the demand is worth at this price per GJ.")] = None,
    demand_scale: Annotated[float | None, _flag("X", "Multiply the demand by X.")] = None,
    demand_share: Annotated[float | None, _flag("X", "Scale the demand to this share of the wood, as 0.8.")] = None,
    year: Annotated[int | None, _flag("YEAR", "Use only the demand of this ISO year.", min=1900, max=2200)] = None,
    first: Annotated[datetime | None, _flag("DATE", "The first day to use.", "--from", formats=["%Y-%m-%d"])] = None,
    last: Annotated[datetime | None, _flag("DATE", "The last day to use.", "--to", formats=["%Y-%m-%d"])] = None,
    speed: Annotated[float | None, _assumed("speed", "Km/h between districts.")] = None,
    cost_per_hour: Annotated[float | None, _assumed("cost_per_hour", "The cost of an hour's driving.")] = None,
    load_hours: Annotated[float | None, _assumed("load_hours", "Hours to load the chipper for a move.")] = None,
    unload_hours: Annotated[float | None, _assumed("unload_hours", "Hours to unload it.")] = None,
    stand_move_hours: Annotated[float | None, _assumed("stand_move_hours", "Hours from stand to stand.")] = None,
    hours: Annotated[float | None, _assumed("hours", "Working hours of a week that states none.")] = None,
    start_district: Annotated[str | None, _flag("ID", "Where the year starts.", show_default="anywhere")] = None,
    initial_stock: Annotated[float | None, _assumed("initial_stock", "m³ in stock at the start.")] = None,
    storage: Annotated[float | None, _flag("X", "The most m³ in stock.", show_default="no limit")] = None,
    purchase_price: Annotated[float | None, _flag("X", "The price of 1 m³ bought.", show_default="no buying")] = None,
    safety_stock: Annotated[float | None, _flag("X", "The least m³ in stock in a week that states none.")] = None,
    meter: Annotated[
        bool | None, typer.Option("--meter/--no-meter", help="The demand is a meter's readings.", show_default=False)
    ] = None,
    time_zone: Annotated[str | None, _flag("ZONE", "The local zone for times in UTC, as Europe/Oslo or UTC+1.")] = None,
) -> None:
    """Make a planning instance from spreadsheets.

    Start with: chipbench import --template year.xlsx
    """
    flags = dict(locals())
    files = {role: flags[role] for role in ("stands", "demand", "distances") if flags[role]}
    if template is not None:
        return _write_template(call, template, alone=not (workbook or files or out))
    if (source := workbook or (demand and stands)) is None:
        raise InputError(
            "Give a workbook, or --stands FILE and --demand FILE. --template FILE.xlsx writes one to fill in."
        )
    if holding_cost is None:
        raise InputError("Give --holding-cost X: what it costs to keep 1 m³ in stock for a week, such as 0.5.")
    flags["name"] = name or (source if out in (None, commands.STDOUT) else out).stem[:200]
    flags |= _days(year, first, last) | {"columns": named_columns(column or [], FIELDS, "volume")}
    flags["time_zone"] = _zone(time_zone)
    _import(call, workbook, files, _settings(flags), out)


def _write_template(call: Invocation, path: Path, alone: bool) -> None:

    if not alone:
        raise InputError("--template only writes a workbook to fill in. Give it alone.")
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the template is an xlsx workbook. Give a name that ends in .xlsx.")
    call.will_write(path)
    if path.exists():
        raise InputError(f"{path}: exists, and may hold your data. Choose another name, or delete it.")
    if call.write(path, workbook_bytes(fill_template)):
        call.warn(f"Wrote {path}. Fill it in, then: chipbench import {path} --holding-cost X --out year.json", style="")


def _days(year: int | None, first: datetime | None, last: datetime | None) -> dict[str, date | None]:
    if year is None:
        return {"first_day": first.date() if first else None, "last_day": last.date() if last else None}
    if first or last:
        raise InputError("Give either --year, or --from and --to.")
    weeks = date(year, 12, 28).isocalendar().week
    return {"first_day": date.fromisocalendar(year, 1, 1), "last_day": date.fromisocalendar(year, weeks, 7)}


def _zone(name: str | None) -> tzinfo | None:
    if name is None:
        return None
    if (zone := local_zone(name)) is None:
        raise InputError(f"--time-zone cannot be {name!r}. Give a name such as Europe/Copenhagen, or UTC+1.")
    return zone


def _settings(flags: dict[str, Any]) -> Settings:
    values, faults = {field.name: flags[field.name] for field in fields(Settings)}, []
    for name, value in values.items():
        flag, most = f"--{name.replace('_', '-')}", _MOST.get(name, 1e12)
        if name in _CHOICES and value is not None:
            word = _OTHER_SPELLINGS.get(value.lower(), value.lower())
            values[name] = next((choice for choice in _CHOICES[name] if choice.lower() == word), None)
            if values[name] is None:
                faults.append(f"{flag} cannot be {value!r}. Choose from {', '.join(_CHOICES[name])}.")
        elif isinstance(value, float) and (math.isnan(value) or value > most or value < 1e-9 * (name in _ABOVE_ZERO)):
            least = "above 0" if name in _ABOVE_ZERO else "of at least 0"
            faults.append(f"{flag} cannot be {value:g}. Give a number {least} and at most {most:g}.")
    if 0 < (values["moisture"] or 0) < 1:
        faults.append(f"--moisture is in per cent. Give {100 * values['moisture']:g}, not {values['moisture']:g}.")
    if values["demand_scale"] and values["demand_share"]:
        faults.append("Give either --demand-scale or --demand-share.")
    if faults:
        raise InputError("\n".join(faults))
    return Settings(**values)


def _import(
    call: Invocation, workbook: Path | None, files: dict[str, Path], settings: Settings, out: Path | None
) -> None:
    call.will_write(out, inputs=[workbook, *files.values()])
    instance, account = read_instance(workbook, files, settings)
    written = call.write(out, instance)
    account.tell(call)
    wood, demand = sum(stand.volume for stand in instance.stands), sum(week.demand for week in instance.weeks)
    size = f"Stands: {len(instance.stands):,} with {wood:,.0f} m³. Districts: {len(instance.districts):,}."
    call.say(f"{size} Weeks: {len(instance.weeks):,} with a demand of {demand:,.0f} m³.")
    if out is None:
        call.say("Nothing was written. Give --out FILE to keep the instance.")
    elif written:
        call.say(f"Wrote {out}. Next: chipbench solve {out} --out plan.json")
