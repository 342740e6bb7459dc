"""`chipbench check`"""

import math
from dataclasses import asdict

import typer

from chipbench.cli import common


def check(
    instance: common.InstanceArgument,
    solution: common.SolutionArgument,
    json_file: common.JsonFile = None,
    plugins_dirs: common.PluginsDirs = None,
) -> None:
    """Check a solution against every rule, and work out its cost."""
    from chipbench.catalog.instances import Catalog
    from chipbench.report.runs import print_verdict
    from chipbench.report.terminal import say

    case = Catalog(common.load_plugins(plugins_dirs)).case(instance)
    verdict, recorded = case.check_recorded(case.read_solution(solution))
    common.check_outputs([json_file], [case.path, solution])
    common.write_json(
        json_file,
        {
            "feasible": verdict.feasible,
            "objective": verdict.objective if math.isfinite(verdict.objective) else None,
            "costs": dict(verdict.costs),
            "violations": [asdict(violation) for violation in verdict.violations],
        }
        | ({"recorded": recorded} if recorded else {}),
    )
    print_verdict(console := common.results_console(json_file), verdict)
    if recorded:
        say(console, recorded)
    if not verdict.feasible:
        raise typer.Exit(1)
