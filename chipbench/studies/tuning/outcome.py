"""Whether the best trial's gain holds on instances that the search has not seen."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from chipbench.io.wording import count
from chipbench.results.conclusion import MORE_INSTANCES, spell_p
from chipbench.results.significance import PairedTest, instances_needed, paired_tests
from chipbench.results.summary import Analysis
from chipbench.studies.tuning.search import Trial, faults


@dataclass(frozen=True)
class Outcome:
    """Its fields are keys of the JSON form."""

    winner: str | None
    """None if neither the baseline nor the best trial is free of faults."""
    verdict: str
    significant: bool = False
    too_few: bool = False
    failed: bool = False
    """Whether the best trial was wrong or crashed, or nothing was measured."""
    test: PairedTest | None = None


def without_test(best: Trial) -> Outcome | None:
    """The outcome if the search found nothing worth testing."""
    if best.fault:
        return Outcome(
            None, f"There is no winner: every setting failed, as in {best.solver}: {best.fault}.", failed=True
        )
    if best.number == 0:
        return Outcome(best.solver, f"No significant gain: no trial beat {best.solver} on the training instances.")
    return None


def conclude(tuned: Trial, baseline: Trial, analysis: Analysis, measure: str) -> Outcome:
    """``analysis`` is of the runs of the two on the test instances."""
    failed = faults(analysis.scores)
    if fault := failed.get(tuned.solver):
        fallback = None if baseline.fault or baseline.solver in failed else baseline.solver
        return Outcome(fallback, f"{tuned.solver} did best in training, but cannot win: {fault}.", failed=True)
    if not analysis.groups or baseline.solver not in analysis.groups[0].cells:
        why = "every run of the baseline was skipped or disturbed"
        return Outcome(tuned.solver, f"Nothing could be tested, since {why}. Run it again.", failed=True)
    group = analysis.groups[0]
    test = _deciding(paired_tests(group, [tuned.solver, baseline.solver]), measure)
    unseen, needed = count(len(group.instances), "unseen instance"), instances_needed(1)
    too_few = test.too_few if test else len(group.instances) < needed
    lacking = f" There are too few instances to tell: it takes {needed} on which the two differ. {MORE_INSTANCES}"
    more = lacking if too_few else ""
    if test is None:
        verdict = f"No significant gain: {tuned.solver} ties with {baseline.solver} on {unseen}.{more}"
        return Outcome(baseline.solver, verdict, too_few=too_few)
    ahead = test.first_value < test.second_value
    significant = ahead and test.significant and test.favours == tuned.solver
    verdict = f"{'A' if significant else 'No'} significant gain on {unseen}: {_effect(test)}.{more}"
    winner = tuned.solver if ahead or baseline.fault or baseline.solver in failed else baseline.solver
    return Outcome(winner, verdict, significant, too_few, test=test)


def _deciding(tests: Sequence[PairedTest], measure: str) -> PairedTest | None:
    """By rank, as in any verdict: the first measure that can be tested, as long as the tuned solver is ahead so far."""
    tests = [test for test in tests if measure in ("rank", test.measure)]
    ahead = takewhile(lambda test: test.first_value < test.second_value, tests)
    return next((test for test in ahead if not test.too_few), tests[0] if tests else None)


def _effect(test: PairedTest) -> str:
    own, other = (
        f"{100 * value:.3g}%" if test.measure == "primal_gap" else f"{value:.3g} s"
        for value in (test.first_value, test.second_value)
    )
    p = spell_p(test.p_holm)
    counts = f"better on {test.wins:,}, worse on {test.losses:,}, p {p if p.startswith('<') else f'= {p}'}"
    return f"the {test.measure.replace('_', ' ')} is {own} for {test.first} and {other} for {test.second} ({counts})"
