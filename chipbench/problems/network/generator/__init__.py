"""Random networks of the kinds in ``kinds``, each with a plan that shows it to be feasible."""

from dataclasses import replace
from typing import Any

import numpy as np

from chipbench import InputError, Option
from chipbench.problems._forest.limits import MAX_DISTRICTS, MAX_WEEKS
from chipbench.problems._names import name_suffix
from chipbench.problems.network.arrays import to_arrays
from chipbench.problems.network.faults import too_large
from chipbench.problems.network.generator.kinds import KINDS
from chipbench.problems.network.generator.parts import Settings, network
from chipbench.problems.network.generator.witness import witness
from chipbench.problems.network.plan import Plan
from chipbench.problems.network.schema import MAX_CHIPPERS, MAX_PLANTS, MAX_STANDS, MAX_TERMINALS, Instance

_DUE_SPAN = (0.6, 1.0)
"""How far into the year stands fall due."""
_KIND = Option(
    "kind",
    "tiny",
    f"The kind of network: {', '.join(KINDS)}. Each brings its own defaults for the numbers of things.",
    choices=tuple(KINDS),
    presets={name: kind.defaults for name, kind in KINDS.items()},
)
_SIZE = KINDS[str(_KIND.default)].defaults
OPTIONS = (
    _KIND,
    Option("stands", _SIZE["stands"], "Number of stands; demand grows with it.", minimum=1, maximum=MAX_STANDS),
    Option("districts", _SIZE["districts"], "Number of districts.", minimum=1, maximum=MAX_DISTRICTS),
    Option("weeks", _SIZE["weeks"], "Number of weeks; they span one year's seasons.", minimum=1, maximum=MAX_WEEKS),
    Option("chippers", _SIZE["chippers"], "Number of chippers.", minimum=0, maximum=MAX_CHIPPERS),
    Option("terminals", _SIZE["terminals"], "Number of terminals.", minimum=0, maximum=MAX_TERMINALS),
    Option("plants", _SIZE["plants"], "Number of heating plants.", minimum=1, maximum=MAX_PLANTS),
    Option("season", 0.7, "How far winter demand rises above the mean, as a fraction.", minimum=0, maximum=1),
    Option("harvest", 0.7, "The year's demand as a share of the energy in all stands.", minimum=0, maximum=10),
)


def generate(seed: int = 0, name: str = "", **options: Any) -> Instance:
    """A feasible instance; the keywords are those of ``OPTIONS``."""
    return generate_with_plan(seed, name, **options)[0]


def generate_with_plan(seed: int = 0, name: str = "", **options: Any) -> tuple[Instance, Plan]:
    """An instance, and the plan that shows it to be feasible."""
    kind_name = options.get("kind", _KIND.default)
    kind, rng = KINDS[kind_name], np.random.default_rng(seed)
    declared = [replace(option, default=kind.defaults.get(option.name, option.default)) for option in OPTIONS[1:]]
    given = {option.name: options.get(option.name, option.default) for option in declared}
    counts = {count: int(given[count]) for count in kind.defaults}
    if excess := next(too_large(**counts), None):
        raise InputError(f"generate: {excess[1]}. Ask for fewer.")
    settings = Settings(**(given := given | counts))
    data = network(kind, settings, rng)
    data["name"] = name or f"net-{kind_name}-s{seed}{name_suffix(declared, given, ())}"
    stands = data["stands"]
    candidates = [s for s, stand in enumerate(stands) if "earliest_week" not in stand and rng.random() < kind.due_share]
    plan = witness(to_arrays(Instance.model_validate(data)), candidates)
    for stand, finished in dict(zip(plan.stand.tolist(), plan.week.tolist(), strict=True)).items():
        if stand >= 0:
            stands[stand]["due_week"] = max(finished + 1, round(settings.weeks * rng.uniform(*_DUE_SPAN)))
    return Instance.model_validate(data), plan
