"""The tabu search of the thesis's table 6.1."""

import math

import numpy as np

import chipbench
from chipbench import Option
from chipbench.problems.routing import Instance
from chipbench_plugins import enumeration
from chipbench_plugins._shared.paths import example, nearest_neighbour, paths_of

ENUMERATED = 8
MAX_NODES = 5_000
_MOVES_PER_BATCH = 2_000_000

OPTIONS = (
    Option("tenure", 10, "For how many iterations an edge that has entered must stay.", minimum=0, maximum=10**9),
    Option("start", "greedy", "The first route.", choices=("greedy", "random")),
    Option("iterations", 0, "The most iterations; 0 for no limit.", minimum=0),
)


def warm_up() -> None:
    from chipbench_plugins.tabu.search import iterate, new_search

    enumeration.warm_up()
    iterate(new_search(example().matrix, np.arange(3), 1, True), 0, 1)


def solve(instance: Instance, run: chipbench.Run) -> None:
    from chipbench_plugins.tabu.search import iterate, new_search

    size = len(instance.nodes)
    if size <= ENUMERATED:
        return enumeration.solve(instance, run)
    if size > MAX_NODES:
        raise chipbench.Skip(f"it needs a full matrix, and takes up to {MAX_NODES:,} nodes, not {size:,}")
    paths = paths_of(instance)
    path = nearest_neighbour(paths.matrix)
    if run.options["start"] == "random":
        np.random.default_rng(run.seed).shuffle(path[1:-1])
    run.submit(paths.solution(path))
    search = new_search(paths.matrix, path, run.options["tenure"], paths.loop)
    done, limit = 0, run.options["iterations"] or math.inf
    while done < limit and run.remaining():
        count = int(min(max(_MOVES_PER_BATCH // size**2, 1), limit - done))
        if iterate(search, done, count):
            run.submit(paths.solution(search.best))
        done += count
    run.note(f"{done:,} iterations")


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    description = "The thesis's 2-opt tabu search"
    return [chipbench.Solver("tabu", ["routing"], solve, description=description, options=OPTIONS, warm_up=warm_up)]
