"""Where to cut the year into phases."""

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Floats
from chipbench_plugins.decomp.params import AggregationParams


def choose_edges(arrays: Arrays, params: AggregationParams, hour_prices: Floats, phases: int) -> list[int]:
    """The weeks at which so many phases begin, and the year's end.

    A relaxation gains by reordering unlike weeks, so a phase should hold weeks that are alike: in the price of an hour,
    in the demand per hour, in length, and in the wood that is ready or due.
    """
    weeks, working = len(arrays.hours), arrays.hours > 0
    ready = np.bincount(np.minimum(arrays.earliest, weeks - 1), arrays.volume, weeks)
    due = np.bincount(np.minimum(arrays.latest, weeks - 1), arrays.volume * arrays.required, weeks)
    rate = arrays.demand / np.where(working, arrays.hours, np.inf)
    prices = np.maximum(hour_prices, 0).round(3) * working
    scarce = prices.copy()
    for week in reversed(range(weeks - 1)):  # with finer phases, hours turn out to be scarce earlier
        scarce[week] = max(scarce[week], params.scarcity_decay * scarce[week + 1])
    weighted = [
        (prices, params.price_weight),
        (np.cumsum(np.sqrt(scarce) * working), params.scarcity_weight),
        (rate, params.rate_weight),
        (arrays.hours, params.hours_weight),
        (ready.cumsum(), params.window_weight),
        (due.cumsum(), params.window_weight),
        (np.arange(weeks), params.week_weight),
    ]
    signals = np.column_stack([feature / (feature.max() + 1e-6) * weight for feature, weight in weighted])
    return _segment(signals, np.where(working, 1, 1e-3), min(phases, weeks))


def _segment(signals: Floats, weights: Floats, count: int) -> list[int]:
    """The edges of the `count` runs of rows with the least weighted squares about their means."""
    mass = np.cumsum([0, *weights])
    sums = np.cumsum(np.vstack([0 * signals[0], signals * weights[:, None]]), axis=0)
    first, stop = np.triu_indices(len(mass), 1)
    explained = np.full((len(mass), len(mass)), -np.inf)
    explained[first, stop] = ((sums[stop] - sums[first]) ** 2).sum(axis=1) / (mass[stop] - mass[first])
    best, previous = explained[0], []
    for _ in range(count - 1):
        options = best[:, None] + explained
        best = options.max(axis=0)
        previous.append(options.argmax(axis=0))
    edges = [len(weights)]
    for choice in reversed(previous):
        edges.append(int(choice[edges[-1]]))
    return [0, *reversed(edges)]
