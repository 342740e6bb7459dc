"""The size of an instance's numbers: which costs matter, and whether its plans can be checked."""

from statistics import fmean

from chipbench.problems._units import least_positive, short_distance, skip_if_large, skip_if_small
from chipbench.problems.pidrp.arrays import Arrays
from chipbench.problems.pidrp.schema import Instance


def cost_unit(instance: Instance) -> float:
    """The least of a short drive, a set-up, and holding or producing a period's demand."""
    positions = [(d.x, d.y) for d in instance.depots] + [(p.x, p.y) for p in instance.plants]
    drive = instance.cost_per_distance * short_distance(instance.distances, positions)
    amount = sum(fmean(plant.demand) for plant in instance.plants) or 1.0
    prices = [instance.terminal.holding_cost, *(plant.holding_cost for plant in instance.plants)]
    prices += [period.unit_cost for period in instance.periods]
    return least_positive([drive, *(p.setup_cost for p in instance.periods), *(price * amount for price in prices)])


def skip_if_out_of_range(arrays: Arrays) -> None:
    """Raise ``Skip`` if amounts are so small or so large that the checker's tolerance has no meaning."""
    skip_if_small("the largest demand", arrays.demand.max(), "volume")
    skip_if_small("truck_capacity", arrays.truck_capacity, "volume")
    needed = arrays.demand.sum() + arrays.plant_min.max(axis=0).sum() + arrays.terminal_min.max()
    given = arrays.terminal_initial + arrays.plant_initial.sum() + arrays.production_min.sum()
    skip_if_large("the volume of all periods", max(needed, given), "volume")
