"""A workbook to fill in, which explains itself and imports as it is."""

from typing import Any

from chipbench.problems._forest.sheets.template import Column, add_guide, add_sheet

_GUIDE = (
    ("How to use this workbook", ""),
    ("1", "Replace the example rows in the sheets Stands, Demand and Distances with your own, and save."),
    ("2", "Run: chipbench import THIS_FILE.xlsx --holding-cost 0.5 --out year.json"),
    ("", "The holding cost is what it costs to keep 1 m³ in stock for a week. See also: chipbench import --help"),
    ("Stands: one row for each stand", ""),
    ("Stand", "Its name or number. No two are alike."),
    ("District", "Stands that the chipper reaches without being loaded on a truck share a district."),
    ("Volume", "The m³ of chips that it gives. Or replace this column with two: Area (ha) and Volume (m³/ha)."),
    ("Rate", "The m³ chipped in an hour. If blank, it comes from the species, or from --rate."),
    ("Species", "Optional. Where the rate is blank, a name or code such as beech or RGR gives the thesis's high one."),
    ("X, Y", "Optional. The position, for maps and routes. You may change km to m, or use Longitude and Latitude."),
    ("Earliest week", "Optional. The stand is not chipped before this week."),
    ("Due week", "Optional. The stand must be chipped, in this week at the latest."),
    ("Other columns", "Owner, phone, notes and the like are carried to the work lists."),
    ("Demand: one row for each week", ""),
    ("Week", "Your own week numbers, or 2027-W01 for real dates. Or head the column Date, and give days or hours."),
    ("Demand", "What the customers take. You may change m³ in the header to t, GJ, MWh or MW."),
    ("Hours", "Optional. The chipper's working hours: 0 for a holiday, 40 if blank."),
    ("Safety stock", "Optional. The least stock at the end of the week."),
    ("Distances: km between districts", ""),
    ("Each cell", "From the row's district to the column's. One half is enough if the way back is as long."),
    ("", "If the stands have positions, you may delete this sheet to use straight lines."),
)
_STANDS = (
    ("Stand", "District", "Volume (m³)", "Rate (m³/hour)", "Species", "X (km)", "Y (km)", "Earliest week", "Due week"),
    ("001", "North", 420, 120, None, 2.0, 21.5),
    ("002", "North", 310, 130, "RGR", 3.5, 20.0, None, 3),
    ("003", "East", 560, 150, None, 18.0, 12.5),
    ("004", "East", 280, 90, "BØG", 19.5, 11.0, 2),
    ("005", "South", 640, 110, None, 6.0, 1.5),
    ("006", "South", 350, 140, None, 7.5, 3.0),
)
_DEMAND = (
    ("Week", "Demand (m³)", "Hours", "Safety stock (m³)"),
    (1, 400, 40),
    (2, 550, 40, 50),
    (3, 600, 32),
    (4, 300, 0),
)
_DISTANCES = (("km", "North", "East", "South"), ("North", 0, 22, 25), ("East", None, 0, 19), ("South", None, None, 0))


def fill_template(book: Any) -> None:
    add_guide(book, _GUIDE)
    for name, rows, names in ("Stands", _STANDS, 2), ("Demand", _DEMAND, 0), ("Distances", _DISTANCES, 1):
        columns = [Column(str(title), form="@" if at < names else None, width=17) for at, title in enumerate(rows[0])]
        add_sheet(book, name, columns, rows[1:])
