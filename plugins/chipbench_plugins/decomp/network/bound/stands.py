"""The stands, freely split over their open weeks.

The linear program sees lots: stands that are much alike, with their mean figures. Lots only serve to find prices. The
proof leaves them out and lets every stand choose its own best week at those prices, so no grouping can spoil it.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from chipbench.problems.network import Arrays
from chipbench_plugins._shared.kernels import Flags, Floats, Ints, kernel
from chipbench_plugins.decomp.network.bound.series import SeriesModel
from chipbench_plugins.decomp.network.bound_params import RelaxationParams

TOLERANCE = 1e-6
"""What the checker allows on hours, m³ and MWh."""


class StandRows(NamedTuple):
    """The rows that stands enter."""

    hours: Ints
    """By district: the chipping done, at a rate factor of 1, covers the stands'."""
    setups: Ints
    """By district: the set-ups cover the shares of stands chipped."""
    energy: Ints
    """By district and drying class: what is chipped is hauled."""


class Lots(NamedTuple):
    share: Ints
    """Their columns."""
    district: Ints
    required: Flags


def by_district(arrays: Arrays, figure: Floats | Flags) -> Floats:
    """The sums of the stands' figures."""
    return np.bincount(arrays.district, figure, len(arrays.haul_cost)).astype(np.float64)


def drying_classes(arrays: Arrays, most: int) -> Ints:
    """By curve: its class. Curves of similar mean moisture share one."""
    rank = np.argsort(np.argsort(arrays.moisture.mean(axis=1), kind="stable"))
    return np.asarray(rank * min(most, len(rank)) // max(len(rank), 1))


def add_lots(
    model: SeriesModel, arrays: Arrays, rows: StandRows, reached: Ints, classes: Ints, params: RelaxationParams
) -> Lots:
    """A column for the share of each lot that is chipped in each week."""
    stands, weeks = arrays.open.shape
    if not stands:
        return Lots(arrays.district, arrays.district, arrays.required)
    lot = _lots(arrays, classes, max(min(params.lot_weeks // model.width, params.lots_per_district * len(reached)), 1))
    first = np.unique(lot, return_index=True)[1]
    by_curve = sparse.csr_array((arrays.volume, (lot, arrays.drying)), (len(first), len(arrays.energy)))
    members = sparse.csr_array((np.ones(stands, np.bool_), (lot, np.arange(stands))))
    share, district = model.columns(len(first), upper=members @ arrays.open), arrays.district[first]
    model.enter(rows.hours[district], share, -np.bincount(lot, arrays.chip_hours))
    model.enter(rows.setups[district], share, -np.bincount(lot))
    energy = model.weekly(by_curve @ arrays.energy)
    model.enter(rows.energy[district, classes[arrays.drying[first]]], share, pattern=energy)
    whole = model.rows(len(first), lower=np.where(arrays.required[first, None], 0, -np.inf), upper=0, yearly=True)
    model.enter(whole, share)
    model.enter(whole, reached[district], -1 / weeks)
    return Lots(share, district, arrays.required[first])


def _lots(arrays: Arrays, classes: Ints, wanted: int) -> Ints:
    """By stand: its lot. Stands of one district, class and season are cut into lots by their hours for each m³."""
    weeks = arrays.open.shape[1]
    opens, closes, length = arrays.open.argmax(axis=1), arrays.open[:, ::-1].argmax(axis=1), arrays.open.sum(axis=1)
    kind = (arrays.district * len(classes) + classes[arrays.drying]) * 2 + arrays.required
    for grain in 4 ** np.arange(weeks.bit_length() // 2 + 2):
        season = (opens // grain * weeks + closes // grain) * (weeks + 1) + length // grain
        group = np.unique(kind * (weeks + 1) ** 3 + season, return_inverse=True)[1]
        if group.max() < wanted:
            break
    setup = (arrays.setup_hours * arrays.rate_factor).mean() if len(arrays.setup_hours) else 0.0
    order = np.lexsort(((arrays.chip_hours + setup) / (arrays.volume + TOLERANCE), group))
    size, rank = np.bincount(group), np.empty(len(group), np.int64)
    rank[order] = np.arange(len(group)) - (np.cumsum(size) - size)[group[order]]
    parts = np.clip(np.round(size * wanted / len(group)), 1, size).astype(np.int64)
    return np.asarray((np.cumsum(parts) - parts)[group] + rank * parts[group] // size[group])


@kernel
def price_stands(
    arrays: Arrays, classes: Ints, per_hour: Floats, per_setup: Floats, per_mwh: Floats, least: Floats
) -> None:
    """Fills `least`, by stand: the least that it costs at these prices, less the worth of its wood."""
    for stand in range(len(least)):
        district, curve, volume = arrays.district[stand], arrays.drying[stand], arrays.volume[stand]
        best, steepest = np.inf if arrays.required[stand] else 0.0, 0.0
        for week in range(arrays.open.shape[1]):
            if arrays.open[stand, week]:
                worth = per_mwh[district, classes[curve], week] * arrays.energy[curve, week]
                per_m3 = per_hour[district, week] / arrays.rate[stand] - worth
                best, steepest = min(best, per_m3 * volume + per_setup[district, week]), max(steepest, abs(per_m3))
        least[stand] = best - steepest * TOLERANCE
