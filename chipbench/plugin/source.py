"""Where a plugin comes from, as a plain value that can travel to a worker, and how it is imported."""

import hashlib
import importlib.metadata
import importlib.util
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from chipbench.errors import InputError

COMMANDS_GROUP = "chipbench.commands"
"""The entry points that even ``chipbench --help`` loads, to list their commands."""


@dataclass(frozen=True)
class Source:
    """An installed plugin has an entry point's ``target``; a loose one has its path as ``name``, and its ``code``."""

    name: str
    target: str = ""
    distribution: str = ""
    version: str = ""
    code: str = ""
    provides: tuple[str, ...] | None = None
    """The keys of the declarations that a registry has accepted from it, once one has."""

    def load(self) -> object:
        if self.target:
            return importlib.metadata.EntryPoint(self.name, self.target, "chipbench").load()
        path = Path(self.name)
        if str(path.parent) not in sys.path:
            sys.path.append(str(path.parent))  # last, so that its neighbours can be imported but hide nothing
        module = ModuleType(_module_name(path))
        module.__file__ = self.name
        sys.modules[module.__name__] = module
        try:
            exec(compile(self.code, self.name, "exec", dont_inherit=True), module.__dict__)
        except BaseException:
            sys.modules.pop(module.__name__, None)
            raise
        return module


def installed_sources(groups: Iterable[str] = ("chipbench", COMMANDS_GROUP)) -> list[Source]:
    """The entry points of these groups: chipbench's own first, then by name. A module in both is one plugin."""
    found: dict[str, Source] = {}
    installed = importlib.metadata.entry_points()
    for point in (point for group in groups for point in installed.select(group=group)):
        origin = (point.dist.name, point.dist.version) if point.dist else ("", "")
        found.setdefault(point.value, Source(point.name, point.value, *origin))
    sources = found.values()
    return sorted(sources, key=lambda source: (source.distribution != "chipbench", source.name, source.target))


def loose_files(folder: Path) -> list[Path]:
    """The ``.py`` files in a folder of plugins."""
    try:
        return sorted(path for path in folder.resolve().iterdir() if path.suffix == ".py" and path.name[0] != ".")
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Give --plugins-dir a folder of .py files.") from None


def _module_name(path: Path) -> str:
    """The file's own name, which ``multiprocessing`` can import again, unless another module has it."""
    if path.stem.isidentifier() and path.stem not in sys.modules:
        found = importlib.util.find_spec(path.stem)
        if found is None or found.origin == str(path):
            return path.stem
    return "chipbench_loose_" + hashlib.sha256(bytes(path)).hexdigest()[:12]
