"""`chipbench generate`"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from chipbench.cli import common
from chipbench.cli.flags import flags_of, option_flags, typed_only, with_flags
from chipbench.harness.job import MAX_SEED
from chipbench.plugin.options import resolve_flags
from chipbench.plugin.problem import Problem
from chipbench.plugin.registry import Registry


def build(registry: Registry, problem: str | None) -> Callable[..., None]:
    """Make a random, feasible instance."""
    chosen = common.pick_problem(registry, problem)
    flags = flags_of(_generate, 1) | option_flags(chosen.generate_options)
    return with_flags(partial(_generate, chosen), flags, f"Make a random, feasible {chosen.name} instance.")


def _generate(
    chosen: Problem,
    /,
    context: typer.Context,
    problem: common.ProblemName = None,
    seed: Annotated[
        int, typer.Option(metavar="N", min=0, max=MAX_SEED, help="The same seed gives the same instance.")
    ] = 0,
    name: Annotated[
        str, typer.Option(metavar="TEXT", help="The instance's name.", show_default="from its settings and seed")
    ] = "",
    out: Annotated[Path, typer.Option(metavar="FILE", help="Write it here; - is standard output.")] = common.STDOUT,
    plugins_dirs: common.PluginsDirs = None,
    **options: Any,
) -> None:
    from chipbench.io.documents import to_data, to_text
    from chipbench.studies.families import generate

    options = resolve_flags("generate", chosen.generate_options, typed_only(context, options))
    common.check_outputs([out])
    instance = generate(chosen, seed, name, options)
    common.write(out, to_text(to_data(instance)))
    if common.was_written(out):
        common.warn(f"Wrote {out}: {chosen.size(instance) if chosen.size else instance.name}.", style="")
