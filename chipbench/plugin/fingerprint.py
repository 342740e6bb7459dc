"""A digest of the source code behind a run, so that stored results are not reused after the code has changed.

It covers the module that declares a solver or formulation, all of its package if it is one, and whatever those import
from the same top-level package, the same folder of loose files, ``chipbench.mip`` or ``chipbench.problems``.
"""

import hashlib
import sys
from collections.abc import Iterable
from pathlib import Path

from chipbench.plugin.imports import import_names, module_files
from chipbench.plugin.problem import Formulation
from chipbench.plugin.registry import Registry
from chipbench.plugin.solver import Solver

_SHARED = ("chipbench.mip.", "chipbench.problems.")
_SHARED_ROOT = Path(__file__).parents[2]


class Fingerprints:
    """Reads each file once."""

    def __init__(self, registry: Registry) -> None:
        self._registry = registry
        self._code = {Path(source.name): source.code.encode() for source in registry.sources if source.code}
        self._imports: dict[Path, list[tuple[Path, Path]]] = {}

    def digest(self, declarations: Iterable[Solver | Formulation]) -> str:
        files = {path for declaration in declarations for path in self._files(declaration)}
        parts = sorted(hashlib.sha256(self._read(path)).digest() for path in files)
        return hashlib.sha256(b"".join(parts)).hexdigest()

    def _files(self, declaration: Solver | Formulation) -> set[Path]:
        source = self._registry.source_of(declaration)
        function = declaration.solve if isinstance(declaration, Solver) else declaration.build
        pending = [(Path(source.name), Path(source.name).parent)] if source.code else []
        for name in (source.target.partition(":")[0].strip(), getattr(function, "__module__", None) or ""):
            if file := getattr(sys.modules.get(name), "__file__", None):
                path = Path(file)
                pending.append((path, path.parents[name.count(".") + (path.stem == "__init__")]))
                if path.stem == "__init__":
                    pending += [(member, pending[-1][1]) for member in path.parent.rglob("*.py")]
        files = set()
        while pending:
            path, root = pending.pop()
            if path not in files:
                files.add(path)
                pending += self._imported_by(path, root)
        return files

    def _imported_by(self, path: Path, root: Path) -> list[tuple[Path, Path]]:
        if path not in self._imports:
            package = path.relative_to(root).parent.parts
            loose = any(source.code and Path(source.name).parent == root for source in self._registry.sources)
            found = self._imports[path] = []
            for name in import_names(self._read(path), package):
                top = name.partition(".")[0]
                if f"{name}.".startswith(_SHARED):
                    found += [(file, _SHARED_ROOT) for file in module_files(_SHARED_ROOT, name)]
                elif top != "chipbench" and (loose or (top,) == package[:1]):
                    found += [(file, root) for file in module_files(root, name)]
        return self._imports[path]

    def _read(self, path: Path) -> bytes:
        if path not in self._code:
            self._code[path] = path.read_bytes() if path.is_file() else b""
        return self._code[path]
