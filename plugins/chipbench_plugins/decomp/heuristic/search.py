"""The heuristic: rounds of searching for walks with splittable lots, and of packing whole stands along the best ones.

On one thread its course depends only on the seed and on the walks suggested to it, not on the clock.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from chipbench.problems.planning import Arrays
from chipbench_plugins.decomp.heuristic.annealer import WalkAnnealer
from chipbench_plugins.decomp.heuristic.packer import Packer
from chipbench_plugins.decomp.heuristic.pool import Candidate, Pool
from chipbench_plugins.decomp.heuristic.schedule import CostedPlan
from chipbench_plugins.decomp.params import HeuristicParams


class Search:
    """Iterate over ``round()`` again and again to improve ``best``. Searches with one ``pool`` work together."""

    def __init__(
        self, arrays: Arrays, params: HeuristicParams, rng: np.random.Generator, pool: Pool | None = None
    ) -> None:
        self.rounds, self.pool, self._params = 0, pool or Pool(params), params
        self._rng = rng
        self._packer = Packer(arrays, params, self.pool, rng)
        self._arrays = self._packer.arrays
        self._annealer = WalkAnnealer(self._arrays, params, rng)
        self._heat = 1.0
        self._suggested: list[Sequence[int]] = []

    @property
    def best(self) -> CostedPlan | None:
        return self.pool.best

    def suggest(self, districts: Sequence[int]) -> None:
        """Start a coming round from a walk through these districts, given in order of time."""
        self._suggested.append(districts)

    def round(self) -> Iterator[None]:
        """Search for a walk, then work on the elite ones. Yields every few milliseconds. Rounds grow in length."""
        params = self._params
        effort = (self.rounds / params.doubling_rounds) ** params.effort_exponent
        if self.rounds < params.doubling_rounds:
            effort = min(params.first_effort * 2**self.rounds, 1.0)
        for _ in range(max(params.min_districts // len(self._arrays.move_cost), 1) if self.rounds else 1):
            yield from self._explore(effort)
        for _ in range(math.ceil(params.trials * effort)):
            # The less that whole stands could still gain, the more of the time goes to walks.
            candidate = self.pool.draw(self._rng)
            gain = 1 - min(candidate.least_cost, candidate.relaxed_cost) / (self.pool.cost or 1.0)
            if self._rng.random() < gain / params.pack_gap + params.pack_probability * (gain > 1e-7):
                vary = self._rng.random() < params.vary_probability or (self.best is None and candidate.attempts % 2)
                yield from self._vary(candidate, effort) if vary else self._pack_again(candidate, effort)
        self.rounds += 1

    def warm_up(self) -> None:
        """Call every kernel."""
        annealer, effort = self._annealer, self._params.first_effort
        annealer.warm_up()
        list(self._explore(effort))
        list(self._packer.pack(self.pool.ranked()[0], replace(annealer.tactics, method="anneal"), effort, annealer))

    def _explore(self, effort: float) -> Iterator[None]:
        ranked, params, annealer, scale = self.pool.ranked(), self._params, self._annealer, 1.0
        restart = not ranked or self._rng.random() < self._restart_chance(ranked[0])
        parent = None if not ranked else ranked[0] if restart else self.pool.draw(self._rng)
        if parent:
            draw = self._rng.random() < params.redraw_margins
            change = parent.tactics.draw_margins if draw else parent.tactics.vary_margins
            annealer.use(change(params.tactics, self._rng))
        rough = restart and not self._suggested and self._rng.random() < params.tour_probability
        if rough or self._suggested:
            yield from annealer.start_roughly(effort, self._suggested.pop(0) if self._suggested else None)
            scale, effort = params.suggestion_scale, effort * params.suggestion_scale
        elif parent is None or restart:
            annealer.start_through([int(self._rng.integers(len(self._arrays.move_cost)))])
        else:
            annealer.start_at(parent.visits)
            scale *= self._rng.uniform(*params.reheat_range)
        steps = effort * params.steps_per_district * min(len(self._arrays.move_cost), params.max_districts)
        yield from annealer.anneal(steps, scale)
        found, alternative = [annealer.candidate(annealer.walks.best)], annealer.walks.alternative
        if math.isfinite(alternative.summary["cost"][0]):
            annealer.start_at(alternative.visits[: alternative.summary["size"][0]])
            yield from annealer.anneal(steps / params.alternative_divisor, params.polish_temperature, reorder=False)
            found.append(annealer.candidate(annealer.walks.best))
        for candidate in found:
            yield from self._try(candidate, effort)

    def _restart_chance(self, best: Candidate) -> float:
        """Restarts soon find a cheap tour. Where stock is most of the cost, refining the known walks pays better."""
        params, districts = self._params, best.visits["district"]
        moves = self._arrays.move_cost[districts[1:], districts[:-1]].sum()
        variable = best.relaxed_cost - self._annealer.evaluator.year.fixed_holding
        stock_dominates = variable > params.stock_dominance * moves
        decay = params.restart_decay**self.rounds if stock_dominates or len(districts) > params.long_walk else 1.0
        return params.restart_probability * decay + params.restart_floor

    def _vary(self, parent: Candidate, effort: float) -> Iterator[None]:
        """A dearer walk may suit whole stands better, by as much as whole stands now cost extra."""
        params, annealer = self._params, self._annealer
        failed = math.isinf(parent.packed_cost) and parent.attempts
        change = parent.tactics.widen_margins if failed else parent.tactics.vary_margins
        annealer.use(change(params.tactics, self._rng))
        annealer.start_at(parent.visits)
        gap = max(min(parent.packed_cost, self.pool.cost) - parent.relaxed_cost, 0.0) if self.best else 0.0
        temperature = max(gap / math.sqrt(len(parent.visits)), params.polish_temperature * annealer.short_move)
        temperature *= self._heat * self._rng.uniform(*params.perturbation_range)
        annealer.perturb(temperature)
        if self._rng.random() < params.keep_perturbed:
            annealer.start_at(annealer.candidate(annealer.walks.current).visits)
            yield from annealer.anneal(params.steps_per_call, params.polish_temperature, reorder=False)
        else:
            yield from annealer.anneal(params.refit_steps, params.polish_temperature)
        candidate = annealer.candidate(annealer.walks.best)
        yield from self._try(candidate, effort)
        heat = self._heat / params.heat_step if candidate.attempts else self._heat * params.heat_step
        self._heat = min(max(heat, 1.0), params.max_heat) if candidate.least_cost < self._hopeless() else 1.0

    def _hopeless(self) -> float:
        fixed = self._annealer.evaluator.year.fixed_holding
        return fixed + (self.pool.cost - fixed) * (1 + self._params.hopeless_gap)

    def _try(self, candidate: Candidate, effort: float) -> Iterator[None]:
        """Pack a walk that has not been met before, if it could give a better plan."""
        if self.pool.is_new(candidate):
            if candidate.least_cost < self._hopeless():
                yield from self._packer.pack(candidate, candidate.tactics, min(effort, 1.0), self._annealer)
            self.pool.add(candidate)
        elif not self.pool.ranked():
            self.pool.add(candidate)  # another thread met it first, and is still packing it

    def _pack_again(self, candidate: Candidate, effort: float) -> Iterator[None]:
        params = self._params
        effort *= min(params.attempt_growth**candidate.attempts, params.max_attempt_factor) ** self._rng.random()
        tactics = candidate.tactics.vary_packing(params.tactics, self._rng)
        yield from self._packer.pack(candidate, tactics, effort, self._annealer)
