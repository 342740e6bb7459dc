"""Turns what users call an instance (a file, a folder, a bundled name or a suite) into cases."""

import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import cached_property
from pathlib import Path

from chipbench.catalog.cases import Case, SolutionGiven, read_case, reader_for
from chipbench.errors import InputError, did_you_mean
from chipbench.io.compression import plain_name
from chipbench.io.toml import read_toml
from chipbench.plugin.registry import Registry

_WITH_OPTIONS = re.compile(r"(.+?)((?::\w+(?:=[^:/\\]*)?)+)")


@dataclass(frozen=True)
class Suite:
    """A named list of one problem's bundled instances. Suites of several problems may share a name."""

    name: str
    problem: str
    description: str
    instances: tuple[str, ...]


class Catalog:
    """The instances within reach of a registry. A path that exists comes before a bundled name or a suite."""

    def __init__(self, registry: Registry) -> None:
        self.registry = registry
        self._folders = {name: Path(problem.bundled) for name, problem in registry.problems.items() if problem.bundled}

    @cached_property
    def bundled(self) -> dict[str, Path]:
        paths: dict[str, Path] = {}
        for folder in self._folders.values():
            for path in sorted(folder.glob("*.json"), key=lambda path: path.stem):
                paths.setdefault(path.stem, path)
        return paths

    @cached_property
    def suites(self) -> list[Suite]:
        files = {problem: folder / "suites.toml" for problem, folder in self._folders.items()}
        return [suite for problem, path in files.items() if path.exists() for suite in _read_suites(problem, path)]

    def case(self, name: str | os.PathLike[str]) -> Case:
        """The one instance that ``name`` stands for."""
        cases = self.cases([name])
        if len(cases) > 1:
            names = did_you_mean("", (str(case.path) if Path(name).is_dir() else case.name for case in cases))
            raise InputError(f"{name}: stands for {len(cases)} instances, but one is needed. {names}")
        return cases[0]

    def cases(self, names: Iterable[str | os.PathLike[str]]) -> list[Case]:
        """All that ``names`` stand for, in order."""
        return [case for name in names for case in self._expand(os.fspath(name))]

    def suite(self, name: str) -> list[Case]:
        return [
            read_case(self.registry, self._folders[suite.problem] / f"{member}.json")
            for suite in self.suites
            if suite.name == name
            for member in suite.instances
        ]

    def best_known(self, case: Case) -> float | None:
        """The checker's objective for the bundled best solution, if the case is that very instance."""
        original = self.bundled.get(case.name)
        if original is None or not (best := original.parent / "best" / original.name).exists():
            return None
        if case.path != original and read_case(self.registry, original).hash != case.hash:
            return None
        verdict = case.check(case.read_solution(best))
        if not verdict.feasible:
            raise InputError(f"{best}: is infeasible ({verdict.violations[0].message}). Replace or remove it.")
        return verdict.objective

    def all_best_known(self, cases: Mapping[str, Case]) -> dict[str, float]:
        """By the cases' labels, for those that have one."""
        return {label: best for label, case in cases.items() if (best := self.best_known(case)) is not None}

    def _expand(self, name: str) -> list[Case]:
        name, options = split_options(name)
        path = Path(name)
        exists = os.access(name, os.F_OK)
        if exists and not path.is_dir():
            return [read_case(self.registry, path, options)]
        if exists and (cases := self._folder(path, options)):
            return cases
        if not exists and (cases := self._files(_matches(path), options)):
            return cases
        if options and (name in self.bundled or any(suite.name == name for suite in self.suites)):
            raise InputError(f"{name}: bundled instances take no options. Remove them.")
        if name in self.bundled:
            return [read_case(self.registry, self.bundled[name])]
        if cases := self.suite(name):
            return cases
        if exists:
            raise InputError(f"{name}: this folder holds no instances. Name a folder with instance files in it.")
        known = [*dict.fromkeys(suite.name for suite in self.suites), *self.bundled]
        with suppress(OSError):
            if path.suffix:
                known += map(str, path.parent.glob("*.json"))
        raise InputError(f"{name}: there is no such file, instance or suite. {did_you_mean(name, known, listed=20)}")

    def _folder(self, folder: Path, options: Mapping[str, str]) -> list[Case]:
        try:
            paths = [path for path in folder.iterdir() if path.is_file()]
        except OSError as error:
            raise InputError(f"{folder}: cannot be read ({error.strerror}). Check its permissions.") from None
        return self._files(paths, options)

    def _files(self, paths: Iterable[Path], options: Mapping[str, str]) -> list[Case]:
        """The instances among these files."""
        cases = []
        for path in sorted(path for path in paths if not path.name.startswith(".")):
            if plain_name(path).lower().endswith(".json") or reader_for(self.registry, path):
                with suppress(SolutionGiven):
                    cases.append(read_case(self.registry, path, options))
        return cases


def split_options(name: str) -> tuple[str, dict[str, str]]:
    """``FILE:name=value`` as the file and its reader's options, unless there is such a path. A bare name is true."""
    if os.access(name, os.F_OK) or not (found := _WITH_OPTIONS.fullmatch(name)):
        return name, {}
    settings = (setting.partition("=") for setting in found[2].split(":")[1:])
    return found[1], {key: value if equals else "true" for key, equals, value in settings}


def _matches(pattern: Path) -> list[Path]:
    """The files of a name with ``*`` in its last part, which a shell leaves as it is when options follow."""
    with suppress(OSError):
        if "*" in pattern.name:
            return [path for path in pattern.parent.iterdir() if fnmatch(path.name, pattern.name) and path.is_file()]
    return []


def _read_suites(problem: str, path: Path) -> list[Suite]:
    try:
        tables = read_toml(path).items()
        return [Suite(name, problem, table.get("description", ""), tuple(table["instances"])) for name, table in tables]
    except (KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{path}: {error}. Give each suite a table with a list of instances.") from None
