"""The trials: each runs one setting on every training instance, and all are ranked as in any comparison."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from chipbench.harness.job import Job
from chipbench.io.wording import percent
from chipbench.results.ranking import Standing, rank
from chipbench.results.record import RunRecord
from chipbench.results.scores import Score, make_groups, score
from chipbench.results.summary import Evidence, contradictions
from chipbench.studies.tuning.plan import Plan
from chipbench.studies.tuning.sampling import Settings, propose

Runner = Callable[[Sequence[Job]], Sequence[RunRecord]]
"""Finishes all the jobs, or raises."""

_FIELDS = {"primal_gap": "mean_primal_gap", "time_to_proof": "time_to_proof", "primal_integral": "mean_primal_integral"}


@dataclass(frozen=True)
class Trial:
    """Number 0 is the baseline. One with a ``fault`` cannot win."""

    number: int
    solver: str
    settings: Settings
    fault: str
    standing: Standing

    @property
    def figures(self) -> str:
        own = self.standing
        proofs = f"{own.optimal} of {own.runs} proven, time to proof {own.time_to_proof:.3g} s"
        return f"primal gap {percent(own.mean_primal_gap)}, {proofs}, primal integral {own.mean_primal_integral:.3g} s"


def search(plan: Plan, beforehand: Evidence, run: Runner, tell: Callable[[Trial], None]) -> list[Trial]:
    """All trials, the best first. Of equals, the earlier comes first, and so the baseline before any."""
    tuning = plan.tuning
    settings: dict[str, Settings] = {}
    runs: list[RunRecord] = []
    batch: dict[str, Settings] = {plan.baseline: {}}

    def is_new(proposed: Settings) -> bool:
        return plan.spec(proposed) not in settings and not plan.is_baseline(proposed)

    while batch:
        settings |= batch
        runs += run(plan.jobs(plan.train, list(batch)))
        trials = _ranked(settings, replace(beforehand, runs=runs), tuning.measure)
        for trial in sorted((trial for trial in trials if trial.solver in batch), key=lambda trial: trial.number):
            tell(trial)
        tried = [(trial.settings, float(place)) for place, trial in enumerate(trials) if trial.number]
        number = min(tuning.batch, tuning.trials - len(tried))
        batch = {plan.spec(each): each for each in propose(plan.space, tried, number, tuning.sampler_seed, is_new)}
    return trials


def faults(scores: Iterable[Score]) -> dict[str, str]:
    """For each solver, its first run that was wrong or did not end in good order, even if it had a solution by then."""
    found: dict[str, str] = {}
    for entry in scores:
        run = entry.run
        if entry.wrong or run.status in ("error", "skipped") or run.ended not in ("returned", "time_limit"):
            what = entry.status if entry.wrong else run.ended.replace("_", " ")
            reason = f" ({run.message.splitlines()[0]})" if run.message else ""
            found.setdefault(run.solver, f"{what} on {run.instance} with seed {run.seed}{reason}")
    return found


def _ranked(settings: Mapping[str, Settings], evidence: Evidence, measure: str) -> list[Trial]:
    scores = _scores(evidence)
    failed = faults(scores)
    # Every trial is to be ranked on every instance, so no run may drop out for being skipped or disturbed.
    (group,) = make_groups(replace(each, run=_counted(each.run)) for each in scores)
    standings = {standing.solver: standing for standing in rank(group, 0)}
    trials = [
        Trial(n, spec, own, failed.get(spec, ""), standings[spec]) for n, (spec, own) in enumerate(settings.items())
    ]

    def merit(trial: Trial) -> tuple[bool, float, int]:
        return bool(trial.fault), getattr(trial.standing, _FIELDS.get(measure, "rank")), trial.standing.rank

    return sorted(trials, key=merit)


def _counted(run: RunRecord) -> RunRecord:
    return replace(run, disturbed=None, status="no_solution" if run.status == "skipped" else run.status)


def _scores(evidence: Evidence) -> list[Score]:
    """Those of ``evidence.analysis()``, without its tests between every two trials."""
    best: dict[str, float] = {}
    for run in evidence.runs:
        values = (each.get(run.instance) for each in (best, evidence.best_known, evidence.table))
        if known := [run.sign * value for value in (run.objective, *values) if value is not None]:
            best[run.instance] = run.sign * min(known)
    refuted = {(each.instance, each.solver, each.seed) for each in contradictions(evidence.runs, evidence.best_known)}
    return [
        score(run, best.get(run.instance), (run.instance, run.solver, run.seed) in refuted) for run in evidence.runs
    ]
