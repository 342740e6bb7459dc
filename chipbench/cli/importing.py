"""`chipbench import`"""

from collections.abc import Callable

from chipbench.cli import common
from chipbench.errors import InputError, did_you_mean
from chipbench.plugin.registry import Registry


def build(registry: Registry, problem: str | None) -> Callable[..., None]:
    """Make an instance from spreadsheets, or from whatever else its problem imports."""
    from chipbench.cli.invocation import plugin_command

    if (chosen := common.pick_problem(registry, problem)).importer is None:
        others = did_you_mean("", (name for name, other in registry.problems.items() if other.importer))
        raise InputError(f"The problem {chosen.name!r} has no importer. {others}")
    summary = f"Make a {chosen.name} instance."
    return plugin_command(chosen.importer, summary, registry, {"problem": (common.ProblemName, None)})
