"""The linear relaxation of a network, and the bound that any duals of it prove."""

from collections.abc import Iterator

import numpy as np

from chipbench.problems.network import Arrays
from chipbench_plugins._shared.kernels import Floats, Ints
from chipbench_plugins.decomp.bound.model import dual_bound
from chipbench_plugins.decomp.network.bound.fleets import add_fleet, forbid_returns, form_fleets
from chipbench_plugins.decomp.network.bound.series import SeriesModel, Table, compress, padded, product
from chipbench_plugins.decomp.network.bound.sites import add_sites, haul_costs, plant_needs
from chipbench_plugins.decomp.network.bound.stands import (
    TOLERANCE,
    StandRows,
    add_lots,
    by_district,
    drying_classes,
    price_stands,
)
from chipbench_plugins.decomp.network.bound.visits import add_reach, add_visits
from chipbench_plugins.decomp.network.bound_params import RelaxationParams

_ROUND_OFF = 1e-12


def affordable(arrays: Arrays, params: RelaxationParams) -> bool:
    """Whether the hauls and transfers are few enough."""
    (districts, sites), classes = arrays.haul_cost.shape, min(len(arrays.moisture), params.max_classes)
    series = (districts * max(classes, 1) + arrays.terminals) * sites
    return bool(series * padded(arrays.demand.shape[1], params.max_window) <= params.max_hauls)


class Relaxation:
    """Usable once `build` has run. The columns and rows of lots come last, and are no part of the proof."""

    def __init__(self, arrays: Arrays, params: RelaxationParams) -> None:
        self.arrays, self.params, weeks = arrays, params, arrays.demand.shape[1]
        self.model = model = SeriesModel(weeks, params.max_window)
        self.classes, self.needs = drying_classes(arrays, params.max_classes), plant_needs(arrays)
        self.constant = float(arrays.holding_cost[arrays.terminals :] @ self.needs.idle_stock.sum(axis=1))
        fixed = np.append(arrays.chipper_fixed_cost, arrays.site_fixed_cost[: arrays.terminals])
        chosen = model.columns(len(fixed), cost=fixed[:, None] / weeks, upper=1, yearly=True)
        self.used, self.opened = np.split(chosen, [len(arrays.rate_factor)])
        self.fleet_size = model.columns(1, upper=len(self.used), yearly=True)
        counted = model.rows(1, lower=0, upper=0, yearly=True)
        model.enter(counted, self.used)
        model.enter(counted, self.fleet_size, -1)
        self.dependants: list[tuple[Ints, Ints]] = []
        """Pairs of yearly columns and the columns that are 0 if all of those are."""

    def build(self) -> Iterator[None]:
        arrays, params, model = self.arrays, self.params, self.model
        districts, plants = len(arrays.haul_cost), len(self.needs.least)
        cost = haul_costs(arrays, self.classes)
        hours = model.rows(districts, lower=0)
        setups = model.rows(districts, lower=0)
        energy = model.rows(*cost.shape[:2], lower=0, upper=0)
        self.stand_rows = StandRows(hours, setups, energy)
        yield
        fleets, walks = min(params.max_moves // (districts**2 * model.width), params.max_fleets), []
        for members in form_fleets(arrays, max(fleets, 1)):
            first = model.column_axis.count
            if walk := add_fleet(model, arrays, members, self.used[members], self.stand_rows, fleets > 0):
                forbid_returns(model, walk, arrays.move_km, params.neighbours)
                walks.append(walk)
            self.dependants.append((self.used[members], np.arange(first, model.column_axis.count)))
            yield
        close = min(params.near_weeks // (plants * model.width), params.max_near) if walks else 0
        near = np.argsort(arrays.haul_cost[:, arrays.terminals :].T, axis=1, kind="stable")[:, :close]
        supplies = add_sites(model, arrays, self.needs, cost, energy, near, self.opened)
        for terminal in np.flatnonzero(arrays.initial_stock[: arrays.terminals] == 0):
            served = np.append(supplies.of_terminals[terminal], supplies.hauls[:, :, terminal])
            self.dependants.append((self.opened[[terminal]], served))
        self.optional = [supplies.hauls.reshape(-1, cost.shape[2]), *(walk.move for walk in walks)]
        """The columns of which few are used, by origin and target."""
        yield
        self.places = np.array([(walk.at, walk.arrive) for walk in walks], np.int64).ravel()
        """The columns that say where the chippers are."""
        yield from add_visits(model, walks, len(self.used), self.needs, near, supplies.met, params)
        self.reached = add_reach(model, arrays, walks)
        self.proof_rows, self.proof_columns = model.row_axis.count, model.column_axis.count
        self.lots = add_lots(model, arrays, self.stand_rows, self.reached, self.classes, params)
        yield
        model.close()
        yield
        self.transposed = compress(model.entries, model.patterns, model.column_axis.count, model.width, transposed=True)

    def reduced_costs(self, duals: Table) -> Table:
        """Without the rows of lots."""
        columns, duals = self.model.column_axis, duals.copy()
        duals[self.proof_rows :] = 0
        return np.asarray(columns.cost - product(self.transposed, duals, columns.yearly, self.model.weeks))

    def stand_costs(self, duals: Table) -> Floats:
        """By district: the least that its stands cost at these prices, less the worth of their wood."""
        stands, priced = np.empty(len(self.arrays.volume)), self.stand_rows
        price_stands(self.arrays, self.classes, duals[priced.hours], duals[priced.setups], duals[priced.energy], stands)
        return by_district(self.arrays, stands - _ROUND_OFF * abs(np.nan_to_num(stands)))

    def lot_costs(self, reduced: Table) -> Floats:
        """The same of its lots."""
        share, district, required = self.lots
        least = np.where(self.model.column_axis.upper[share] > 0, reduced[share], np.inf).min(axis=1)
        return np.bincount(district, np.where(required, least, least.clip(max=0)), len(self.reached)).astype(np.float64)

    def bound(self, duals: Table, stands: Floats, reduced: Table, lower: Table, upper: Table) -> float:
        """What usable duals, with their stand and reduced costs, prove of plans in a box, without the constant cost."""
        if np.isinf(stands).any():
            return np.inf
        rows, columns, axis = slice(self.proof_rows), slice(self.proof_columns), self.model.row_axis
        reduced, weeks = reduced[columns].copy(), self.model.weeks
        reduced[self.reached, :weeks] += stands[:, None] / weeks
        sides = (axis.lower[rows].ravel() - TOLERANCE, axis.upper[rows].ravel() + TOLERANCE)
        return dual_bound(duals[rows].ravel(), sides, reduced.ravel(), (lower[columns].ravel(), upper[columns].ravel()))
