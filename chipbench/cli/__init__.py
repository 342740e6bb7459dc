"""The command line: one thin module for each command, which imports what is heavy only when it runs."""

import io
import sys
from typing import Annotated

import typer

from chipbench.cli.common import new_app
from chipbench.cli.group import Commands
from chipbench.plugin.version import VERSION

app = new_app(cls=Commands, no_args_is_help=True)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"chipbench {VERSION}")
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


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    app(prog_name="chipbench")
