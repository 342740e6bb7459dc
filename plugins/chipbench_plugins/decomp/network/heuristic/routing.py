"""The routes of one fleet, with one set of terminals, annealed while the prices of wood settle."""

from collections.abc import Generator, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from chipbench.problems.network import Arrays
from chipbench_plugins._shared.kernels import Flags, Floats, Random
from chipbench_plugins._shared.throughput import metered
from chipbench_plugins.decomp.network.heuristic.haulage import INFLOWS, apply_losses, new_haulage, site_prices
from chipbench_plugins.decomp.network.heuristic.lanes import Flows, Jobs, choose_lanes, solve_flows
from chipbench_plugins.decomp.network.heuristic.params import HeuristicParams
from chipbench_plugins.decomp.network.heuristic.routes import new_routes
from chipbench_plugins.decomp.network.heuristic.visits import Dues, anneal_routes
from chipbench_plugins.decomp.network.heuristic.wood import Market, Wood


class Design(NamedTuple):
    used: Flags
    """By chipper."""
    opened: Flags
    """By terminal."""

    @property
    def key(self) -> bytes:
        return self.used.tobytes() + self.opened.tobytes()


class Outline(NamedTuple):
    """A plan with divisible wood."""

    cost: float
    design: Design
    weeks: Any
    market: Market
    jobs: Jobs
    flows: Flows


def move_cost(arrays: Arrays, wood: Wood) -> float:
    """About that of a short move: the unit of temperature. Where moves are nearly free, a share of a week's cost."""
    nearest = np.sort(arrays.move_km, axis=1)[:, min(1, len(arrays.move_km) - 1)].mean()
    hours = np.sort(arrays.move_hours, axis=2)[:, :, min(1, len(arrays.move_km) - 1)].mean(axis=1)
    weekly = wood.price * arrays.demand.sum() / arrays.hours.size
    return float(max((hours * arrays.cost_per_hour + nearest * arrays.cost_per_km).mean(), weekly / 100, 1e-9))


class Routing:
    def __init__(
        self,
        arrays: Arrays,
        wood: Wood,
        params: HeuristicParams,
        design: Design,
        weeks: Any,
        market: Market,
        random: Random,
    ) -> None:
        self._arrays, self._wood, self._params, self._random = arrays, wood, params, random
        self._settings, self._unit = params.routes.as_record(), move_cost(arrays, wood)
        self.design, self.market, self.routes = design, market, new_routes(arrays, weeks, design.used)
        self.haulage = new_haulage(arrays, design.opened, wood.forest())
        due = np.flatnonzero(arrays.required)
        due = due[np.argsort(arrays.district[due], kind="stable")]
        first = np.searchsorted(arrays.district[due], np.arange(len(arrays.move_km) + 1))
        self._dues = Dues(first, due, np.zeros(len(due), np.int64), params.missed_moves * self._unit)
        self._take_offers()

    def with_design(self, design: Design, weeks: Any) -> "Routing":
        return Routing(self._arrays, self._wood, self._params, design, weeks, self.market, self._random)

    @property
    def cost(self) -> float:
        """Lagrangian, as the wood that is taken need not be what there is."""
        arrays, weeks, design = self._arrays, self.routes.weeks[self.design.used], self.design
        hours, chipper = weeks["travel_hours"], weeks["chipper"]
        overtime = np.maximum(hours - arrays.hours[design.used], 0.0) * arrays.overtime_cost[chipper]
        travel = (weeks["travel_cost"] + hours * arrays.cost_per_hour[chipper] + overtime).sum()
        fixed = arrays.chipper_fixed_cost @ design.used + arrays.site_fixed_cost[: arrays.terminals] @ design.opened
        missed = self._dues.penalty * np.count_nonzero(self._dues.chances == 0)
        wood = self._wood.rent(self.market) + self._wood.price * self.haulage.lost.sum()
        return float(self.haulage.flow.state["bound"][0] + travel + fixed + missed - wood)

    def anneal(self, progress: Iterable[float], coldest: float, hottest: float) -> Iterator[None]:
        """``progress`` runs from 0 to 1. Temperatures are in short moves."""
        params, since = self._params, 0
        for share in progress:
            with metered("route_steps", params.steps_per_call):
                self._run(params.steps_per_call, self._unit * hottest * (coldest / hottest) ** share)
            since += params.steps_per_call
            if since > params.steps_per_week * len(self.routes.fleet) * self.routes.weeks.shape[1]:
                yield
                since, self.market = 0, self._wood.adjusted(self.market, self._taken())
                self._take_offers()
            yield
        apply_losses(self._arrays, self.haulage)

    def outline(self) -> Generator[None, None, Outline | None]:
        """The routes as they are, with the best flows for the wood that there is."""
        arrays, design, weeks = self._arrays, self.design, self.routes.weeks.copy()
        jobs, supply, tiers = self._wood.jobs(weeks[design.used], self.market)
        lanes = choose_lanes(arrays, jobs, design.opened, site_prices(self.haulage), self._params.lanes)
        spent = weeks["travel_hours"]
        flows = yield from solve_flows(arrays, jobs, lanes, supply, spent, design.opened, 2 * self._wood.penalty, tiers)
        if flows is None:
            return None
        travel = weeks["travel_cost"].sum() + spent.sum(axis=1) @ arrays.cost_per_hour
        fixed = arrays.chipper_fixed_cost @ design.used + arrays.site_fixed_cost[: arrays.terminals] @ design.opened
        missed = self._dues.penalty * np.count_nonzero(self._dues.chances == 0)
        return Outline(float(flows.cost + travel + fixed + missed), design, weeks, self.market, jobs, flows)

    def _taken(self) -> Floats:
        """m³ by district, drying class and week."""
        (weeks, districts, sites), energy = self._offers.delivered.shape, self._wood.classes.energy
        arcs = self.haulage.flow.arcs["flow"][: weeks * districts * (INFLOWS + sites)].reshape(weeks, districts, -1)
        week, district = np.nonzero(arcs[..., 0] + arcs[..., 1])
        kind, taken = self._offers.kind[week, district], np.zeros((districts, *energy.shape))
        np.add.at(
            taken,
            (district[:, None], kind, week[:, None]),
            arcs[week, district, INFLOWS:] / energy[kind, week[:, None]],
        )
        return taken

    def _take_offers(self) -> None:
        self._offers = self._wood.offers(self.market)
        self._run(0, 0.0)
        apply_losses(self._arrays, self.haulage)

    def _run(self, steps: int, temperature: float) -> None:
        if steps == 0 or len(self.routes.fleet):
            given = (self.routes, self.haulage, self._offers, self._dues, self._settings, self._random)
            anneal_routes(self._arrays, *given, steps, temperature)
