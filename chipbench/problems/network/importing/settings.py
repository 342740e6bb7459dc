"""The sheet of settings, which stands in for flags so that one workbook holds everything."""

from dataclasses import replace
from typing import Any

from chipbench.problems._forest.sheets.account import Account
from chipbench.problems._forest.sheets.dates import read_days
from chipbench.problems._forest.sheets.flags import checked
from chipbench.problems._forest.sheets.headers import Field
from chipbench.problems._forest.sheets.numerals import is_blank
from chipbench.problems._forest.sheets.tables import Table
from chipbench.problems._forest.sheets.units import fold
from chipbench.toolkit.documents import did_you_mean
from chipbench.toolkit.workbooks import Grid, as_text

_FIELDS = {"setting": Field("setting settings indstilling | name key"), "value": Field("value vaerdi", {})}
LABELS = {
    "start_date": "Start date",
    "country": "Country",
    "crs": "Coordinate system",
    "per_tonne": "Haulage per tonne",
    "per_tonne_km": "Haulage per tonne-km",
    "rate": "Rate",
    "moisture": "Moisture",
    "solid_factor": "Solid factor",
    "dry_density": "Dry density",
}
_KEYS = {fold(name): key for key, label in LABELS.items() for name in (key, label)}


def read_settings(grid: Grid, account: Account) -> None:
    """Changes the account's settings, except those that a flag has given."""
    table = Table(grid, _FIELDS, account, mappable=False)
    if table.columns.keys() != _FIELDS.keys():
        account.faults.append(
            f"{grid.place(table.header)}: Head two columns 'Setting' and 'Value', or delete the sheet."
        )
        return
    table.rows = [row for row in table.rows if not is_blank(table.cell(row, "value"))]
    for row, label in table.names("setting", "setting").items():
        if (key := _KEYS.get(fold(label.partition("(")[0]))) is None:
            table.fault(row, "setting", f"there is no setting {label!r}. {did_you_mean(label, LABELS.values(), 12)}")
        elif getattr(account.settings, key) is not None:
            account.understood.append(f"Settings: --{key.replace('_', '-')} takes the place of {label!r}")
        elif (value := _value(table.with_rows([row]), row, key)) is not None:
            account.settings = replace(account.settings, **{key: value})
            account.understood.append(f"Settings: {label} is {as_text(value)}")


def _value(table: Table, row: int, key: str) -> Any:
    faults = len(table.account.faults)
    value: Any
    if key == "start_date":
        value = read_days(table, "value", [row]).get(row)
    elif key in ("country", "crs"):
        value = table.text(row, "value").partition(" (")[0]
    else:
        value = (table.percentages("value", 80, 1) if key == "moisture" else table.numbers("value", as_written=True))[
            row
        ]
    try:
        return checked(key, value) if len(table.account.faults) == faults else None
    except ValueError as error:
        table.fault(row, "value", str(error))
        return None
