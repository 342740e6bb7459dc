"""The study file, which `run`, `tune` and `nightly` all read. Paths in it are relative to the file."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, Field, PlainSerializer, PlainValidator

from chipbench.errors import InputError
from chipbench.harness.job import MAX_SEED, Limits
from chipbench.io.documents import validate
from chipbench.io.toml import read_toml
from chipbench.report.request import ReportRequest
from chipbench.studies.grid import Grid, read_grid
from chipbench.studies.outputs import report_table, with_an_output
from chipbench.studies.tuning.space import Space, read_space

_EXAMPLE = '[[entry]]\ninstances = ["quick"]\nsolvers = ["highs"]\ntime_limit = 10\nseeds = 1'
_TOP_KEYS = "plugins_dirs", "store", "output", "best_known"
MAX_SEEDS = 10_000


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _tables(value: Any) -> Any:
    return [value] if isinstance(value, dict) else value


def _seeds(value: Any) -> list[int]:
    if type(value) is int and 1 <= value <= MAX_SEEDS:
        return list(range(value))
    if isinstance(value, list) and value and all(type(seed) is int and 0 <= seed <= MAX_SEED for seed in value):
        return list(dict.fromkeys(value))
    raise ValueError(f"Give a count from 1 to {MAX_SEEDS:,}, or a list of whole numbers from 0 to {MAX_SEED:,}.")


Text = Annotated[str, Field(min_length=1, pattern=r"^[^\x00]*$")]
Texts = Annotated[list[Text], BeforeValidator(_listed)]
GridTables = Annotated[Grid, PlainValidator(read_grid), PlainSerializer(lambda grid: grid.tables)]
ReportTable = Annotated[ReportRequest, BeforeValidator(report_table), AfterValidator(with_an_output)]


class Table(BaseModel, extra="forbid", strict=True, allow_inf_nan=False):
    """Refuses unknown keys, and numbers in quotes."""


class Limited(Table):
    """Runs with the seeds 0 to ``seeds`` − 1."""

    time_limit: float = Field(10.0, ge=1e-9, le=1e8)
    seeds: int = Field(1, ge=1, le=MAX_SEEDS)
    memory_limit: float | None = Field(None, ge=1e-9, le=1e9)
    threads: int = Field(1, ge=1, le=4096)

    @property
    def limits(self) -> Limits:
        return Limits(self.time_limit, self.memory_limit, self.threads)


class Entry(Limited):
    """Each solver, with each setting of the sweep, on each instance."""

    instances: Texts = Field(min_length=1)
    solvers: Texts = Field(min_length=1)
    sweep: GridTables = Grid()


class Family(Table):
    """An instance from a problem's generator for each point of the grid and each seed."""

    problem: Text | None = None
    grid: GridTables = Grid()
    seeds: Annotated[list[int], PlainValidator(_seeds)] = [0]


class Tuning(Limited):
    """Seeks settings for ``solver`` on ``train``, and compares the best with ``solver`` as given on ``test``."""

    solver: Text
    space: Annotated[Space, PlainValidator(read_space)]
    train: Texts = Field(min_length=1)
    test: Texts = Field(min_length=1)
    trials: int = Field(30, ge=1, le=10_000)
    batch: int = Field(1, ge=1, le=1024)
    measure: Literal["rank", "primal_gap", "time_to_proof", "primal_integral"] = "rank"
    sampler_seed: int = Field(0, ge=0, le=MAX_SEED)


class Benchmarks(Table):
    """Tests that pytest-benchmark times. ``select`` is an expression for pytest's ``-k``."""

    paths: Texts = Field(min_length=1)
    select: str = Field("", pattern=r"^[^\x00]*$")
    time_limit: float = Field(3600.0, ge=1e-9, le=1e6)


class Config(Table):
    entry: Annotated[list[Entry], BeforeValidator(_tables)] = []
    family: dict[str, Family] = {}
    suites: dict[str, Annotated[Texts, Field(min_length=1)]] = {}
    labels: dict[str, Text] = {}
    best_known: Texts = []
    report: Annotated[list[ReportTable], BeforeValidator(_tables)] = []
    tune: Tuning | None = None
    benchmarks: Benchmarks | None = None
    plugins_dirs: Texts = []
    store: Text | None = None
    output: Text | None = None


def read_config(path: Path) -> Config:
    if not os.access(path, os.F_OK):
        raise InputError(f"{path}: there is no such file. Name another, or write it like so:\n{_EXAMPLE}")
    data = read_toml(path)
    _refuse_sunken_keys(path, data)
    config = validate(Config, data, str(path))
    if not config.entry and not config.benchmarks and not config.tune:
        raise no_entry(path)
    return config


def no_entry(path: Path) -> InputError:
    return InputError(f"{path}: names nothing to run. Add an entry like this:\n{_EXAMPLE}")


@contextmanager
def at(path: Path, place: str) -> Iterator[None]:
    """Put the file and the key before any complaint."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {place}: {error}") from None


def _refuse_sunken_keys(path: Path, data: dict[str, Any]) -> None:
    """In TOML, a key that is added at the end of the file lands in the last table."""
    for place, table in _inner_tables(data, ""):
        for key in _TOP_KEYS:
            if key in table:
                raise InputError(f"{path}: {place}.{key}: belongs to no table. Move it to the top of the file.")


def _inner_tables(data: dict[str, Any], prefix: str) -> Iterator[tuple[str, dict[str, Any]]]:
    for key, value in data.items():
        if key == "family" and not prefix and isinstance(value, dict):
            yield from _inner_tables(value, "family.")
        elif isinstance(value, list):
            yield from ((f"{prefix}{key}[{n}]", table) for n, table in enumerate(value) if isinstance(table, dict))
        elif isinstance(value, dict):
            yield prefix + key, value
