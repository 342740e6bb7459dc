"""A solver as users name it, ``name:key=value``, and whether it can take a case."""

import importlib.metadata
import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from chipbench.errors import InputError, Skip, did_you_mean
from chipbench.plugin.installing import install_command, requirements_of
from chipbench.plugin.options import PARAM, resolve_options
from chipbench.plugin.parameters import PARAM_FILE, resolve_parameters
from chipbench.plugin.problem import Formulation, Problem
from chipbench.plugin.registry import Registry
from chipbench.plugin.solver import Solver
from chipbench.plugin.specs import bare, spell, split


@dataclass(frozen=True)
class Selection:
    """A solver with a value for each of its options. ``label`` is what results call it."""

    label: str
    solver: Solver
    options: Mapping[str, Any]
    """They hold a parameter file's content, not its path."""
    solution_files: tuple[str, ...] = ()
    """What its options, and those of the solvers that they name, give in place of a solver."""

    def references(self, kind: str) -> list[str]:
        """The values of the options that refer to a solver or to a formulation."""
        return [self.options[option.name] for option in self.solver.options if option.refers_to == kind]


def select(registry: Registry, spec: str, problem: Problem, rename: Callable[[str], str] = str) -> Selection:
    """The solver and options that ``spec`` names. The name ``default`` stands for the problem's default solver.

    ``rename`` gives what stands in the options for a solution file's path.
    """
    name, *settings = (part.strip() for part in split(spec, ":"))
    if name == "default":
        if not problem.default_solver:
            raise InputError(f"The problem {problem.name!r} has no default solver. Name one from `chipbench solvers`.")
        name = problem.default_solver
    solver = registry.solver(name)
    typed: dict[str, str] = {}
    for setting in settings:
        key, equals, value = (part.strip() for part in setting.partition("="))
        if not equals or key in typed:
            fault = "is set twice" if equals else "has no value"
            cure = f"Write {name}:key=value, with each key once, and a value that holds a colon in parentheses."
            raise InputError(f"{spec}: option {key!r} {fault}. {cure}")
        typed[key] = value
    options = _resolve(solver, typed)
    files: list[str] = []
    for key in (option.name for option in solver.options if option.refers_to == "solver"):
        if _is_file(registry, options[key]):
            files.append(options[key])
            options[key] = rename(options[key])
        elif ":" in options[key] and any(written.partition(".")[0] == key for written in typed):
            member = select(registry, options[key], problem, rename)
            files += member.solution_files
            options[key] = _normal_spec(member)
    label = ":".join([name, *(f"{key}={value}" for key, value in typed.items())])
    return Selection(label, solver, options, tuple(files))


def _resolve(solver: Solver, typed: Mapping[str, str]) -> dict[str, Any]:
    """Values for what is typed. ``start.rounds=5`` is added to the solver that ``start`` names."""
    declared = {option.name: option for option in solver.options}
    naming = {name for name, option in declared.items() if option.refers_to == "solver"}
    own, native, nested = {}, {}, []
    for key, value in typed.items():
        head, dot, rest = key.partition(".")
        if key in naming and value.startswith("(") and value.count("(") > value.count(")"):
            raise InputError(f"{solver.name}: the parenthesis after {key}= is not closed. End the value with ).")
        if solver.parameters and key not in declared and (key.startswith(PARAM) or key == PARAM_FILE):
            native[key] = bare(value)
        elif dot and head in naming:
            nested.append((head, f":{rest}={value}"))
        else:  # other text keeps parentheses that hide no colon, as they may be part of it
            own[key] = bare(value) if key in naming or ":" in value else value
    if solver.parameters and (unknown := [key for key in own if key not in declared]):
        advice = did_you_mean(unknown[0], [*declared, PARAM_FILE])
        raise InputError(f"{solver.name} has no option {unknown[0]!r}. {advice} Its own parameters are param.NAME.")
    options = resolve_options(solver.name, solver.options, own)
    for head, setting in nested:
        if not options[head]:
            raise InputError(f"{solver.name}: {head}.{setting[1:]} is for no solver. Name one with {head}=NAME.")
        options[head] += setting
    if solver.parameters and native and not why_unavailable(solver):
        with suppress(Skip):
            return options | resolve_parameters(solver.name, solver.parameters, native)
    return options | native  # unchecked, if there are any, as its runs are skipped


def _normal_spec(selection: Selection) -> str:
    """The one spelling of all that select the same."""
    defaults = {option.name: option.default for option in selection.solver.options}
    changed = {key: value for key, value in selection.options.items() if value != defaults.get(key)}
    return spell(selection.solver.name, changed)


def _is_file(registry: Registry, value: str) -> bool:
    """Whether the value of an option that refers to a solver is a path instead. A solver's name comes first."""
    name = value.partition(":")[0].strip()
    if name == "default" or not ("/" in name or "." in name or os.path.lexists(value)):
        return False
    with suppress(InputError):
        registry.solver(name)
        return False
    return True


def team(registry: Registry, lead: Selection, problem: Problem, above: tuple[str, ...] = ()) -> Iterator[Selection]:
    """A solver, and then all those that its options name, directly or not."""
    if lead.label in above:
        raise InputError(f"The options of {lead.label} lead back to itself. Name another solver.")
    yield lead
    for spec in lead.references("solver"):
        if spec and not _is_file(registry, spec):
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
