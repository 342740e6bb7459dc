"""The routing library of OR-Tools: a cheapest-arc start and guided local search, as its guide advises for tours."""

from typing import Any

import chipbench
from chipbench.problems.routing import Instance
from chipbench_plugins._shared.paths import paths_of, prepare, skip_above, whole_numbers

MAX_NODES = 3000
_LONGEST_LEG = 10**9
_PACKAGE = "ortools.constraint_solver"


def _parameters(seconds: float, solutions: int) -> Any:
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    parameters.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.FromMilliseconds(max(int(1000 * seconds), 1))
    if solutions:
        parameters.solution_limit = solutions
    return parameters


def _solve(instance: Instance, run: chipbench.Run) -> None:
    from ortools.constraint_solver import pywrapcp

    skip_above(MAX_NODES, instance)
    if len((paths := paths_of(instance)).nodes) <= 3:  # there is only one route
        run.submit(paths.solution(list(range(len(paths.nodes)))))
        return
    manager = pywrapcp.RoutingIndexManager(len(paths.nodes) - 1, 1, 0)
    model = pywrapcp.RoutingModel(manager)
    legs = model.RegisterTransitMatrix(whole_numbers(paths.round_trip(), _LONGEST_LEG).tolist())
    model.SetArcCostEvaluatorOfAllVehicles(legs)
    model.solver().ReSeed(run.seed % 2**31)
    shortest = float("inf")

    def report() -> None:
        nonlocal shortest
        if (length := model.CostVar().Max()) < shortest:
            shortest, stops, index = length, [], model.Start(0)
            while not model.IsEnd(index := model.NextVar(index).Value()):
                stops.append(manager.IndexToNode(index))
            run.submit(paths.solution([0, *stops, -1]))

    model.AddAtSolutionCallback(report)
    run.built()
    model.SolveWithParameters(_parameters(run.remaining(), run.options["iterations"]))


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        chipbench.Solver(
            "ortools",
            ["routing"],
            _solve,
            description="The guided local search of OR-Tools routing",
            options=[chipbench.Option("iterations", 0, "Stop after this many solutions, repeatably.", minimum=0)],
            warm_up=lambda: prepare(f"{_PACKAGE}.pywrapcp", f"{_PACKAGE}.routing_enums_pb2"),
            requires=["ortools"],
            extra="ortools",
            rules=[],
            formulations=[],
        )
    ]
