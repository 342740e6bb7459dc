"""Generated instances: one, or a family by grid and seed."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pydantic import ValidationError

from chipbench.catalog.cases import Case, case_of
from chipbench.errors import InputError
from chipbench.plugin.options import Value, resolve_flags, resolve_options
from chipbench.plugin.problem import Problem
from chipbench.plugin.registry import Registry
from chipbench.studies.config import Family
from chipbench.studies.grid import as_text

_MAX_INSTANCES = 10_000
_MAX_CHARACTERS = 2**29
"""A study holds all its instances in memory, at several times the size of their JSON."""


class Member(NamedTuple):
    """An instance, and what a study says of it."""

    case: Case
    parameters: Mapping[str, Value]


def generate(problem: Problem, seed: int, name: str, options: Mapping[str, Any]) -> Any:
    if problem.generate is None:
        raise InputError(f"The problem {problem.name!r} has no generator. See `chipbench instances`.")
    try:
        return problem.generate(seed=seed, name=name, **options)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"]))
        raise InputError(f"These settings give no valid instance ({place}: {fault['msg']}). Change them.") from None


def problem_of(registry: Registry, family: Family) -> Problem:
    problem = registry.problem(family.problem) if family.problem else registry.default_problem()
    if problem.generate is None:
        raise InputError(f"The problem {problem.name!r} has no generator. List its files under [suites] instead.")
    return problem


def settings_of(problem: Problem, family: Family) -> list[dict[str, Value]]:
    """A checked value of every option, for each point of the grid. This generates nothing, and so is quick."""
    if family.grid.size * len(family.seeds) > _MAX_INSTANCES:
        raise InputError(f"With its seeds, that is more than {_MAX_INSTANCES:,} instances. Give fewer values or seeds.")
    owner = f"the generator of {problem.name}"
    return [resolve_options(owner, problem.generate_options, point) for point in family.grid.points()]


def members_of(registry: Registry, name: str, family: Family) -> list[Member]:
    """They have the generator's own names, unless those collide."""
    problem = problem_of(registry, family)
    settings = settings_of(problem, family)
    varied = [key for key in settings[0] if len({point[key] for point in settings}) > 1]

    def made(own_names: bool) -> list[Member]:
        members, characters = [], 0
        for point in settings:
            options = resolve_flags("generate", problem.generate_options, point)
            for seed in family.seeds:
                full_name = "-".join([name, f"s{seed}", *(f"{key}={as_text(point[key])}" for key in varied)])
                case = case_of(registry, generate(problem, seed, "" if own_names else full_name, options))
                members.append(Member(case, {"family": name, **point, "seed": seed}))
                characters += len(case.text) * len(family.seeds) if seed == family.seeds[0] else 0
                if characters > _MAX_CHARACTERS:
                    raise InputError(f"Its instances take over {_MAX_CHARACTERS >> 20} MB. Ask for fewer or smaller.")
        return members

    members = made(own_names=True)
    distinct = len({tuple(member.parameters.values()) for member in members})
    return members if len({member.case.name for member in members}) == distinct else made(own_names=False)
