"""PyVRP's iterated local search, with one vehicle and its default parameters."""

from typing import Any

import chipbench

MAX_NODES = 3000
_LONGEST_LEG = 10**9


def _warm_up() -> None:
    import pyvrp  # noqa: F401

    from chipbench_plugins import courier  # noqa: F401
    from chipbench_plugins._shared import round_trip

    round_trip.warm_up()


def _problem(distances: Any) -> Any:
    """The search reads only the matrix, so the locations need no positions."""
    import pyvrp

    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in distances],
        clients=[pyvrp.Client(stop) for stop in range(1, len(distances))],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(1)],
        distance_matrices=[distances],
        duration_matrices=[0 * distances],
    )


def _solve(instance: Any, run: chipbench.Run) -> None:
    import pyvrp
    from pyvrp.stop import MaxIterations

    from chipbench.problems.routing import from_order, to_arrays
    from chipbench_plugins._shared.round_trip import round_trip, skip_above, whole_numbers
    from chipbench_plugins.courier import Courier

    courier, arrays = Courier(instance, run), to_arrays(instance)
    skip_above(MAX_NODES, arrays, "PyVRP")
    trip = round_trip(arrays)
    if len(trip.nodes) <= 2:
        run.submit(from_order(instance, trip.order(range(1, len(trip.nodes)))))
        return
    data = _problem(whole_numbers(trip.matrix, _LONGEST_LEG))
    run.built()

    def offer(best: Any) -> None:
        courier.offer(best.distance(), lambda: trip.order([s.idx + 1 for s in best.routes()[0] if s.is_client()]))

    class Progress(pyvrp.IteratedLocalSearchCallbacks):  # type: ignore[misc]  # PyVRP is not type-checked here
        def on_start(self, ils: Any) -> None:
            offer(ils.initial_solution)

        def on_iteration(self, current: Any, candidate: Any, best: Any, cost_evaluator: Any) -> None:
            offer(best)

    enough = MaxIterations(run.options["iterations"] or 2**62)
    parameters = pyvrp.SolveParams(pyvrp.IteratedLocalSearchParams(callbacks=Progress()))
    pyvrp.solve(
        data,
        lambda cost: enough(cost) or not courier.remaining(),
        run.seed % 2**32,
        collect_stats=False,
        params=parameters,
    )
    courier.flush()


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        chipbench.Solver(
            "pyvrp",
            ["routing"],
            _solve,
            description="The iterated local search of PyVRP",
            options=[chipbench.Option("iterations", 0, "Stop after this many iterations, repeatably.", minimum=0)],
            warm_up=_warm_up,
            requires=["pyvrp"],
            extra="pyvrp",
        )
    ]
