"""Which sheet of which file has which role."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from chipbench import InputError
from chipbench.problems._forest.sheets import gis, headers
from chipbench.problems._forest.sheets.account import Account
from chipbench.problems._forest.sheets.distances import is_distance_sheet
from chipbench.problems._forest.sheets.headers import Field
from chipbench.problems._forest.sheets.tables import find_header
from chipbench.problems._forest.sheets.units import fold
from chipbench.toolkit.workbooks import Grid, read_grids


@dataclass(frozen=True)
class Role:
    names: Sequence[str]
    """What its sheet may be called, folded."""
    fits: Callable[[Grid, Account], bool] = lambda grid, account: False
    """Whether a sheet of another name has its headers."""
    required: bool = False


def _naming(fields: Mapping[str, Field], *needs: Sequence[str]) -> Callable[[Grid, Account], bool]:
    def fits(grid: Grid, account: Account) -> bool:
        named = find_header(grid, fields, account.settings.columns)[1]
        return all(any(key in named for key in choice) for choice in needs)

    return fits


ROLES = {
    "stands": Role(
        ("stands", "stand", "bevoksninger", "bevoksning"),
        _naming(headers.STANDS, ["stand"], ["volume", "volume_per_ha"]),
        required=True,
    ),
    "demand": Role(
        ("demand", "demands", "efterspoergsel", "behov", "forbrug"),
        _naming(headers.DEMAND, ["week", "date", "time"], ["demand"]),
        required=True,
    ),
    "distances": Role(("distances", "distance", "distance matrix", "afstande", "afstand"), is_distance_sheet),
}


def find_grids(
    workbook: Path | None, files: Mapping[str, Path], roles: Mapping[str, Role], account: Account
) -> tuple[dict[str, Grid], list[Grid]]:
    """The sheet of each role that has one, and those left over. The ``workbook`` has what ``files`` do not give."""
    read, unreadable = functools.cache(lambda path: _read(path, account)), set()
    found: dict[str, Grid] = {}
    for role in roles:
        if (path := files.get(role, workbook)) is None or path in unreadable:
            continue
        try:
            grids = read(path)
        except InputError as error:
            account.faults.append(str(error))
            unreadable.add(path)
            continue
        others = {name for other in roles if other != role for name in roles[other].names}
        free = [g for g in grids if not any(g is taken for taken in found.values())]
        free = [g for g in free if fold(g.name or "") not in others or (role in files and len(grids) == 1)]
        try:
            if grid := _pick(path, role, roles[role], free, account, required=role in files or roles[role].required):
                found[role] = grid
        except InputError as error:
            account.faults.append(str(error))
    left: list[Grid] = []
    for path in dict.fromkeys(grid.path for grid in found.values()):
        if idle := [grid for grid in read(path) if not any(grid is used for used in found.values())]:
            account.understood.append(f"{path}: sheets not used: {', '.join(repr(grid.name) for grid in idle)}")
            left += idle
    return found, left


def _read(path: Path, account: Account) -> list[Grid]:
    if path.suffix.lower() in (".dbf", ".shx", ".prj"):
        raise InputError(f"{path}: is a part of a Shapefile. Give {path.with_suffix('.shp')}.")
    return gis.read_layers(path, account) if path.suffix.lower() in gis.SUFFIXES else read_grids(path)


def _pick(path: Path, name: str, role: Role, grids: list[Grid], account: Account, required: bool) -> Grid | None:
    """The sheet with the role's name, or else the one with its headers, or else the only one."""
    grids = [grid for grid in grids if next(grid.filled_rows(), None) is not None]
    tests: list[Callable[[Grid], bool]] = [
        lambda grid: fold(grid.name or "") in role.names,
        lambda grid: required and len(grids) == 1,
        lambda grid: role.fits(grid, account),
        lambda grid: bool(set(role.names) & set(fold(grid.name or "").split())),
    ]
    for test in tests:
        if len(fitting := list(filter(test, grids))) == 1:
            return fitting[0]
        if fitting:
            names = " and ".join(repr(grid.name) for grid in fitting)
            raise InputError(f"{path}: the sheets {names} could each be the {name}. Name just one of them {name!r}.")
    if required:
        raise InputError(f"{path}: has no sheet of {name}. Fill in a sheet named {name!r}, or give --{name} FILE.")
    return None
