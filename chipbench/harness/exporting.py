"""Builds and writes a MIP in a supervised process, so that a model too large for the memory is only an error."""

import json
import os
from pathlib import Path

from chipbench.catalog.cases import Case
from chipbench.errors import InputError, Skip
from chipbench.harness.machine import memory_limit_bytes
from chipbench.io import files
from chipbench.plugin.discovery import set_ambient
from chipbench.plugin.isolation.process import Tree
from chipbench.plugin.problem import Formulation
from chipbench.plugin.registry import Registry
from chipbench.plugin.source import Source

_TOO_LARGE = "Choose a smaller instance or another formulation, or a machine with more memory."


def export(
    registry: Registry, case: Case, formulation: Formulation, path: Path, kind: str, memory_mb: float | None
) -> None:
    """``kind`` is Pyomo's name for the format."""
    plugins = [vars(source) for source in registry.sources]
    request = json.dumps([plugins, formulation.problem, formulation.name, case.text, str(path), kind])
    tree, limit, reply = Tree(__name__, request.encode()), memory_limit_bytes(memory_mb), b""
    subject = f"{case.path or case.name}: the formulation {formulation.name!r}"
    try:
        while not tree.ended:
            reply += tree.read(0.05)
            if tree.exceeds(limit):
                raise InputError(f"{subject} needs more than {limit / 2**20:,.0f} MB of memory. {_TOO_LARGE}")
    finally:
        reply += tree.close()
    match json.loads(reply or "[]"):
        case ["written"] if (size := path.stat().st_size) > files.MAX_BYTES:
            excess = f"{size / 2**20:,.0f} MB, and could not be read back beyond {files.MAX_BYTES // 2**20} MB"
            raise InputError(f"{subject} would take {excess}. Choose a smaller instance or another formulation.")
        case ["written"]:
            return
        case ["skipped", reason]:
            raise InputError(f"{subject} cannot take it: {reason}")
        case ["unwritable", number]:
            raise OSError(number, os.strerror(number))
    last_words = "".join(tree.log.text().strip().splitlines()[-1:]) or f"it {tree.describe_exit()}"
    if tree.exit_code == -9 or "memory" in tree.log.text().lower():
        raise InputError(f"{subject} ran out of memory ({last_words}). {_TOO_LARGE}")
    raise InputError(f"{subject} could not be built ({last_words}). Choose another formulation.")


def main(request: int, channel: int) -> None:
    from chipbench.mip.writing import write

    with os.fdopen(request, "rb") as file:
        plugins, problem, name, text, path, kind = json.load(file)
    set_ambient(registry := Registry(Source(**fields) for fields in plugins))
    reply: list[object] = ["written"]
    try:
        model = registry.formulation(problem, name).build(registry.problem(problem).instance.model_validate_json(text))
    except Skip as reason:
        reply = ["skipped", str(reason)]
    else:
        try:
            write(model, Path(path), kind)
        except OSError as error:
            reply = ["unwritable", error.errno or 0]
    os.write(channel, json.dumps(reply).encode())
