"""Sorts a study's jobs into series."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from chipbench.harness.job import Job
from chipbench.plugin.registry import Registry
from chipbench.studies.config import Config
from chipbench.studies.expansion import Study, expand
from chipbench.studies.nightly.series import Finding, Reading, series_key


@dataclass
class Plan:
    """``readings`` have no samples yet, and ``jobs`` holds a job for each seed, by series."""

    readings: dict[str, Reading] = field(default_factory=dict)
    jobs: dict[str, list[Job]] = field(default_factory=dict)
    study: Study = field(default_factory=Study)
    not_loaded: dict[str, Finding] = field(default_factory=dict)

    def add(self, solver: str, jobs: Sequence[Job]) -> None:
        """Take the jobs of one solver on one instance. A series goes by the solver as typed, whatever its label."""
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
        key = series_key(solver, setting)
        self.readings[key], self.jobs[key] = (
            Reading(key, solver, job.instance, setting, provenance, sign=-1 if job.maximise else 1),
            list(jobs),
        )


def make_plan(path: Path, config: Config, registry: Registry, ran_before: Collection[str]) -> Plan:
    """An unknown solver is a finding if it ``ran_before`` or a plugin is broken, and otherwise a misspelling."""
    plan = Plan()
    plan.study = study = expand(path, config, registry, lambda spec: _note_if_lost(plan, registry, spec, ran_before))
    for jobs in study.entries:
        groups: dict[tuple[str, str], list[Job]] = {}
        for job in jobs:
            groups.setdefault((job.instance, job.solver), []).append(study.labelled(job))
        for (_, solver), group in groups.items():
            plan.add(solver, group)
    return plan


def _note_if_lost(plan: Plan, registry: Registry, spec: str, ran_before: Collection[str]) -> bool:
    name = spec.partition(":")[0].strip()
    if name == "default" or name in registry.solvers or not (name in ran_before or registry.faults):
        return False
    faults = "; ".join(f"{Path(fault.plugin).name}: {fault.reason}" for fault in registry.faults)
    reason = faults or "no plugin declares it any more. Restore it, give --plugins-dir, or remove it from the entry."
    plan.not_loaded[name] = Finding("not_loaded", f"does not load: {reason}", solver=name, measure="status")
    return True
