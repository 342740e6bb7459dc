"""Merges a population of tours into one, a generation at a time. Threads share each generation's crossings."""

import math
import time
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from chipbench_plugins._shared.kernels import Ints, new_random
from chipbench_plugins._shared.throughput import metered
from chipbench_plugins.lk.crossover import Breeder, adopt, breed, count_tour, new_breeder, new_population
from chipbench_plugins.lk.graph import Graph
from chipbench_plugins.lk.params import LkParams
from chipbench_plugins.lk.tour import Nodes

Map = Callable[..., Iterable[Any]]
"""``map``, or a pool of threads'."""


class Evolution:
    def __init__(
        self, graph: Graph, tours: list[tuple[float, Nodes]], rng: np.random.Generator, threads: int, params: LkParams
    ) -> None:
        """``tours`` are lengths with their orders."""
        self.graph, self.rng, self.params = graph, rng, params
        self.population = new_population(len(tours), size := len(graph.partner))
        self.lengths = self.population.members["length"]
        self.breeders = [new_breeder(size, new_random(rng), params) for _ in range(threads)]
        self.alive = np.arange(len(tours))
        for number, tour in enumerate(tours):
            self._put(number, *tour)
        self.stalled = 0
        self._last_check = time.monotonic(), self._entropy()

    def best(self) -> tuple[float, Nodes]:
        number = self.alive[self.lengths[self.alive].argmin()]
        return self.lengths[number], self.population.orders[number]

    def has_converged(self) -> bool:
        return self.stalled >= self.params.max_stalled_generations

    def advance(self, each: Map) -> None:
        """The members stand in a random ring, and each is crossed with the one before it."""
        parents, threads = self.rng.permutation(self.alive), len(self.breeders)
        donors = np.roll(parents, 1)
        list(each(self._breed, self.breeders, np.array_split(parents, threads), np.array_split(donors, threads)))
        adopt(self.population, self.breeders[0].child, parents)
        self.stalled = 0 if self.population.members["touched"][parents].any() else self.stalled + 1

    def admit(self, length: float, order: Nodes) -> None:
        """Put a tour from elsewhere in place of the worst."""
        worst = int(self.alive[self.lengths[self.alive].argmax()])
        count_tour(self.population, worst, -1)
        self._put(worst, length, order)
        self.stalled = 0

    def keep_pace(self, remaining: float) -> None:
        """Drop the worst members if the population would not converge in the seconds that remain.

        The square of the entropy falls about linearly with time, and the faster the fewer members there are.
        """
        params, (then, before), now = self.params, self._last_check, time.monotonic()
        if now - then < params.pace_interval * remaining:
            return
        entropy = self._entropy()
        pace = (before**2 - entropy**2) / (now - then) * remaining / entropy**2 if entropy > 0 else 1.0
        kept = max(math.ceil(len(self.alive) * min(max(pace / params.min_pace, params.min_survival), 1.0)), 2)
        self.alive, dropped = np.split(self.alive[np.argsort(self.lengths[self.alive], kind="stable")], [kept])
        for number in dropped:
            count_tour(self.population, int(number), -1)
        self._last_check = time.monotonic(), self._entropy() if len(dropped) else entropy

    def _breed(self, breeder: Breeder, parents: Ints, donors: Ints) -> None:
        with metered("crossings", len(parents)):
            breed(self.graph, self.population, breeder, parents, donors)

    def _put(self, number: int, length: float, order: Nodes) -> None:
        self.lengths[number], self.population.orders[number] = length, order
        self.population.places[number, order] = np.arange(len(order))
        count_tour(self.population, number, 1)

    def _entropy(self) -> float:
        counts = np.bincount(self.population.edges["count"].ravel())[1:]
        shares = np.arange(1, len(counts) + 1) / len(self.alive)
        return float(-(counts * shares) @ np.log(shares))
