"""A beam search that packs whole stands along a walk and dates its moves, from the last week to the first."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import Ints, new_random
from chipbench_plugins._shared.throughput import metered
from chipbench_plugins.decomp.heuristic.expansion import fill_week
from chipbench_plugins.decomp.heuristic.guide import make_guide, stand_value, surplus_margin
from chipbench_plugins.decomp.heuristic.knapsack import Knapsack, new_knapsack
from chipbench_plugins.decomp.heuristic.lots import Year
from chipbench_plugins.decomp.heuristic.nodes import Guide, new_nodes, new_values
from chipbench_plugins.decomp.heuristic.prices import DatedWalk, Prices
from chipbench_plugins.decomp.heuristic.tactics import Tactics
from chipbench_plugins.decomp.params import BeamParams, HeuristicParams


class Packed(NamedTuple):
    """The best node, as a ``Schedule`` holds it. It may break rules."""

    week_of: Ints
    visit_district: Ints
    arrival: Ints


def beam_search(
    walk: DatedWalk, prices: Prices, tactics: Tactics, heuristic: HeuristicParams, width: int, rng: np.random.Generator
) -> Generator[None, None, Packed | None]:
    """The stands must be sorted by district. Yields every few milliseconds."""
    (arrays, year, guide), params = make_guide(walk, prices, tactics, heuristic, rng), heuristic.beam
    random, settings = new_random(rng), params.as_record()
    values, knapsack = new_values(arrays, guide, width), new_knapsack(arrays, params, int(tactics.half_size))
    _set_year(knapsack, arrays, year, guide, prices.unit, tactics, params)
    parents, children = new_nodes(arrays, width), new_nodes(arrays, width)
    parents.ranking.key[0] = 0.0
    for week in reversed(range(len(arrays.demand))):
        with metered("beam_subsets", width * tactics.half_size):
            fill_week(arrays, guide, values, knapsack, settings, random, week, parents, children)
        parents, children = children, parents
        if parents.ranking.key[0] == np.inf:
            return None
        yield
    best = parents.ranking.item[0]
    return _packed(arrays, guide, parents.week_of[best], parents.visit_at[best])


def _set_year(
    knapsack: Knapsack, arrays: Arrays, year: Year, guide: Guide, unit: float, tactics: Tactics, params: BeamParams
) -> None:
    problem, usual = knapsack.week[0], float(arrays.volume.mean())
    problem["shortage_price"], problem["shortage_fixed"] = year.price, 0.0 if year.can_buy else year.violation_penalty
    problem["below"], problem["above"] = (1, params.partners) if guide.forward else (params.partners, 1)
    problem["surplus_margin"], problem["full_margin"] = surplus_margin(arrays, tactics, params), 2 * usual
    problem["free_hours"], problem["forced_value"] = arrays.stand_move_hours, -guide.penalty / 2
    problem["noise"] = unit * tactics.noise + stand_value(arrays, tactics) / usual


def _packed(arrays: Arrays, guide: Guide, week_of: Ints, visit_at: Ints) -> Packed:
    weeks, last = len(visit_at), int(visit_at[0])
    districts = guide.visits["district"][: last + 1]
    moved = np.searchsorted(-visit_at, -np.arange(last), side="left") - 1
    if guide.forward:
        week_of, moved = np.where(week_of < 0, -1, weeks - 1 - week_of), weeks - 1 - moved
    else:
        districts, moved = districts[::-1], moved[::-1]
        if arrays.start_district not in (-1, districts[0]):
            districts, moved = np.append(arrays.start_district, districts), np.append(0, moved)
    arrival = np.concatenate([[0], moved, [weeks - 1]])
    return Packed(np.where(week_of < 0, weeks, week_of).astype(np.int64), districts.copy(), arrival)
