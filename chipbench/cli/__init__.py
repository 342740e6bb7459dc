"""The command line: one thin module for each command, which imports what is heavy only when it runs."""

import functools
import io
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

import chipbench
from chipbench.cli import (
    check,
    compare,
    export,
    generate,
    instances,
    nightly,
    plugin,
    report,
    schema,
    show,
    solve,
    solvers,
)
from chipbench.cli.common import new_app, warn
from chipbench.problems.pidrp.chain import command as chain
from chipbench.problems.planning.importing import command as import_sheets
from chipbench.problems.planning.replanning import command as replan
from chipbench.problems.planning.what_if import command as whatif

app = new_app(no_args_is_help=True)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"chipbench {chipbench.__version__}")
        raise typer.Exit


@app.callback()
def _chipbench(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Runs solvers head to head on wood-chip supply problems, and checks every answer.

    Start with: chipbench compare --solvers highs,scip

    Exit codes: 0 done, 1 a finding, 2 bad usage or input.
    """


def _register(command: Callable[..., None], group: typer.Typer = app, /, **settings: Any) -> None:
    @functools.wraps(command)
    def reporting_bad_input(*arguments: Any, **options: Any) -> None:
        try:
            command(*arguments, **options)
        except chipbench.InputError as error:
            warn(f"Error: {error}", "red")
            raise typer.Exit(2) from None

    group.command(**settings)(reporting_bad_input)


_register(compare.compare)
_register(report.report)
_register(import_sheets.import_sheets, name="import")
_register(solve.solve)
_register(check.check)
_register(show.show)
_register(replan.replan)
_register(whatif.whatif)
_register(chain.chain)
_register(solvers.solvers)
_register(instances.instances)
_register(generate.generate, **generate.SETTINGS)
_register(schema.schema)
_register(export.export)
_register(nightly.nightly)
_register(plugin.new, plugin.app)
_register(plugin.test, plugin.app)
app.add_typer(plugin.app, name="plugin")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    app(prog_name="chipbench")
