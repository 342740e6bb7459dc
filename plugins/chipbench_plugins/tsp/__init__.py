"""The exact route: dynamic programming when small, else a MIP with subtour cuts."""

from importlib import import_module

import chipbench
from chipbench import Option
from chipbench.problems.routing import Instance
from chipbench_plugins._shared.paths import example, length, nearest_neighbour, paths_of
from chipbench_plugins.tsp.dynamic import shortest_path

MAX_NODES = 3_000
_ROUND_OFF = 1e-12
_START_SHARE = 0.3

OPTIONS = (
    Option("start", "lk", "The solver of the first route; empty for nearest neighbours.", refers_to="solver"),
    Option("dynamic", 15, "The most nodes for which it uses dynamic programming.", minimum=3, maximum=20),
)


def warm_up() -> None:
    import_module("chipbench_plugins.tsp.proof")
    example()


def solve(instance: Instance, run: chipbench.Run) -> None:
    from chipbench_plugins.tsp.proof import Proof

    size = len(instance.nodes)
    if size > MAX_NODES:
        raise chipbench.Skip(f"it needs a full matrix, and takes up to {MAX_NODES:,} nodes, not {size:,}")
    paths = paths_of(instance)
    if size <= run.options["dynamic"]:
        path = shortest_path(paths.matrix)
        run.submit(paths.solution(path))
        run.bound(length(paths.matrix, path) * (1 - _ROUND_OFF))
        return
    seconds = min(_START_SHARE * run.remaining(), 0.02 + 4e-5 * size**2)
    start = run.delegate(run.options["start"], seconds) if run.options["start"] else None
    Proof(paths, nearest_neighbour(paths.matrix) if start is None else paths.path(start), run).complete()


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        chipbench.Solver(
            "tsp",
            ["routing"],
            solve,
            description="Exact: dynamic programming, or a MIP with subtour cuts",
            options=OPTIONS,
            warm_up=warm_up,
            requires=["highspy"],
        )
    ]
