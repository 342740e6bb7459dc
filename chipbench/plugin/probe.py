"""A trial import of plugins in a process of their own, to find those that would hang or kill the command."""

import json
import os
import time
from collections.abc import Sequence
from dataclasses import asdict

from chipbench.plugin.registry import Registry
from chipbench.plugin.source import Source

IMPORT_SECONDS = 20.0


def fatal_imports(sources: Sequence[Source]) -> dict[Source, str]:
    """The plugins whose import never returns, each with what happened instead."""
    fatal = {}
    while sources:
        survivors, reason = _try_in_turn(sources)
        if survivors < len(sources):
            fatal[sources[survivors]] = reason
        sources = sources[survivors + 1 :]
    return fatal


def _try_in_turn(sources: Sequence[Source]) -> tuple[int, str]:
    from chipbench.plugin.isolation.process import Tree

    tree = Tree(__name__, json.dumps([asdict(source) for source in sources]).encode())
    marks, deadline = 0, time.monotonic() + 60  # the first mark says that the interpreter is up
    try:
        while not tree.ended and time.monotonic() < deadline:
            if news := tree.read(0.1):
                marks, deadline = marks + len(news), time.monotonic() + IMPORT_SECONDS
        hung = not tree.ended
    finally:
        marks += len(tree.close())
    slow = f"importing it took more than {IMPORT_SECONDS:g} s. Move slow work into the solver's warm_up."
    return max(marks - 1, 0), slow if hung else f"it {tree.describe_exit()} while being imported."


def main(request: int, channel: int) -> None:
    """The trial process: writes a mark when it starts, and one after each plugin."""
    from chipbench.plugin.discovery import set_ambient
    from chipbench.plugin.source import installed_sources

    set_ambient(registry := Registry())
    for source in installed_sources():
        if source.distribution == "chipbench":
            registry.load(source)
    with os.fdopen(request, "rb") as file:
        sources = [Source(**fields) for fields in json.load(file)]
    os.write(channel, b".")
    for source in sources:
        registry.load(source)
        os.write(channel, b".")
