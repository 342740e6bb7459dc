"""Routing by trying every order, as the thesis does for small visits."""

import chipbench
from chipbench import Solver
from chipbench.problems.routing import Instance
from chipbench_plugins._shared.paths import paths_of, prepare

MAX_NODES = 12


def warm_up() -> None:
    from chipbench_plugins.enumeration.orders import improvements

    list(improvements(prepare().matrix))


def solve(instance: Instance, run: chipbench.Run) -> None:
    from chipbench_plugins.enumeration.orders import improvements

    if len(instance.nodes) > MAX_NODES:
        raise chipbench.Skip(f"it tries every order of up to {MAX_NODES} nodes, not of {len(instance.nodes):,}")
    paths = paths_of(instance)
    for path, proven in improvements(paths.matrix):
        run.submit(paths.solution(path))
        if proven is not None:
            run.bound(proven)
        if not run.remaining():
            return


@chipbench.hookimpl
def chipbench_solvers() -> list[Solver]:
    about = f"Tries every order of up to {MAX_NODES} nodes"
    return [Solver("enumeration", ["routing"], solve, description=about, warm_up=warm_up, rules=[], formulations=[])]
