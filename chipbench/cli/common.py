"""The flags and the small steps that commands share."""

import json
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from chipbench.errors import InputError, InputWarning
from chipbench.harness.job import MAX_SEED
from chipbench.io import files, streams
from chipbench.plugin.problem import Problem

if TYPE_CHECKING:
    from rich.console import Console

    from chipbench.catalog.cases import Case
    from chipbench.plugin.registry import Registry

STDOUT = Path("-")
"""The output that stands for standard output."""
DEFAULT_SECONDS = 10.0
"""The time limit if none is given."""
INTERRUPTED = 130

unwritten: set[Path] = set()
"""The outputs of this command that have failed."""

InstanceArgument = Annotated[str, typer.Argument(metavar="INSTANCE", help="A file, or a bundled instance's name.")]
"""An argument for ``Invocation.instance``."""
SolutionArgument = Annotated[Path, typer.Argument(metavar="SOLUTION", help="A solution file.")]
"""An argument for ``Invocation.solution``."""
JsonFile = Annotated[Path | None, typer.Option("--json", metavar="FILE", help="Write JSON here; - is standard output.")]
"""``--json FILE``, whatever the parameter is called."""
HtmlFile = Annotated[Path | None, typer.Option("--html", metavar="FILE", help="Write a page that works offline here.")]
"""``--html FILE``, whatever the parameter is called."""
PluginsDirs = Annotated[
    list[Path] | None, typer.Option("--plugins-dir", metavar="DIR", help="Load each .py file in it as a plugin.")
]
ProblemName = Annotated[
    str | None, typer.Option("--problem", metavar="NAME", help="The problem, if not the default one.")
]
SolverSpec = Annotated[str, typer.Option(metavar="A", help="name or name:key=value:key=value.")]
"""For a parameter ``solver``, to be passed to ``Invocation.solve``."""
Seed = Annotated[int, typer.Option(metavar="N", min=0, max=MAX_SEED, help="The solver's random seed.")]
"""For a parameter ``seed``, to be passed to ``Invocation.solve``."""
TimeLimit = Annotated[float, typer.Option(metavar="S", help="Seconds for each run.")]
"""For a parameter ``time_limit``, to be passed to ``Invocation.solve``."""
MemoryLimit = Annotated[float | None, typer.Option(metavar="MB", help="Resident memory for a run and its children.")]
"""For a parameter ``memory_limit``, to be passed to ``Invocation.solve``."""
Threads = Annotated[int, typer.Option(metavar="N", help="Threads that a solver may use.")]
"""For a parameter ``threads``, to be passed to ``Invocation.solve``."""


def new_app(**settings: Any) -> typer.Typer:
    """With plain help, which is quick to print and treats no text as markup."""
    names = {"help_option_names": ["-h", "--help"], "max_content_width": 120}
    return typer.Typer(
        add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False, context_settings=names, **settings
    )


def warn(message: str, style: str = "yellow") -> None:
    from chipbench.report.terminal import open_console, say

    say(open_console(stderr=True), message, style)


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Show each ``InputWarning`` once, as one line."""
    shown: set[str] = set()
    show_other = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if not issubclass(category, InputWarning):
            show_other(message, category, *place, **more)
        elif str(message) not in shown:
            shown.add(str(message))
            warn(f"Warning: {message}")

    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = show
        yield


def load_plugins(folders: Iterable[Path] | None = None) -> "Registry":
    """The registry, after a warning for each plugin that failed to load."""
    from chipbench.plugin.discovery import load_registry, set_ambient

    set_ambient(registry := load_registry(folders or ()))
    warn_of_faults(registry)
    return registry


def warn_of_faults(registry: "Registry") -> None:
    for fault in registry.faults:
        warn(f"Warning: plugin {fault.plugin} was not loaded: {fault.reason}")


def pick_problem(registry: "Registry", name: str | None) -> Problem:
    return registry.problem(name) if name else registry.default_problem()


def input_files(registry: "Registry", cases: Iterable["Case"] = ()) -> list[Path | None]:
    """The files of instances and of loose plugins, which no output may replace."""
    return [*(case.path for case in cases), *(Path(source.name) for source in registry.sources if source.code)]


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path | None] = ()) -> None:
    """Refuse outputs that cannot be written or would replace an input. ``-`` is standard output."""
    outputs = list(outputs)
    if outputs.count(STDOUT) > 1:
        raise InputError("Only one output can go to standard output. Name a file for the other.")
    files.check_outputs((path for path in outputs if path != STDOUT), filter(None, inputs))


def results_console(*outputs: Path | None) -> "Console":
    """Standard output, unless one of ``outputs`` needs it for itself."""
    from chipbench.report.terminal import open_console

    return open_console(stderr=STDOUT in outputs)


def write(path: Path, content: str | bytes) -> None:
    """Write a file whole or not at all. ``-`` is standard output.

    If that fails, the content is kept elsewhere and the command goes on with its other outputs, and then exits 2.
    """
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        if path == STDOUT:
            streams.write_output(data)
        else:
            with files.replacing(path) as draft:
                draft.write_bytes(data)
    except InputError as error:
        unwritten.add(path)
        warn(f"Error: {error} {rescue(data, path.suffix)}", "red")


def rescue(data: bytes, suffix: str) -> str:
    """Keep what could not be written wherever there is room, or else print it. Returns a sentence on where it is."""
    if copy := files.keep_somewhere(data, suffix):
        return f"A copy of the results is in {copy}"
    if b"\0" in data:
        return "There is no room for it anywhere else."
    print(data.decode(errors="replace"), file=sys.stderr)
    return "There is no room for it anywhere else, so it is printed above."


def was_written(path: Path) -> bool:
    """Whether it is a file that did not fail."""
    return path != STDOUT and path not in unwritten


def write_json(path: Path | None, data: object) -> None:
    if path is not None:
        write(path, json.dumps(data, indent=1) + "\n")
