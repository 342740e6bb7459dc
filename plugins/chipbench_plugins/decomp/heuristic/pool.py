"""The elite walks and the best plan, which the searches of all threads share."""

import math
import threading
from dataclasses import dataclass
from typing import Any

import numpy as np

from chipbench_plugins.decomp.heuristic.schedule import CostedPlan
from chipbench_plugins.decomp.heuristic.tactics import Tactics
from chipbench_plugins.decomp.params import HeuristicParams


@dataclass
class Candidate:
    """A walk, its cost with splittable lots, and how packing it has gone."""

    visits: Any
    relaxed_cost: float
    tactics: Tactics
    least_cost: float
    """What packing is not expected to go below."""
    packed_cost: float = math.inf
    attempts: int = 0

    def estimate(self, params: HeuristicParams) -> float:
        """The cost that another attempt might reach: the more attempts have fallen short, the nearer to their best."""
        failed = self.relaxed_cost * (1 + params.failure_gap * self.attempts) + self.attempts
        reached = self.packed_cost if math.isfinite(self.packed_cost) else failed
        return reached - params.optimism * max(reached - self.relaxed_cost, 0.0) / max(self.attempts, 1)


class Pool:
    def __init__(self, params: HeuristicParams) -> None:
        self.best: CostedPlan | None = None
        self._params, self._lock = params, threading.Lock()
        self._candidates: dict[bytes, Candidate] = {}
        self._tried: set[int] = set()

    @property
    def cost(self) -> float:
        return self.best.cost if self.best else math.inf

    def ranked(self) -> list[Candidate]:
        with self._lock:
            return sorted(self._candidates.values(), key=lambda candidate: candidate.estimate(self._params))

    def draw(self, rng: np.random.Generator) -> Candidate:
        """Mostly one of the first."""
        ranked = self.ranked()
        return ranked[int(rng.random() ** self._params.rank_bias * len(ranked))]

    def is_new(self, candidate: Candidate) -> bool:
        """Whether this is the first time that these districts are met on these dates."""
        key = hash((*candidate.visits["district"].tolist(), *candidate.visits["arrival"].tolist()))
        with self._lock:
            known = key in self._tried
            self._tried.add(key)
        return not known

    def add(self, candidate: Candidate) -> None:
        """Of the walks through the same districts, only the most promising is kept."""
        key, params, candidates = candidate.visits["district"].tobytes(), self._params, self._candidates
        with self._lock:
            if key not in candidates or candidate.estimate(params) < candidates[key].estimate(params):
                candidates[key] = candidate
            if len(candidates) > params.pool_size:
                del candidates[max(candidates, key=lambda key: candidates[key].estimate(params))]

    def offer(self, found: CostedPlan) -> None:
        with self._lock:
            if found.cost < self.cost - 1e-9:
                self.best = found
