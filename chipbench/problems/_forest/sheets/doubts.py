"""Warnings of figures that can be read but can hardly be right. Each limit lies well beyond what is met in practice."""

import math
from collections.abc import Callable, Mapping
from statistics import median, pstdev

from chipbench.problems._forest.sheets.account import Account
from chipbench.problems._forest.sheets.tables import Table
from chipbench.problems._forest.sheets.units import fold
from chipbench.toolkit.tables import some

_M3_PER_HA = 1, 3_000
_M3_PER_HOUR = 1, 2_000
_MOST_HA = 10_000
_MOST_M3 = 1_000_000
_KM = 0.05, 2_000
_SHOWN = 5
_CURE = "Look at the figures and their unit."


def doubt_stands(table: Table, volumes: Mapping[int, float], rates: Mapping[int, float]) -> None:
    areas = {row: area for row, area in table.legible_numbers("area").items() if row in volumes and area > 0}
    key = "volume" if "volume" in table else "volume_per_ha"
    density = {row: volumes[row] / area for row, area in areas.items()}
    if not _doubt_bare_volume(table, volumes, areas):
        all_thin = max(density.values(), default=0) < _M3_PER_HA[0]  # a young stand may well be
        odd = list(density) if all_thin else _outside(density, 0, _M3_PER_HA[1])
        _tell(table, key, odd, lambda row: _spell_density(volumes[row], areas[row]))
        large = _outside(volumes, 0, _MOST_M3) + _far_above(volumes, 300)
        _tell(table, key, sorted({*large} - {*odd}), lambda row: f"{volumes[row]:,.0f} m³ is far too much for a stand")
    _tell(table, "area", _outside(areas, 0, _MOST_HA), lambda row: f"{areas[row]:,.0f} ha is far too large for a stand")
    given = {row: rate for row, rate in rates.items() if rate and table.cell(row, "rate") != ""}
    _tell(table, "rate", _outside(given, *_M3_PER_HOUR), lambda row: f"no chipper works at {given[row]:,g} m³ an hour")


def _spell_density(volume: float, area: float) -> str:
    return f"{volume:,.10g} m³ on {area:,g} ha is {volume / area:,g} m³/ha, which no stand holds"


def _doubt_bare_volume(table: Table, volumes: Mapping[int, float], areas: Mapping[int, float]) -> bool:
    """A stand's volume grows with its area, and its volume per hectare does not."""
    if "volume" not in table or "volume" in table.account.settings.columns:
        return False
    if table.unit("volume") and fold(table.title("volume")) != "standing volume":
        return False
    rows = [row for row in areas if volumes[row] > 0]
    if "volume_per_ha" in table or len(rows) < 2 or max(volumes[row] for row in rows) > _M3_PER_HA[1]:
        return False
    as_given = pstdev(math.log(volumes[row]) for row in rows)
    per_hectare = pstdev(math.log(volumes[row]) - math.log(areas[row]) for row in rows)
    spread = max(areas[row] for row in rows) / min(areas[row] for row in rows)
    if spread < 2 or as_given >= per_hectare:
        return False
    title = table.title("volume")
    doubt = "has no unit and does not grow with the area, so it may be m³/ha."
    cure = f"Head it '{title} (m3)' or '{title} (m3/ha)', or give --column volume={title} or volume_per_ha={title}."
    if spread >= 10 and len(rows) > 2 and as_given < per_hectare / 3:
        table.fault(table.header, "volume", f"{doubt} {cure}")
    else:
        table.warn(table.header, f"{doubt} It is read as m³. {cure}", "volume")
    return True


def doubt_readings(table: Table, amounts: Mapping[int, float]) -> None:
    """``amounts`` are by row, in the sheet's unit."""
    _tell(table, "demand", _far_above(amounts, 30), lambda row: f"{amounts[row]:,.10g} is far above the other rows")


def doubt_demand(table: Table, weekly_m3: list[float]) -> None:
    if not any(weekly_m3):
        table.warn(table.header, "is 0 in every week. Look at the column.", "demand")
    elif max(weekly_m3) > _MOST_M3:
        table.warn(table.header, f"gives a week {max(weekly_m3):,.0f} m³, which no plant burns. {_CURE}", "demand")


def doubt_stock(table: Table, key: str, stock: Mapping[int, float]) -> None:
    _tell(table, key, _outside(stock, 0, _MOST_M3), lambda row: f"{stock[row]:,.0f} m³ is more than any store holds")


def doubt_positions(table: Table, key: str, points: Mapping[int, tuple[float, float]]) -> None:
    """``points`` are in km."""
    middle = [median(point[axis] for point in points.values()) for axis in (0, 1)]
    away = {row: math.dist(point, middle) for row, point in points.items()}
    far = _outside(away, 0, _KM[1] / 2)
    _tell(table, key, far, lambda row: f"lies {away[row]:,.0f} km from the middle of the others")
    if len(points) > 1 and max(away.values()) < _KM[0] / 5:
        table.warn(table.header, f"the positions all lie within {max(away.values()) * 1000:.0f} m. {_CURE}", key)


def doubt_distances(account: Account, place: str, names: list[str], km: list[list[float]]) -> None:
    longest = max(map(max, km), default=0)
    if len(names) > 1 and longest < _KM[0]:
        account.warnings.append(f"{place}: the distances all round to 0 km; the longest is {longest:g}. {_CURE}")
        return
    tests: dict[str, Callable[[float, float], bool]] = {
        "different districts are 0 km apart": lambda there, back: min(there, back) == 0,
        f"no chipper is moved over {_KM[1]:,} km": lambda there, back: max(there, back) > _KM[1],
        "one way is many times as long as the other": lambda there, back: max(there, back) > 5 * min(there, back) > 5,
    }
    for complaint, test in tests.items():
        pairs = ((a, b) for a in range(len(km)) for b in range(a + 1, len(km)) if test(km[a][b], km[b][a]))
        if spelt := some(f"{names[a]} and {names[b]} ({max(km[a][b], km[b][a]):,g} km)" for a, b in pairs):
            account.warnings.append(f"{place}: {complaint}: {spelt}. {_CURE}")


def _outside(values: Mapping[int, float], least: float, most: float) -> list[int]:
    return [row for row, value in values.items() if value < least or value > most]


def _far_above(values: Mapping[int, float], times: float) -> list[int]:
    """Those over so many ``times`` the upper quartile of the values above 0."""
    ranked = sorted(value for value in values.values() if value > 0)
    return _outside(values, 0, times * ranked[3 * (len(ranked) - 1) // 4]) if len(ranked) > 2 else []


def _tell(table: Table, key: str, rows: list[int], complaint: Callable[[int], str]) -> None:
    for row in rows[:_SHOWN]:
        more = f" The like holds for {len(rows) - _SHOWN:,} more rows." if row in rows[_SHOWN - 1 : -1][:1] else ""
        table.warn(row, f"{complaint(row)}. {_CURE}{more}", key)
