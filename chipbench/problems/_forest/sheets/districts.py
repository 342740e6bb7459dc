"""Each stand's district: the sheet's, that of an earlier import, or a cluster of positions."""

import math
import re
import warnings
from collections.abc import Collection
from itertools import count as count_from

import numpy as np

from chipbench.problems._forest import geography
from chipbench.problems._forest.sheets.account import spell_rows
from chipbench.problems._forest.sheets.earlier import CLUSTERED, Earlier
from chipbench.problems._forest.sheets.positions import Point
from chipbench.problems._forest.sheets.tables import Table
from chipbench.toolkit.tables import count, some

Centres = dict[str, Point]
_STANDS_PER_SQUARE = 8
"""n stands make √(n / this) districts."""
_MOVED_KM = 1.0
_LEAST_REACH_KM = 15.0
"""A new stand joins a district within this distance, or twice that of any earlier stand from its own."""


def find_districts(
    table: Table, ids: dict[int, str], positions: dict[int, Point], has_distances: bool
) -> tuple[dict[int, str], Centres]:
    """By row; and the districts that keep their earlier position, so that an earlier plan's moves still fit."""
    account, settings = table.account, table.account.settings
    earlier = account.earlier = _if_same_forest(table, ids, positions)
    keeps = earlier is not None and not earlier.beside and not settings.regroup
    if earlier and keeps and positions and account.crs is None and not geography.is_local(earlier.crs):
        account.crs = earlier.crs
    if stated := "district" in table and settings.districts is None:
        names = _named(table)
    elif has_distances:
        if settings.districts is None:
            table.lacks("district", ", since the distances are between districts")
        else:
            account.faults.append("--districts makes new districts, which the distances do not name. Give only one.")
        return {}, {}
    elif earlier and (keeps := keeps and _asks_for_the_same(table, earlier)):
        names = _kept(table, earlier, ids, positions)
    else:
        names = _clustered(table, positions)
    if earlier is None:
        return names, {}
    now = {ids[row]: name for row, name in names.items()}
    changed = [stand for stand in earlier.stands if now.get(stand.id, stand.district) != stand.district]
    if changed:
        cure = "" if keeps or stated else f" To keep its districts, give --earlier {earlier.path}."
        account.warnings.append(
            f"{count(len(changed), 'stand')} ({some(stand.id for stand in changed)}) had another district in "
            f"{earlier.path}, so a plan for that may not fit this instance.{cure}"
        )
    centres = _kept_centres(table, earlier, ids, positions) if keeps else {}
    if stated:
        as_before = set(names.values()) - {name for stand in changed for name in (stand.district, now[stand.id])}
        emptied = {stand.district for stand in earlier.stands} - {s.district for s in earlier.stands if s.id in now}
        as_before |= emptied | ({place.id for place in earlier.districts} - {s.district for s in earlier.stands})
        spelt = {name.casefold(): name for name in names.values()}
        centres = {n: centre for n, centre in centres.items() if n in as_before and spelt.get(n.casefold(), n) == n}
    return names, centres


def _named(table: Table) -> dict[int, str]:
    names = {row: table.text(row, "district", required=True) for row in table.rows}
    spellings: dict[str, str] = {}
    if respelt := [row for row, name in names.items() if spellings.setdefault(name.casefold(), name) != name]:
        remark = "the district's letter case is ignored."
        table.account.warnings.append(f"{table.grid.place()}: {spell_rows(respelt)}: {remark}")
    return {row: spellings[name.casefold()] for row, name in names.items() if name}


def _clustered(table: Table, positions: dict[int, Point]) -> dict[int, str]:
    account, wanted, seed = table.account, table.account.settings.districts, table.account.settings.seed or 0
    if wanted == 1 or (wanted is None and not positions):
        account.assumed += ["One district, since the stands have no district and no position"] * (wanted is None)
        return dict.fromkeys(table.rows, "D1")
    if not positions:
        account.faults.append(f"{table.grid.place()}: has no positions to cluster. Give x and y, or drop --districts.")
        return {}
    _require_positions(table, table.rows, positions)
    if wanted is None:
        wanted = _usual_count(positions)
        account.assumed.append(f"--districts {wanted} (made by clustering the positions)")
    account.derived.append(f"{CLUSTERED} (seed {seed}).")
    return _cluster(positions, wanted, seed, taken=())


def _require_positions(table: Table, rows: Collection[int], positions: dict[int, Point]) -> None:
    key = next((key for key in ("x", "longitude") if key in table), "stand")
    for row in (row for row in rows if row not in positions):
        table.fault(row, key, "has no position to find a district by. Give one, or add a district column.")


def _usual_count(positions: dict[int, Point]) -> int:
    return max(1, round(math.sqrt(len(positions) / _STANDS_PER_SQUARE)))


