"""`chipbench plugin new` and `chipbench plugin test`"""

import shlex
import textwrap
from pathlib import Path
from typing import Annotated

import typer

from chipbench.cli import common
from chipbench.errors import InputError

app = common.new_app(no_args_is_help=True, help="Start a solver of your own, and test it.")


@app.command()
def new(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The new solver's name.")],
    problem: common.ProblemName = None,
    file: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Write one file.", show_default="my_plugins/NAME.py")
    ] = None,
    package: Annotated[Path | None, typer.Option(metavar="DIR", help="Write an installable package instead.")] = None,
    plugins_dirs: common.PluginsDirs = None,
) -> None:
    """Write a working solver to start from."""
    from chipbench.authoring import scaffold
    from chipbench.plugin.installing import install_command
    from chipbench.report.terminal import say

    if file and package:
        raise InputError("--file and --package exclude each other. Give one of them.")
    chosen = common.pick_problem(registry := common.load_plugins(plugins_dirs), problem)
    scaffold.check_name(registry, name)
    folders = list(plugins_dirs or ())
    if package:
        files, steps = scaffold.package(name, chosen, package), [install_command("-e", str(package.absolute()))]
    else:
        file = file or Path("my_plugins", f"{name}.py")
        files, steps = scaffold.loose_file(name, chosen, file), []
        folders.append(file.parent)
    scaffold.write_new(files)
    flags = [word for folder in dict.fromkeys(folders) for word in ("--plugins-dir", str(folder))]
    steps.append(shlex.join(["chipbench", "plugin", "test", name, *flags]))
    console = common.results_console()
    say(console, f"Wrote {', '.join(map(str, files))}. Next:")
    for step in steps:
        say(console, f"    {step}")


@app.command()
def test(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A solver: name or name:key=value:key=value.")],
    problem: Annotated[str | None, typer.Option(metavar="NAME", help="Test on this problem alone.")] = None,
    time_limit: common.TimeLimit = 1.0,
    plugins_dirs: common.PluginsDirs = None,
) -> None:
    """Check a solver's answers, edge cases, time limit, seeds and bounds."""
    from chipbench.authoring.kit import conformance
    from chipbench.authoring.trials import run_one
    from chipbench.report.progress import Progress
    from chipbench.report.terminal import say

    registry = common.load_plugins(plugins_dirs)
    checks = conformance(registry, name, problem, time_limit, lambda job: run_one(job, Progress()))
    console = common.results_console()
    for check in checks:
        remark = f": {check.remark}" if check.remark and not check.failures else ""
        word, style = ("FAIL", "bold red") if check.failures else ("ok  ", "green")
        say(console, f"{word} {check.problem}, {check.name}{remark}", style)
        for failure in check.failures:
            say(console, textwrap.indent(failure, " " * 7))
    failed = sum(bool(check.failures) for check in checks)
    say(console, f"{name} fails {failed} of {len(checks)} checks." if failed else f"{name} passes all checks.")
    if failed:
        raise typer.Exit(1)
