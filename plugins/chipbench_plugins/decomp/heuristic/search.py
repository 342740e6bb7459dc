"""The heuristic: rounds of searching for walks with splittable lots, and of packing whole stands along the best ones.

Its course depends only on the seed and on the walks suggested to it, not on the clock.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins._shared.kernels import new_random
from chipbench_plugins.decomp.heuristic.evaluation import Timer, Walk, new_timer, time_walk
from chipbench_plugins.decomp.heuristic.lots import make_lots, make_year
from chipbench_plugins.decomp.heuristic.packing import Found, Packing, sort_stands
from chipbench_plugins.decomp.heuristic.walks import anneal_walk, new_walk_search

_KEPT = 12
_MARGIN = 0.05
"""The share of a mean stand's hours that each week keeps back when walks are compared."""
_COLD = 0.05
"""The last temperature of a search for walks, where 1 is about the cost of a short move."""
_WALK_STEPS_PER_CALL = 2_000


@dataclass
class Candidate:
    """A walk, its coarse cost, and how packing it has gone."""

    visits: Any
    coarse: float
    packed: float = math.inf
    tries: int = 0

    def hope(self) -> float:
        """The cost that another try might reach: the more tries have fallen short, the nearer to their best."""
        shortfall = self.packed - self.coarse if math.isfinite(self.packed) else 0.1 * self.coarse + 1.0
        return self.coarse + shortfall * self.tries / (self.tries + 1)