def _cluster(positions: dict[int, Point], wanted: int, seed: int, taken: Collection[str]) -> dict[int, str]:
    """By k-means. They are numbered from west to east."""
    from scipy.cluster.vq import kmeans2

    points = list(positions.values())
    with warnings.catch_warnings(action="ignore"):  # about a cluster that ends up empty, and so is no district
        centres, labels = kmeans2(np.array(points), min(wanted, len(set(points))), 20, minit="++", seed=seed)
    used = sorted(set(labels.tolist()), key=lambda label: tuple(centres[label]))
    names = dict(zip(used, (f"D{number}" for number in count_from(1) if f"D{number}" not in taken), strict=False))
    return {row: names[label] for row, label in zip(positions, labels.tolist(), strict=True)}


def on_one_plane(earlier: Earlier, crs: str | None) -> bool:
    return earlier.crs == crs or not (geography.is_local(earlier.crs or crs) or (earlier.crs and crs))


def _moved(table: Table, earlier: Earlier, ids: dict[int, str], positions: dict[int, Point]) -> set[str]:
    """The stands that are no longer where they were."""
    was = {stand.id: stand.point for stand in earlier.stands}
    if not (rows := [row for row in positions if was.get(ids[row])]):
        return set()
    old, new = np.array([was[ids[row]] for row in rows]), np.array([positions[row] for row in rows])
    if not on_one_plane(earlier, table.account.crs):
        degrees = geography.lon_lat(earlier.crs, *old.T)
        placed = degrees and geography.to_plane(table.account.crs, *degrees)
        old = np.column_stack(placed) if placed else old + np.median(new - old, axis=0)
    return {ids[row] for row, km in zip(rows, np.hypot(*(new - old).T), strict=True) if not km <= _MOVED_KM}


def _if_same_forest(table: Table, ids: dict[int, str], positions: dict[int, Point]) -> Earlier | None:
    """One that was not named must share most stands, in the same places, with the smaller of the two."""
    if (earlier := table.account.earlier) is None or earlier.named:
        return earlier
    shared = ({stand.id for stand in earlier.stands} & set(ids.values())) - _moved(table, earlier, ids, positions)
    placed_alike = bool(positions) == any(stand.point for stand in earlier.stands)
    return earlier if placed_alike and 2 * len(shared) > min(len(ids), len(earlier.stands)) else None


def _asks_for_the_same(table: Table, earlier: Earlier) -> bool:
    """Another number of districts or another seed asks for new ones."""
    settings, seed = table.account.settings, re.search(rf"{CLUSTERED} \(seed (\d+)\)", earlier.origin or "")
    if earlier.named:
        return True
    same_seed = settings.seed is None or (seed is not None and int(seed[1]) == settings.seed)
    return seed is not None and same_seed and settings.districts in (None, len(earlier.districts))


def _kept(table: Table, earlier: Earlier, ids: dict[int, str], positions: dict[int, Point]) -> dict[int, str]:
    """A new stand joins the nearest district. Those that are far from all make new ones."""
    moved = _moved(table, earlier, ids, positions)
    was = {stand.id: stand.district for stand in earlier.stands if stand.id not in moved}
    names = {row: was[id_] for row, id_ in ids.items() if id_ in was}
    new = [row for row in table.rows if row not in names]
    points: dict[str, list[Point]] = {}
    for row in names.keys() & positions.keys():
        points.setdefault(names[row], []).append(positions[row])
    centres: Centres = {name: tuple(np.mean(own, axis=0)) for name, own in sorted(points.items())}
    centres |= _kept_centres(table, earlier, ids, positions)
    if len(earlier.districts) == 1 and not positions:
        names |= dict.fromkeys(new, earlier.districts[0].id)
    else:
        _require_positions(table, new, positions)
    reach = max([_LEAST_REACH_KM, *(2 * math.dist(at, centres[name]) for name, own in points.items() for at in own)])
    for row in (row for row in new if row in positions and centres):
        km, nearest = min((math.dist(positions[row], centre), name) for name, centre in centres.items())
        if km <= reach:
            names[row] = nearest
    joined = f"; {count(len(new), 'new stand')} joined the nearest" * bool(new)
    if far := {row: positions[row] for row in new if row not in names and row in positions}:
        names |= _cluster(far, _usual_count(far), 0, taken={district.id for district in earlier.districts})
        joined += f", but for {len(far):,} far from all, in {some(names[row] for row in far)}"
    table.account.understood.append(f"Districts: those of {earlier.path} are kept{joined}. --regroup makes new ones")
    seed = re.search(rf"{CLUSTERED} \(seed \d+\)\.", earlier.origin or "")
    table.account.derived += [*([seed[0]] if seed else []), f"Districts are kept from {earlier.path.name}."]
    return names


def _kept_centres(table: Table, earlier: Earlier, ids: dict[int, str], positions: dict[int, Point]) -> Centres:
    """Not those that had a stand which has since been moved, as when its position was wrong."""
    if not positions or not on_one_plane(earlier, table.account.crs):
        return {}
    moved = _moved(table, earlier, ids, positions)
    changed = {stand.district for stand in earlier.stands if stand.id in moved}
    return {place.id: place.point for place in earlier.districts if place.point and place.id not in changed}
