"""The rows of the template: a quarter of a made-up supplier in Jutland."""

from datetime import date
from typing import Any

_AUTUMN, _SPRING, _JANUARY = date(2026, 9, 14), date(2026, 3, 16), date(2027, 1, 11)
_NARROW = {"Chippers": "Small", "Notes": "Narrow track"}
_STANDS: tuple[tuple[Any, ...], ...] = (
    ("101", "North", 1450, 90, "spruce", 56.2140, 9.1830, "A", {"Felled": _SPRING, "Notes": "Key at the gate"}),
    ("102", "North", 880, 80, "spruce", 56.2265, 9.2140, "A", {"Felled": _SPRING}),
    ("103", "North", 620, 70, "pine", 56.1985, 9.2310, "B", {"Felled": _AUTUMN, "Due week": 6, **_NARROW}),
    ("104", "North", 1900, 100, "sitka", 56.2380, 9.1620, "B", {"Drying": "Covered"}),
    ("105", "North", 740, 85, "larch", 56.2050, 9.1490, "C", {"Moisture (%)": 38}),
    ("201", "East", 1250, 95, "beech", 56.0910, 9.5620, "D", {"Felled": _SPRING}),
    ("202", "East", 2100, 110, "spruce", 56.0760, 9.5980, "D", {"Drying": "Open"}),
    ("203", "East", 560, 65, "oak", 56.1085, 9.6110, "E", {"Felled": _AUTUMN, "Earliest week": 4, **_NARROW}),
    ("204", "East", 980, 90, "spruce", 56.0640, 9.5490, "E", {"Felled": _JANUARY, "Notes": "Call the day before"}),
    ("205", "East", 1320, 100, "birch", 56.0995, 9.5270, "F", {"Drying": "Covered"}),
    ("301", "South", 1680, 105, "spruce", 55.9120, 9.2460, "G", {"Felled": _SPRING, "Due week": 7}),
    ("302", "South", 830, 75, "pine", 55.8960, 9.2810, "G", {"Drying": "Open"}),
    ("303", "South", 1150, 90, "sitka", 55.9305, 9.2170, "H", {"Felled": _AUTUMN}),
    ("304", "South", 690, 80, "spruce", 55.8870, 9.2290, "H", {"Moisture (%)": 35}),
)
_RULES = "Felled", "Moisture (%)", "Drying", "Earliest week", "Due week", "Chippers"
STANDS = tuple(
    (*cells, *map(own.get, _RULES), f"Owner {owner}", f"00 00 00 0{'ABCDEFGH'.index(owner) + 1}", own.get("Notes"))
    for *cells, owner, own in _STANDS
)
_TOWN = 520, 540, 560, 570, 560, 540, 520, 490, 460, 430, 400, 360, 330
_HARBOUR = 300, 310, 320, 330, 320, 310, 300, 280, 260, 250, 230, 210, 190
DEMAND = tuple((2027, week, *both) for week, both in enumerate(zip(_TOWN, _HARBOUR, strict=True), 1))
PLANTS = (
    ("Town", 56.1370, 8.9760, 900, 400, 150, 0.3, 55, 220, "Haulier A"),
    ("Harbour", 55.8610, 9.8500, 500, 250, 100, 0.3, 45, 230, "Haulier B"),
)
TERMINALS = (("Yard", 56.0350, 9.3540, 3000, 300, None, 0.2, 50, 2000, 9, 0.5, 38, "Haulier A"),)
CHIPPERS = (
    ("Large", "North", 37, 5, 1.0, 40, 3, 0.5, 1500, 500, 20, 5000),
    ("Small", "East", 30, 0, 0.6, 50, 1, 0.5, 950, 0, 12, 2000),
)
PLACES = "North", "East", "South", "Yard", "Town", "Harbour"
DISTANCES = (
    ("North", 0, 35, 44, 29, 20, 72),
    ("East", None, 0, 36, 19, 48, 39),
    ("South", None, None, 0, 20, 39, 48),
    ("Yard", None, None, None, 0, 33, 46),
)
CLOSURES = (
    ("South", None, None, 8, 11, None, "Soft ground"),
    ("All", None, None, 9, 11, None, "Forest roads closed in the thaw"),
    (None, "201", None, date(2027, 1, 4), date(2027, 1, 29), None, "Hunting"),
    (None, None, "Large", 7, 7, None, "Winter holiday"),
)
DRYING = ((1, 34, 44), (5, 34, 45), (9, 33, 44), (13, 31, 40))
