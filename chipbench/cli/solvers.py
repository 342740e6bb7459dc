"""`chipbench solvers`"""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from chipbench.cli import common
from chipbench.plugin.options import Option
from chipbench.plugin.solver import Solver

if TYPE_CHECKING:
    from rich.console import Console

    from chipbench.plugin.registry import Registry


def solvers(json_file: common.JsonFile = None, plugins_dirs: common.PluginsDirs = None) -> None:
    """List the solvers, with their versions and options."""
    from chipbench.report.terminal import say

    registry = common.load_plugins(plugins_dirs)
    common.check_outputs([json_file])
    described = [_describe(registry, solver) for _, solver in sorted(registry.solvers.items())]
    common.write_json(json_file, {"solvers": described, "faults": [asdict(fault) for fault in registry.faults]})
    console = common.results_console(json_file)
    for solver in described:
        _print(console, solver)
    for problem in registry.problems:
        if formulations := registry.formulations(problem):
            say(console, f"Formulations of {problem}", "bold")
            default = registry.formulation(problem)
            for name, formulation in formulations.items():
                say(console, f"  {name}{' (default)' * (formulation is default)}: {formulation.description}")


def _describe(registry: "Registry", solver: Solver) -> dict[str, Any]:
    from chipbench.plugin.selection import version_of, why_unavailable

    return {
        "name": solver.name,
        "description": solver.description,
        "problems": list(solver.problems),
        "default_for": [name for name, problem in registry.problems.items() if problem.default_solver == solver.name],
        "version": version_of(registry, solver),
        "available": not why_unavailable(solver),
        "reason": why_unavailable(solver),
        "notice": solver.notice,
        "options": [_describe_option(option) for option in solver.options],
        "takes_parameters": solver.parameters is not None,
    }


def _describe_option(option: Option) -> dict[str, Any]:
    default = str(option.default) if option.default in (float("inf"), float("-inf")) else option.default
    return {"name": option.name, "default": default, "help": option.help, "choices": list(option.choices)}


def _print(console: "Console", solver: dict[str, Any]) -> None:
    from chipbench.report.terminal import say

    problems = ", ".join(f"{name} (default)" if name in solver["default_for"] else name for name in solver["problems"])
    say(console, f"{solver['name']}: {solver['description']}".removesuffix(": "), "bold")
    say(console, f"  solves {problems.replace('*', 'any problem')}; version {solver['version'] or 'unknown'}")
    if not solver["available"]:
        say(console, f"  unavailable: {solver['reason']}", "red")
    if solver["notice"]:
        say(console, f"  notice: {solver['notice']}", "yellow")
    settings = [f"{option['name']}={option['default']}" for option in solver["options"]]
    for setting, option in zip(settings, solver["options"], strict=True):
        choices = f" One of {', '.join(map(str, option['choices']))}." if option["choices"] else ""
        say(console, f"  :{setting:{max(map(len, settings))}}  {option['help']}{choices}".rstrip())
    if solver["takes_parameters"]:
        say(console, "  :param.NAME=VALUE sets a parameter of the engine's own, and :param_file=FILE those in a file.")
    console.print()
