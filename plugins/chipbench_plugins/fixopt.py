"""Fix-and-optimise for the yearly plan, and an example of a matheuristic.

Each round frees two stretches of weeks and fixes the rest to the best plan so far. The engine may reroute those weeks,
and fill them with their own stands and the unused ones. More weeks are freed for as long as it finishes in time.
"""

import math
import random

import chipbench
from chipbench import Option, mip
from chipbench.problems.planning import Instance

RULES = ["start_district", "storage_capacity", "purchase_price", "safety_stock", "earliest_week", "due_week"]
OPTIONS = [
    Option("engine", "highs:gap=0.005", "The MIP engine of each round.", refers_to="solver"),
    Option("start", "greedy", "The solver, or solution file, that gives the first plan.", refers_to="solver"),
    Option("seconds", 1.5, "The most time for one round.", minimum=0.2),
    Option("rounds", 0, "The most rounds; 0 for no limit.", minimum=0),
]


def solve(instance: Instance, run: chipbench.Run) -> None:
    options, rng, weeks = run.options, random.Random(run.seed), len(instance.weeks)
    best = run.delegate(options["start"], 0.1 * run.remaining()) if options["start"] else None
    model = mip.Subproblem(instance, run, "tight")
    if (best := best or model.solve(options["engine"], 0.5 * run.remaining())) is None:
        return run.note("found no plan to improve")
    width, rounds = 2.0, options["rounds"] or math.inf
    while run.remaining() > 0.2 and (rounds := rounds - 1) >= 0:
        free = stretches(rng, weeks, int(width))
        model.free()
        model.fix(model.names("chip", "works", "move", where=lambda *index, free=free: index[-1] not in free), best)
        best = model.solve(options["engine"], options["seconds"], start=best) or best
        if model.solved and len(free) == weeks:
            return
        width = width + 0.25 if model.solved else max(width - 0.5, 1)


def stretches(rng: random.Random, weeks: int, width: int) -> set[int]:
    """So many weeks, in one or two stretches. With two, stands can change places across the year."""
    year, free = list(range(weeks)), set[int]()
    for length in (part := rng.randint(0, width // 2), width - part):
        first = max(min(rng.randint(-1, max(len(year) - length, 0) + 1), len(year) - length), 0)
        free.update(year[first : first + length])
        del year[first : first + length]
    return free


@chipbench.hookimpl
def chipbench_solvers() -> list[chipbench.Solver]:
    about = "Fix-and-optimise over weeks, with a MIP engine"
    return [
        chipbench.Solver(
            "fixopt", ["planning"], solve, description=about, options=OPTIONS, rules=RULES, formulations=["tight"]
        )
    ]
