"""A compiled model's variables, under the names that ``export`` writes."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from chipbench.mip.model import Compiled


class Variable(NamedTuple):
    family: str
    subscripts: tuple[Any, ...]
    column: int | None
    """None if the formulation has fixed it, or nothing uses it."""


def variables(compiled: Compiled) -> Iterator[tuple[str, Variable]]:
    return _of_pyomo(compiled) if compiled.model.matrix is None else _of_matrix(compiled)


def _of_matrix(compiled: Compiled) -> Iterator[tuple[str, Variable]]:
    """A name such as ``x(1_a)`` or ``x[1,a]`` has subscripts. Any other is a family of its own."""
    for column, name in enumerate(compiled.model.names):
        found = re.fullmatch(r"(.+?)(?:\((.+)\)|\[(.+)\])", name)
        parts = [] if not found else found[2].split("_") if found[2] else found[3].split(",")
        subscripts = tuple(int(part) if part.isdecimal() else part for part in parts)
        yield name, Variable(found[1] if found else name, subscripts, column)


def _of_pyomo(compiled: Compiled) -> Iterator[tuple[str, Variable]]:
    from pyomo.core import Var

    for component in compiled.model.pyomo.component_objects(Var):
        family = component.name
        for index, variable in component.items():
            subscripts = () if index is None else index if isinstance(index, tuple) else (index,)
            name = f"{family}({'_'.join(map(str, subscripts))})" if subscripts else family
            yield name, Variable(family, subscripts, compiled._column.get(id(variable)))
