"""Turns a configuration into jobs, refusing all that can be refused before any run starts."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import chdir, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from chipbench.catalog.cases import Case
from chipbench.catalog.instances import Catalog
from chipbench.errors import InputError
from chipbench.harness.job import Job, Limits
from chipbench.harness.schedule import label_cases, make_jobs
from chipbench.plugin.registry import Registry
from chipbench.studies.config import Config
from chipbench.studies.nightly.series import Finding, Reading, series_key


@dataclass
class Plan:
    """``readings`` have no samples yet, and ``jobs`` holds a job for each seed, by series."""

    readings: dict[str, Reading] = field(default_factory=dict)
    jobs: dict[str, list[Job]] = field(default_factory=dict)
    best_known: dict[str, float] = field(default_factory=dict)
    inputs: list[Path] = field(default_factory=list)
    not_loaded: dict[str, Finding] = field(default_factory=dict)

    def add(self, jobs: Sequence[Job]) -> None:
        """Take the jobs of one solver on one instance."""
        job = jobs[0]
        setting = {
            "instance": job.instance_hash[:12],
            "time limit": float(job.limits.seconds),
            "memory limit": job.limits.memory_mb,
            "threads": job.limits.threads,
            "seeds": len(jobs),
        }
        options = {name: str(value) for name, value in job.options.items()}
        provenance = {"solver version": job.solver_version, "source hash": job.source_hash[:12], "options": options}
        key = series_key(job.solver, setting)
        self.readings[key], self.jobs[key] = (
            Reading(key, job.solver, job.instance, setting, provenance, sign=-1 if job.maximise else 1),
            list(jobs),
        )


def make_plan(path: Path, config: Config, registry: Registry, ran_before: Collection[str]) -> Plan:
    """An unknown solver is a finding if it ``ran_before`` or a plugin is broken, and otherwise a misspelling."""
    plan, catalog, given = Plan(), Catalog(registry), []
    with chdir(path.parent):
        for index, entry in enumerate(config.entry):
            with _at(path, f"entry[{index}].instances"):
                given.append(catalog.cases(entry.instances))
        plan.inputs = [case.path.absolute() for cases in given for case in cases if case.path]
    labelled = label_cases([case for cases in given for case in cases])
    plan.best_known = catalog.all_best_known(labelled)
    for index, (entry, cases) in enumerate(zip(config.entry, given, strict=True)):
        specs = [spec for spec in entry.solvers if not _note_if_lost(plan, registry, spec, ran_before)]
        limits = Limits(entry.time_limit, entry.memory_limit, entry.threads)
        with _at(path, f"entry[{index}].solvers"):
            jobs = make_jobs(registry, _among(labelled, cases), specs, range(entry.seeds), limits)
        groups: dict[tuple[str, str], list[Job]] = {}
        for job in jobs:
            groups.setdefault((job.instance, job.solver), []).append(job)
        for group in groups.values():
            plan.add(group)
    return plan


def _among(labelled: dict[str, Case], cases: Sequence[Case]) -> dict[str, Case]:
    hashes = {case.hash for case in cases}
    return {label: case for label, case in labelled.items() if case.hash in hashes}


def _note_if_lost(plan: Plan, registry: Registry, spec: str, ran_before: Collection[str]) -> bool:
    name = spec.partition(":")[0].strip()
    if name == "default" or name in registry.solvers or not (name in ran_before or registry.faults):
        return False
    faults = "; ".join(f"{Path(fault.plugin).name}: {fault.reason}" for fault in registry.faults)
    reason = faults or "no plugin declares it any more. Restore it, give --plugins-dir, or remove it from the entry."
    plan.not_loaded[name] = Finding("not_loaded", f"does not load: {reason}", solver=name, measure="status")
    return True


@contextmanager
def _at(path: Path, place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {place}: {error}") from None
