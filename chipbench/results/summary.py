"""What a set of runs shows: claims that contradict each other, new best solutions, rankings and verdicts."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from chipbench.results.cautions import cautions, hidden_note, unchecked_note, unfinished_note
from chipbench.results.conclusion import conclusion
from chipbench.results.measures import excess
from chipbench.results.ranking import Standing, rank
from chipbench.results.record import RunRecord
from chipbench.results.scores import TARGET_GAP, Group, Score, make_groups, score
from chipbench.results.significance import PairedTest, paired_tests


@dataclass(frozen=True)
class Finding:
    """Something to say about one run."""

    instance: str
    solver: str
    seed: int
    message: str

    @staticmethod
    def of(run: RunRecord, message: str) -> "Finding":
        return Finding(run.instance, run.solver, run.seed, message)

    def __str__(self) -> str:
        return f"{self.solver} on {self.instance} with seed {self.seed}: {self.message}"


@dataclass(frozen=True)
class Outcome:
    """Of a group of runs with the same problem and limits."""

    problem: str
    time_limit: float
    memory_limit: float | None
    threads: int
    instances: int
    shift: float
    target_gap: float
    verdict: str
    tests: Sequence[PairedTest]


@dataclass(frozen=True)
class Summary:
    """Its fields are the keys of its JSON form."""

    verdict: str
    groups: Sequence[Outcome]
    ranking: Sequence[Standing]
    contradictions: Sequence[Finding]
    improvements: Sequence[Finding]
    """Runs that beat a best-known solution, or a table's value."""
    best_known: Mapping[str, float]
    table_values: Mapping[str, float]
    notices: Sequence[str]
    warnings: Sequence[str]
    faults: Sequence[str]
    """Stored figures that did not hold when they were checked again. They are corrected or left out."""
    unchecked: Sequence[str]
    """The instances whose stored figures could not be checked again."""

    @property
    def references(self) -> dict[str, float]:
        """What each instance's objectives are shown against."""
        return {**self.best_known, **self.table_values}


@dataclass(frozen=True)
class Analysis:
    """A summary, with the figures behind it. ``groups`` is in the order of the summary's."""

    summary: Summary
    scores: Sequence[Score]
    groups: Sequence[Group]
    best: Mapping[str, float]
    """The objective from which each instance's primal gaps are measured."""

    def ranking(self, group: int) -> list[Standing]:
        return [standing for standing in self.summary.ranking if standing.group == group]

    def vs_best(self) -> Callable[[RunRecord], float | None]:
        """A run's excess over a table's or the best-known value, which it may beat, or else over the best one seen."""
        references = {**self.best, **self.summary.references}
        return lambda run: excess(run, references.get(run.instance))


@dataclass(frozen=True)
class Evidence:
    """All that a report is made from. The mappings are by the runs' ``instance``."""

    runs: Sequence[RunRecord]
    best_known: Mapping[str, float]
    """Checked objectives."""
    table: Mapping[str, float]
    """Values from tables, which nobody has checked."""
    commands: Sequence[str] = ()
    unfinished: int = 0
    warnings: Sequence[str] = ()
    faults: Sequence[str] = ()
    unchecked: Sequence[str] = ()

    def analysis(self, shift: float | None = None, hidden: Sequence[RunRecord] = ()) -> Analysis:
        return analyse(
            self.runs,
            self.best_known,
            self.table,
            shift=shift,
            hidden=hidden,
            warnings=[*self.warnings, *unfinished_note(self.unfinished)],
            faults=self.faults,
            unchecked=self.unchecked,
        )


def summarise(runs: Sequence[RunRecord], best_known: Mapping[str, float]) -> Summary:
    """``best_known`` holds checked objectives by the runs' ``instance``."""
    return analyse(runs, best_known, {}).summary


def contradictions(runs: Sequence[RunRecord], best_known: Mapping[str, float]) -> list[Finding]:
    """Those of the summary, without its statistics."""
    witnesses = _witnesses(runs, best_known)
    return [Finding.of(run, why) for run in runs if (why := _refutation(run, witnesses))]