class Search:
    """``best`` is the best plan so far, or None. Iterate over ``round()`` again and again to improve it."""

    def __init__(self, arrays: Arrays, rng: np.random.Generator, *, fitted: bool = False) -> None:
        self.best: Found | None = None
        self.rounds = 0
        self._arrays, self._order = sort_stands(arrays)
        self._rng, self._random = rng, new_random(rng)
        self._lots, self._lot_of = make_lots(self._arrays, fitted=fitted)
        work = self._lots.pace @ self._lots.volume
        self._stand_hours = float(work) / max(int(np.count_nonzero(self._lot_of >= 0)), 1)
        self._timer = self._timer_with(_MARGIN)
        self._walks = new_walk_search(self._timer)
        self._candidates: dict[bytes, Candidate] = {}
        self._suggested: list[Sequence[int]] = []
        self._fitted, self._failures = fitted, 0
        nearest = np.sort(arrays.move_cost, axis=1)[:, min(1, len(arrays.move_cost) - 1)]
        self._short_move = float(nearest.mean()) or float(arrays.move_cost.mean()) or 1e-3

    def suggest(self, districts: Sequence[int]) -> None:
        """Start a coming round from a walk through these districts, given in order of time."""
        self._suggested.append(districts)

    def round(self) -> Iterator[None]:
        """Search for a walk, then pack the most hopeful one. Yields every few milliseconds. Rounds grow in length."""
        effort = min(0.1 * 2**self.rounds, 1.0) if self.rounds < 4 else (self.rounds / 4) ** 0.3
        yield from self._explore(effort)
        candidate = min(self._candidates.values(), key=Candidate.hope)
        # The less that whole stands could still gain, the more of the time goes to walks.
        gain = 1 - candidate.coarse / self.best.cost if self.best and self.best.cost > 0 else 1.0
        if self._fitted:
            gain = 1.0  # packing may use the stands that the lots hold back, and so undercut the coarse cost
        if gain > 1e-7 and self._rng.random() < 0.2 + gain / 0.003:
            yield from self._pack(candidate, effort)
        self.rounds += 1

    def _explore(self, effort: float) -> Iterator[None]:
        ranked = sorted(self._candidates.values(), key=lambda candidate: candidate.coarse)
        heat = 1.0
        if self._suggested:
            self._start_through(self._suggested.pop(0))
            yield from self._anneal(self._timer, 2 * _WALK_STEPS_PER_CALL, 2 * _COLD, reorder=False)
            heat, effort = heat / 4, effort / 4
        elif not ranked or self._rng.random() < self._restart_chance(ranked[0]):
            self._start_through([int(self._rng.integers(len(self._arrays.move_cost)))])
        else:
            self._start_at(ranked[int(self._rng.random() ** 3 * len(ranked))].visits, self._timer)
            heat *= self._rng.uniform(0.15, 0.7)
        steps = effort * 4_500 * min(len(self._arrays.move_cost), 40)
        yield from self._anneal(self._timer, steps, heat)
        self._remember(self._walks.best)
        near_miss = self._walks.near_miss
        if math.isfinite(near_miss.head["cost"][0]):
            self._start_at(near_miss.visits[: near_miss.head["size"][0]], self._timer)
            yield from self._anneal(self._timer, steps / 20, 2 * _COLD, reorder=False)
            self._remember(self._walks.best)
        if self.best is not None and ranked:
            # A dearer walk may suit whole stands better, by as much as whole stands now cost extra.
            residue = max(self.best.cost - ranked[0].coarse, 0.0)
            anneal_walk(
                self._timer,
                self._walks,
                self._random,
                _WALK_STEPS_PER_CALL,
                residue * self._rng.uniform(0.05, 0.4),
                True,
            )
            self._remember(self._walks.current)

    def _restart_chance(self, best: Candidate) -> float:
        """Restarts soon find a cheap tour. Where stock is most of the cost, refining the known walks pays better."""
        moves = self._arrays.move_cost[best.visits["district"][1:], best.visits["district"][:-1]].sum()
        return 0.65 if best.coarse - self._timer.year.fixed_holding <= 2 * moves else 0.6 * 0.85**self.rounds + 0.05

    def _pack(self, candidate: Candidate, effort: float) -> Iterator[None]:
        """Pack the walk as it is. After a failure, or now and then, first refit it to another margin of hours."""
        timer = self._timer
        if self.best is None or self._failures or (candidate.tries and self._rng.random() < 0.4):
            timer = self._timer_with(0.25 * 1.5 ** min(self._failures, 6) * self._rng.random())
        self._start_at(candidate.visits, timer)
        if timer is not self._timer:
            yield from self._anneal(timer, effort * 20_000, 2 * _COLD)
        packing = Packing(self._arrays, self._lot_of, timer, self._walks.best, self._rng)
        size = len(packing.active) + 20 * len(self._arrays.demand)
        for _ in packing.anneal(int(effort * 400 * size * min(1 + candidate.tries, 5))):
            self._offer(packing.best)
            yield
        self._offer(packing.best)
        self._failures = 0 if packing.best else self._failures + 1
        candidate.packed = min(candidate.packed, packing.best.cost if packing.best else math.inf)
        candidate.tries += 1

    def _anneal(self, timer: Timer, steps: float, heat: float, reorder: bool = True) -> Iterator[None]:
        calls = max(round(steps / _WALK_STEPS_PER_CALL), 1)
        for call in range(1, calls + 1):
            cost, moves = (float(self._walks.best.head[name][0]) for name in ("cost", "moves"))
            scale = self._short_move + 0.012 * min(cost - moves - timer.year.fixed_holding, 20 * moves)
            temperature = scale * heat * (_COLD / heat) ** (call / calls) * (1.0 if reorder else 0.2)
            anneal_walk(timer, self._walks, self._random, _WALK_STEPS_PER_CALL, temperature, reorder)
            yield

    def _timer_with(self, margin: float) -> Timer:
        """``margin`` is the share of a mean stand's hours that each week keeps back."""
        return new_timer(self._lots, make_year(self._arrays, margin * self._stand_hours))

    def _start_through(self, districts: Sequence[int]) -> None:
        room = len(self._walks.current.visits) - 4
        visits = [(district, math.inf, 1.0, 0.0, 0) for district in reversed(districts)][:room]
        self._start_at(np.array(visits, self._walks.current.visits.dtype), self._timer)

    def _start_at(self, visits: Any, timer: Timer) -> None:
        for walk in (self._walks.current, self._walks.best):
            walk.visits[: len(visits)], walk.head["size"] = visits, len(visits)
            time_walk(timer, walk, math.inf, 0.0)
        self._walks.near_miss.head["cost"] = math.inf

    def _remember(self, walk: Walk) -> None:
        visits, coarse = walk.visits[: walk.head["size"][0]].copy(), float(walk.head["cost"][0])
        known = self._candidates.setdefault(visits["district"].tobytes(), Candidate(visits, coarse))
        if coarse < known.coarse - 1e-3 * self._short_move:
            known.tries = 0
        if coarse <= known.coarse + 1e-9:
            known.visits, known.coarse = visits, coarse
        if len(self._candidates) > _KEPT:
            del self._candidates[max(self._candidates, key=lambda key: self._candidates[key].hope())]

    def _offer(self, found: Found | None) -> None:
        if found is not None and (self.best is None or found.cost < self.best.cost - 1e-9):
            stand_week = np.empty_like(self._order)
            stand_week[self._order] = found.plan.stand_week
            self.best = Found(found.cost, found.plan._replace(stand_week=stand_week))
