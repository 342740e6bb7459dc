"""Nights in the store, and how tonight's series connect to them."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from pydantic import TypeAdapter

from chipbench.errors import InputError
from chipbench.io.documents import first_fault
from chipbench.results.store import Store
from chipbench.studies.nightly.series import Night, Reading
from chipbench.studies.nightly.wording import differences

_NIGHT = TypeAdapter(Night)


def load_nights(store: Store) -> list[Night]:
    nights = []
    for number, record in enumerate(store.nights(), start=1):
        try:
            nights.append(_NIGHT.validate_python(json.loads(record)))
        except (ValueError, TypeError, RecursionError) as error:
            cure = "Delete its row from the table nights, or use a backup."
            raise InputError(f"{store.path}: night {number} is damaged ({first_fault(error)}). {cure}") from None
    return nights


def save_night(store: Store, night: Night) -> None:
    store.add_night(json.dumps(_NIGHT.dump_python(night), separators=(",", ":")))


def by_series(nights: Sequence[Night]) -> dict[str, list[Reading]]:
    found = defaultdict(list)
    for night in nights:
        for reading in night.readings:
            found[reading.series].append(reading)
    return dict(found)


def histories(tonight: Sequence[Reading], nights: Sequence[Night]) -> dict[str, list[Reading]]:
    """The past of each series. A solver that is given other options takes over the past of the one that it replaces."""
    past: dict[str, list[Reading]] = {}
    previous: Sequence[Reading] = ()
    for readings in (*(night.readings for night in nights), tonight):
        gone = _missing_from(readings, previous)
        for reading in (reading for reading in readings if reading.series not in past):
            replaced = [old for old in gone if _same_but_for_options(old, reading)]
            past[reading.series] = list(past[replaced[0].series]) if len(replaced) == 1 else []
        for reading in () if readings is tonight else readings:
            past[reading.series].append(reading)
        previous = readings or previous
    return {reading.series: past[reading.series] for reading in tonight}


def introduce(reading: Reading, nights: Sequence[Night]) -> Reading:
    """Say why a series with no past is new, if its solver and instance have run before."""
    older = (old for night in reversed(nights) for old in night.readings if old.title == reading.title)
    if old := next(older, None):
        note = f"starts a new series: {'; '.join(differences(old.setting, reading.setting))}"
        return replace(reading, notes=[*reading.notes, note])
    return reading


def dropped(tonight: Sequence[Reading], nights: Sequence[Night]) -> list[str]:
    """The titles of what ran last night, and has no successor tonight."""
    gone = _missing_from(tonight, nights[-1].readings if nights else ())
    return [
        old.title for old in gone if not any(old.title == r.title or _same_but_for_options(old, r) for r in tonight)
    ]


def _missing_from(readings: Sequence[Reading], earlier: Sequence[Reading]) -> list[Reading]:
    present = {reading.series for reading in readings}
    return [old for old in earlier if old.series not in present]


def _same_but_for_options(old: Reading, new: Reading) -> bool:
    return bool(new.instance) and old.setting == new.setting and old.solver.split(":")[0] == new.solver.split(":")[0]
