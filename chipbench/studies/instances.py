"""The instances that a study names: its own families and suites first, and then the catalog's."""

import os
from collections.abc import Iterable, Sequence
from contextlib import chdir
from dataclasses import replace
from pathlib import Path

from chipbench.catalog.instances import Catalog, split_options
from chipbench.errors import InputError, did_you_mean
from chipbench.plugin.registry import Registry
from chipbench.studies.config import Config, at
from chipbench.studies.families import Member, members_of, problem_of, settings_of

_MAX_NESTING = 20


class Instances:
    """Checks every family's settings at once, but reads or generates only what is asked for, and that once."""

    def __init__(self, path: Path, config: Config, registry: Registry) -> None:
        self.catalog = Catalog(registry)
        self._path, self._config = path, config
        self._found: dict[str, list[Member]] = {}
        for name, family in config.family.items():
            if name in config.suites:
                raise InputError(f"{path}: suites.{name}: is also the name of a family. Rename one of them.")
            with at(path, f"family.{name}.problem"):
                problem = problem_of(registry, family)
            with at(path, f"family.{name}.grid"):
                settings_of(problem, family)

    @property
    def files(self) -> list[Path]:
        """Those that have been read."""
        return [case.path for members in self._found.values() for case, _ in members if case.path]

    def at_least(self, names: Iterable[str]) -> int:
        """How many instances the families among ``names`` have, without generating them."""
        families = (self._config.family[name] for name in set(names) & self._config.family.keys())
        return max(sum(family.grid.size * len(family.seeds) for family in families), 1)

    def members(self, place: str, names: Sequence[str], within: tuple[str, ...] = ()) -> list[Member]:
        """Each once. ``place`` is the key that holds ``names``."""
        for name in names:
            if name in within or len(within) > _MAX_NESTING:
                fault = "contains itself" if name in within else "is nested too deeply"
                raise InputError(f"{self._path}: {place}: the suite {name} {fault}. List its instances instead.")
            if name not in self._found:
                self._found[name] = self._find(place, name, within)
        return distinct(member for name in names for member in self._found[name])

    def _find(self, place: str, name: str, within: tuple[str, ...]) -> list[Member]:
        if name in self._config.family:
            with at(self._path, f"family.{name}"):
                return members_of(self.catalog.registry, name, self._config.family[name])
        if name in self._config.suites:
            members = self.members(f"suites.{name}", self._config.suites[name], (*within, name))
            return [Member(case, {"suite": name, **parameters}) for case, parameters in members]
        with at(self._path, place), chdir(self._path.parent):
            return self._from_catalog(name)

    def _from_catalog(self, name: str) -> list[Member]:
        place = split_options(name)[0]
        single = os.access(place, os.F_OK) or place in self.catalog.bundled
        try:
            cases = self.catalog.cases([name])
        except InputError:
            advice = did_you_mean(name, [*self._config.family, *self._config.suites])
            if single or not advice.startswith("Did"):
                raise
            raise InputError(f"{name}: there is no such file, instance, suite or family. {advice}") from None
        cases = [replace(case, path=case.path and case.path.absolute()) for case in cases]
        return [Member(case, {} if single else {"suite": name}) for case in cases]


def distinct(members: Iterable[Member]) -> list[Member]:
    """One for each instance, in its first place. Of two values for a parameter, the first holds."""
    found: dict[tuple[str, str], Member] = {}
    for case, parameters in members:
        earlier = found.get(key := (case.problem.name, case.hash))
        found[key] = Member(case, {**parameters, **(earlier.parameters if earlier else {})})
    return list(found.values())
