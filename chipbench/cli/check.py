"""`chipbench check`"""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from chipbench.cli import common


def check(
    instance: common.InstanceArgument,
    solution: Annotated[Path, typer.Argument(metavar="SOLUTION", help="A solution file.")],
    json_file: common.JsonFile = None,
    plugins_dirs: common.PluginsDirs = None,
) -> None:
    """Check a solution against every rule, and work out its cost."""
    from chipbench.catalog import Catalog
    from chipbench.report.runs import print_costs
    from chipbench.report.terminal import number, say

    case = Catalog(common.load_plugins(plugins_dirs)).case(instance)
    verdict = case.check(case.read_solution(solution))
    common.check_outputs([json_file], [case.path, solution])
    common.write_json(
        json_file,
        {
            "feasible": verdict.feasible,
            "objective": verdict.objective if math.isfinite(verdict.objective) else None,
            "costs": dict(verdict.costs),
            "violations": [asdict(violation) for violation in verdict.violations],
        },
    )
    console = common.results_console(json_file)
    if verdict.feasible:
        say(console, f"Feasible. Objective: {number(verdict.objective)}", "green")
        print_costs(console, verdict.costs)
        return
    say(console, f"Infeasible: {len(verdict.violations):,} violation(s).", "red")
    say(console, "\n".join(f"  {violation.message} [{violation.rule}]" for violation in verdict.violations))
    say(console, f"Objective, as it stands: {number(verdict.objective)}")
    print_costs(console, verdict.costs)
    raise typer.Exit(1)
