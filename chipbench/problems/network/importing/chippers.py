"""The sheet of chippers, or the one that is assumed."""

import math
import re
from collections.abc import Mapping
from typing import Any

from chipbench.problems._forest.sheets.account import Account
from chipbench.problems._forest.sheets.dating import without_holidays
from chipbench.problems._forest.sheets.demand import Demand
from chipbench.problems._forest.sheets.stands import Stands
from chipbench.problems._forest.sheets.tables import Table
from chipbench.problems.network.importing.columns import MOVE_HOURS, ORDINARY, SETUP_HOURS
from chipbench.problems.network.importing.energy import money
from chipbench.problems.network.importing.naming import find, look_up
from chipbench.toolkit.documents import did_you_mean
from chipbench.toolkit.tables import some

DEFAULT_CHIPPER = "Chipper"
_FLAGGED = {"speed_kmh": "speed", "cost_per_hour": "cost_per_hour"}
_HOURS_IN_A_WEEK = 168
_LARGEST_FACTOR = 10
_MEAN, _SAME_MEAN = "Rates: the stands' mean of", 0.15
"""Within this share, a new import keeps the earlier one's mean, so that an earlier plan still fits its hours."""


def read_chippers(
    table: Table | None,
    names: dict[int, str],
    stands: Stands,
    starts: Mapping[str, str],
    home: str,
    demand: Demand,
    account: Account,
) -> list[dict[str, Any]]:
    """In their JSON form, with hours for each week.

    ``starts`` has the district of each name by which a start may be given, and ``home`` is that of one with none.
    """
    chippers = _rows(table, names, stands, starts) if table and names else [{"id": DEFAULT_CHIPPER}]
    if not names:
        account.note("One chipper is assumed", assumed=True)
    if (flagged := account.settings.start_district) is not None:
        if (found := find(flagged, starts)) is None:
            account.faults.append(
                f"--start-district: there is no district {flagged!r}. {did_you_mean(flagged, starts)}"
            )
        home = starts.get(found or "", home)
    for chipper in chippers:
        unstated = {
            "start_district": (home, f"starts in district {home}"),
            "move_hours": (MOVE_HOURS, f"takes {MOVE_HOURS:g} hours to load and unload"),
            "setup_hours": (SETUP_HOURS, f"takes {SETUP_HOURS:g} hours to set up at a stand"),
        }
        if said := [words for key, (_, words) in unstated.items() if key not in chipper]:
            account.assumed.append(f"{chipper['id']!r} {'; '.join(said)}")
        chipper |= {key: value for key, (value, _) in unstated.items() if key not in chipper}
        chipper |= {key: account.setting(flag, ORDINARY) for key, flag in _FLAGGED.items() if key not in chipper}
        _set_hours(chipper, demand, account)
    return chippers


def _rows(table: Table, names: dict[int, str], stands: Stands, starts: Mapping[str, str]) -> list[dict[str, Any]]:
    columns: dict[str, dict[int, Any]] = {
        **{key: table.numbers(key) for key in ("hours", "overtime_hours", "speed_kmh")},
        **{key: _each_time(table, key) for key in ("move_hours", "setup_hours")},
        **{key: money(table, key) for key in ("cost_per_hour", "overtime_cost", "cost_per_km", "fixed_cost")},
        "rate_factor": _factors(table) | _own_rates(table, names, stands),
        "haulier": {row: text for row in names if (text := table.text(row, "haulier"))},
        "start_district": {},
    }
    if "fixed_cost" in table and re.search(r"(?i)week|month|day|uge|måned", table.title("fixed_cost")):
        table.fault(table.header, "fixed_cost", "is paid once. Give it for the whole plan, and say so in the header.")
    for row in names:
        if (text := table.text(row, "start")) and (start := look_up(table, row, "start", text, starts, "district")):
            columns["start_district"][row] = starts[start]
        for key in "speed_kmh", "rate_factor":
            if columns[key].get(row) == 0:
                table.fault(row, key, "is 0. Give a number above 0, or leave it blank.")
        if (hours := columns["hours"].get(row, 0) + columns["overtime_hours"].get(row, 0)) > _HOURS_IN_A_WEEK:
            key = "hours" if row in columns["hours"] else "overtime_hours"
            table.fault(row, key, f"gives a week {hours:g} hours. Give one week's, at most {_HOURS_IN_A_WEEK}.")
    return [{"id": name} | {key: own[row] for key, own in columns.items() if row in own} for row, name in names.items()]


def _each_time(table: Table, key: str) -> dict[int, float]:
    """A header such as "Setup hours (per stand)" has one unit, whatever it is counted by."""
    if key not in table:
        return {}
    unit = "minutes" if re.search(r"(?i)\bmin", table.title(key)) else (table.unit(key) or "h").partition("/")[0] or "h"
    return table.with_column(key, table.columns[key], unit).numbers(key)


def _factors(table: Table) -> dict[int, float]:
    signed = table.strip_sign("rate_factor", "%$")
    factors = table.numbers("rate_factor", as_written=True)
    factors |= {row: factors[row] / 100 for row in signed & factors.keys()}
    for row in (row for row, factor in factors.items() if factor > _LARGEST_FACTOR):
        table.fault(
            row, "rate_factor", f"is {factors[row]:g}. It multiplies the stands' rates: give 1.2 for 20% faster."
        )
    return factors


def _own_rates(table: Table, names: dict[int, str], stands: Stands) -> dict[int, float]:
    """As factors, such that the chipper would take all the stands at its own m³ an hour."""
    rates = {row: rate for row, rate in table.numbers("rate").items() if row in names and not math.isnan(rate)}
    rated = [stand for stand in stands.values() if stand.get("rate", 0) > 0 and stand["volume"] > 0]
    for row, rate in rates.items():
        if rate == 0:
            table.fault(row, "rate", "is 0. Give the m³ chipped in an hour, or leave it blank.")
        elif table.text(row, "rate_factor"):
            table.fault(row, "rate", "the chipper has a rate factor too. Clear one of the two.")
    if not rates or not rated:
        return {}
    mean = sum(stand["volume"] for stand in rated) / sum(stand["volume"] / stand["rate"] for stand in rated)
    mean, earlier = float(f"{mean:.4g}"), table.account.earlier
    before = re.search(rf"{_MEAN} (\d+\.?\d*) m³", earlier.origin or "") if earlier and not earlier.beside else None
    if before and math.isclose(float(before[1]), mean, rel_tol=_SAME_MEAN):
        mean = float(before[1])
    said = some(f"{names[row]!r} {rate:g} (× {rate / mean:.2f})" for row, rate in rates.items())
    table.account.note(f"{_MEAN} {mean:g} m³ an hour is scaled to each chipper's own: {said}")
    return {row: rate / mean for row, rate in rates.items() if rate}


def _set_hours(chipper: dict[str, Any], demand: Demand, account: Account) -> None:
    """Hours beside the demand hold for a chipper that states none, and are the most for one that does."""
    if (own := chipper.get("hours")) is None:
        hours = [account.setting("hours", ORDINARY) if stated is None else stated for stated in demand.hours]
    else:
        hours = [own if stated is None else min(own, stated) for stated in demand.hours]
        if any(week < own for week in hours):
            account.understood.append("Hours: where the demand's sheet gives a week fewer than a chipper's, those hold")
    chipper["hours"] = without_holidays(hours, demand.calendar)
    overtime = [chipper.get("overtime_hours", 0.0) * (stated != 0) for stated in demand.hours]
    chipper["overtime_hours"] = without_holidays(overtime, demand.calendar)
