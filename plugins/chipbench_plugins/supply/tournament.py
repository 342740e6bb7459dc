"""A knock-out between schedules.

Which periods get routes, and where, is settled early in a round of annealing, and largely by chance. So many schedules
get a short heat from nothing. The better ones go on to a stage in which each is crossed with others and reheated, and
so on, ever cooler, until one is left.
"""

import math
import time

from chipbench_plugins.supply.annealer import Result, Round
from chipbench_plugins.supply.contest import Contest
from chipbench_plugins.supply.crossover import cross
from chipbench_plugins.supply.params import SupplyParams
from chipbench_plugins.supply.schedule import Schedule


def hold_tournament(contest: Contest, entrants: list[Schedule]) -> None:
    """The heats start from the ``entrants`` in turn. The last tournament takes exactly the time left.

    Entrants that already have routes stay too alike to gain from being crossed.
    """
    crossover_rate = 0.0 if entrants[0].routes["stops"].any() else contest.params.crossover_rate
    params, threads, moves = contest.params, len(contest.annealers), contest.moves_left()
    is_last = moves < 2 * params.longest_tournament * contest.sweep
    moves = moves if is_last else params.longest_tournament * contest.sweep
    on_the_clock = is_last and contest.last_move == math.inf
    deadline = time.monotonic() + (contest.submitter.remaining() if on_the_clock else math.inf)
    sizes = stage_sizes(moves / contest.sweep, params)
    results, temperature = [contest.best], params.reheat_temperature
    for stage, size in enumerate(sizes):
        later, places = len(sizes) - 1 - stage, math.ceil(size / threads) * threads
        part = 1 / (later + params.final_weight) if later else 1.0
        is_heat = stage == 0 and later > 0
        generations = 1 if is_heat else max(round(moves * part / places / contest.sweep / params.reheat_round), 1)
        length = math.inf if on_the_clock else math.ceil(moves * part / (places * generations))
        end = time.monotonic() + (deadline - time.monotonic()) * part
        for left in range(generations, 0, -1):
            seconds = (end - time.monotonic()) / left * threads / places
            if is_heat:
                heats = [Round(entrant, params.initial_temperature, length, seconds) for entrant in entrants] * places
                results = [*contest.play(places, heats.__getitem__), contest.best]
            else:
                _breed(contest, results, size, crossover_rate, Round(entrants[0], temperature, length, seconds))
        results, moves = _distinct(results, contest.tolerance), moves * (1 - part)
        temperature *= 1.0 if is_heat else params.reheat_decay


def _breed(contest: Contest, results: list[Result], size: int, crossover_rate: float, like: Round) -> None:
    """Give the first ``size`` results a round like this one each, perhaps as a child. A cheaper result replaces."""
    params, rng, threads, size = contest.params, contest.rng, len(contest.annealers), min(size, len(results))
    donors = min(max(size, params.min_donors), len(results))

    def offspring(number: int) -> Round:
        parent = results[number % size].schedule
        if donors < 2 or rng.random() >= crossover_rate:
            return like._replace(start=parent)
        donor = results[(number % size + rng.integers(1, donors)) % donors].schedule
        return like._replace(start=cross(contest.net, parent, donor, rng), repair=True)

    for number, child in enumerate(contest.play(math.ceil(size / threads) * threads, offspring)):
        results[number % size] = min(child, results[number % size], key=_cost)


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
