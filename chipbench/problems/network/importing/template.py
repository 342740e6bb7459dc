"""A workbook to fill in, which explains itself and imports as it is."""

from typing import Any

from chipbench.problems._forest.sheets.template import LAST_ROW, Column, add_guide, add_sheet
from chipbench.problems.network.importing import example
from chipbench.problems.network.importing.settings import LABELS

_GUIDE = (
    ("How to use this workbook", ""),
    ("Step 1", "Replace the example rows with your own, and save. All the example's figures are made up."),
    ("Step 2", "Run: chipbench import THIS_FILE.xlsx --problem network --out year.json"),
    ("Step 3", "Read what it understood and assumed. Then: chipbench solve year.json --out plan.json"),
    ("Good to know", ""),
    ("Enough", "Stands and Demand. Delete any other sheet or its rows, and ordinary figures are assumed and listed."),
    ("Notes", "Rest the pointer on a heading to read about its column."),
    ("Units", "You may change the unit in a heading: MWh to m³, t or GJ; m³ to solid m³. Use one currency throughout."),
    ("Weeks", "Write a week by its number in Demand, as 2027-W07, or by a date in it."),
    ("The sheets", ""),
    ("Stands", "A row for each stand. Columns of your own, such as Owner and Phone, are carried to the work orders."),
    (
        "Demand",
        "A row for each week, and a column for each plant. Dates or months may take the place of Year and Week.",
    ),
    ("Plants", "Where each plant lies, and what it can store and take."),
    ("Terminals", "Stores between the forest and the plants. The plan uses one only where that pays."),
    ("Chippers", "Each machine's hours and costs. The plan uses one only where that pays."),
    ("Distances", "Km by road. One half is enough. What is missing is taken from the positions."),
    ("Closures", "When a district or a stand cannot be worked, or a chipper does not run."),
    ("Drying", "Your own curves of moisture in %. The weeks between two rows are filled in."),
    ("Settings", "Public holidays, the cost of haulage, and more."),
)
_SETTINGS = {
    "country": ("DK", "Its public holidays are taken out of the hours. Blank for none."),
    "start_date": (None, "The Monday of the first week. Needed only if Demand has no years or dates."),
    "crs": (None, "Needed only for map links from X and Y, as EPSG:25832."),
    "per_tonne": (25, "Loading and unloading a tonne of chips, whatever the distance."),
    "per_tonne_km": (1.1, "Hauling a tonne one km."),
    "rate": (None, "m³ an hour, for stands with no rate and no known species."),
    "moisture": (40, "In %, of stands that state none. Amounts in m³ and tonnes become MWh at this moisture."),
    "solid_factor": (None, "Only if the stands' volumes are solid wood: the m³ of chips from 1 m³, as 2.5."),
    "dry_density": (0.15, "Tonnes of dry matter in 1 m³ of chips."),
}
_COUNTRIES = ["DK", "FI", "SE", "NO", "DE", "AT", "CH", "EE", "LV", "LT", "PL", "CZ", "FR", "GB", "IE", "CA", "US"]
_SPECIES = ["spruce", "sitka", "pine", "larch", "douglas", "fir", "beech", "oak", "ash", "birch", "alder"]


def _choice(source: str | list[str]) -> dict[str, Any]:
    """It only suggests: several names, or a new one, may be typed."""
    return {"validate": "list", "source": source, "show_error": False}


def _name(title: str, note: str, source: str | list[str] = "", width: int = 0) -> Column:
    return Column(title, note, "@", _choice(source) if source else {}, width)


def _figure(title: str, note: str, least: float = 0, most: float = 1e12) -> Column:
    span = f"from {least:g} to {most:g}" if most < 1e12 else f"of at least {least:g}"
    check = {"validate": "decimal", "criteria": "between", "minimum": least, "maximum": most}
    return Column(title, note, check=check | {"error_message": f"Give a number {span}."})


