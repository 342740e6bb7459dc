"""The default solver for production, inventory, distribution and routing: ruin and recreate under annealing.

``network`` restates an instance, and ``schedule`` holds a solution. ``moves`` changes it: ``insertion`` gives one plant
its best deliveries by dynamic programming, ``routes`` reroutes one period, and ``tours`` shortens one route. ``setups``
moves set-ups together with their routes. ``terminal`` derives production from what is shipped, and ``quantities``
finds the best loads for given routes by the minimum-cost ``flow``. ``search`` accepts or rejects the moves, and an
``annealer`` cools it for one round. ``driver`` spends a ``contest``'s rounds on ``layouts`` of set-ups and on a
``tournament``, whose entrants trade routes by ``crossover``. ``params`` tunes them all.
"""

import chipbench
from chipbench_plugins._shared.lazy import lazy


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        chipbench.Solver(
            "supply",
            ["pidrp"],
            lazy(f"{__name__}.driver:solve"),
            description="Ruin and recreate under annealing, with quantities by minimum-cost flow",
            options=[chipbench.Option("iterations", 0, "Stop after this many moves, repeatably.", minimum=0)],
            warm_up=lazy(f"{__name__}.driver:warm_up"),
            requires=["numba"],
            rules=["whole_amounts"],
            formulations=[],
        )
    ]
