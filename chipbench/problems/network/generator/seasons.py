"""A Danish year that begins in May. A plan of any length spans one such year, so its weeks stretch or shrink."""

import numpy as np

from chipbench.problems.network.arrays import Floats, Ints

_YEAR = 52
_CURVES = {  # the corners of each curve, as weeks from 0 and per cent
    "last-year": ((0, 10, 33.7, 51), (38, 30, 30, 35.2)),
    "this-winter": ((0, 19.2, 33.7, 51), (55, 32, 32, 37.2)),
    "summer": ((13, 30.8, 33.7, 51), (58, 42, 42, 47.2)),
}
_SUMMER_FELLING = 13
_HOLIDAYS = (10, 11, 33)
_SHORT_DAYS = (32, 44)
_THAW = (39, 46)
_COLDEST = 37.5


def _year_weeks(weeks: int) -> Ints:
    return np.arange(weeks) * _YEAR // weeks


def _within(weeks: int, span: tuple[int, int]) -> Ints:
    return np.flatnonzero((_year_weeks(weeks) >= span[0]) & (_year_weeks(weeks) <= span[1]))


def drying(weeks: int) -> dict[str, list[float]]:
    return {name: np.interp(_year_weeks(weeks), *corners).round(1).tolist() for name, corners in _CURVES.items()}


def first_summer_week(weeks: int) -> int:
    """From 1: when stands that are felled in summer are ready."""
    return min(weeks * _SUMMER_FELLING // _YEAR + 1, weeks)


def thaw(weeks: int) -> list[int]:
    """From 1: the weeks in which soft ground bears no machine."""
    return [week + 1 for week in _within(weeks, _THAW).tolist()]


def working_hours(weeks: int) -> tuple[list[float], list[float]]:
    """Ordinary hours and overtime. A year of few weeks has no holidays, since each would stand for a month."""
    hours = np.full(weeks, 37.0)
    hours[_within(weeks, _SHORT_DAYS)] = 30.0
    if weeks >= _YEAR:
        hours[np.isin(_year_weeks(weeks), _HOLIDAYS)] = 0.0
    return hours.tolist(), np.where(hours > 0, 8.0, 0.0).tolist()


def heating(weeks: int, season: float) -> Floats:
    """By week, about 1 on average."""
    return 1 + season * np.cos(2 * np.pi * (np.arange(weeks) / weeks - _COLDEST / _YEAR))
