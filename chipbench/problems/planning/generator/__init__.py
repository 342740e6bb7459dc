"""Random planning instances, each with a plan that shows it to be feasible.

``plain`` makes those after the thesis, and ``hard`` the kinds of year that ``kinds`` describes.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from chipbench import Option
from chipbench.problems._forest.limits import MAX_DISTRICTS, MAX_WEEKS
from chipbench.problems._names import name_suffix
from chipbench.problems.planning.arrays import Plan
from chipbench.problems.planning.generator.hard import hard_year
from chipbench.problems.planning.generator.kinds import KINDS
from chipbench.problems.planning.generator.plain import plain_year
from chipbench.problems.planning.generator.settings import Settings
from chipbench.problems.planning.schema import MAX_STANDS, Instance

_KIND = Option(
    "kind",
    "plain",
    f"The kind of year: plain, {', '.join(KINDS)}. All but plain bring their own defaults for the other settings.",
    choices=("plain", *KINDS),
    presets={name: kind.defaults for name, kind in KINDS.items()},
)
OPTIONS = (
    _KIND,
    Option("stands", 120, "Number of stands.", minimum=1, maximum=MAX_STANDS),
    Option("districts", 8, "Number of districts.", minimum=1, maximum=MAX_DISTRICTS),
    Option("weeks", 12, "Number of weeks; they span one yearly wave of demand.", minimum=1, maximum=MAX_WEEKS),
    Option("season", 0.6, "How far winter demand rises above the mean, as a fraction.", minimum=0, maximum=1),
    Option("holding_cost", 2.0, "Cost per m³ of closing stock per week.", minimum=0, maximum=1e9),
    Option("hours", 40.0, "Working hours per week.", minimum=0, maximum=1e6),
    Option("winter_hours", -1.0, "Hours per week in the quarter of highest demand; -1 for no change.", maximum=1e6),
    Option("holidays", 0, "Number of weeks, drawn at random after the first, with no hours.", minimum=0),
    Option("harvest", 0.7, "The share of all wood that the year's demand takes, at most.", minimum=0, maximum=1),
)


def generate(seed: int = 0, name: str = "", **options: Any) -> Instance:
    """A feasible instance; the keywords are those of ``OPTIONS``."""
    return generate_with_plan(seed, name, **options)[0]


def generate_with_plan(seed: int = 0, name: str = "", **options: Any) -> tuple[Instance, Plan]:
    """An instance, and the plan that shows it to be feasible."""
    kind = options.pop("kind", _KIND.default)
    preset = _KIND.presets.get(kind, {})
    declared = [replace(option, default=preset.get(option.name, option.default)) for option in OPTIONS[1:]]
    given = {option.name: options.get(option.name, option.default) for option in declared}
    given |= {count: int(given[count]) for count in ("stands", "districts", "weeks", "holidays")}
    settings, rng = Settings(**given), np.random.default_rng(seed)
    size = f"{settings.districts}x{settings.stands}x{settings.weeks}"
    ending = f"{size}-s{seed}{name_suffix(declared, given, ('stands', 'districts', 'weeks'))}"
    if kind == _KIND.default:
        return plain_year(name or f"gen-{ending}", settings, rng)
    return hard_year(name or f"{kind}-{ending}", KINDS[kind], settings, rng)
