"""`chipbench schema`"""

from pathlib import Path
from typing import Annotated

import typer

from chipbench.cli import common


def schema(
    problem: common.ProblemName = None,
    solution: Annotated[bool, typer.Option("--solution", help="Describe solutions instead of instances.")] = False,
    out: Annotated[Path, typer.Option(metavar="FILE", help="Write it here; - is standard output.")] = common.STDOUT,
    plugins_dirs: common.PluginsDirs = None,
) -> None:
    """Print the JSON Schema of a problem's files."""
    from chipbench.catalog import proof

    chosen = common.pick_problem(common.load_plugins(plugins_dirs), problem)
    common.check_outputs([out])
    described = (chosen.solution if solution else chosen.instance).model_json_schema()
    described["required"] = list(dict.fromkeys(["problem", "version", *described.get("required", ())]))
    if solution and proof.has_room(chosen.solution):
        described["properties"][proof.KEY] = proof.Proof.model_json_schema()
    common.write_json(out, {"$schema": "https://json-schema.org/draft/2020-12/schema", **described})
