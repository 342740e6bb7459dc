"""The public functions. They import what they need when called, so that importing chipbench stays quick."""

import os
import threading
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from chipbench.plugin.problem import Verdict

if TYPE_CHECKING:
    from chipbench.plugin.registry import Registry

_Folders = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
_loading = threading.Lock()


def load_instance(name_or_path: str | os.PathLike[str]) -> Any:
    """The validated instance in a file, or the bundled one of this name. Raises ``InputError``."""
    from chipbench.catalog.instances import Catalog
    from chipbench.plugin.discovery import ambient

    return Catalog(ambient()).case(name_or_path).instance


def load_solution(path: str | os.PathLike[str], instance: Any) -> Any:
    """The solution in a file, which must be for ``instance``. It is not checked against the rules."""
    from chipbench.catalog.cases import case_of
    from chipbench.plugin.discovery import ambient

    return case_of(ambient(), instance).read_solution(Path(path))


def check(instance: Any, solution: Any) -> Verdict:
    """The checker's verdict. Each argument is an object, or its JSON form as a dict. Raises ``InputError``."""
    from chipbench.catalog.cases import case_of
    from chipbench.plugin.discovery import ambient

    case = case_of(ambient(), instance)
    return case.check(case.solution(solution))


def compare(
    instances: Any,
    solvers: str | Iterable[str],
    *,
    time_limit: float = 10.0,
    seeds: int | Iterable[int] = 1,
    memory_limit: float | None = None,
    threads: int = 1,
    jobs: int = 1,
    pin: bool = False,
    store: str | os.PathLike[str] | None = None,
    cluster: str | None = None,
    plugins_dir: _Folders = (),
) -> list[dict[str, Any]]:
    """Run solvers head to head as the command does, and return a flat dict for each run.

    ``instances`` is a name, a path or an instance object, or a list of them. ``seeds`` is a count, or the seeds.
    ``plugins_dir`` is a folder, or several. It shows no progress, works from any thread, and raises ``InputError``
    where the command exits 2.

    A row is the run record without ``trace``, ``solution`` and ``log``. Options, costs and hardware become the columns
    ``option_*``, ``cost_*`` and ``machine_*``. ``best_known`` is added, and so is ``contradiction``, which is empty
    unless another solution refutes the run's claim.
    """
    from chipbench.harness.job import Limits
    from chipbench.studies import tabular

    limits, file = Limits(time_limit, memory_limit, threads), Path(store) if store else None
    return tabular.compare(
        _load(plugins_dir), instances, solvers, limits, seeds=seeds, parallel=jobs, pin=pin, store=file, cluster=cluster
    )


def check_solver(
    solver: str, *, problem: str | None = None, time_limit: float = 1.0, plugins_dir: _Folders = ()
) -> list[str]:
    """Run the conformance kit, and return a line for each failure: ``assert check_solver("mine") == []``."""
    from chipbench.authoring.kit import conformance

    checks = conformance(_load(plugins_dir), solver, problem, time_limit)
    return [
        f"{check.problem}, {check.name}: {' '.join(failure.splitlines())}"
        for check in checks
        for failure in check.failures
    ]


def _load(folders: _Folders) -> "Registry":
    """Loose plugins are read anew for each call, so that a notebook sees edits."""
    from chipbench.plugin.discovery import load_registry

    with _loading:
        registry = load_registry([Path(folders)] if isinstance(folders, str | os.PathLike) else map(Path, folders))
    for fault in registry.faults:
        warnings.warn(f"plugin {fault.plugin} was not loaded: {fault.reason}", stacklevel=3)
    return registry
