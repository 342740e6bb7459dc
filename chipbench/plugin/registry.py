"""What the loaded plugins declare. Plugins load one at a time, so that a broken one costs only itself."""

import traceback
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import pluggy

from chipbench.errors import InputError, did_you_mean
from chipbench.plugin import hookspecs
from chipbench.plugin.command import Command
from chipbench.plugin.problem import Finisher, Formulation, Problem, Reader
from chipbench.plugin.solver import Solver
from chipbench.plugin.source import Source

Declaration = Solver | Problem | Formulation | Reader | Finisher | Command

_HOOKS: dict[str, type[Declaration]] = {
    "chipbench_problems": Problem,
    "chipbench_formulations": Formulation,
    "chipbench_readers": Reader,
    "chipbench_finishers": Finisher,
    "chipbench_solvers": Solver,
    "chipbench_commands": Command,
}


@dataclass(frozen=True)
class Fault:
    """Why a plugin, or one of its declarations, was not loaded."""

    plugin: str
    reason: str


class Registry:
    """Declarations by name.

    ``on_demand`` are the ``sources`` of another registry. Each is imported only when something that it provides is
    asked for, which is how a worker loads no more than its run needs.
    """

    def __init__(self, on_demand: Iterable[Source] = ()) -> None:
        self.problems: dict[str, Problem] = {}
        self.solvers: dict[str, Solver] = {}
        self.readers: dict[str, Reader] = {}
        self.finishers: dict[str, Finisher] = {}
        self.commands: dict[str, Command] = {}
        self.sources: list[Source] = []
        self.faults: list[Fault] = []
        self._formulations: dict[str, dict[str, Formulation]] = {}
        self._providers: dict[str, Source] = {}
        self._waiting = list(on_demand)

    def load(self, source: Source) -> None:
        """Import a plugin and take its declarations, or note why not."""
        try:
            declarations = _declarations(source.load())
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            self.faults.append(Fault(source.name, _explain(error, source)))
            return
        accepted = []
        for declaration in declarations:
            key = _key(declaration)
            if source.provides is not None and key not in source.provides:
                continue
            if key in self._providers:
                reason = f"duplicate name: the {key} is already declared by {self._providers[key].name}. Rename it."
                self.faults.append(Fault(source.name, reason))
                continue
            self._providers[key] = source
            self._table_for(declaration)[declaration.name] = declaration
            accepted.append(key)
        if accepted:
            self.sources.append(replace(source, provides=tuple(accepted)))

    def source_of(self, declaration: Declaration) -> Source:
        return self._providers[_key(declaration)]

    def problem(self, name: str) -> Problem:
        self._demand(f"problem {name!r}")
        if name not in self.problems:
            raise InputError(f"There is no problem {name[:200]!r}. {self._advice(name, self.problems)}")
        return self.problems[name]

    def default_problem(self) -> Problem:
        """The first that declares itself the default, or else the first of all."""
        if not self.problems:
            raise InputError("No problem is loaded. Install chipbench again.")
        return max(self.problems.values(), key=lambda problem: problem.default)

    def solver(self, name: str) -> Solver:
        self._demand(f"solver {name!r}")
        if name not in self.solvers:
            raise InputError(f"There is no solver {name!r}. {self._advice(name, sorted(self.solvers))}")
        return self.solvers[name]

    def formulations(self, problem: str) -> dict[str, Formulation]:
        self._demand(f"formulation of {problem!r} ")
        return self._formulations.get(problem, {})

    def formulation(self, problem: str, name: str = "") -> Formulation:
        """The named formulation of a problem, or its default."""
        known = self.formulations(problem)
        if not known:
            raise InputError(f"The problem {problem!r} has no MIP formulation.")
        if not name:
            return max(known.values(), key=lambda formulation: formulation.default)
        if name not in known:
            raise InputError(f"The problem {problem!r} has no formulation {name!r}. {did_you_mean(name, known)}")
        return known[name]

    def _demand(self, prefix: str) -> None:
        for source in [s for s in self._waiting if any(key.startswith(prefix) for key in s.provides or ())]:
            self._waiting.remove(source)
            self.load(source)

    def _advice(self, name: str, known: Iterable[str]) -> str:
        related = [fault for fault in self.faults if name in fault.plugin.rpartition("/")[2]]
        if related:
            return f"The plugin {related[0].plugin} failed to load: {related[0].reason}"
        return did_you_mean(name, known)

    def _table_for(self, declaration: Declaration) -> dict[str, Any]:
        if isinstance(declaration, Formulation):
            return self._formulations.setdefault(declaration.problem, {})
        tables: dict[type, dict[str, Any]] = {
            Problem: self.problems,
            Solver: self.solvers,
            Reader: self.readers,
            Finisher: self.finishers,
            Command: self.commands,
        }
        return next(table for kind, table in tables.items() if isinstance(declaration, kind))


def _key(declaration: Declaration) -> str:
    if isinstance(declaration, Formulation):
        return f"formulation of {declaration.problem!r} named {declaration.name!r}"
    kind = next(kind for kind in _HOOKS.values() if isinstance(declaration, kind))
    return f"{kind.__name__.lower()} {declaration.name!r}"


def _declarations(plugin: object) -> list[Declaration]:
    manager = pluggy.PluginManager("chipbench")
    manager.add_hookspecs(hookspecs)
    manager.register(plugin)
    for caller in manager.get_hookcallers(plugin) or ():
        if caller.name not in _HOOKS and not all(hook.optionalhook for hook in caller.get_hookimpls()):
            raise TypeError(f"there is no hook {caller.name!r}. {did_you_mean(caller.name, _HOOKS)}")
    found: list[Declaration] = []
    for name, kind in _HOOKS.items():
        hook = getattr(manager.hook, name)
        if hasattr(plugin, name) and not hook.get_hookimpls():
            raise TypeError(f"{name} is not marked as a hook. Put @chipbench.hookimpl above it.")
        results = hook()
        declared = [item for result in results if isinstance(result, Iterable) for item in result]
        listed = len(results) == len(hook.get_hookimpls()) and all(isinstance(result, Iterable) for result in results)
        if not listed or not all(isinstance(item, kind) for item in declared):
            raise TypeError(f"{name} must return a list of chipbench.{kind.__name__}.")
        found += declared
    if any(isinstance(item, Solver) and item.name == "default" for item in found):
        raise ValueError("the solver name 'default' stands for a problem's default solver. Choose another.")
    return found


def _explain(error: BaseException, source: Source) -> str:
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == source.name]
    return f"{type(error).__name__}: {error}" + (f" (line {lines[-1]})" if lines else "")
