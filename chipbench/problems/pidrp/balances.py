"""A solution's figures by period and by stop, for people to read. It may break rules."""

from dataclasses import dataclass
from itertools import pairwise

from chipbench.problems.pidrp.arrays import to_arrays
from chipbench.problems.pidrp.schema import Instance, Route, Solution


@dataclass(frozen=True)
class Round:
    """A route. Its distance and cost are None if it names a place that the instance lacks."""

    truck: int
    """Counts from 1 at each depot in each period."""
    route: Route
    load: float
    distance: float | None
    cost: float | None


@dataclass(frozen=True)
class Entry:
    """A period. Stocks are those at its close."""

    number: int
    production: float
    delivered: float
    demand: float
    terminal_stock: float
    plant_stocks: dict[str, float]
    rounds: list[Round]


def balances(instance: Instance, solution: Solution) -> list[Entry]:
    roads = _Roads(instance)
    terminal, stocks = instance.terminal.initial_stock, {plant.id: plant.initial_stock for plant in instance.plants}
    entries = []
    for t, plan in enumerate(solution.periods[: len(instance.periods)]):
        stocks = {plant.id: stocks[plant.id] - plant.demand[t] for plant in instance.plants}
        for stop in (stop for route in plan.routes for stop in route.stops if stop.plant in stocks):
            stocks[stop.plant] += stop.amount
        rounds = roads.rounds(plan.routes)
        delivered, demand = sum(each.load for each in rounds), sum(plant.demand[t] for plant in instance.plants)
        terminal += plan.production - delivered
        entries.append(Entry(t + 1, plan.production, delivered, demand, terminal, stocks, rounds))
    return entries


class _Roads:
    def __init__(self, instance: Instance) -> None:
        self.distances = to_arrays(instance.model_copy(update={"cost_per_distance": 1.0})).cost
        self.price = instance.cost_per_distance
        self.depots = {depot.id: node for node, depot in enumerate(instance.depots)}
        self.plants = {plant.id: node for node, plant in enumerate(instance.plants, len(self.depots))}

    def rounds(self, routes: list[Route]) -> list[Round]:
        """Depot by depot."""
        found = []
        for depot in sorted({route.depot for route in routes}, key=lambda id_: (self.depots.get(id_, -1), id_)):
            for truck, route in enumerate((route for route in routes if route.depot == depot), start=1):
                distance = self.length(route)
                cost = None if distance is None else distance * self.price
                found.append(Round(truck, route, sum(stop.amount for stop in route.stops), distance, cost))
        return found

    def length(self, route: Route) -> float | None:
        if route.depot not in self.depots or any(stop.plant not in self.plants for stop in route.stops):
            return None
        home = self.depots[route.depot]
        walk = [home, *(self.plants[stop.plant] for stop in route.stops), home]
        return float(sum(self.distances[leg] for leg in pairwise(walk)))
