"""What results call an instance: its name or, if another has that name too, its file."""

from collections import Counter
from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import NamedTuple


class Identity(NamedTuple):
    name: str
    file: str
    """As in ``folder/north.tsp``; empty if there is none."""
    tag: str
    """What tells it from every other, such as the start of its hash."""


def file_labels(file: str) -> list[str]:
    """From the shortest to the most telling."""
    path = PurePosixPath(file)
    return [path.stem, path.name, str(path.parent / path.stem), file] if file else []


def labels(instances: Sequence[Identity]) -> list[str]:
    """A label of its own for each. Those that share a name all take one form: ``name@tag`` if files do not help."""
    namesakes: dict[str, list[Identity]] = {}
    for instance in instances:
        namesakes.setdefault(instance.name, []).append(instance)
    chosen = {group[0]: name for name, group in namesakes.items() if len(group) == 1}
    uses = Counter(label for each in instances for label in {each.name, *file_labels(each.file)})
    for name, group in namesakes.items():
        if len(group) > 1:
            own = Counter(label for each in group for label in {name, *file_labels(each.file)})
            forms = zip(*(file_labels(each.file) for each in group), strict=False)
            apart = (form for form in forms if len(set(form)) == len(group) and all(uses[x] == own[x] for x in form))
            chosen |= zip(group, next(apart, [f"{name}@{each.tag}" for each in group]), strict=True)
    return [chosen[instance] for instance in instances]
