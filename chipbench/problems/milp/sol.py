"""Solutions as MIPLIB publishes them: an optional line ``=obj= value``, then a name and a value on each line."""

import re
import reprlib
from pathlib import Path

from chipbench import InputError
from chipbench.problems.milp.checker import check
from chipbench.problems.milp.reading.text import read_lines, to_number
from chipbench.problems.milp.schema import INFINITY, Instance, Solution
from chipbench.toolkit.documents import validate

_OBJECTIVE = re.compile(r"=obj=|objective value:|#\s*objective value", re.IGNORECASE)
_NO_SOLUTION = re.compile(r"=infeas=|no solution available", re.IGNORECASE)
_COST = re.compile(r"\s\(obj:[^()]*\)$")
"""What SCIP adds to each line."""


def read_solution(path: Path, instance: Instance) -> Solution:
    """The objective that the file states is not read: the checker works it out."""
    values: dict[str, float] = {}
    names, headed = set(instance.variables.names), False
    for number, line in enumerate(map(str.strip, read_lines(path)), 1):
        fields, place = _COST.sub("", line).split(), f"{path}: line {number}"
        if not fields or fields[0] not in names:
            if _NO_SOLUTION.match(line):
                raise InputError(f"{place}: says that there is no solution, which cannot be checked. Give a solution.")
            headed |= (stated := bool(_OBJECTIVE.match(line)))
            if stated or not line or line.startswith(("#", "solution status:")):
                continue
        if len(fields) != 2:
            raise InputError(f"{place}: is {reprlib.repr(line)}. Give a variable's name and its value.")
        if (value := to_number(fields[1])) is None or abs(value) > INFINITY:
            raise InputError(f"{place}: {reprlib.repr(fields[1])} is not a finite number. Write it as in 12.5.")
        if values.setdefault(fields[0], value) != value:
            raise InputError(f"{place}: {reprlib.repr(fields[0])} has another value above. Keep one of them.")
    if not values and not headed:
        raise InputError(f"{path}: holds no values. If every variable is 0, write the line '=obj= 0'.")
    return validate(Solution, {"instance": instance.name, "values": values}, str(path))


def write_solution(instance: Instance, solution: Solution) -> str:
    entries = [("=obj=", check(instance, solution).objective), *solution.values.items()]
    return "".join(f"{name} {repr(value + 0.0).removesuffix('.0')}\n" for name, value in entries)
