"""The rows that keep a chipper from being near every plant at once.

A plant stores little, so a week's requirement arrives within a short window of weeks. The share of it that comes from
a region is at most the number of chippers that begin the window in the region or enter it during the window. Regions
are the single districts near a plant, and its nearest two, three and so on.
"""

from collections.abc import Iterator

import numpy as np

from chipbench.problems.network import Arrays
from chipbench_plugins._shared.kernels import Flags, Floats, Ints
from chipbench_plugins.decomp.network.bound.fleets import Walk
from chipbench_plugins.decomp.network.bound.series import SeriesModel
from chipbench_plugins.decomp.network.bound.sites import Needs
from chipbench_plugins.decomp.network.bound.stands import by_district
from chipbench_plugins.decomp.network.bound_params import RelaxationParams


def add_visits(
    model: SeriesModel, walks: list[Walk], chippers: int, needs: Needs, near: Ints, met: Ints, params: RelaxationParams
) -> Iterator[None]:
    regions: dict[tuple[int, ...], Ints] = {}
    spans = [slice(rank, rank + 1) for rank in range(near.shape[1])]
    size = 1
    while size < near.shape[1]:
        size = min(int(np.ceil(size * params.region_growth)), near.shape[1])
        spans.append(slice(size))
    for plant, districts in enumerate(near if spans else []):
        short, is_open = _windows(needs.least[plant], needs.most[plant], params.max_window)
        windows = np.stack([is_open - np.append(is_open[1:], 0 * is_open[:1], axis=0), is_open])
        kind, lag = np.nonzero(windows.any(axis=2))
        pattern = model.weekly(windows[kind, lag])
        visited = model.rows(len(spans), upper=np.where(short, 0, np.inf))
        for row, span in zip(visited, spans, strict=True):
            key = tuple(sorted(districts[span].tolist()))
            if key not in regions:
                regions[key] = _add_region(model, walks, chippers, np.array(key))
            model.enter(row, met[plant, span])
            model.enter(row, regions[key][kind], -1, lag, pattern)
        yield


def add_reach(model: SeriesModel, arrays: Arrays, walks: list[Walk]) -> Ints:
    """Yearly columns, by district: whether a chipper is ever there. No stand gives a greater share than that."""
    due = by_district(arrays, arrays.required) > 0
    reached = model.columns(len(due), lower=due[:, None], upper=1, yearly=True)
    if walks:
        entered = model.rows(len(due), upper=0, yearly=True)
        model.enter(entered, reached, 1 / model.weeks)
        for walk in walks:
            model.enter(entered, walk.at, -1, pattern=model.weekly(np.arange(model.weeks) == 0))
            model.enter(entered, walk.arrive, -1)
    return reached


def _windows(least: Floats, most: Floats, longest: int) -> tuple[Flags, Floats]:
    """By week, whether its window is short; and by lag and week, how much of its requirement may come that early."""
    weekly = np.diff(least, prepend=0)
    week = np.arange(len(least)) - np.arange(longest + 1)[:, None]
    is_open = np.where(week >= 0, np.clip(most[week.clip(0)] - (least - weekly), 0, weekly), 0)
    short = is_open[-1] == 0
    return short, is_open[:-1] * short


def _add_region(model: SeriesModel, walks: list[Walk], chippers: int, districts: Ints) -> Ints:
    """Two columns: the chippers that begin the week in the region, and the moves into it, if those are fewer."""
    if len(walks) == 1 and len(districts) == 1:
        return np.append(walks[0].at[districts], walks[0].arrive[districts])
    region = model.columns(2, upper=chippers)
    counted = model.rows(2, upper=0)
    model.enter(counted, region)
    for walk in walks:
        model.enter(counted[:, None], [walk.at[districts], walk.arrive[districts]], -1)
        model.enter(counted[1], walk.move[np.ix_(districts, districts)])
    return region
