"""The sheet of demand: the plan's weeks, and what each plant takes in them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from chipbench import InputError
from chipbench.problems._forest.limits import MAX_WEEKS
from chipbench.problems._forest.real_world import Calendar
from chipbench.problems._forest.sheets.account import Account
from chipbench.problems._forest.sheets.dating import date_weeks
from chipbench.problems._forest.sheets.plants import Part, plant_columns, plant_rows
from chipbench.problems._forest.sheets.readings import WEEK
from chipbench.problems._forest.sheets.series import Period, is_remark, read_series, time_column
from chipbench.problems._forest.sheets.tables import Table
from chipbench.toolkit.tables import count, some


@dataclass(frozen=True)
class Series:
    """One plant's demand. The lists are by week."""

    part: Part
    unit: str
    amounts: list[float]
    rows: list[Sequence[int]]

    def highest(self, values: Mapping[int, float]) -> list[float | None]:
        """By week, of ``values`` by row."""
        return [max((values[row] for row in rows if row in values), default=None) for rows in self.rows]


@dataclass(frozen=True)
class Demand:
    series: list[Series]
    calendar: Calendar
    hours: list[float | None]
    """The working hours of each week that states them."""
    numbered: bool
    """Whether the sheet gives each week a number of its own."""

    @property
    def weeks(self) -> int:
        return len(self.hours)


def read_demand(table: Table, plants: Collection[str] | None = None) -> Demand | None:
    """``plants`` are those that another sheet names, or None if only the sum of their demands is wanted."""
    faults, key = len(table.account.faults), time_column(table.with_rows(table.rows))
    if not (parts := _parts(table, key, plants)):
        return None
    read = [read_series(part.table, time_column(part.table) or "week", part.in_rows) for part in parts]
    weeks, own = _align(table, parts, [periods for periods, _ in read])
    if not 0 < len(weeks) <= MAX_WEEKS:
        if weeks or len(table.account.faults) == faults:
            cure = f"Give 1 to {MAX_WEEKS:,} weeks; look at the dates, and at --year, --from and --to."
            table.account.faults.append(f"{table.grid.place()}: gives {len(weeks):,} weeks of demand. {cure}")
        return None
    if lacking := [part for part, (periods, _) in zip(parts, read, strict=True) if not periods]:
        for part in lacking if len(table.account.faults) == faults else ():
            part.table.fault(
                table.header, "demand", f"has no figure for {part.plant!r} in the plan's weeks. Give one, or 0."
            )
        return None
    calendar, kept = date_weeks(weeks, table.account)
    series = []
    for part, (_, unit), periods in zip(parts, read, own, strict=True):
        filled = [periods.get(week.count, week) for week in kept]
        series.append(Series(part, unit, [week.amount for week in filled], [week.rows for week in filled]))
    numbers = {week.number for week in kept} - {None}
    return Demand(series, calendar, _hours(series), numbered=len(numbers) == len(kept))


def scale_factor(total: float, wood: float, unit: str, account: Account) -> float:
    """What the flags multiply the demand by. The ``total`` demand and the stands' ``wood`` are in the ``unit``."""
    settings = account.settings
    factor = 1.0 if settings.demand_scale is None else settings.demand_scale
    if settings.demand_share is not None:
        if not total:
            raise InputError("--demand-share: the demand is 0 in every week, and cannot be scaled. Drop the flag.")
        factor = settings.demand_share * wood / total
    if factor != 1:
        account.note(f"Demand is scaled by {factor:.6g}, from {total:,.0f} to {total * factor:,.0f} {unit}")
    return factor


def _parts(table: Table, key: str | None, plants: Collection[str] | None) -> list[Part]:
    columns = plant_columns(table, plants or ())
    if key is None:
        table.lacks("week", ", or give a column 'date'")
    if not columns and "demand" not in table:
        table.lacks("demand", "; if each plant has a column, put the unit in their headers or give --demand-unit")
    if key is None or not (columns or "demand" in table):
        return []
    key = key if key in table else "week"
    views = [part.table for part in columns.values()] or [table]
    views[0].drop_totals(key, "demand")
    views[0].leave_out((row for row in views[0].rows if all(is_remark(v, row, key) for v in views)), "a remark")
    for view in (*views, table):
        view.rows = views[0].rows
    if columns:
        table.columns.pop("demand", None)
    table.describe("Demand", also_used=columns)
    if not columns:
        table.refuse_alike("demand")
    parts = list(columns.values()) or _by_rows(table, key, plants)
    if len(parts) > 1 or columns:
        added = ", added up" * (plants is None and len(parts) > 1)
        names = some((repr(part.plant) for part in parts), 20)
        table.account.understood.append(f"Demand: of {count(len(parts), 'plant')}{added}: {names}")
    return parts


def _by_rows(table: Table, key: str, plants: Collection[str] | None) -> list[Part]:
    if "plant" in table and (names := {table.text(row, "plant") for row in table.rows}) - {""}:
        times = {(table.cell(row, key), table.cell(row, "time"), table.cell(row, "year")) for row in table.rows}
        if plants is not None or (len(times) < len(table.rows) and len(names) > 1 and "" not in names):
            return plant_rows(table, plants or ())
    return [Part(None, table)]


def _align(table: Table, parts: list[Part], series: list[list[Period]]) -> tuple[list[Period], list[dict[int, Period]]]:
    """All the weeks, with no amounts, and each series by their counts. The longest series sets the counts."""
    longest = max(series, key=len)
    numbered = {period.number: period.count for period in longest}
    own: list[dict[int, Period]] = []
    for periods in series:
        if all(period.monday for period in (*periods, *longest)) or len(numbered) < len(longest):
            own.append({period.count: period for period in periods})
            continue
        lead = next((numbered[period.number] - period.count for period in periods if period.number in numbered), 0)
        own.append({numbered.get(period.number, period.count + lead): period for period in periods})
        if len(own[-1]) < len(periods):
            own[-1] = {period.count + lead: period for period in periods}
    known = {at: period for periods in own for at, period in periods.items()}
    weeks: list[Period] = []
    for at in range(min(known, default=0), max(known, default=-1) + 1):
        if at in known:
            weeks.append(replace(known[at], count=at, amount=0.0, rows=()))
            continue
        last = weeks[-1]
        monday: date | None = last.monday and last.monday + WEEK
        weeks.append(Period(at, None, monday))
        if last.number is not None and parts[0].in_rows:
            table.fault(
                known[at - 1].rows[0], "week", "is followed by no row for the next week. Add it, with demand 0."
            )
    for part, found in zip(parts, own, strict=True):
        if part.in_rows and found and (missing := len(weeks) - len(found)):
            lack = f"{part.plant!r} has no row in {count(missing, 'week')}, which counts as no demand."
            table.account.warnings.append(f"{table.grid.place()}: {lack}")
    return weeks, own


def _hours(series: list[Series]) -> list[float | None]:
    """Those of a week's rows add up, but those that several plants repeat do not."""
    hours: list[float | None] = [None] * len(series[0].rows)
    for each in series if series[0].part.in_rows else series[:1]:
        table = each.part.table
        values = table.numbers("hours")
        if "hours" in table and table.unit("hours") in ("h/day", "/day") and time_column(table) == "week":
            table.fault(table.header, "hours", "is per day, but each row is a week. Give the week's hours.")
        for week, rows in enumerate(each.rows):
            if own := [values[row] for row in rows if row in values]:
                hours[week] = max(sum(own), hours[week] or 0.0)
                if sum(own) > 168:
                    table.fault(rows[0], "hours", f"gives the week {sum(own):g} hours. Give at most 168.")
    return hours
