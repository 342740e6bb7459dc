"""What a study needs to know of a problem."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from chipbench import Verdict
from chipbench.problems._forest.what_if.change import Change
from chipbench.problems._forest.what_if.settings import Setting, Variable


@dataclass(frozen=True, kw_only=True)
class Subject:
    variables: Callable[[Any], Mapping[str, Variable]]
    """Of an instance, by name."""
    varied: Callable[[Any, Sequence[Setting]], Any]
    """The instance of a case. It keeps the name."""
    check: Callable[[Any, Any], Verdict]
    cost_unit: Callable[[Any], float]
    parts: Sequence[str]
    """The kinds of cost."""
    stocks: Callable[[Any, Any], Sequence[float]]
    """A plan's closing stock by week."""
    stock_unit: str
    committed: Callable[[Any, Sequence[Setting]], Mapping[str, float]] = lambda *_: {}
    """By kind: what a case pays whatever its plan, and its instance therefore leaves out."""
    used: Callable[[Any, Any], Sequence[str]] | None = None
    """The ids of what a plan chooses to use."""
    finding: Callable[[Any, Any, Sequence[Setting], Change], str] | None = None
    """A change in words, from the instance as it is to a case's.

    With it, the instance as it is always has a case of its own, and is solved again to measure the solver's noise.
    """
