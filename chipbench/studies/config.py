"""The nightly's configuration file. Paths in it are relative to the file."""

import os
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, Field

from chipbench.errors import InputError
from chipbench.io.documents import validate
from chipbench.io.toml import read_toml

_EXAMPLE = '[[entry]]\ninstances = ["quick"]\nsolvers = ["highs"]\ntime_limit = 10\nseeds = 1'


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _tables(value: Any) -> Any:
    return [value] if isinstance(value, dict) else value


Text = Annotated[str, Field(min_length=1, pattern=r"^[^\x00]*$")]
Texts = Annotated[list[Text], BeforeValidator(_listed)]


class Table(BaseModel, extra="forbid", strict=True, allow_inf_nan=False):
    """Refuses unknown keys, and numbers in quotes."""


class Entry(Table):
    """Each solver on each instance, with the seeds 0 to ``seeds`` − 1."""

    instances: Texts = Field(min_length=1)
    solvers: Texts = Field(min_length=1)
    time_limit: float = Field(10.0, ge=1e-9, le=1e8)
    seeds: int = Field(1, ge=1, le=10_000)
    memory_limit: float | None = Field(None, ge=1e-9, le=1e9)
    threads: int = Field(1, ge=1, le=4096)


class Benchmarks(Table):
    """Tests that pytest-benchmark times. ``select`` is an expression for pytest's ``-k``."""

    paths: Texts = Field(min_length=1)
    select: str = Field("", pattern=r"^[^\x00]*$")
    time_limit: float = Field(3600.0, ge=1e-9, le=1e6)


class Config(Table):
    entry: Annotated[list[Entry], BeforeValidator(_tables)] = []
    benchmarks: Benchmarks | None = None
    plugins_dirs: Texts = []
    store: Text = "history.sqlite"
    output: Text = "latest"


def read_config(path: Path) -> Config:
    if not os.access(path, os.F_OK):
        raise InputError(f"{path}: there is no such file. Name another with --config, or write it like so:\n{_EXAMPLE}")
    data = read_toml(path)
    _refuse_sunken_keys(path, data)
    config = validate(Config, data, str(path))
    if not config.entry and not config.benchmarks:
        raise InputError(f"{path}: names nothing to run. Add an entry like this:\n{_EXAMPLE}")
    return config


def _refuse_sunken_keys(path: Path, data: dict[str, Any]) -> None:
    """In TOML, a key that is added at the end of the file lands in the last table."""
    entries = _tables(data.get("entry"))
    tables = {f"entry[{index}]": entry for index, entry in enumerate(entries)} if isinstance(entries, list) else {}
    for place, table in (tables | {"benchmarks": data.get("benchmarks")}).items():
        for key in ("plugins_dirs", "store", "output"):
            if isinstance(table, dict) and key in table:
                raise InputError(f"{path}: {place}.{key}: belongs to no table. Move it to the top of the file.")
