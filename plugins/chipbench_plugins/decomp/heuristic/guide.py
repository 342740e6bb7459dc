"""What the beam search follows: a dated walk and its prices, in the direction in which the year is filled.

The kernels always fill weeks from the last to the first. Going backward, a week leaves what it cannot chip to the weeks
before, which suits scarce hours; but the year's first week must then come out exactly. Going forward, the year is
mirrored, and a week hands on its surplus instead, which suits few or large stands and due weeks.
"""

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Floats, Ints, table
from chipbench_plugins.decomp.heuristic.lots import Year, make_year
from chipbench_plugins.decomp.heuristic.nodes import Guide
from chipbench_plugins.decomp.heuristic.prices import DatedWalk, Prices
from chipbench_plugins.decomp.heuristic.tactics import Tactics
from chipbench_plugins.decomp.params import BeamParams, HeuristicParams

_PRICES = ("wood", "hour", "carried_value", "backlog_price", "surplus_price")
_VOLUMES = ("requirement", "largest", "wood_needed", "max_backlog", "max_surplus")


def make_guide(
    walk: DatedWalk, prices: Prices, tactics: Tactics, heuristic: HeuristicParams, rng: np.random.Generator
) -> tuple[Arrays, Year, Guide]:
    forward, lots, params = tactics.method == "forward", heuristic.lots, heuristic.beam
    arrays, holding, count = prices.arrays, prices.arrays.holding_cost, len(prices.wood)
    # Stock that this direction would not build by itself becomes a floor. Wood has a negative price where due stands
    # push stock forward, and a positive one where later weeks pull it.
    floor = prices.stock * ((prices.wood < -1e-6 * holding) != forward)
    implied = arrays.initial_inventory + np.cumsum(make_year(arrays, lots, 0.0).requirement - arrays.demand)
    year = make_year(arrays._replace(safety_stock=implied + floor), lots, 0.0)
    weeks = table(count, visit=int, lowest=int, highest=int, **dict.fromkeys(_PRICES + _VOLUMES, float))
    weeks["requirement"], weeks["hour"] = year.requirement, prices.hour
    weeks["wood"] = np.maximum(prices.wood, 0.0) + params.wood_value * prices.unit
    weeks["largest"] = year.requirement + prices.stock - floor + surplus_margin(arrays, tactics, params)
    if forward:
        weeks["max_surplus"] = year.free_storage
        weeks["carried_value"][:-1] = np.minimum(weeks["wood"][1:], weeks["wood"][:-1] + holding / 2)
        weeks["backlog_price"], weeks["surplus_price"] = year.price, holding - weeks["carried_value"]
        arrays, walk, weeks = _mirrored(arrays), _mirrored_walk(walk, count), weeks[::-1].copy()
    else:
        weeks["max_surplus"] = np.minimum.accumulate(year.free_storage[::-1])[::-1]
        bought = prices.buys[1:] & year.can_buy
        weeks["max_backlog"][1:] = np.where(bought, (prices.stock - floor)[:-1], year.free_storage[:-1])
        weeks["carried_value"][1:] = np.minimum(weeks["wood"][:-1], year.price - holding)
        weeks["backlog_price"] = np.append(year.price, holding + weeks["carried_value"][1:])
        weeks["surplus_price"] = holding * (count - np.arange(count))

    spare = _spare_districts(arrays, walk.district, params.spare_visits)
    district, padding = np.concatenate([walk.district, spare]), (0, len(spare))
    visits = table(len(district), district=int, first_week=int, last_week=int, hours=float, cost=float)
    visits["district"], visits["first_week"] = district, np.pad(walk.first_week, padding)
    visits["last_week"] = np.pad(walk.last_week, padding)
    visits["hours"][1:] = np.cumsum(arrays.move_hours[district[1:], district[:-1]])
    visits["cost"][1:] = np.cumsum(arrays.move_cost[district[1:], district[:-1]])
    weeks["visit"] = np.searchsorted(-walk.last_week[1:], -np.arange(count), side="right")
    later, earlier = np.arange(count) + tactics.drift, np.arange(count) - tactics.drift
    later[0] += 1
    weeks["lowest"] = np.where(later < count, weeks["visit"][np.minimum(later, count - 1)], 0)
    weeks["highest"] = np.where(earlier > 0, weeks["visit"][np.maximum(earlier, 0)], len(district) - 1)

    in_spare = np.isin(arrays.district, spare) & (arrays.earliest == 0) & (arrays.volume <= weeks["largest"][0])
    reserve = float(arrays.volume[in_spare].sum())
    weeks["wood_needed"] = np.cumsum(weeks["requirement"]) - weeks["requirement"] + reserve
    detour = float(np.diff(visits["cost"])[len(walk.district) - 1]) if len(spare) else year.violation_penalty
    guide = Guide(
        visits=visits,
        weeks=weeks,
        first=np.searchsorted(arrays.district, np.arange(len(arrays.move_cost) + 1)),
        bonus=stand_value(arrays, tactics) - prices.unit * params.due_discount * arrays.volume * arrays.required,
        code=rng.integers(0, 2**44, len(arrays.volume)),
        penalty=year.violation_penalty + 2 * year.price * float(arrays.volume.max()),
        stand_hours=float((arrays.chip_hours + arrays.stand_move_hours).mean()),
        forward=forward,
        extension_cost=0.0 if prices.buys.any() else detour,
        extension_price=0.0 if prices.buys.any() else min(detour / (float(year.requirement.mean()) or 1.0), year.price),
    )
    return arrays, year, guide


def stand_value(arrays: Arrays, tactics: Tactics) -> float:
    """A week fits its need about twice as well for each stand more that it takes, which sets the scale."""
    usual = float(arrays.volume.mean())
    return float(tactics.stand_value * arrays.holding_cost * usual * 0.5 ** (arrays.demand.mean() / usual))


def surplus_margin(arrays: Arrays, tactics: Tactics, params: BeamParams) -> float:
    """The most stock that a week is made to close with, beyond its floor."""
    forward = max(params.forward_surplus, tactics.surplus)
    return float(arrays.volume.mean()) * (forward if tactics.method == "forward" else params.backward_surplus)


def _mirrored(arrays: Arrays) -> Arrays:
    """What the kernels read of the instance, with time reversed. The start district is then the walk's first visit."""
    last = len(arrays.demand) - 1
    return arrays._replace(
        earliest=last - arrays.latest,
        latest=last - arrays.earliest,
        hours=arrays.hours[::-1].copy(),
        move_hours=arrays.move_hours.T.copy(),
        move_cost=arrays.move_cost.T.copy(),
        start_district=-1,
    )


def _mirrored_walk(walk: DatedWalk, weeks: int) -> DatedWalk:
    return DatedWalk(walk.district[::-1], weeks - 1 - walk.last_week[::-1], weeks - 1 - walk.first_week[::-1])


def _spare_districts(arrays: Arrays, walk: Ints, count: int) -> Ints:
    """Unvisited districts to go on to, each with the cheapest move per m³ that a week could take from it."""
    standing = np.bincount(arrays.district, arrays.volume * (arrays.earliest == 0), len(arrays.move_cost))
    volume: Floats = np.minimum(standing, arrays.demand.mean())
    volume[walk] = 0.0
    spare = [int(walk[-1])]
    while len(spare) <= count and volume.any():
        with np.errstate(divide="ignore", invalid="ignore"):
            spare.append(int(np.argmin(np.where(volume > 0, arrays.move_cost[:, spare[-1]] / volume, np.inf))))
        volume[spare[-1]] = 0.0
    return np.array(spare[1:], np.int64)
