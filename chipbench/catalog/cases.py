"""An instance together with its problem, and the reading of instance and solution files."""

import gzip
import inspect
import math
import os
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from chipbench.catalog.proof import Proof, take_proof
from chipbench.errors import InputError, InputWarning, did_you_mean
from chipbench.io.compression import plain_name
from chipbench.io.documents import check_header, content_hash, parse_json, validate
from chipbench.io.files import read_text, unpacked
from chipbench.plugin.options import resolve_options
from chipbench.plugin.problem import Problem, Reader, Verdict
from chipbench.plugin.registry import Registry


class SolutionGiven(InputError):
    """A file that should hold an instance holds a solution."""


@dataclass(frozen=True)
class Case:
    """A validated instance, its problem, and the file that it came from."""

    problem: Problem
    instance: Any
    path: Path | None = None
    readers: tuple[Reader, ...] = ()
    """Those of the problem's solutions."""

    @property
    def name(self) -> str:
        return str(self.instance.name)

    @property
    def origin(self) -> str:
        """Which of its numbers are real, if the instance says so."""
        origin = getattr(self.instance, "origin", None)
        return origin if isinstance(origin, str) else ""

    @cached_property
    def file(self) -> str:
        """Its file's name without ``.gz``, after that of its folder. Bytes that are not UTF-8 are replaced."""
        if self.path is None:
            return ""
        file = f"{self.path.parent.resolve().name}/{plain_name(self.path)}".removeprefix("/")
        return file.encode(errors="replace").decode()

    @cached_property
    def cost_unit(self) -> float | None:
        """The problem's, but at most 1; None if it declares none."""
        return min(float(self.problem.cost_unit(self.instance)), 1.0) if self.problem.cost_unit else None

    @cached_property
    def sign(self) -> int:
        """−1 if the objective is maximised, and else 1. Objectives and bounds times this are to be minimised."""
        return -1 if self.problem.maximises and self.problem.maximises(self.instance) else 1

    @cached_property
    def hash(self) -> str:
        return content_hash(self.instance)

    @cached_property
    def text(self) -> str:
        """The instance as one line of JSON."""
        return str(self.instance.model_dump_json(by_alias=True))

    def read_solution(self, path: Path) -> Any:
        return self.read_with_proof(path)[0]

    def read_with_proof(self, path: Path, *, any_name: bool = False) -> tuple[Any, Proof | None]:
        """With ``any_name``, a JSON file may have been made for another instance."""
        if reader := self.reader_of(path):
            with _reading(reader, path):
                return self.solution(_read(reader, path, self.instance), str(path)), None
        data = parse_json(read_text(path), str(path))
        check_header(self.problem.solution, data, self.problem.name, str(path))
        if "name" in data and "instance" not in data:
            raise InputError(f"{path}: is an instance, not a solution. Give the instance first, then the solution.")
        proof = take_proof(self.problem.solution, data, str(path))
        return self.solution(data | ({"instance": self.name} if any_name else {}), str(path)), proof

    def reader_of(self, path: Path) -> Reader | None:
        """The reader of solutions that knows this file, if any."""
        return _reader_of(self.readers, path)

    def writer_for(self, path: Path, **run: Any) -> Callable[[Any, Any], str] | None:
        """The writer of solutions whose suffix this file has, if any, with those facts of the run that it asks for."""
        if not ((reader := _by_suffix(self.readers, path)) and reader.write):
            return None
        wanted = inspect.signature(reader.write).parameters
        return partial(reader.write, **{name: value for name, value in run.items() if name in wanted})

    def solution(self, given: Any, origin: str = "solution") -> Any:
        """A solution object or its JSON form, as a valid document for this instance. It may still break rules."""
        solution: Any = validate(self.problem.solution, given, origin)
        if solution.instance != self.name:
            found = f"is {solution.instance!r}, but the instance is {self.name!r}"
            raise InputError(f"{origin}: instance: {found}. Give the instance that this solution was made for.")
        return solution

    def check(self, solution: Any) -> Verdict:
        verdict = self.problem.check(self.instance, solution)
        if verdict.feasible and not math.isfinite(verdict.objective):
            raise InputError(f"The checker of {self.problem.name!r} gives the objective {verdict.objective}.")
        return verdict

    def check_recorded(self, solution: Any) -> tuple[Verdict, str]:
        """The verdict with the solution's own record taken as fact, and a sentence on that if it has one."""
        recorded = self.problem.check_recorded and self.problem.check_recorded(self.instance, solution)
        return recorded or (self.check(solution), "")


