"""The default routing solver: chained Lin-Kernighan search, whose tours are merged by edge assembly crossover.

``graph`` turns any instance into one undirected closed tour, with the short ``candidates`` that moves may add.
``construction`` draws a first ``tour``, ``moves`` improves it by sequences of 3-opt steps, and ``kicks`` perturbs a
local optimum. ``search`` alternates the two. ``crossover`` gives a tour a ``child`` with some of another's edges, and
``evolution`` does so throughout a population. ``driver`` shares out the time, and ``params`` tunes them all.
"""

import chipbench
from chipbench_plugins._shared.lazy import lazy


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        chipbench.Solver(
            "lk",
            ["routing"],
            lazy(f"{__name__}.driver:solve"),
            description="Chained Lin-Kernighan search and edge assembly crossover",
            options=[
                chipbench.Option("iterations", 0, "Stop after this many kicks, repeatably.", minimum=0),
                chipbench.Option("population", 0, "Then merge this many tours, and stop, repeatably.", minimum=0),
            ],
            warm_up=lazy(f"{__name__}.driver:warm_up"),
            requires=["numba", "scipy"],
            rules=[],
            formulations=[],
        )
    ]
