"""The default solver for production, inventory, distribution and routing: ruin and recreate under annealing.

``network`` restates an instance, and ``schedule`` holds a solution. ``moves`` changes it: ``replan`` gives one plant
its best deliveries by dynamic programming, and ``tours`` reroutes one period. ``terminal`` derives production from
what is shipped, and ``quantities`` finds the best loads for given routes by the minimum-cost ``flow``. ``search``
judges the moves, and ``driver`` restarts it and watches the clock.
"""

from typing import Any

import chipbench


def _warm_up() -> None:
    from chipbench_plugins.supply import driver

    driver.warm_up()


def _solve(instance: Any, run: chipbench.Run) -> None:
    from chipbench_plugins.supply import driver

    driver.solve(instance, run)


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        chipbench.Solver(
            "supply",
            ["pidrp"],
            _solve,
            description="Ruin and recreate under annealing, with quantities by minimum-cost flow",
            version=chipbench.__version__,
            options=[chipbench.Option("iterations", 0, "Stop after this many moves, repeatably.", minimum=0)],
            warm_up=_warm_up,
            requires=["numba"],
        )
    ]
