"""Finds the command that was typed, among chipbench's own and the plugins', and lists them all by audience."""

import argparse
import inspect
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import typer
from typer.core import TyperGroup

from chipbench.cli import (
    add,
    check,
    common,
    compare,
    export,
    generate,
    importing,
    instances,
    nightly,
    plugin,
    report,
    run,
    schema,
    show,
    solve,
    solvers,
    tune,
    verify,
)
from chipbench.errors import InputError, did_you_mean
from chipbench.plugin.command import Command
from chipbench.plugin.registry import Registry
from chipbench.plugin.source import COMMANDS_GROUP, installed_sources


class _Own(NamedTuple):
    audience: str
    function: Callable[..., Any]
    built: bool = False
    """Whether the flags depend on plugins, so that ``function(registry, problem)`` returns the command."""

    @property
    def summary(self) -> str:
        text = self.function.info.help if isinstance(self.function, typer.Typer) else inspect.getdoc(self.function)
        return str(text).partition("\n")[0]


_OWN = {
    "solve": _Own("everyone", solve.solve),
    "check": _Own("everyone", check.check),
    "solvers": _Own("everyone", solvers.solvers),
    "instances": _Own("everyone", instances.instances),
    "compare": _Own("researchers", compare.compare),
    "run": _Own("researchers", run.run),
    "tune": _Own("researchers", tune.tune),
    "report": _Own("researchers", report.report),
    "add": _Own("researchers", add.add),
    "verify": _Own("researchers", verify.verify),
    "generate": _Own("researchers", generate.build, built=True),
    "export": _Own("researchers", export.export),
    "import": _Own("planners", importing.build, built=True),
    "show": _Own("planners", show.build, built=True),
    "plugin": _Own("plugin authors", plugin.app),
    "nightly": _Own("plugin authors", nightly.nightly),
    "schema": _Own("plugin authors", schema.schema),
}


class Commands(TyperGroup):
    """Builds only the command that is asked for."""

    def list_commands(self, ctx: Any) -> list[str]:
        return [*_OWN, *_listed()]

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        return self.resolve_command(ctx, [cmd_name])[1]

    def resolve_command(self, ctx: Any, args: list[str]) -> tuple[str, Any, list[str]]:
        name, *rest = args
        if not isinstance(app := _function(ctx, name, rest), typer.Typer):
            function, app = app, common.new_app()
            app.command(name)(function)
        return name, typer.main.get_command(app), rest

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        commands: dict[str, _Own | Command] = {**_OWN, **_listed()}
        width = max(map(len, commands))
        for audience in dict.fromkeys(command.audience for command in commands.values()):
            with formatter.section(f"For {audience}"):
                formatter.write_dl([(n.ljust(width), c.summary) for n, c in commands.items() if c.audience == audience])

    def invoke(self, ctx: Any) -> Any:
        common.unwritten.clear()
        try:
            with common.plain_warnings():
                super().invoke(ctx)
        except InputError as error:
            common.warn(f"Error: {error}", "red")
            raise typer.Exit(2) from None
        except MemoryError:
            common.warn("Error: there is not enough memory for this. Free some, or use a smaller input.", "red")
            raise typer.Exit(2) from None
        except typer.Exit:
            if not common.unwritten:
                raise
        if common.unwritten:
            raise typer.Exit(2)


def _function(context: typer.Context, name: str, words: Sequence[str]) -> Callable[..., Any]:
    if (own := _OWN.get(name)) and not own.built:
        return own.function
    folders, problem = _peek(words)
    if own:
        built: Callable[..., Any] = own.function(common.load_plugins(folders), problem)
        return built
    from chipbench.cli.invocation import plugin_command

    commands = _not_taken((registry := common.load_plugins(folders)).commands)
    if name not in commands:
        context.fail(f"No such command {name!r}. {did_you_mean(name, [*_OWN, *commands], listed=30)}")
    return plugin_command(commands[name].run, commands[name].summary, registry)


def _peek(words: Sequence[str]) -> tuple[list[Path], str | None]:
    """The two flags that decide which others there are. Typer complains later of whatever is wrong with them."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    parser.add_argument("--plugins-dir", action="append", type=Path, default=[])
    parser.add_argument("--problem")
    with suppress(argparse.ArgumentError):
        found = parser.parse_known_args(words)[0]
        return found.plugins_dir, found.problem
    return [], None


def _listed() -> dict[str, Command]:
    """Those of the few plugins that ask to be listed, which keeps the help quick."""
    registry = Registry()
    for source in installed_sources([COMMANDS_GROUP]):
        registry.load(source)
    common.warn_of_faults(registry)
    return _not_taken(registry.commands)


def _not_taken(commands: Mapping[str, Command]) -> dict[str, Command]:
    for name in commands.keys() & _OWN.keys():
        common.warn(f"Warning: a plugin's command {name!r} has the name of one of chipbench's. Rename it.")
    return {name: command for name, command in commands.items() if name not in _OWN}
