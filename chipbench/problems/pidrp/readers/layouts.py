"""Tells the layouts apart by their first word, since all of them are published as ``.dat``."""

from pathlib import Path

from chipbench.problems.pidrp.readers.irp import parse_irp
from chipbench.problems.pidrp.readers.lines import Lines
from chipbench.problems.pidrp.readers.mvprp import FIRST_WORDS, parse_mvprp
from chipbench.problems.pidrp.readers.prp import parse_prp
from chipbench.problems.pidrp.schema import Instance
from chipbench.toolkit.documents import validate


def read_instance(path: Path) -> Instance:
    lines = Lines(path)
    if lines.starts_with(*FIRST_WORDS):
        data = parse_mvprp(lines)
    elif lines.starts_with("TYPE") or path.suffix.lower() == ".prp":
        data = parse_prp(lines)
    else:
        data = parse_irp(lines)
    return validate(Instance, {"name": path.stem, **data}, str(path))
