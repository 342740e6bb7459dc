"""The default routing solver: chained Lin-Kernighan search.

``graph`` turns any instance into one undirected closed tour, with the short ``candidates`` that moves may add.
``moves`` improves a ``tour`` by sequences of 3-opt steps, and ``kicks`` perturbs a local optimum. ``search``
alternates the two, and ``driver`` watches the clock. ``params`` tunes them all.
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
            description="Chained Lin-Kernighan search with double-bridge kicks",
            options=[chipbench.Option("iterations", 0, "Stop after this many kicks, repeatably.", minimum=0)],
            warm_up=lazy(f"{__name__}.driver:warm_up"),
            requires=["numba", "scipy"],
            rules=[],
            formulations=[],
        )
    ]