_DISTRICTS, _CHIPPER_NAMES = f"=Stands!$B$2:$B${LAST_ROW}", "=Chippers!$A$2:$A$201"
_POSITION = (
    Column("Latitude", "In decimal degrees. Or head the two columns X (m) and Y (m), in every sheet.", "0.0000"),
    Column("Longitude", "In decimal degrees.", "0.0000"),
)
_STANDS = (
    _name("Stand", "Its name or number. No two are alike."),
    _name("District", "Stands that a chipper reaches without a truck. Delete the column to group them by position."),
    _figure(
        "Volume (m³)", "Loose chips. For solid wood, head it Volume (solid m³). Or give Area (ha) and Volume (m³/ha)."
    ),
    _figure("Rate (m³/hour)", "Loose m³ chipped in an hour; 60 to 200 is usual."),
    _name("Species", "Optional. Where the rate is blank, it gives the thesis's rate, which is high.", _SPECIES),
    *_POSITION,
    Column("Felled", "Optional. It is chipped after this date, and dries by an assumed curve.", "yyyy-mm-dd"),
    _figure("Moisture (%)", "Optional. A figure for all weeks, in place of the assumed curve.", most=80),
    _name("Drying", "Optional. A curve in the sheet Drying, in place of the two columns before.", "=Drying!$B$1:$Z$1"),
    Column("Earliest week", "Optional. It is not chipped before this week."),
    Column("Due week", "Optional. It must be finished, in this week at the latest."),
    _name("Chippers", "Optional. Only these may chip it, with commas between them.", _CHIPPER_NAMES),
    _name("Owner", "This and any column that you add is carried to the work orders."),
    _name("Phone", "", width=14),
    _name("Notes", "", width=26),
)
_DEMAND = (
    Column("Year", "With it, the weeks are ISO weeks and the plan has real dates."),
    Column("Week", "Your own numbers, with none missing. They may run on from 52 to 1."),
    *(_figure(f"{name} (MWh)", "The fuel that this plant burns. Head it as in Plants.") for name, *_ in example.PLANTS),
)
_STOCK = (
    *_POSITION,
    _figure("Capacity (MWh)", "The most in stock at the end of a week. Blank for no limit."),
    _figure("Initial stock (MWh)", "At the start of the first week."),
    _figure("Safety stock (MWh)", "The least in stock at the end of a week."),
    _figure("Holding cost (per MWh)", "Of keeping 1 MWh for a week."),
    _figure("Max moisture (%)", "It takes no wetter chips. Blank for any.", most=80),
)
_HAULIER = _name("Haulier", "Optional. Who delivers here. Each haulier gets a list of deliveries.")
_PLANTS = (
    _name("Plant", "Its name, as in Demand."),
    *_STOCK,
    _figure("Purchase price (per MWh)", "Of chips bought from others. Blank if none can be bought."),
    _HAULIER,
)
_TERMINALS = (
    _name("Terminal", "Its name."),
    *_STOCK,
    _figure("Fixed cost", "Paid once, if it receives anything."),
    _figure("Handling cost (per MWh)", "For each MWh that enters."),
    _figure("Loss (% a week)", "Of the stock.", most=100),
    _figure("Moisture (%)", "Of the chips that leave it.", most=80),
    _HAULIER,
)
_CHIPPERS = (
    _name("Chipper", "Its name."),
    _name("Start district", "Where it is when the plan starts.", _DISTRICTS),
    Column("Hours", "In a usual week, as 37.5 or 37:30. Other weeks go in Closures."),
    Column("Overtime hours", "The most in a week."),
    _figure("Rate factor", "Multiplies the stands' rates: 0.6 is a small machine.", most=10),
    _figure("Speed (km/h)", "Between districts."),
    _figure("Move hours", "Loading and unloading, for each move between districts."),
    _figure("Setup hours", "For each stand."),
    _figure("Cost per hour", "Of chipping, setting up and moving."),
    _figure("Overtime cost", "For each hour of overtime, on top of the cost per hour."),
    _figure("Cost per km", "Of moves."),
    _figure("Fixed cost", "Paid once, if it is used at all."),
    _name("Haulier", "Optional. Who hauls all its chips, in place of the plants' hauliers."),
)
_CLOSURES = (
    _name("District", "Fill in one of the first three columns. All means every one.", _DISTRICTS),
    _name("Stand", "", f"=Stands!$A$2:$A${LAST_ROW}"),
    _name("Chipper", "", _CHIPPER_NAMES),
    Column("From", "A week or a date. A district or a stand is closed in every week that is touched."),
    Column("To", "The last week or day. Blank for only one."),
    Column("Hours", "For a chipper: the hours that it still has in each of those weeks. Blank for none."),
    _name("Reason", "", width=28),
)
_DRYING = (
    Column("Week", "Or head it Weeks since felling, for curves that follow each stand's date under Felled."),
    *(_figure(name, "Moisture in %. Stands name the curve by this heading.", most=80) for name in ("Covered", "Open")),
)


def fill_template(book: Any) -> None:
    add_guide(book, _GUIDE)
    corner = _name("km", "From the row's place to the column's. Or give the columns From, To and Km.")
    sheets = {
        "Stands": (_STANDS, example.STANDS),
        "Demand": (_DEMAND, example.DEMAND),
        "Plants": (_PLANTS, example.PLANTS),
        "Terminals": (_TERMINALS, example.TERMINALS),
        "Chippers": (_CHIPPERS, example.CHIPPERS),
        "Distances": ((corner, *map(Column, example.PLACES)), example.DISTANCES),
        "Closures": (_CLOSURES, example.CLOSURES),
        "Drying": (_DRYING, example.DRYING),
    }
    for name, (columns, rows) in sheets.items():
        add_sheet(book, name, columns, rows)
    columns = (
        _name("Setting", "", width=24),
        Column("Value", "A flag of the same name takes its place.", width=14),
        _name("Meaning", "", width=90),
    )
    settings = add_sheet(book, "Settings", columns, [(LABELS[key], *cells) for key, cells in _SETTINGS.items()])
    settings.data_validation(1, 1, 1, 1, _choice(_COUNTRIES))
