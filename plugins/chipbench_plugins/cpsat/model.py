"""The constraint model. Each week is a circuit from an extra node through the visited districts and back."""

from collections.abc import Sequence
from itertools import permutations, product
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from chipbench.problems.planning import Plan
from chipbench_plugins.cpsat.units import Units

total = cp_model.LinearExpr.sum


class YearModel:
    def __init__(self, units: Units) -> None:
        self.units, self.data = units, units.data
        self.model = cp_model.CpModel()
        self.weeks, self.districts = range(len(units.demand)), range(len(units.move_cost))
        self.first, self.last, self.visit = ([self._flags(len(self.districts)) for _ in self.weeks] for _ in range(3))
        self.moves = [self._add_circuit(week) for week in self.weeks]
        """By week: a flag for each move within it."""
        self.transitions = [self._add_transition(week) for week in self.weeks[:-1]] + [{}]
        """By week: a flag for each way from its last district to the next week's first."""
        self.chip: list[dict[int, Any]] = [{} for _ in self.weeks]
        """By week: a flag for each stand that may be chipped in it."""
        self._add_stands()
        for week in self.weeks:
            self._add_hours(week)
        if self.data.start_district >= 0:
            self.model.add(self.first[0][self.data.start_district] == 1)
        driving = total([units.move_cost[i][j] * flag for week in self.weeks for (i, j), flag in self._arcs(week)])
        self.model.minimize(driving + self._add_stock())

    def _flags(self, count: int) -> list[Any]:
        return [self.model.new_bool_var("") for _ in range(count)]

    def _arcs(self, week: int) -> list[tuple[tuple[int, int], Any]]:
        """The moves that use this week's hours."""
        return [*self.moves[week].items(), *self.transitions[week].items()]

    def _fits(self, week: int, i: int, j: int) -> bool:
        return self.units.move_hours[i][j] <= self.units.hours[week]

    def _add_circuit(self, week: int) -> dict[tuple[int, int], Any]:
        moves = {
            pair: self.model.new_bool_var("") for pair in permutations(self.districts, 2) if self._fits(week, *pair)
        }
        arcs, outside = [(i, j, flag) for (i, j), flag in moves.items()], len(self.districts)
        for d in self.districts:
            arcs += [(outside, d, self.first[week][d]), (d, outside, self.last[week][d]), (d, d, ~self.visit[week][d])]
        self.model.add_circuit(arcs)
        return moves

    def _add_transition(self, week: int) -> dict[tuple[int, int], Any]:
        districts = self.districts
        flags = {pair: self.model.new_bool_var("") for pair in product(districts, districts) if self._fits(week, *pair)}
        for d in districts:
            self.model.add(total([flags[d, j] for j in districts if (d, j) in flags]) == self.last[week][d])
            self.model.add(total([flags[i, d] for i in districts if (i, d) in flags]) == self.first[week + 1][d])
        return flags

    def _add_stands(self) -> None:
        """Each stand once at most, and only in a district that the year enters, which lifts the bound."""
        model, data, units = self.model, self.data, self.units
        entries = [[flag] for flag in self.first[0]]
        for (i, j), flag in (arc for week in self.weeks for arc in self._arcs(week)):
            if i != j:
                entries[j].append(flag)
        used = self._flags(len(self.districts))
        for d in self.districts:
            model.add(total(entries[d]) >= used[d])
        for stand, district in enumerate(data.district.tolist()):
            window = self.weeks[data.earliest[stand] : data.latest[stand] + 1]
            weeks = [week for week in window if units.chip_hours[stand] <= units.hours[week]]
            for week in weeks:
                self.chip[week][stand] = model.new_bool_var("")
            flags = [self.chip[week][stand] for week in weeks]
            model.add_at_most_one([*flags, ~used[district]])
            if data.required[stand]:
                model.add_bool_or(flags)

    def _add_hours(self, week: int) -> None:
        model, units = self.model, self.units
        hours = [units.move_hours[i][j] * flag for (i, j), flag in self._arcs(week)]
        by_district: dict[int, list[Any]] = {}
        for stand, flag in self.chip[week].items():
            by_district.setdefault(int(self.data.district[stand]), []).append(flag)
            hours.append((units.chip_hours[stand] + units.stand_move_hours) * flag)
        for district, flags in by_district.items():
            works = model.new_bool_var("")
            model.add_max_equality(works, flags)
            model.add_implication(works, self.visit[week][district])
            hours.append(-units.stand_move_hours * works)
        model.add(total(hours) <= units.hours[week])

    def _add_stock(self) -> Any:
        """Returns the cost of holding and purchases."""
        model, units = self.model, self.units
        opening, costs = units.initial, []
        for week, min_stock in enumerate(units.min_stock):
            stock = held = model.new_int_var(min_stock, max(min_stock, units.max_stock), "")
            if min_stock > units.max_stock:
                model.add_bool_or([])
            if min_stock < 0:
                held = model.new_int_var(0, units.max_stock, "")
                model.add(held >= stock)
            most_bought = units.max_stock + units.demand[week] + units.stock_error
            bought = model.new_int_var(0, most_bought if units.can_buy else 0, "")
            chipped = total([units.volume[stand] * flag for stand, flag in self.chip[week].items()])
            model.add(stock == opening + chipped + bought - units.demand[week])
            costs += [units.holding_cost * held, units.purchase_price * bought]
            opening = stock
        return total(costs)

    def plan(self, values: Sequence[int]) -> Plan:
        """The route and stands of a solution, given the values of all variables."""
        route, stand_week = [], np.full(len(self.units.volume), -1, np.int64)
        for week in self.weeks:
            successor = {i: j for (i, j), flag in self.moves[week].items() if values[flag.index]}
            path = [d for d in self.districts if values[self.first[week][d].index]]
            while path[-1] in successor:
                path.append(successor[path[-1]])
            route.append(path)
            stand_week[[stand for stand, flag in self.chip[week].items() if values[flag.index]]] = week
        return Plan(route, stand_week)
