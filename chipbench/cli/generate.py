"""`chipbench generate`. Its flags depend on the problem, so it parses in two steps: ``--problem``, then the rest."""

from inspect import Parameter, Signature
from pathlib import Path
from typing import Annotated, Any

import typer

from chipbench.cli import common
from chipbench.errors import InputError
from chipbench.harness.job import MAX_SEED
from chipbench.plugin.options import Option, resolve_options
from chipbench.plugin.problem import Problem

SETTINGS = {"add_help_option": False, "context_settings": {"allow_extra_args": True, "ignore_unknown_options": True}}

_Seed = Annotated[int, typer.Option(metavar="N", min=0, max=MAX_SEED, help="The same seed gives the same instance.")]
_Name = Annotated[str, typer.Option(metavar="TEXT", help="The instance's name.", show_default="from size and seed")]
_Out = Annotated[Path, typer.Option(metavar="FILE", help="Write it here; - is standard output.")]
_FLAGS = {
    "problem": (common.ProblemName, None),
    "seed": (_Seed, 0),
    "name": (_Name, ""),
    "out": (_Out, common.STDOUT),
    "plugins_dirs": (common.PluginsDirs, None),
}


def generate(
    context: typer.Context, problem: common.ProblemName = None, plugins_dirs: common.PluginsDirs = None
) -> None:
    """Make a random, feasible instance."""
    chosen = common.pick_problem(common.load_plugins(plugins_dirs), problem)

    def command(**given: Any) -> None:
        options = {option.name: given[option.name] for option in chosen.generate_options}
        _write(chosen, given["seed"], given["name"], options, given["out"])

    flags = _FLAGS | {option.name: (_flag(option), option.default) for option in chosen.generate_options}
    command.__annotations__ = {name: annotation for name, (annotation, _) in flags.items()}
    command.__signature__ = Signature(  # type: ignore[attr-defined]
        [Parameter(name, Parameter.KEYWORD_ONLY, default=value, annotation=a) for name, (a, value) in flags.items()]
    )
    app = common.new_app()
    app.command(help=f"Make a random, feasible {chosen.name} instance.")(command)
    app(context.args, prog_name=context.command_path)


def _flag(option: Option) -> Any:
    return Annotated[type(option.default), typer.Option(help=option.help)]


def _write(problem: Problem, seed: int, name: str, options: dict[str, Any], out: Path) -> None:
    from pydantic import ValidationError

    from chipbench.io.documents import to_data, to_text

    if problem.generate is None:
        raise InputError(f"The problem {problem.name!r} has no generator. See `chipbench instances`.")
    options = resolve_options("generate", problem.generate_options, options)
    common.check_outputs([out])
    try:
        instance = problem.generate(seed=seed, name=name, **options)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"]))
        raise InputError(f"These flags give no valid instance ({place}: {fault['msg']}). Change them.") from None
    common.write_text(out, to_text(to_data(instance)))
    if out != common.STDOUT:
        common.warn(f"Wrote {out}: {problem.size(instance) if problem.size else instance.name}.", style="")
