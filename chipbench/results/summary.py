"""What a set of runs shows: claims that contradict each other, new best solutions, and a ranking."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from chipbench.results.record import RunRecord, clearly_above


@dataclass(frozen=True)
class Finding:
    """Something to say about one run."""

    instance: str
    solver: str
    seed: int
    message: str


@dataclass(frozen=True)
class Standing:
    """A solver's place among those that ran on one problem."""

    problem: str
    rank: int
    solver: str
    runs: int
    feasible: int
    optimal: int
    wrong: int
    mean_primal_gap: float
    mean_seconds: float


@dataclass(frozen=True)
class Summary:
    ranking: Sequence[Standing]
    contradictions: Sequence[Finding]
    improvements: Sequence[Finding]
    """Runs that beat a best-known solution."""
    best_known: Mapping[str, float]
    notices: Sequence[str]


def summarise(runs: Sequence[RunRecord], best_known: Mapping[str, float]) -> Summary:
    """``best_known`` holds checked objectives by the runs' ``instance``."""
    best = {instance: (objective, "the best-known solution") for instance, objective in best_known.items()}
    for run in runs:
        if run.objective is not None and (run.instance not in best or run.objective < best[run.instance][0]):
            best[run.instance] = run.objective, f"the solution of {run.solver} with seed {run.seed}"
    refutations = [_refutation(run, *best[run.instance]) if run.instance in best else "" for run in runs]
    wrong = [bool(why) or run.status == "invalid" for run, why in zip(runs, refutations, strict=True)]
    return Summary(
        ranking=list(_ranking(runs, wrong, {instance: objective for instance, (objective, _) in best.items()})),
        contradictions=[_finding(run, why) for run, why in zip(runs, refutations, strict=True) if why],
        improvements=[
            _finding(run, f"{run.objective:.10g} beats the best-known {known:.10g}")
            for run in runs
            if run.objective is not None and clearly_above(known := best_known.get(run.instance, -1e308), run.objective)
        ],
        best_known=best_known,
        notices=list(dict.fromkeys(f"{r.solver_name}: {r.notice}" for r in runs if r.notice and r.status != "skipped")),
    )


def primal_gap(objective: float | None, best: float | None) -> float:
    """Berthold's gap: between 0 and 1, and 1 with no solution."""
    if objective is None or best is None or objective * best < 0:
        return 1.0
    return (objective - best) / max(abs(objective), abs(best)) if clearly_above(objective, best) else 0.0


def _finding(run: RunRecord, message: str) -> Finding:
    return Finding(run.instance, run.solver, run.seed, message)


def _refutation(run: RunRecord, best: float, witness: str) -> str:
    if run.status == "infeasible":
        claim = "claims that there is no solution"
    elif run.status != "invalid" and run.bound is not None and clearly_above(run.bound, best):
        claim = f"claims {'that the optimum is' if run.status == 'optimal' else 'a bound of'} {run.bound:.10g}"
    else:
        return ""
    return f"{claim}, but {witness} costs {best:.10g}"


def _ranking(runs: Sequence[RunRecord], wrong: Sequence[bool], best: Mapping[str, float]) -> Iterator[Standing]:
    """By mean primal gap, then proofs, then time. A wrong, failed or skipped run has gap 1 and takes the full limit."""
    groups: dict[str, dict[str, list[tuple[RunRecord, bool]]]] = defaultdict(lambda: defaultdict(list))
    for run, is_wrong in zip(runs, wrong, strict=True):
        groups[run.problem][run.solver].append((run, is_wrong))
    for problem, solvers in groups.items():
        rows = []
        for solver, own in solvers.items():
            if all(run.status == "skipped" for run, _ in own):
                continue
            solved = [run for run, is_wrong in own if not is_wrong and run.objective is not None]
            proven = [run for run in solved if run.status == "optimal"]
            gap = (sum(primal_gap(r.objective, best[r.instance]) for r in solved) + len(own) - len(solved)) / len(own)
            saved = sum(max(run.time_limit - run.seconds, 0) for run in proven)
            seconds = fmean(run.time_limit for run, _ in own) - saved / len(own)
            counts = len(own), len(solved), len(proven), sum(is_wrong for _, is_wrong in own)
            rows.append(((round(gap, 9), -len(proven), round(seconds, 2)), solver, counts, gap, seconds))
        for score, solver, counts, gap, seconds in sorted(rows):
            yield Standing(problem, 1 + sum(row[0] < score for row in rows), solver, *counts, gap, seconds)