def case_of(registry: Registry, instance: Any, path: Path | None = None) -> Case:
    """The case of an instance object, or of its JSON form."""
    if isinstance(instance, dict):
        return _from_data(registry, instance, path)
    if isinstance(instance, BaseModel):
        problem = registry.problem(getattr(instance, "problem", ""))
        if isinstance(instance, problem.instance):
            return Case(problem, instance, path, _readers(registry, problem.name))
    raise InputError(f"Expected an instance, not a {type(instance).__name__}. chipbench.load_instance reads one.")


def read_case(registry: Registry, path: Path, options: Mapping[str, str] | None = None) -> Case:
    """The instance in a JSON file, or in a file that a plugin's reader knows by its suffix, given its ``options``."""
    case = _read_case(registry, path, options or {})
    for doubt in case.problem.doubts(case.instance) if case.problem.doubts else ():
        warnings.warn(f"{path}: {doubt}", InputWarning, stacklevel=2)
    return case


def _read_case(registry: Registry, path: Path, options: Mapping[str, str]) -> Case:
    reader = reader_for(registry, path)
    if reader is None and (other := _reader_of(registry.readers.values(), path)):
        if (owner := registry.problems.get(other.solutions_of)) and owner.importer:
            raise SolutionGiven(f"{path}: is not an instance. Give the file that chipbench import has made.")
        raise SolutionGiven(f"{path}: is a solution, not an instance. Give the instance that it was made for.")
    if reader is None or not os.access(path, os.R_OK):
        case = _from_data(registry, parse_json(read_text(path), str(path)), path)
        if options:
            raise InputError(f"{path}: a JSON file takes no options. Remove them, and state its rules in the file.")
        return case
    values = resolve_options(f"{path}: the reader {reader.name!r}", reader.options, options)
    with _reading(reader, path):
        return case_of(registry, _read(reader, path, **values), path)


def _read(reader: Reader, path: Path, *instance: Any, **options: Any) -> Any:
    """A reader gets the file unpacked, unless it asks for ``.gz`` or turns out to unpack its files itself."""
    if plain_name(path) == path.name or not _knows(reader, path.name):
        with suppress(gzip.BadGzipFile), unpacked(path) as plain:
            return reader.read(plain, *instance, **options)
    return reader.read(path, *instance, **options)


@contextmanager
def _reading(reader: Reader, path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        reason = f"{type(error).__name__}: {error}"
        raise InputError(f"{path}: the reader {reader.name!r} failed ({reason}). Check the file's format.") from error


def reader_for(registry: Registry, path: Path) -> Reader | None:
    """The reader of instances that knows this file's suffix."""
    return _reader_of(_readers(registry, ""), path)


def _readers(registry: Registry, solutions_of: str) -> tuple[Reader, ...]:
    return tuple(reader for reader in registry.readers.values() if reader.solutions_of == solutions_of)


def _reader_of(readers: Collection[Reader], path: Path) -> Reader | None:
    def recognises(reader: Reader) -> bool:
        with _reading(reader, path):
            return reader.recognises is None or reader.recognises(path)

    return _by_suffix([reader for reader in readers if _by_suffix([reader], path) and recognises(reader)], path)


def _by_suffix(readers: Collection[Reader], path: Path) -> Reader | None:
    return next((reader for name in (path.name, plain_name(path)) for reader in readers if _knows(reader, name)), None)


def _knows(reader: Reader, name: str) -> bool:
    return any(name.lower().endswith(suffix.lower()) for suffix in reader.suffixes)


def _from_data(registry: Registry, data: dict[str, Any], path: Path | None) -> Case:
    origin, name = str(path or "instance"), data.get("problem")
    if not isinstance(name, str):
        found = "is not text" if "problem" in data else "is missing"
        raise InputError(f'{origin}: problem: {found}. Add "problem". {did_you_mean("", registry.problems)}')
    try:
        problem = registry.problem(name)
    except InputError as error:
        raise InputError(f"{origin}: problem: {error}") from None
    check_header(problem.instance, data, name, origin)
    if "instance" in data and "name" not in data:
        raise SolutionGiven(f"{origin}: is a solution, not an instance. Give the instance that it was made for.")
    return Case(problem, validate(problem.instance, data, origin), path, _readers(registry, name))
