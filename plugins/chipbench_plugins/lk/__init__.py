"""The default routing solver: chained Lin-Kernighan search.

``graph`` turns any instance into one undirected closed tour, with the short ``candidates`` that moves may add.
``chains`` improves a ``tour`` by chains of 3-opt moves, and ``kicks`` throws it out of a local optimum. ``search``
alternates the two, and ``driver`` watches the clock.
"""

from typing import Any

import chipbench


def _warm_up() -> None:
    from chipbench_plugins.lk import driver

    driver.warm_up()


def _solve(instance: Any, run: chipbench.Run) -> None:
    from chipbench_plugins.lk import driver

    driver.solve(instance, run)


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        chipbench.Solver(
            "lk",
            ["routing"],
            _solve,
            description="Chained Lin-Kernighan search with double-bridge kicks",
            version=chipbench.__version__,
            options=[chipbench.Option("iterations", 0, "Stop after this many kicks, repeatably.", minimum=0)],
            warm_up=_warm_up,
            requires=["numba", "scipy"],
        )
    ]
