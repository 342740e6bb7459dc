"""From weight and energy to m³ of chips, by the net calorific values of section 4.3 of the thesis."""

from chipbench.problems._forest.sheets.account import Account
from chipbench.problems._forest.sheets.units import GJ_PER_UNIT, M3_PER_UNIT, TONNES_PER_UNIT

_DRY_GJ_PER_TONNE = {"softwood": 19.2, "hardwood": 19.0}
_EVAPORATION_GJ_PER_TONNE = 2.44


def gj_per_tonne(moisture: float, wood: str) -> float:
    """Per tonne of wet chips, with ``moisture`` in per cent of that weight: 19.2 − 0.2164 × moisture for softwood."""
    dry = _DRY_GJ_PER_TONNE[wood]
    return dry - (dry + _EVAPORATION_GJ_PER_TONNE) * moisture / 100


def m3_per_unit(unit: str, total: float, account: Account) -> float:
    """The factor from ``unit`` to m³. The account is told how a ``total`` in that unit converts."""
    price = account.settings.energy_price
    if unit in M3_PER_UNIT and unit != "m3":
        account.understood.append(f"Conversion: {total:,.2f} {unit} is {total * M3_PER_UNIT[unit]:,.2f} m³")
        return M3_PER_UNIT[unit] * m3_per_unit("m3", total * M3_PER_UNIT[unit], account)
    if unit == "m3" and price is None:
        return 1.0
    density = account.setting("density")
    tonnes = density if unit == "m3" else TONNES_PER_UNIT.get(unit, 0.0)
    basis = f"{density:g} t/m³"
    if unit in GJ_PER_UNIT or price is not None:
        if account.settings.wood is None:
            account.assumed.append("--wood softwood")
        moisture, wood = account.setting("moisture"), account.settings.wood or "softwood"
        heat = gj_per_tonne(moisture, wood)
        tonnes = tonnes or GJ_PER_UNIT[unit] / heat
        basis = f"{heat:.3f} GJ/t ({wood}, {moisture:g}% moisture) and {basis}"
        energy = total * tonnes * heat
        worth = "" if price is None else f", worth {energy * price:,.2f} at {price:g} per GJ"
        account.understood.append(f"Energy: {total * tonnes:,.2f} t of chips hold {energy:,.2f} GJ{worth}")
    account.understood.append(f"Conversion: {total:,.2f} {unit} is {total * tonnes / density:,.2f} m³ at {basis}")
    account.derived += [f"Demand is converted from {unit} at {basis}."] * (unit != "m3")
    return tonnes / density
