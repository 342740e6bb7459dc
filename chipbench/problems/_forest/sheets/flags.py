"""The flags that both imports have, and the settings that they make."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import fields
from datetime import date, datetime
from pathlib import Path
from typing import Annotated, Any

import typer

from chipbench import InputError
from chipbench.problems._forest import geography
from chipbench.problems._forest.sheets.dating import country_code
from chipbench.problems._forest.sheets.headers import DEMAND_UNITS
from chipbench.problems._forest.sheets.settings import ASSUMED, Settings, named_columns
from chipbench.problems._forest.sheets.zones import local_zone

_CHOICES = {
    "decimal": ("point", "comma"),
    "date_order": ("dmy", "mdy"),
    "position_unit": ("m", "km", "degrees"),
    "demand_unit": DEMAND_UNITS,
    "wood": ("softwood", "hardwood"),
}
_OTHER_SPELLINGS = {"m³": "m3", "tonnes": "t", "tons": "t", ",": "comma", ".": "point", "mixed": "hardwood"}
_ABOVE_ZERO = "speed", "rate", "density", "dry_density", "demand_scale", "demand_share", "solid_factor"
_MOST = {"moisture": 80, "hours": 168, "demand_share": 1, "density": 2, "dry_density": 1.5, "solid_factor": 10}


def flag(metavar: str, text: str, *names: str, **settings: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, **settings)


def assumed(name: str, text: str, usual: Mapping[str, tuple[float, str]] = ASSUMED) -> Any:
    return flag("X", text, show_default=f"{usual[name][0]:g}")


def choice(name: str, text: str) -> Any:
    return flag("WORD", f"{text}: {', '.join(_CHOICES[name])}.")


Workbook = Annotated[Path | None, typer.Argument(metavar="[WORKBOOK]", help="One file with all the sheets.")]
Stands = Annotated[Path | None, flag("FILE", "The stands: CSV, TSV, xlsx, xls, ods, GeoPackage, Shapefile or GeoJSON.")]
Demand = Annotated[Path | None, flag("FILE", "The demand, by week, month or date.")]
Out = Annotated[Path | None, flag("INSTANCE", "Write it here; - is standard output. Absent, only check.")]
Name = Annotated[str | None, flag("TEXT", "The instance's name.", show_default="from --out")]
Template = Annotated[Path | None, flag("FILE.xlsx", "Write a workbook to fill in, and stop.")]
StartDate = Annotated[
    datetime | None, flag("DATE", "The Monday of the first week.", formats=["%Y-%m-%d"], show_default="the demand's")
]
Country = Annotated[str | None, flag("CODE", "Take its public holidays out of the hours, as DK or DE-BY.")]
Crs = Annotated[str | None, flag("CODE", "The coordinate system of x and y, as EPSG:25832.")]
Earlier = Annotated[Path | None, flag("INSTANCE", "Keep the districts of this import.", show_default="that in --out")]
Regroup = Annotated[bool, typer.Option("--regroup", help="Make new districts, though --out holds earlier ones.")]
Column = Annotated[list[str] | None, flag("FIELD=HEADER", "Name a column, as in volume=Menge. Repeatable.")]
Decimal = Annotated[str | None, choice("decimal", "The decimal mark, where 1,234 is in doubt")]
DateOrder = Annotated[str | None, choice("date_order", "Where 01/02/2025 is in doubt")]
Rate = Annotated[float | None, flag("X", "m³ an hour, for stands with no rate and no known species.")]
NoSpeciesRates = Annotated[bool, typer.Option("--no-species-rates", help="Take no rate from a stand's species.")]
SolidFactor = Annotated[
    float | None, assumed("solid_factor", "Loose m³ from a solid m³. Giving it says that the stands' m³ are solid.")
]
Districts = Annotated[int | None, flag("N", "Make N districts by clustering positions.", min=1, max=2000)]
Seed = Annotated[int | None, flag("N", "The seed of the clustering.", min=0, max=2**32 - 1, show_default="0")]
PositionUnit = Annotated[str | None, choice("position_unit", "The unit of x and y")]
DemandUnit = Annotated[str | None, choice("demand_unit", "The unit of demand")]
Moisture = Annotated[float | None, assumed("moisture", "Water in per cent of the chips' weight.")]
DemandScale = Annotated[float | None, flag("X", "Multiply the demand by X.")]
DemandShare = Annotated[float | None, flag("X", "Scale the demand to this share of the wood, as 0.8.")]
Year = Annotated[
    int | None, flag("YEAR", "Use the demand of this year, or date one that has none.", min=1900, max=2200)
]
First = Annotated[datetime | None, flag("DATE", "The first day to use.", "--from", formats=["%Y-%m-%d"])]
Last = Annotated[datetime | None, flag("DATE", "The last day to use.", "--to", formats=["%Y-%m-%d"])]
Meter = Annotated[
    bool | None, typer.Option("--meter/--no-meter", help="The demand is a meter's readings.", show_default=False)
]
TimeZone = Annotated[str | None, flag("ZONE", "The local zone for times in UTC, as Europe/Oslo or UTC+1.")]


def settings_of(flags: Mapping[str, Any], columns: Collection[str]) -> Settings:
    """``columns`` are the fields that ``--column`` may name."""
    values = {field.name: flags[field.name] for field in fields(Settings) if flags.get(field.name) is not None}
    faults = []
    for name, value in values.items():
        try:
            values[name] = checked(name, value)
        except ValueError as error:
            faults.append(f"--{name.replace('_', '-')} {error}")
    if flags["demand_scale"] and flags["demand_share"]:
        faults.append("Give either --demand-scale or --demand-share.")
    if flags["earlier"] and flags["regroup"]:
        faults.append("Give either --earlier or --regroup.")
    if faults:
        raise InputError("\n".join(faults))
    values |= _days(flags["year"], flags["first"], flags["last"])
    return Settings(**values, columns=named_columns(flags["column"] or [], columns, "volume"))


def checked(name: str, value: Any) -> Any:
    """A setting as it is kept. A ``ValueError`` holds the complaint and its cure."""
    if name in _CHOICES:
        word = _OTHER_SPELLINGS.get(value.lower(), value.lower())
        if (chosen := next((each for each in _CHOICES[name] if each.lower() == word), None)) is None:
            raise ValueError(f"cannot be {value!r}. Choose from {', '.join(_CHOICES[name])}.")
        return chosen
    if name == "time_zone":
        if (zone := local_zone(value)) is None:
            raise ValueError(f"cannot be {value!r}. Give a name such as Europe/Copenhagen, or UTC+1.")
        return zone
    if isinstance(value, date):
        if not 1902 <= value.year < 2200:
            raise ValueError(f"cannot be in the year {value.year}. Give a date from 1902 to 2199.")
        return date(value.year, value.month, value.day)
    if isinstance(value, float):
        _check_number(name, value)
    return country_code(value) if name == "country" else _system(value) if name == "crs" else value


def _check_number(name: str, value: float) -> None:
    most = _MOST.get(name, 1e12)
    if math.isnan(value) or value > most or value < 1e-9 * (name in _ABOVE_ZERO):
        least = "above 0" if name in _ABOVE_ZERO else "of at least 0"
        raise ValueError(f"cannot be {value:g}. Give a number {least} and at most {most:g}.")
    if name == "moisture" and 0 < value < 1:
        raise ValueError(f"is in per cent. Give {100 * value:g}, not {value:g}.")


def _system(text: str) -> str:
    code = re.fullmatch(r"(?i)(?:epsg[: ]*)?(\d{4,5})", text.strip())
    name = f"EPSG:{code[1]}" if code else text
    system = geography.known_system(name)
    if not (system.is_projected or system.is_geographic if system else code and not geography.has_pyproj()):
        raise ValueError(f"cannot be {text[:40]!r}. Give the EPSG code of a map's coordinate system, as EPSG:25832.")
    return name


def _days(year: int | None, first: datetime | None, last: datetime | None) -> dict[str, date | None]:
    if year is None:
        return {"first_day": first.date() if first else None, "last_day": last.date() if last else None}
    if first or last:
        raise InputError("Give either --year, or --from and --to.")
    weeks = date(year, 12, 28).isocalendar().week
    return {"first_day": date.fromisocalendar(year, 1, 1), "last_day": date.fromisocalendar(year, weeks, 7)}
