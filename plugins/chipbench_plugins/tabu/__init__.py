"""The tabu search of the thesis's table 6.1."""

import math

import numpy as np

import chipbench
from chipbench import Option
from chipbench.problems.routing import Instance
from chipbench_plugins import enumeration
from chipbench_plugins._shared.paths import nearest_neighbour, paths_of, prepare, skip_above
from chipbench_plugins.tabu.params import TabuParams

MAX_NODES = 5_000

OPTIONS = (
    Option("tenure", 10, "For how many iterations an edge that has entered must stay.", minimum=0, maximum=10**9),
    Option("start", "greedy", "The first route.", choices=("greedy", "random")),
    Option("iterations", 0, "The most iterations; 0 for no limit.", minimum=0),
)


def warm_up() -> None:
    from chipbench_plugins.tabu.search import iterate, new_search

    enumeration.warm_up()
    iterate(new_search(prepare().matrix, np.arange(3), 1, True), 0, 1)


def solve(instance: Instance, run: chipbench.Run, params: TabuParams | None = None) -> None:
    from chipbench_plugins.tabu.search import iterate, new_search

    size, params = len(instance.nodes), params or TabuParams()
    if size <= params.max_enumerated:
        return enumeration.solve(instance, run)
    skip_above(MAX_NODES, instance)
    paths = paths_of(instance)
    path = nearest_neighbour(paths.matrix)
    if run.options["start"] == "random":
        np.random.default_rng(run.seed).shuffle(path[1:-1])
    run.submit(paths.solution(path))
    search = new_search(paths.matrix, path, run.options["tenure"], paths.loop)
    done, limit = 0, run.options["iterations"] or math.inf
    while done < limit and run.remaining():
        count = int(min(max(params.batch_moves // size**2, 1), limit - done))
        if iterate(search, done, count):
            run.submit(paths.solution(search.best))
        done += count
    run.note(f"{done:,} iterations")


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    about = "The thesis's 2-opt tabu search"
    return [
        chipbench.Solver(
            "tabu", ["routing"], solve, description=about, options=OPTIONS, warm_up=warm_up, rules=[], formulations=[]
        )
    ]
