"""Which source files a module imports, found by reading it."""

import ast
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path


@lru_cache(maxsize=1024)  # a command that solves several times would parse every file of its solver again
def import_names(code: bytes, package: tuple[str, ...]) -> tuple[str, ...]:
    """The absolute names that a module of ``package`` imports. Some may be members of a module, not modules."""
    return tuple(_names(code, package))


def _names(code: bytes, package: tuple[str, ...]) -> Iterator[str]:
    with suppress(SyntaxError, ValueError):  # a compiled module has no imports to follow
        for node in ast.walk(ast.parse(code)):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                start = package[: len(package) + 1 - node.level] if node.level else ()
                if module := ".".join(filter(None, [*start, node.module])):
                    yield module
                    yield from (f"{module}.{alias.name}" for alias in node.names)


def module_files(root: Path, name: str) -> list[Path]:
    base = root.joinpath(*name.split("."))
    return [path for path in (base.with_suffix(".py"), base / "__init__.py") if path.is_file()]
