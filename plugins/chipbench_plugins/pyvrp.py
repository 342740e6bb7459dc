"""PyVRP's iterated local search, with one vehicle and its default parameters, from the nearest neighbours' tour."""

from typing import Any

import chipbench
from chipbench.problems.routing import Instance, Solution
from chipbench_plugins._shared.paths import nearest_neighbour, paths_of, prepare, skip_above, whole_numbers

MAX_NODES = 3000
_LONGEST_LEG = 10**9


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


def _solve(instance: Instance, run: chipbench.Run) -> None:
    import pyvrp
    from pyvrp.stop import MaxIterations, MultipleCriteria

    submitter = chipbench.Submitter(run)
    skip_above(MAX_NODES, instance)
    if len((paths := paths_of(instance)).nodes) <= 3:  # there is only one route
        run.submit(paths.solution(list(range(len(paths.nodes)))))
        return
    data = _problem(whole_numbers(paths.round_trip(), _LONGEST_LEG))
    run.built()
    start = pyvrp.Solution(data, [(nearest_neighbour(paths.matrix)[1:-1] - 1).tolist()])

    def solution(best: Any) -> Solution:
        return paths.solution([0, *(stop.idx + 1 for stop in best.routes()[0] if stop.is_client()), -1])

    class Progress(pyvrp.IteratedLocalSearchCallbacks):  # type: ignore[misc]  # PyVRP is not type-checked here
        def on_start(self, ils: Any) -> None:
            self.on_iteration(None, None, ils.initial_solution, None)

        def on_iteration(self, current: Any, candidate: Any, best: Any, cost_evaluator: Any) -> None:
            submitter.offer(best.distance(), lambda: solution(best))

    parameters = pyvrp.SolveParams(pyvrp.IteratedLocalSearchParams(callbacks=Progress()))
    stop = MultipleCriteria([MaxIterations(run.options["iterations"] or 2**62), lambda _: not submitter.remaining()])
    pyvrp.solve(data, stop, run.seed % 2**32, collect_stats=False, params=parameters, initial_solution=start)
    submitter.flush()


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        chipbench.Solver(
            "pyvrp",
            ["routing"],
            _solve,
            description="The iterated local search of PyVRP",
            options=[chipbench.Option("iterations", 0, "Stop after this many iterations, repeatably.", minimum=0)],
            warm_up=lambda: prepare("pyvrp"),
            requires=["pyvrp"],
            extra="pyvrp",
            rules=[],
            formulations=[],
        )
    ]
