"""Run records that no solver had to make."""

import json
import random
import uuid

from chipbench.results.record import RunRecord, relative_gap

AWKWARD_NAMES = [
    "</script><img src=x onerror=alert(1)>",
    "[red]",
    "=1+1",
    "a_b%",
    "$\\frac{$ | `x`",
    "_<!--\x1b\n\ud800",
]


def run(solver="a", objective=100.0, instance="i", **fields):
    """It finds ``objective`` after a second, unless ``fields`` say otherwise."""
    seconds, bound = fields.get("seconds", 1.0), fields.get("bound")
    status = "no_solution" if objective is None else "optimal" if bound == objective else "feasible"
    usual = {"seed": 0, "status": status, "problem": "toy", "time_limit": 10.0, "seconds": seconds}
    usual |= {"id": uuid.uuid4().hex, "solver_name": solver, "gap": relative_gap(objective, bound)}
    usual["trace"] = [] if objective is None else [(seconds, objective, bound)]
    return RunRecord(solver=solver, objective=objective, instance=instance, **(usual | fields))


def contest(**objectives):
    """A run of each named solver on instances 0, 1, 2 and so on."""
    return [run(name, value, f"i{n}") for name, values in objectives.items() for n, value in enumerate(values)]


def study(solvers, instances, seeds, steps=12, **fields):
    """Later solvers are slower and worse, and the first proves most instances."""
    draw, runs = random.Random(0), []
    for number in range(instances):
        best, hardness = draw.uniform(100, 5000), draw.uniform(0.3, 4)
        for place, solver in enumerate(solvers):
            for seed in range(seeds):
                seconds = min(hardness * (1 + place) * draw.uniform(0.7, 1.4), 10)
                miss = 0 if seconds < 10 else draw.uniform(0.002, 0.03) * place
                left = [(1 - step / steps) ** 3 for step in range(1, steps + 1)]
                trace = [
                    (round(seconds * (n / steps) ** 2, 3), best * (1 + miss + share / 3), best * (1 - miss - share / 2))
                    for n, share in enumerate(left, start=1)
                ]
                last = {"seed": seed, "seconds": seconds, "bound": trace[-1][2], "trace": trace}
                runs.append(run(solver, trace[-1][1], f"case-{number}", **last, **fields))
    return runs


def write_runs(path, runs, **summary):
    path.write_text(json.dumps({"runs": [entry.to_data() for entry in runs], "summary": summary}))
    return path
