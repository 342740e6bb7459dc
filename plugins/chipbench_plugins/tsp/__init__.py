"""The exact route: dynamic programming when small, else a MIP with subtour cuts."""

import chipbench
from chipbench import Option
from chipbench.problems.routing import Instance
from chipbench_plugins._shared.paths import length, nearest_neighbour, paths_of, prepare, skip_above
from chipbench_plugins.tsp.held_karp import shortest_path
from chipbench_plugins.tsp.params import TspParams

MAX_NODES = 3_000
_ROUND_OFF = 1e-12

OPTIONS = (
    Option("start", "lk", "The solver of the first route; empty for nearest neighbours.", refers_to="solver"),
    Option("dynamic", 15, "The most nodes for which it uses dynamic programming.", minimum=3, maximum=20),
)


def solve(instance: Instance, run: chipbench.Run, params: TspParams | None = None) -> None:
    from chipbench_plugins.tsp.branch_and_cut import BranchAndCut

    skip_above(MAX_NODES, instance)
    size, paths, params = len(instance.nodes), paths_of(instance), params or TspParams()
    if size <= run.options["dynamic"]:
        path = shortest_path(paths.matrix)
        run.submit(paths.solution(path))
        run.bound(length(paths.matrix, path) * (1 - _ROUND_OFF))
        return
    seconds = min(params.start_share * run.remaining(), params.start_seconds + params.start_seconds_per_pair * size**2)
    start = run.delegate(run.options["start"], seconds) if run.options["start"] else None
    BranchAndCut(paths, nearest_neighbour(paths.matrix) if start is None else paths.path(start), run, params).solve()


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        chipbench.Solver(
            "tsp",
            ["routing"],
            solve,
            description="Exact: dynamic programming, or a MIP with subtour cuts",
            options=OPTIONS,
            warm_up=lambda: prepare(f"{__name__}.branch_and_cut"),
            requires=["highspy"],
            rules=[],
            formulations=[],
        )
    ]
