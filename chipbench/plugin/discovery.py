"""Finds the installed and the loose plugins, and loads those that are safe to import."""

from collections.abc import Iterable
from pathlib import Path

from chipbench.errors import InputError
from chipbench.io.files import read_text
from chipbench.io.streams import output_to_stderr
from chipbench.plugin.probe import fatal_imports
from chipbench.plugin.registry import Fault, Registry
from chipbench.plugin.source import Source, installed_sources, loose_files

_ambient: Registry | None = None


def load_registry(folders: Iterable[Path] = ()) -> Registry:
    """A registry of every installed plugin and of each ``.py`` file in ``folders``."""
    registry = Registry()
    sources = installed_sources()
    for path in dict.fromkeys(path for folder in folders for path in loose_files(folder)):
        try:
            sources.append(Source(str(path), code=read_text(path)))
        except InputError as error:
            registry.faults.append(Fault(str(path), str(error)))
    fatal = fatal_imports([source for source in sources if source.distribution != "chipbench"])
    with output_to_stderr():
        for source in sources:
            if source in fatal:
                registry.faults.append(Fault(source.name, fatal[source]))
            else:
                registry.load(source)
    return registry


def ambient() -> Registry:
    """The registry behind the public functions: a worker's own, or else that of the installed plugins."""
    global _ambient
    if _ambient is None:
        _ambient = load_registry()
    return _ambient


def set_ambient(registry: Registry) -> None:
    global _ambient
    _ambient = registry
