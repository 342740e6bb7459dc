"""Makes the jobs of a comparison, refusing all that can be refused before any run starts."""

from collections.abc import Mapping, Sequence

from chipbench.catalog.cases import Case
from chipbench.catalog.labels import Identity, labels
from chipbench.errors import InputError
from chipbench.harness.job import Job, Limits
from chipbench.harness.starts import with_starts
from chipbench.plugin.fingerprint import Fingerprints
from chipbench.plugin.options import Value
from chipbench.plugin.problem import Problem
from chipbench.plugin.registry import Registry
from chipbench.plugin.selection import Selection, formulations_used, select, solves, team, version_of, why_skipped

MAX_JOBS = 1_000_000


def label_cases(cases: Sequence[Case]) -> dict[str, Case]:
    """Each distinct case by its name, or by its file if another has that name too."""
    distinct = {(case.problem.name, case.hash): case for case in cases}.values()
    return dict(
        zip(labels([Identity(case.name, case.file, case.hash[:8]) for case in distinct]), distinct, strict=True)
    )


def make_jobs(
    registry: Registry,
    cases: dict[str, Case],
    specs: Sequence[str],
    seeds: Sequence[int],
    limits: Limits,
    parameters: Mapping[str, Mapping[str, Value]] | None = None,
) -> list[Job]:
    """A job for each labelled case, seed and solver, in that order. ``parameters`` are by the cases' labels."""
    if len(cases) * len(specs) * len(seeds) > MAX_JOBS:
        raise InputError(f"That is more than {MAX_JOBS:,} runs. Use fewer instances, solvers or seeds.")
    fingerprints, plugins = Fingerprints(registry), tuple(registry.sources)
    entrants = {}
    for problem in {case.problem.name: case.problem for case in cases.values()}.values():
        selections = {selection.label: selection for selection in (select(registry, spec, problem) for spec in specs)}
        entrants[problem.name] = [(s, provenance(registry, fingerprints, s, problem)) for s in selections.values()]
    entries = {
        label: [(*with_starts(registry, selection, case), origin) for selection, origin in entrants[case.problem.name]]
        for label, case in cases.items()
    }
    return [
        Job(
            problem=case.problem.name,
            instance=label,
            instance_hash=case.hash,
            instance_file=case.file,
            instance_json=case.text,
            origin=case.origin,
            maximise=case.sign < 0,
            parameters=(parameters or {}).get(label, {}),
            solver=selection.label,
            solver_name=selection.solver.name,
            options=selection.options,
            starts=starts,
            solver_version=version,
            source_hash=source_hash,
            notice=notice,
            seed=seed,
            limits=limits,
            plugins=plugins,
            skip=why_skipped(selection.solver, case.problem, case.instance),
        )
        for label, case in cases.items()
        for seed in seeds
        for selection, starts, (version, source_hash, notice) in entries[label]
    ]


def provenance(registry: Registry, prints: Fingerprints, lead: Selection, problem: Problem) -> tuple[str, str, str]:
    """The version, source hash and notice of a solver, with those of the solvers that work for it."""
    members = list(team(registry, lead, problem))
    formulations = [f for m in members if solves(m.solver, problem) for f in formulations_used(registry, m, problem)]
    solvers = [member.solver for member in members]
    versions = [version_of(registry, lead.solver), *(f"{s.name} {version_of(registry, s)}" for s in solvers[1:])]
    notices = dict.fromkeys(str(solver.notice) for solver in solvers if solver.notice)
    return "; ".join(filter(None, versions)).strip(), prints.digest([*solvers, *formulations]), " ".join(notices)
