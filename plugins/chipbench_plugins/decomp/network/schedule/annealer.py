"""Runs the kernel, with a falling temperature and rising penalties."""

import copy
from collections.abc import Iterable, Iterator

import numpy as np

from chipbench.problems.network import Arrays
from chipbench_plugins._shared.kernels import Floats, Random
from chipbench_plugins._shared.throughput import metered
from chipbench_plugins.decomp.network.heuristic.routing import move_cost
from chipbench_plugins.decomp.network.heuristic.wood import Wood
from chipbench_plugins.decomp.network.schedule.annealing import anneal_stands
from chipbench_plugins.decomp.network.schedule.params import ScheduleParams
from chipbench_plugins.decomp.network.schedule.tables import NONE, Schedule


def _between(ends: tuple[float, float], share: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** share)


class Annealer:
    def __init__(self, arrays: Arrays, wood: Wood, params: ScheduleParams, random: Random, schedule: Schedule) -> None:
        self.schedule = schedule
        self._change_costs, self._cap, self._pressure = schedule.change_costs.copy(), params.first_change, 1.0
        self._share = 0.0
        self._arrays, self._params, self._random = arrays, params, random
        self._moves, self._unit, self._price = (
            (params.baseline_moves if schedule.state["has_baseline"][0] else params.moves).as_record(),
            move_cost(arrays, wood),
            wood.price,
        )
        energy = arrays.volume * arrays.energy.mean()
        self._per_hour = energy.sum() / (wood.unit_time @ arrays.volume + NONE)
        self._mean_energy = min(energy.mean(), self._per_hour * arrays.hours.max() / 4) or 1.0
        self.schedule.state["price"], self.schedule.state["mean_energy"] = wood.price, self._mean_energy
        schedule.state["hours_curvature"] = params.curvature * self._per_hour / self._mean_energy
        schedule.stocks["worth"] = schedule.stocks["worth"].clip(0, wood.penalty / 4)
        schedule.weeks["worth"] = schedule.weeks["worth"].clip(0, wood.penalty / 4 * self._per_hour)

    def copy(self) -> "Annealer":
        twin = copy.copy(self)
        twin.schedule = Schedule._make(table.copy() for table in self.schedule)
        return twin

    def anneal(self, progress: Iterable[float], heat: float = 1.0) -> Iterator[None]:
        """``progress`` runs from 0 to 1, over one call or several, and ``heat`` multiplies the first temperature."""
        params = self._params
        for share in progress:
            temperature = _between(params.temperature_range, 1 - share) * heat ** (1 - share)
            self._adapt_to_baseline(share, share - self._share)
            penalty, self._share = _between(params.penalty_range, share), share
            self._run(temperature, penalty, _between(params.surcharge_range, share), 0.0, params.focus * share)
            yield

    def repair(self, progress: Iterable[float], attempt: int) -> Iterator[None]:
        """Cold, stricter with each attempt, and with the surcharge on stocks as well."""
        params = self._params
        penalty, surcharge = params.penalty_range[1] * params.strictness ** (attempt + 1), params.surcharge_range[1]
        for _ in progress:
            self._run(params.temperature_range[0], penalty, surcharge, surcharge, params.repair_focus)
            yield

    @property
    def has_faults(self) -> bool:
        return bool(self.schedule.state["faults"][0])

    @property
    def keeps_hours(self) -> bool:
        """And has no faults."""
        weeks = self.schedule.weeks
        return not self.has_faults and bool((weeks["work"] + weeks["travel"] <= weeks["most_hours"] + NONE).all())

    @property
    def is_valid(self) -> bool:
        return not self.has_faults and not self._excesses().any()

    def _excesses(self) -> Floats:
        """By week, in mean stands: how far hours and stocks pass their limits."""
        weeks, stocks = self.schedule.weeks, self.schedule.stocks
        hours = weeks["work"] + weeks["travel"] - weeks["most_hours"]
        energy = np.where(np.isfinite(stocks["price"]), -stocks["missing"], abs(stocks["missing"]))
        excess = hours.sum(axis=0, where=hours > NONE) * self._per_hour + energy.sum(axis=0, where=energy > NONE)
        return np.asarray(excess / self._mean_energy)

    def _adapt_to_baseline(self, share: float, elapsed: float) -> None:
        """Prohibitive changes start cheap, or they would stay wherever the first repair made them. They get dearer
        while their weeks are nearly valid. While those are not, they get cheaper and the penalties rise."""
        params, costs, true = self._params, self.schedule.change_costs, self._change_costs
        worth, step = self._price * self._mean_energy, params.change_growth**elapsed
        dear = true["stand"] > params.first_change * worth
        if dear.any() and self._excesses()[dear].sum() > params.nearly_valid:
            self._cap, self._pressure = self._cap / step ** (1 / 3), self._pressure * step ** (2 / 3)
        else:
            self._cap *= step
        for name in "stand", "load":
            costs[name] = true[name] * np.where(
                dear, self._cap * worth / np.maximum(true["stand"], self._cap * worth), 1
            )
        outweighed = np.maximum(costs["stand"] / (worth * _between(params.penalty_range, share)), 1.0)
        costs["strictness"] = np.where(dear, outweighed * self._pressure, 1.0)

    def _run(self, temperature: float, penalty: float, on_hours: float, on_stocks: float, focus: float) -> None:
        params, state, price = self._params, self.schedule.state, self._price
        state["temperature"] = temperature * self._unit
        state["load_fee"], state["refund"] = params.load_fee * temperature * self._unit, params.refund
        state["penalty"], state["curvature"] = price * penalty, price * penalty * params.curvature / self._mean_energy
        state["excess"] = price * penalty * params.hours_penalty * self._per_hour
        state["least_amount"] = on_stocks * self._mean_energy
        state["least_hours"] = on_hours * self._mean_energy / self._per_hour
        troubled = np.flatnonzero(self._excesses())
        state["focus"], state["troubled"] = focus * bool(len(troubled)), len(troubled)
        self.schedule.troubled[: len(troubled)] = troubled
        with metered("stand_steps", params.steps_per_call):
            anneal_stands(self.schedule, self._moves, self._random, params.steps_per_call)
        self.schedule.sources["awkward"] = 0.0
