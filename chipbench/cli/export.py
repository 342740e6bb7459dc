"""`chipbench export`"""

from pathlib import Path
from typing import Annotated

import typer

from chipbench.cli import common
from chipbench.errors import InputError
from chipbench.io import files

_FORMATS = {".mps": "mps", ".lp": "cpxlp"}
"""By suffix, Pyomo's own name for the format. It warns of a mismatch if given the alias ``lp``."""


def export(
    instance: common.InstanceArgument,
    out: Annotated[Path, typer.Option(metavar="FILE", help="Where to write: a name that ends in .mps or .lp.")],
    formulation: Annotated[str, typer.Option(metavar="NAME", help="The formulation, if not the default.")] = "",
    memory_limit: Annotated[float | None, typer.Option(metavar="MB", help="Give up beyond this much memory.")] = None,
    plugins_dirs: common.PluginsDirs = None,
) -> None:
    """Write an instance's MIP as an MPS or LP file."""
    from chipbench.catalog.instances import Catalog
    from chipbench.harness import exporting
    from chipbench.harness.job import Limits
    from chipbench.plugin.selection import formulation_for
    from chipbench.report.terminal import say

    kind = _FORMATS.get(out.suffix.lower())
    if kind is None:
        raise InputError(f"{out}: the name does not tell the format. End it in .mps or .lp.")
    registry = common.load_plugins(plugins_dirs)
    case = Catalog(registry).case(instance)
    chosen = formulation_for(registry, case.problem, case.instance, formulation)
    common.check_outputs([out], [case.path])
    with files.replacing(out) as draft:
        exporting.export(registry, case, chosen, draft.absolute(), kind, Limits(1, memory_limit).memory_mb)
    say(common.results_console(), f"Wrote the formulation {chosen.name!r} of {case.name} to {out}.")
