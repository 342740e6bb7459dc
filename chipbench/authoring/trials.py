"""The runs that the conformance kit makes of a solver on one problem."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from chipbench.authoring.rerun import Reruns
from chipbench.catalog.cases import Case, case_of, read_case
from chipbench.errors import InputError
from chipbench.harness.comparison import Monitor, run_comparison
from chipbench.harness.job import MAX_SEED, Job, Limits
from chipbench.harness.schedule import label_cases, make_jobs
from chipbench.plugin.problem import Problem
from chipbench.plugin.registry import Registry
from chipbench.results.record import RunRecord

Runner = Callable[[Job], RunRecord]

_SHORT_SECONDS = 0.05


@dataclass(frozen=True)
class Trials:
    runs: list[RunRecord]
    """One on each case, then the repeat, then one with almost no time."""
    twins: tuple[RunRecord, RunRecord] | None
    """Two runs of the same job, if any run found a solution."""
    known: dict[str, float]
    """The checker's objective for a known solution, by instance."""
    rerun: Callable[[RunRecord], str] | None = None
    """The command that repeats a run."""


def run_one(job: Job, monitor: Monitor | None = None) -> RunRecord:
    if (comparison := run_comparison([job], monitor=monitor)).interrupted:
        raise KeyboardInterrupt
    return comparison.runs[0]


def run_trials(registry: Registry, spec: str, problem: Problem, seconds: float, runner: Runner) -> Trials:
    def job(label: str, solver: str = spec, seed: int = 0) -> Job:
        return make_jobs(registry, {label: cases[label]}, [solver], [seed], Limits(seconds))[0]

    def run(job: Job) -> RunRecord:
        record = runner(job)
        return runner(job) if record.ended == "time_limit" else record  # a busy machine can make any solver late once

    edges = list(_edge_cases(registry, problem))
    cases = label_cases([*(case for case, _ in edges), *_ordinary_cases(registry, problem)])
    if not cases:
        raise InputError(f"The problem {problem.name!r} has nothing to test on. Give it edge_cases or a generator.")
    objectives = {case.hash: objective for case, objective in edges if objective is not None}
    known = {label: objectives[case.hash] for label, case in cases.items() if case.hash in objectives}
    jobs = [job(label, seed=MAX_SEED if number == len(cases) else 0) for number, label in enumerate(cases, start=1)]
    runs = [run(job) for job in jobs]
    twins = None
    if solved := [(job, record) for job, record in zip(jobs, runs, strict=True) if record.objective is not None]:
        last, record = solved[-1]
        twins = record, run(last)
        runs += [twins[1], run(replace(last, limits=Limits(min(_SHORT_SECONDS, seconds))))]
    if problem.default_solver in registry.solvers:
        claimed = {r.instance for r in runs if r.bound is not None or r.status == "infeasible"}
        for label in sorted(claimed - set(known)):
            if (objective := runner(job(label, problem.default_solver)).objective) is not None:
                known[label] = objective
    return Trials(runs, twins, known, Reruns(registry, cases).command)


def _edge_cases(registry: Registry, problem: Problem) -> Iterator[tuple[Case, float | None]]:
    for instance, solution in problem.edge_cases() if problem.edge_cases else ():
        case = case_of(registry, instance)
        verdict = None if solution is None else case.check(case.solution(solution))
        if verdict and not verdict.feasible:
            fault = f"has an infeasible solution ({verdict.violations[0].message})"
            raise InputError(f"The edge case {case.name!r} of {problem.name!r} {fault}. Correct it.")
        yield case, verdict.objective if verdict else None


def _ordinary_cases(registry: Registry, problem: Problem) -> list[Case]:
    """Two generated cases, or else the two smallest bundled ones."""
    if problem.generate:
        options = {option.name: option.default for option in problem.generate_options}
        return [case_of(registry, problem.generate(seed=s, name=f"generated-{s}", **options)) for s in (1, 2)]
    files = Path(problem.bundled).glob("*.json") if problem.bundled else ()
    return [read_case(registry, path) for path in sorted(files, key=lambda path: (path.stat().st_size, path))[:2]]
