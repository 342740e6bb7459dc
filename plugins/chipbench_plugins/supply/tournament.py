"""A knock-out between schedules.

Which periods get routes, and where, is settled early in a round of annealing, and largely by chance. So many schedules
get a short heat from nothing, and the best few are reheated for a longer round, again and again until one is left.
"""

import math
import time

from chipbench_plugins.supply.annealer import Result, Round
from chipbench_plugins.supply.contest import Contest
from chipbench_plugins.supply.params import SupplyParams
from chipbench_plugins.supply.schedule import Schedule


def hold_tournament(contest: Contest, entrant: Schedule) -> None:
    """The heats start from ``entrant``, which has no routes. The last tournament takes exactly the time left."""
    params, threads, moves = contest.params, len(contest.annealers), contest.moves_left()
    is_last = moves < 2 * params.longest_tournament * contest.sweep
    moves = moves if is_last else params.longest_tournament * contest.sweep
    on_the_clock = is_last and contest.last_move == math.inf
    deadline = time.monotonic() + (contest.submitter.remaining() if on_the_clock else math.inf)
    sizes = stage_sizes(moves / contest.sweep, params)
    results, temperature = [contest.best], params.reheat_temperature
    for stage, size in enumerate(sizes):
        later, turns = len(sizes) - 1 - stage, math.ceil(size / threads)
        part = 1 / (later + params.final_weight) if later else 1.0
        length = math.inf if on_the_clock else math.ceil(moves * part / (turns * threads))
        seconds, moves = (deadline - time.monotonic()) * part / turns, moves * (1 - part)
        if stage == 0 and later:
            rounds, starts = [Round(entrant, params.initial_temperature, length, seconds)] * turns * threads, []
        else:
            starts = [results[k % min(size, len(results))] for k in range(turns * threads)]
            rounds = [Round(start.schedule, temperature, length, seconds) for start in starts]
            temperature *= params.reheat_decay
        results = contest.play(len(rounds), rounds.__getitem__)
        results[: len(starts)] = [min(pair, key=_cost) for pair in zip(results, starts, strict=False)]
        results = _distinct([*results, contest.best], contest.tolerance)


def stage_sizes(sweeps: float, params: SupplyParams) -> list[int]:
    """The first has as many entrants as can each have a heat, if every stage but the final takes the same time."""
    sizes = [1]
    while (most := int(sweeps / (len(sizes) + params.final_weight) / params.heat_round)) >= 2 * sizes[0]:
        sizes.insert(0, min(most, sizes[0] * params.elimination))
    return sizes


def _cost(result: Result) -> float:
    return result.cost


def _distinct(results: list[Result], tolerance: float) -> list[Result]:
    """The cheapest first, and each cost once."""
    results = sorted(results, key=_cost)
    return [this for k, this in enumerate(results) if k == 0 or this.cost > results[k - 1].cost + tolerance]