def analyse(
    runs: Sequence[RunRecord],
    best_known: Mapping[str, float],
    table: Mapping[str, float],
    *,
    shift: float | None = None,
    hidden: Sequence[RunRecord] = (),
    warnings: Sequence[str] = (),
    faults: Sequence[str] = (),
    unchecked: Sequence[str] = (),
) -> Analysis:
    """The values in ``table`` are unchecked, so gaps are measured from them but they refute nothing.

    The ``hidden`` runs are not scored. They still refute, are refuted, and may hold the best value.
    """
    every_run = [*runs, *hidden]
    witnesses = _witnesses(every_run, best_known)
    pick = {run.instance: max if run.maximise else min for run in every_run}
    best = dict(table) | {
        name: pick.get(name, min)(cost, table.get(name, cost)) for name, (cost, _) in witnesses.items()
    }
    refutations = [_refutation(run, witnesses) for run in every_run]
    scores = [score(run, best.get(run.instance), bool(why)) for run, why in zip(runs, refutations, strict=False)]
    refuted = [(run, why) for run, why in zip(every_run, refutations, strict=True) if why]
    leading = _leading(hidden, runs, best_known)
    quoted = [run for run in (*runs, *leading, *(run for run, _ in refuted)) if run.status != "skipped"]
    groups = make_groups(scores, shift)
    rankings = [rank(group, number) for number, group in enumerate(groups)]
    outcomes = list(map(_outcome, groups, rankings))
    titled = [f"{group.title}: {outcome.verdict}" for group, outcome in zip(groups, outcomes, strict=True)]
    summary = Summary(
        verdict=outcomes[0].verdict if len(outcomes) == 1 else "\n".join(titled) or "Nothing was measured.",
        groups=outcomes,
        ranking=[standing for ranking in rankings for standing in ranking],
        contradictions=[Finding.of(run, why) for run, why in refuted],
        improvements=list(_improvements(runs, best_known, table)),
        best_known=best_known,
        table_values=table,
        notices=list(dict.fromkeys(f"{run.solver_name}: {run.notice}" for run in quoted if run.notice)),
        warnings=[*unchecked_note(unchecked), *warnings, *hidden_note(leading), *cautions(runs, groups, table, best)],
        faults=faults,
        unchecked=unchecked,
    )
    return Analysis(summary, scores, groups, best)


def _outcome(group: Group, ranking: Sequence[Standing]) -> Outcome:
    tests = paired_tests(group, [standing.solver for standing in ranking])
    limits = group.time_limit, group.memory_limit, group.threads
    words = conclusion(group, ranking, tests)
    return Outcome(group.problem, *limits, len(group.instances), group.shift, TARGET_GAP, words, tests)


def _witnesses(runs: Sequence[RunRecord], best_known: Mapping[str, float]) -> dict[str, tuple[float, str]]:
    """The cheapest checked solution of each instance, and whose it is."""
    best = {instance: (objective, "the best-known solution") for instance, objective in best_known.items()}
    for run in runs:
        if run.objective is not None and (
            run.instance not in best or run.sign * (run.objective - best[run.instance][0]) < 0
        ):
            best[run.instance] = run.objective, f"the solution of {run.solver} with seed {run.seed}"
    return best


def _leading(
    hidden: Sequence[RunRecord], shown: Sequence[RunRecord], best_known: Mapping[str, float]
) -> list[RunRecord]:
    """The hidden runs that are better than all that a reader sees of their instance."""
    if not hidden:
        return []
    instances, seen = {run.instance for run in shown}, _witnesses(shown, best_known)
    return [
        run
        for run in hidden
        if run.instance in instances and run.objective is not None
        if run.instance not in seen or run.clearly_worse(seen[run.instance][0], run.objective)
    ]


def _improvements(
    runs: Sequence[RunRecord], best_known: Mapping[str, float], table: Mapping[str, float]
) -> Iterator[Finding]:
    for run in runs:
        for words, values in (("the best-known", best_known), ("the table's", table)):
            value = values.get(run.instance)
            if run.objective is not None and value is not None and run.clearly_worse(value, run.objective):
                yield Finding.of(run, f"{run.objective:.10g} beats {words} {value:.10g}")


def _refutation(run: RunRecord, witnesses: Mapping[str, tuple[float, str]]) -> str:
    if run.instance not in witnesses:
        return ""
    best, witness = witnesses[run.instance]
    if run.status == "infeasible":
        claim = "claims that there is no solution"
    elif run.status != "invalid" and run.bound is not None and run.clearly_worse(run.bound, best):
        claim = f"claims {'that the optimum is' if run.status == 'optimal' else 'a bound of'} {run.bound:.10g}"
    else:
        return ""
    return f"{claim}, but {witness} {'reaches' if run.maximise else 'costs'} {best:.10g}"
