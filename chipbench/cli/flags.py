"""Commands whose flags are known only once the plugins are loaded."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any

import typer

from chipbench.plugin.options import Option

Flags = Mapping[str, tuple[Any, object]]
"""The annotation and the default of each parameter, as Typer reads them."""


def flags_of(function: Callable[..., object], skip: int = 0) -> dict[str, tuple[Any, object]]:
    """Those of a function, after its first ``skip`` parameters."""
    parameters = list(inspect.signature(function, eval_str=True).parameters.values())[skip:]
    return {each.name: (each.annotation, each.default) for each in parameters if each.kind != each.VAR_KEYWORD}


def option_flags(options: Iterable[Option]) -> dict[str, tuple[Any, object]]:
    """Of several options of one name, the first."""
    flags: dict[str, tuple[Any, object]] = {}
    for option in options:
        flag = typer.Option(help=option.help, metavar=option.metavar, show_default=option.default != "")
        flags.setdefault(option.name, (Annotated[type(option.default), flag], option.default))
    return flags


def typed_only(context: typer.Context, values: Mapping[str, Any]) -> dict[str, Any]:
    """Without the flags that were left out, whose defaults a preset may change."""
    sources = {name: context.get_parameter_source(name) for name in values}
    return {name: values[name] for name, source in sources.items() if source and source.name != "DEFAULT"}


def with_flags(run: Callable[..., None], flags: Flags, help_text: str | None) -> Callable[..., None]:
    """A function that Typer takes to have these flags, and that passes them to ``run`` by name."""

    def command(**given: Any) -> None:
        run(**given)

    kind = inspect.Parameter.KEYWORD_ONLY
    parameters = [
        inspect.Parameter(name, kind, default=value, annotation=type_) for name, (type_, value) in flags.items()
    ]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {each.name: each.annotation for each in parameters if each.annotation is not each.empty}
    command.__doc__ = help_text
    return command
