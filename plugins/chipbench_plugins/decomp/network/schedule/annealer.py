"""Runs the kernel, with a falling temperature and rising penalties, and writes its schedule out as steps."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from chipbench.problems.network import Arrays, Plan
from chipbench_plugins._shared.kernels import Random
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
        self._change_costs = schedule.change_costs.copy()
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

    def anneal(self, progress: Iterable[float], heat: float = 1.0) -> Iterator[None]:
        """``progress`` runs from 0 to 1, and ``heat`` multiplies the first temperature."""
        params = self._params
        for share in progress:
            temperature = _between(params.temperature_range, 1 - share) * heat ** (1 - share)
            self._cap_change_costs(share)
            self._run(temperature, _between(params.penalty_range, share), _between(params.surcharge_range, share), 0.0)
            yield

    def repair(self, progress: Iterable[float], attempt: int) -> Iterator[None]:
        """Cold, and stricter with each attempt. From the second on, any shortage or overflow gets the surcharge too."""
        params = self._params
        penalty, surcharge = params.penalty_range[1] * params.strictness ** (attempt + 1), params.surcharge_range[1]
        self._cap_change_costs(1.0)
        for _ in progress:
            self._run(params.temperature_range[0], penalty, surcharge, surcharge if attempt else 0.0)
            yield

    @property
    def keeps_hours(self) -> bool:
        weeks = self.schedule.weeks
        return bool((weeks["work"] + weeks["travel"] <= weeks["most_hours"] + NONE).all())

    def _cap_change_costs(self, share: float) -> None:
        """At their full cost from the start, prohibitive changes would stay wherever the first repair made them."""
        params, costs, worth = self._params, self.schedule.change_costs, self._price * self._mean_energy
        cap = worth * _between(params.change_range, share)
        for name in "stand", "load":
            costs[name] = self._change_costs[name] * cap / np.maximum(self._change_costs["stand"], cap)
        excess = params.change_excess * worth * _between(params.penalty_range, share)
        costs["strictness"] = np.maximum(costs["stand"] / excess, 1.0)

    def _run(self, temperature: float, penalty: float, on_hours: float, on_stocks: float) -> None:
        params, state, price = self._params, self.schedule.state, self._price
        state["temperature"] = temperature * self._unit
        state["load_fee"], state["refund"] = params.load_fee * temperature * self._unit, params.refund
        state["penalty"], state["curvature"] = price * penalty, price * penalty * params.curvature / self._mean_energy
        state["excess"] = price * penalty * params.hours_penalty * self._per_hour
        state["least_amount"] = on_stocks * self._mean_energy
        state["least_hours"] = on_hours * self._mean_energy / self._per_hour
        with metered("stand_steps", params.steps_per_call):
            anneal_stands(self.schedule, self._moves, self._random, params.steps_per_call)
        self.schedule.sources["awkward"] = 0.0

    def draft(self) -> Plan | None:
        """None while it has faults. It may pass limits on hours and stocks, and buys nothing.

        A stand has a step in each open week that it could have loads in, so that a linear program may shift them.
        """
        arrays, schedule, count = self._arrays, self.schedule, len(self._arrays.volume)
        if schedule.state["faults"][0]:
            return None
        steps = [step for chipper in schedule.fleet.tolist() for step in self._steps(chipper)]
        chipper, week, stand, move = np.array(steps, np.int64).reshape(-1, 4).T.copy()
        weeks, sites = arrays.hours.shape[1], len(arrays.loss)
        source = np.repeat(schedule.sources["index"].astype(np.int64), schedule.sources["count"])
        loads = schedule.loads[
            schedule.sources["at"][source] + np.arange(len(source)) - np.searchsorted(source, source)
        ]
        volume, transfers = np.zeros((len(steps), sites)), np.zeros((weeks, arrays.terminals, sites - arrays.terminals))
        chipped, sent, keys = loads[source < count], loads[source >= count], stand * weeks + week
        order = np.argsort(keys)
        step = order[np.searchsorted(keys[order], source[source < count] * weeks + chipped["week"])]
        volume[step, chipped["site"]] = chipped["volume"]
        transfers[sent["week"], (source[source >= count] - count) // weeks, sent["site"] - arrays.terminals] = sent[
            "volume"
        ]
        return Plan(chipper, week, stand, move, volume, transfers, np.zeros((weeks, sites - arrays.terminals)))

    def _steps(self, chipper: int) -> Iterator[tuple[int, int, int, int]]:
        """Each has the chipper, week, stand and move."""
        arrays, sources, weeks = self._arrays, self.schedule.sources, self.schedule.weeks[chipper]
        own, begun = np.flatnonzero(sources["chipper"] == chipper), dict[tuple[int, int], list[int]]()
        own = own[np.argsort(sources["volume"][own], kind="stable")]
        for stand, first, district in zip(
            *(sources[key][own].tolist() for key in ("index", "first", "district")), strict=True
        ):
            begun.setdefault((first, district), []).append(stand)
        here, carried = int(arrays.start_district[chipper]), int(arrays.begun[chipper])
        for week in np.flatnonzero(weeks["stops"]).tolist():
            this = weeks[week]
            stands = [carried] * (carried >= 0)
            for stop, district in enumerate(this["district"][: this["stops"]].tolist()):
                if district != here:
                    yield chipper, week if stop else int(this["link"]), -1, (here := district)
                stands = (stands if stop == 0 else []) + begun.get((week, district), [])
                if stop == this["stops"] - 1:
                    carried = self._runs_on(weeks, week, stands)
                    stands.sort(key=lambda stand: stand == carried)
                yield from ((chipper, week, stand, -1) for stand in stands if arrays.open[stand, week])

    def _runs_on(self, weeks: Any, week: int, stands: list[int]) -> int:
        """Of a week's last stop: the stand that does so, or else the largest if the next week begins there; or -1."""
        if weeks["outs"][week]:
            return int(weeks["carried_out"][week])
        stand = stands[-1]
        stays = week + 1 < len(weeks) and weeks["stops"][week + 1] and self._arrays.open[stand, week + 1]
        return stand if stays and weeks["district"][week + 1, 0] == self._arrays.district[stand] else -1
