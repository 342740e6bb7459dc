"""A pidrp solver to start from: deliver and produce as late as possible. Periods and plants are indices from 0."""

import numpy as np

import chipbench
from chipbench.problems.pidrp import Arrays, Instance, Plan, from_plan, to_arrays


def solve(instance: Instance, run: chipbench.Run) -> None:
    data, rng = to_arrays(instance), np.random.default_rng(run.seed)  # all randomness comes from run.seed
    delivery = np.maximum(data.demand.cumsum(axis=0) + data.plant_min - data.plant_initial, 0)
    delivery = np.diff(np.maximum.accumulate(delivery), axis=0, prepend=0)  # just what each plant lacks
    production = produce(data, delivery.sum(axis=1).cumsum() - data.terminal_initial)
    for attempt in range(20):
        if not run.remaining():  # seconds left; what comes later earns nothing
            return
        noise = rng.uniform(1, 1 + attempt / 20, len(data.plant_initial))  # each attempt adds more
        routes = [load_trucks(data, amounts, noise) for amounts in delivery]
        solution = from_plan(instance, Plan(production, delivery, routes))
        if chipbench.check(instance, solution).feasible:  # a single infeasible solution would void the run
            run.submit(solution)  # as often as you like: the best counts


def produce(data: Arrays, lacking: np.ndarray) -> np.ndarray:
    """``lacking`` is what the terminal would lack after each period if nothing were produced."""
    total = lacking + data.terminal_min  # the least that must have been produced by then
    for t in range(len(total) - 1, 0, -1):
        total[t - 1] = max(total[t - 1], total[t] - data.production_max[t], lacking[t] * data.production_lead)
    production = np.zeros(len(total))
    for t in range(len(total)):
        production[t] = max(total[t] - production.sum(), data.production_min[t])
    return production


def load_trucks(data: Arrays, amounts: np.ndarray, noise: np.ndarray) -> list[tuple[int, list[int]]]:
    """Each truck drives on to the nearest plant whose delivery still fits."""
    depots, routes = len(data.trucks), []
    left, free = np.flatnonzero(amounts > 0), data.trucks.copy()
    while left.size:
        depot = int(free.argmax())
        free[depot] -= 1
        here, room, stops = depot, data.truck_capacity, list[int]()
        while (fitting := left[amounts[left] <= room] if stops else left).size:
            plant = int(fitting[(data.cost[here, depots + fitting] * noise[fitting]).argmin()])  # depots come first
            stops.append(plant)
            here, room, left = depots + plant, room - amounts[plant], left[left != plant]
        routes.append((depot, stops))
    return routes


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [chipbench.Solver(name="starter", problems=["pidrp"], solve=solve)]
