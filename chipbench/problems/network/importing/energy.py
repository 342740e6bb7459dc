"""From the units of a sheet to MWh, and from its prices to those of a MWh."""

import re

import numpy as np

from chipbench.problems._forest.sheets import units
from chipbench.problems._forest.sheets.account import Account
from chipbench.problems._forest.sheets.tables import Table
from chipbench.problems._forest.sheets.unit_rows import CURRENCY
from chipbench.problems._forest.sheets.units import GJ_PER_UNIT, M3_PER_UNIT, TONNES_PER_UNIT
from chipbench.problems.network.arrays import mwh_per_tonne, tonnes_per_m3
from chipbench.problems.network.importing.columns import ORDINARY

_GJ_PER_MWH = GJ_PER_UNIT["MWh"]


def mwh_per_m3(moisture: float | list[float], dry_density: float) -> float:
    """The mean, of a curve."""
    wet = np.asarray(moisture, dtype=float)
    return float((tonnes_per_m3(wet, dry_density) * mwh_per_tonne(wet)).mean())


def mwh_per_unit(unit: str, account: Account) -> float | None:
    """None if it is no unit of chips. Volumes and weights are taken at ``--moisture``."""
    if unit in GJ_PER_UNIT:
        return GJ_PER_UNIT[unit] / _GJ_PER_MWH
    loose = unit.removeprefix("solid ")
    if loose not in M3_PER_UNIT and unit not in TONNES_PER_UNIT:
        return None
    moisture = account.setting("moisture")
    if unit in TONNES_PER_UNIT:
        mwh = TONNES_PER_UNIT[unit] * float(mwh_per_tonne(np.array(moisture)))
    else:
        mwh = M3_PER_UNIT[loose] * mwh_per_m3(moisture, account.setting("dry_density", ORDINARY))
        mwh *= account.setting("solid_factor") if loose != unit else 1
    account.note(f"Conversion: 1 {unit} is {mwh:.4g} MWh, at {moisture:g}% moisture")
    return mwh


def stocks(table: Table, key: str, bare_unit: str) -> dict[int, float]:
    """In MWh."""
    values = table.numbers(key, as_written=True)
    factor = _factor(table, key, table.unit(key), bare_unit) if values else 1.0
    return {row: value * factor for row, value in values.items()}


def money(table: Table, key: str) -> dict[int, float]:
    """A cell may name the currency, as long as the column names only one."""
    signs = {sign: row for row in table.rows for sign in re.findall(CURRENCY, str(table.cell(row, key)))}
    if len({sign.rstrip(".") for sign in signs}) > 1:
        table.fault(max(signs.values()), key, f"mixes {' and '.join(signs)}. Give all costs in one currency.")
    table.strip_sign(key, CURRENCY)
    return table.numbers(key, as_written=True)


def prices(table: Table, key: str, bare_unit: str, weekly: bool = False) -> dict[int, float]:
    """Per MWh, and per week if ``weekly``. The currency is the planner's own, and is not looked at."""
    if not (values := money(table, key)):
        return {}
    _, *divisors = re.split(r"(?i)/|[ _(]per[ _]|[ _(]pr\.? |\band\b|\ba(?= week)", table.title(key))
    stated = [units.unit_of(f"({units.fold(words)})") for words in divisors if units.fold(words) not in ("week", "uge")]
    if len(stated) > 1 or None in stated:
        per = "per MWh and week" if weekly else "per MWh"
        table.fault(table.header, key, f"is in no known unit. Give it {per}, and say so in the header.")
    if not stated and units.is_known(bare := units.unit_of(table.title(key)) or "/") and "/" not in bare:
        stated = [bare]
    factor = _factor(table, key, stated[0] if stated else None, bare_unit)
    return {row: value / factor for row, value in values.items()}


def _factor(table: Table, key: str, unit: str | None, bare_unit: str) -> float:
    if unit is None:
        table.account.assumed.append(
            f"{table.grid.place()}: {table.title(key)!r} goes by {bare_unit}, as the demand does"
        )
    if (factor := mwh_per_unit(unit or bare_unit, table.account)) is None:
        cure = "Give it by the MWh, GJ, m³ or t, and say so in the header."
        table.fault(table.header, key, f"is in {units.spell(unit or bare_unit)}. {cure}")
    return factor or 1.0
