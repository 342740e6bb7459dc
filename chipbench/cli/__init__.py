"""The command line: one thin module for each command, which imports what is heavy only when it runs."""

import signal
import sys
from typing import Annotated

import typer

from chipbench.cli.common import INTERRUPTED, new_app, warn
from chipbench.cli.group import Commands
from chipbench.errors import InputError
from chipbench.io import streams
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
    streams.forgive_standard_streams()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # it ends a command as Ctrl-C does
    try:
        try:
            app(prog_name="chipbench")
        finally:
            streams.check_output()
    except InputError as error:
        warn(f"Error: {error}", "red")
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
