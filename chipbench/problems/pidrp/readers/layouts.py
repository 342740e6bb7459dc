"""Tells the layouts apart by their first word, since all of them are published as ``.dat``."""

from pathlib import Path

from chipbench import Option
from chipbench.problems.pidrp.readers.irp import parse_irp
from chipbench.problems.pidrp.readers.lines import Lines
from chipbench.problems.pidrp.readers.mvprp import FIRST_WORDS, parse_mvprp
from chipbench.problems.pidrp.readers.prp import parse_prp
from chipbench.problems.pidrp.schema import Instance
from chipbench.toolkit.documents import validate

OPTIONS = (
    Option("whole", False, "Amounts must be whole numbers, as in the DIMACS challenge."),
    Option("literal", False, "Type 2 keeps its customers' holding costs, unrounded distances and a production lead."),
)


def read_instance(path: Path, *, whole: bool = False, literal: bool = False) -> Instance:
    lines = Lines(path)
    if lines.starts_with(*FIRST_WORDS):
        data = parse_mvprp(lines)
    elif lines.starts_with("TYPE") or path.suffix.lower() == ".prp":
        data = parse_prp(lines, literal=literal)
    else:
        data = parse_irp(lines)
    return validate(Instance, {"name": path.stem, "whole_amounts": whole, **data}, str(path))
