"""The size of an instance's numbers: which costs matter, and whether its plans can be checked."""

from statistics import fmean

from chipbench.problems._units import least_positive, short_distance, skip_if_large, skip_if_small
from chipbench.problems.planning.arrays import Arrays
from chipbench.problems.planning.schema import Instance


def cost_unit(instance: Instance) -> float:
    """The least of a short move, and of holding or buying a week's demand."""
    km = short_distance(instance.district_km, [(district.x, district.y) for district in instance.districts])
    move = km / instance.chipper.speed_kmh * instance.chipper.cost_per_hour
    weekly = fmean(week.demand for week in instance.weeks) or max((s.volume for s in instance.stands), default=1.0)
    return least_positive([move, instance.holding_cost * weekly, (instance.purchase_price or 0.0) * weekly])


def skip_if_out_of_range(arrays: Arrays) -> None:
    """Raise ``Skip`` if volumes or hours are so small or so large that the checker's tolerance has no meaning."""
    fits = arrays.chip_hours <= arrays.hours.max()
    skip_if_small("the largest stand's volume", arrays.volume.max(initial=0.0), "volume")
    skip_if_small("the largest weekly demand", arrays.demand.max(), "volume")
    skip_if_small("the longest week's working time", arrays.hours.max(), "time")
    handled = (
        arrays.demand.sum() + arrays.safety_stock.max(),
        arrays.initial_inventory + arrays.volume[arrays.required].sum(),
    )
    skip_if_large("the year's volume", max(handled), "volume")
    work = (arrays.chip_hours[fits] + arrays.stand_move_hours).sum() + arrays.move_hours.max(axis=1).sum()
    skip_if_large("the longest week's working time", min(arrays.hours.max(), work), "time")
