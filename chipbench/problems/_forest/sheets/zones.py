"""Time zones as people write them: ``Europe/Oslo``, ``CET``, ``Z``, ``UTC+1`` or ``+01:00``."""

import functools
import re
from datetime import timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, available_timezones

_ABBREVIATIONS = {
    -8: "pst",
    -7: "pdt mst",
    -6: "mdt cst",
    -5: "cdt est",
    -4: "edt",
    0: "z utc gmt wet",
    1: "cet mez west bst",
    2: "cest mesz eet",
    3: "eest msk",
    9: "jst",
    10: "aest",
    11: "aedt",
    12: "nzst",
    13: "nzdt",
}
_HOURS = {name: hours for hours, names in _ABBREVIATIONS.items() for name in names.split()}
_OFFSET = re.compile(r"(?:utc|gmt)? ?([+-])(\d\d?)(?::?([0-5]\d))?(?: ?[(\[]?[a-z][\w/ ]*)?")


@functools.lru_cache(maxsize=64)
def find_zone(text: str) -> tzinfo | None:
    text = text.lower().strip("()[] ")
    if text in _HOURS:
        return timezone(timedelta(hours=_HOURS[text]))
    if match := _OFFSET.fullmatch(text):
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(-offset if match[1] == "-" else offset) if int(match[2]) < 24 else None
    return ZoneInfo(name) if "/" in text and (name := _places().get(text)) else None


def local_zone(text: str) -> tzinfo | None:
    """As the zone of a whole year, ``CET``, ``EET`` and ``WET`` have daylight saving."""
    return ZoneInfo(text.upper()) if text.upper() in ("CET", "EET", "WET") else find_zone(text)


def zone_in(title: str) -> tzinfo | None:
    """The zone that a header names, as in ``Time (UTC)`` and ``HourUTC``."""
    words = re.findall(r"(?i)(?:utc|gmt)(?: ?[+-][\d:]+)?|[a-z]+/[a-z_/]+|\b[a-z]{3,4}\b", title.replace("_u", " u"))
    return next(filter(None, map(local_zone, words)), None)


@functools.cache
def _places() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}
