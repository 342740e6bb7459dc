"""``chipbench.compare``: a comparison from Python values to flat rows."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from chipbench.catalog.cases import Case, case_of
from chipbench.catalog.instances import Catalog
from chipbench.errors import InputError
from chipbench.harness.comparison import run_comparison
from chipbench.harness.job import MAX_SEED, Limits, positive
from chipbench.harness.schedule import label_cases, make_jobs
from chipbench.io.documents import to_data
from chipbench.io.files import check_outputs
from chipbench.plugin.registry import Registry
from chipbench.plugin.specs import split_solvers
from chipbench.results.record import RunRecord
from chipbench.results.store import Store
from chipbench.results.summary import contradictions

_NOT_FLAT = ("trace", "solution", "log", "options", "costs", "machine", "metrics", "parameters")


def compare(
    registry: Registry,
    instances: Any,
    solvers: str | Iterable[str],
    limits: Limits,
    *,
    seeds: int | Iterable[int],
    parallel: int,
    pin: bool,
    store: Path | None,
    cluster: str | None,
) -> list[dict[str, Any]]:
    catalog = Catalog(registry)
    cases = label_cases(_cases(catalog, instances))
    named = split_solvers(solvers) if isinstance(solvers, str) else solvers if isinstance(solvers, Iterable) else []
    specs = [spec for spec in named if spec]
    if not cases or not specs or not all(isinstance(spec, str) for spec in specs):
        raise InputError("Give at least one instance and one solver's name, as in compare('quick', ['highs', 'scip']).")
    parallel = int(positive("number of jobs", parallel, 1024, whole=True))
    planned = make_jobs(registry, cases, specs, _seeds(seeds), limits)
    known = catalog.all_best_known(cases)
    check_outputs([store], [case.path for case in cases.values() if case.path])
    with Store(store) if store else nullcontext() as opened:
        comparison = run_comparison(planned, store=opened, parallel=parallel, pin=pin, cluster=cluster)
    for note in comparison.notes:
        warnings.warn(note, stacklevel=3)
    return _rows(comparison.runs, known)


def _cases(catalog: Catalog, instances: Any) -> list[Case]:
    if isinstance(instances, str | os.PathLike):
        return catalog.cases([instances])
    if isinstance(instances, BaseModel):  # by its JSON form, since its plugin may have been loaded again since
        return [case_of(catalog.registry, to_data(instances))]
    if isinstance(instances, dict | bytes) or not isinstance(instances, Iterable):
        return [case_of(catalog.registry, instances)]
    return [case for each in instances for case in _cases(catalog, each)]


def _seeds(seeds: int | Iterable[int]) -> Sequence[int]:
    try:
        if not isinstance(seeds, Iterable):
            if 0 < seeds <= MAX_SEED:
                return range(seeds)
        elif (chosen := list(dict.fromkeys(seeds))) and all(int(s) == s and 0 <= s <= MAX_SEED for s in chosen):
            return [int(seed) for seed in chosen]
    except (TypeError, ValueError):
        pass
    raise InputError(f"seeds cannot be {seeds!r}. Give a count above 0, or whole numbers from 0 to {MAX_SEED:,}.")


def _rows(runs: Sequence[RunRecord], known: Mapping[str, float]) -> list[dict[str, Any]]:
    """Every row has the same keys."""
    refuted = {(f.instance, f.solver, f.seed): f.message for f in contradictions(runs, known)}
    rows = []
    for run in runs:
        row = {key: value for key, value in run.to_data().items() if key not in _NOT_FLAT}
        row["best_known"] = known.get(run.instance)
        row["contradiction"] = refuted.get((run.instance, run.solver, run.seed), "")
        parts: dict[str, Mapping[str, object]] = {
            "option": run.options,
            "cost": run.costs,
            "machine": run.machine,
            "metric": run.metrics,
            "parameter": run.parameters,
        }
        row |= {f"{prefix}_{name}": value for prefix, part in parts.items() for name, value in part.items()}
        rows.append(row)
    blank = dict.fromkeys(key for row in rows for key in row)
    return [blank | row for row in rows]
