"""The size of an instance's numbers: which costs matter, and whether its plans can be checked."""

import numpy as np

from chipbench.problems._units import least_positive, skip_if_large, skip_if_small
from chipbench.problems.network.arrays import Arrays, by_week
from chipbench.problems.network.schema import Instance


def cost_unit(instance: Instance) -> float:
    """The least of a chipper's hour, a fixed cost, and hauling, holding or buying about a week's demand."""
    plants, haulage = instance.plants, instance.haulage
    weekly = float(by_week([plant.demand for plant in plants], instance.weeks).sum()) / instance.weeks or 1.0
    prices = [haulage.per_tonne + haulage.per_tonne_km, *(site.holding_cost for site in (*plants, *instance.terminals))]
    prices += [float(np.max(plant.purchase_price or 0.0)) for plant in plants]
    costs = [cost for chipper in instance.chippers for cost in (chipper.cost_per_hour, chipper.fixed_cost)]
    return least_positive([*costs, *(each.fixed_cost for each in instance.terminals), *(p * weekly for p in prices)])


def skip_if_out_of_range(arrays: Arrays) -> None:
    """Raise ``Skip`` if amounts or hours are so small or so large that the checker's tolerance has no meaning."""
    longest = (arrays.hours + arrays.overtime_hours).max(initial=0.0)
    skip_if_small("the largest stand's volume", arrays.volume.max(initial=0.0), "volume")
    skip_if_small("the largest weekly demand", arrays.demand.max(), "energy")
    skip_if_small("the longest week's working time", longest, "time")
    skip_if_large("the largest stand's volume", arrays.volume.max(initial=0.0), "volume")
    due = arrays.volume[arrays.required].sum() * arrays.energy.max(initial=0.0)
    burnt = (arrays.demand.sum(axis=1) + arrays.safety_stock.max(axis=1)).max()
    skip_if_large("the year's energy", max(burnt, arrays.initial_stock.max() + due), "energy")
    skip_if_large("the longest week's working time", longest, "time")
