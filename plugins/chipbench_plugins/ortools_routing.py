"""The routing library of OR-Tools: a cheapest-arc start and guided local search, as its guide advises for tours."""

from typing import Any

import chipbench

MAX_NODES = 3000
_LONGEST_LEG = 10**9


def _warm_up() -> None:
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2  # noqa: F401

    from chipbench_plugins._shared import round_trip

    round_trip.warm_up()


def _parameters(seconds: float, solutions: int) -> Any:
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    parameters.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.FromMilliseconds(max(int(1000 * seconds), 1))
    if solutions:
        parameters.solution_limit = solutions
    return parameters


def _solve(instance: Any, run: chipbench.Run) -> None:
    from ortools.constraint_solver import pywrapcp

    from chipbench.problems.routing import from_order, to_arrays
    from chipbench_plugins._shared.round_trip import round_trip, skip_above, whole_numbers

    arrays = to_arrays(instance)
    skip_above(MAX_NODES, arrays, "OR-Tools")
    trip = round_trip(arrays)
    if len(trip.nodes) <= 2:
        run.submit(from_order(instance, trip.order(range(1, len(trip.nodes)))))
        return
    manager = pywrapcp.RoutingIndexManager(len(trip.nodes), 1, 0)
    model = pywrapcp.RoutingModel(manager)
    legs = model.RegisterTransitMatrix(whole_numbers(trip.matrix, _LONGEST_LEG).tolist())
    model.SetArcCostEvaluatorOfAllVehicles(legs)
    model.solver().ReSeed(run.seed % 2**31)
    shortest = float("inf")

    def report() -> None:
        nonlocal shortest
        if (length := model.CostVar().Max()) < shortest:
            shortest, stops, index = length, [], model.Start(0)
            while not model.IsEnd(index := model.NextVar(index).Value()):
                stops.append(manager.IndexToNode(index))
            run.submit(from_order(instance, trip.order(stops)))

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
            warm_up=_warm_up,
            requires=["ortools"],
            extra="ortools",
        )
    ]
