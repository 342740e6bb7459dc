"""A solver as users name it, ``name:key=value``, and whether it can take a case."""

import importlib.metadata
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from chipbench.errors import InputError
from chipbench.plugin.installing import install_command, requirements_of
from chipbench.plugin.options import resolve_options
from chipbench.plugin.problem import Formulation, Problem
from chipbench.plugin.registry import Registry
from chipbench.plugin.solver import Solver


@dataclass(frozen=True)
class Selection:
    """A solver with a value for each of its options. ``label`` is what results call it."""

    label: str
    solver: Solver
    options: Mapping[str, Any]

    def references(self, kind: str) -> list[str]:
        """The values of the options that refer to a solver or to a formulation."""
        return [self.options[option.name] for option in self.solver.options if option.refers_to == kind]


def select(registry: Registry, spec: str, problem: Problem) -> Selection:
    """The solver and options that ``spec`` names. The name ``default`` stands for the problem's default solver."""
    name, *settings = (part.strip() for part in spec.split(":"))
    if name == "default":
        if not problem.default_solver:
            raise InputError(f"The problem {problem.name!r} has no default solver. Name one from `chipbench solvers`.")
        name = problem.default_solver
    solver = registry.solver(name)
    given: dict[str, str] = {}
    for setting in settings:
        key, equals, value = (part.strip() for part in setting.partition("="))
        if not equals or key in given:
            fault = "is set twice" if equals else "has no value"
            raise InputError(f"{spec}: option {key!r} {fault}. Write {name}:key=value, with each key once.")
        given[key] = value
    label = ":".join([name, *(f"{key}={value}" for key, value in given.items())])
    return Selection(label, solver, resolve_options(name, solver.options, given))


def team(registry: Registry, lead: Selection, problem: Problem, above: tuple[str, ...] = ()) -> Iterator[Selection]:
    """A solver, and then all those that its options name, directly or not."""
    if lead.label in above:
        raise InputError(f"The options of {lead.label} lead back to itself. Name another solver.")
    yield lead
    for spec in filter(None, lead.references("solver")):
        yield from team(registry, select(registry, spec, problem), problem, (*above, lead.label))


def formulations_named(registry: Registry, selection: Selection, problem: Problem) -> list[Formulation]:
    """The formulations that a solver's options name; an empty value names the default, if there is one."""
    names = [name for name in selection.references("formulation") if name or registry.formulations(problem.name)]
    return [registry.formulation(problem.name, name) for name in names]


def formulations_used(registry: Registry, selection: Selection, problem: Problem) -> list[Formulation]:
    """All that a solver may ask for while it runs."""
    declared, known = selection.solver.formulations, registry.formulations(problem.name)
    if declared is None:
        declared = () if selection.references("formulation") else known
    asked = [registry.formulation(problem.name, name) for name in declared if name in known or (known and not name)]
    return [*formulations_named(registry, selection, problem), *asked]


def why_unavailable(solver: Solver) -> str:
    """Empty if all that the solver requires is installed."""
    missing = [name for name in solver.requires if _installed_version(name) is None]
    if not missing:
        return ""
    return f"{', '.join(missing)} is not installed: {install_command(*requirements_of(solver.extra) or missing)}"


def why_skipped(solver: Solver, problem: Problem, instance: Any) -> str:
    """Empty if the solver can take this instance."""
    if not solves(solver, problem):
        return f"it does not solve {problem.name} instances"
    if unmet := unmet_rules(solver, problem, instance):
        return f"it cannot honour {unmet}"
    return why_unavailable(solver)


def unmet_rules(declaration: Solver | Formulation, problem: Problem, instance: Any) -> str:
    """The names of the instance's optional rules that a solver or formulation does not honour."""
    honoured = problem.assumed_rules if declaration.rules is None else declaration.rules
    if honoured is None or "*" in honoured or problem.rules is None:
        return ""
    return ", ".join(sorted(set(problem.rules(instance)) - set(honoured)))


def formulation_for(registry: Registry, problem: Problem, instance: Any, name: str) -> Formulation:
    """The named formulation, or the default, provided that it models every rule of the instance."""
    formulation = registry.formulation(problem.name, name)
    if unmet := unmet_rules(formulation, problem, instance):
        raise InputError(f"The formulation {formulation.name!r} cannot honour {unmet}. Choose another.")
    return formulation


def solves(solver: Solver, problem: Problem) -> bool:
    """``"*"`` stands for any problem, as a MIP engine takes whichever has a formulation."""
    return problem.name in solver.problems or "*" in solver.problems


def version_of(registry: Registry, solver: Solver) -> str:
    """The solver's own version, or else its distribution's, and the versions of what it requires."""
    own = str(solver.version or registry.source_of(solver).version)
    required = [f"{name} {version}" for name in solver.requires if (version := _installed_version(name))]
    return ", ".join(filter(None, [own, *required]))


def _installed_version(requirement: str) -> str | None:
    try:
        return importlib.metadata.version(re.split(r"[^\w.-]", requirement)[0])
    except (importlib.metadata.PackageNotFoundError, ValueError):
        return None
