"""The default solver for yearly plans and networks. It splits them into routes, dates and whole stands.

``heuristic`` finds plans, ``bound`` proves a lower bound and ``exact`` solves small instances outright. ``driver``
shares the clock between the three, and ``params`` holds their tuning parameters. ``network`` has the same parts for
networks.
"""

import chipbench
from chipbench_plugins._shared.lazy import lazy
from chipbench_plugins._shared.rules import NETWORK_RULES, PLANNING_RULES

WARM_UP = chipbench.WarmUp(
    [f"{__name__}.warming:{part}" for part in ("warm_heuristic", "warm_bound", "warm_exact", "warm_network")],
    meanwhile=f"{__name__}.driver:solve_while_compiling",
)


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    return [
        chipbench.Solver(
            "decomp",
            ["planning", "network"],
            lazy(f"{__name__}.driver:solve"),
            description="Anneals the route, its dates and whole stands, and proves a bound",
            options=[
                chipbench.Option("prove", True, "Spend part of the time on a lower bound."),
                chipbench.Option("rounds", 0, "Run only this many rounds of the heuristic, repeatably.", minimum=0),
            ],
            warm_up=WARM_UP,
            requires=["numba", "highspy"],
            rules=[*PLANNING_RULES, *NETWORK_RULES, "baseline"],
            formulations=[],
        )
    ]
