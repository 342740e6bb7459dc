"""A group's result in words: who wins, by how much, and whether the data can tell."""

from collections.abc import Iterator, Sequence
from itertools import takewhile

from chipbench.io.wording import count
from chipbench.results.ranking import Standing
from chipbench.results.scores import Group
from chipbench.results.significance import PairedTest, instances_needed

MORE_INSTANCES = "Significance needs more instances, not more seeds."


def conclusion(group: Group, ranking: Sequence[Standing], tests: Sequence[PairedTest]) -> str:
    leader, *others = ranking
    if not any(standing.feasible for standing in ranking):
        sentences = ["No solver has a valid solution, so there is no winner."]
    elif not others:
        found = f"a solution in {leader.feasible:,} of {count(leader.runs, 'run')}"
        sentences = [f"Only {leader.solver} ran, so there is no winner. It found {found}."]
    else:
        sentences = list(_contest(group, leader.solver, [standing.solver for standing in others], tests))
    return " ".join([*sentences, *_failures(ranking)])


def spell_p(p: float) -> str:
    return "< 0.001" if p < 0.001 else f"{p:.3f}"


def better(test: PairedTest) -> str:
    """What a test shows, for a table."""
    if test.ties == test.instances:
        return "neither"
    return "too few runs" if test.too_few else str(test.favours) if test.significant else "cannot tell"


def _contest(group: Group, leader: str, others: Sequence[str], tests: Sequence[PairedTest]) -> Iterator[str]:
    pairs = [[test for test in tests if (test.first, test.second) == (leader, other)] for other in others]
    if not pairs[0]:
        shared = group.cells[leader].keys() & group.cells[others[0]].keys()
        time = (
            ", and an outside result's time is not compared" if group.outside & {leader, others[0]} else " or in time"
        )
        tie = f"tie on {count(len(shared), 'instance')}: neither is better in cost{time}."
        apart = f"share no instance: too few runs to tell. {MORE_INSTANCES}"
        yield f"{leader} and {others[0]} {tie if shared else apart}"
        return
    beaten = [bool(pair) and _is_won(_deciding(pair)) for pair in pairs]
    deciding = _deciding(pairs[0])
    family = sum(test.measure == deciding.measure for test in tests)
    yield f"{_claim(deciding, all(beaten))}: {_effect(deciding, pairs[0][0])}. {_certainty(deciding, family)}"
    if beaten[0] and not all(beaten):
        yield f"It is not shown to be better than {others[beaten.index(False)]}."
    further = [test for test in pairs[0] if test is not deciding and test.significant]
    for solver in [others[0]] if beaten[0] else [leader, others[0]]:
        if better := [f"{t.measure.replace('_', ' ')} ({_p(t)})" for t in further if t.favours == solver]:
            yield f"{solver} is significantly better in {' and in '.join(better)}."


def _deciding(pair: Sequence[PairedTest]) -> PairedTest:
    """The first measure that differs on enough instances to be tested, as long as the leader is ahead on all so far.

    Which test may declare a win thus depends on where the two differ, and not on which test came out best.
    """
    ahead = takewhile(lambda test: test.first_value < test.second_value, pair)
    return next((test for test in ahead if not test.too_few), pair[0])


def _is_won(test: PairedTest) -> bool:
    return test.significant and test.favours == test.first and test.first_value < test.second_value


def _claim(test: PairedTest, beats_all: bool) -> str:
    if beats_all:
        return f"{test.first} wins, ahead of {test.second}"
    if test.first_value < test.second_value:
        return f"{test.first} leads {test.second}"
    return f"{test.first} is ranked above {test.second}, but does not lead it"


def _effect(test: PairedTest, first_to_differ: PairedTest) -> str:
    size = _size(test)
    if first_to_differ.measure != "primal_gap":
        size = f"their solutions are equally good, and {size}"
    elif test is not first_to_differ:
        size = f"{_size(first_to_differ)}, and {size}"
    return f"{size} (better on {test.wins:,} of {count(test.instances, 'instance')}, worse on {test.losses:,})"


def _size(test: PairedTest) -> str:
    own, other = test.first_value, test.second_value
    if test.measure == "primal_gap":
        return f"its mean primal gap is {100 * own:.3g}% against {100 * other:.3g}%"
    mean = "time to proof" if test.measure == "time_to_proof" else "mean primal integral"
    return f"its {mean} is {_seconds(own)} against {_seconds(other)}"


def _certainty(test: PairedTest, family: int) -> str:
    if test.too_few:
        needed = f"it takes {instances_needed(family)} instances on which they differ"
        return f"There are too few runs to tell: {needed}. {MORE_INSTANCES}"
    if not test.significant:
        return f"The data cannot tell them apart ({_p(test)})."
    if _is_won(test):
        return f"The difference in {test.measure.replace('_', ' ')} is significant ({_p(test)})."
    return f"Instance by instance, {test.favours} is significantly better ({_p(test)})."


def _failures(ranking: Sequence[Standing]) -> Iterator[str]:
    for s in ranking:
        kinds = {"gave a wrong answer in": s.wrong, "skipped": s.skipped}
        if failures := [f"{verb} {count(runs, 'run')}" for verb, runs in kinds.items() if runs]:
            yield f"{s.solver} {' and '.join(failures)}, counted as failed."
    if absent := [f"{s.solver} was not run on {count(s.missing, 'instance')}" for s in ranking if s.missing]:
        yield f"{'; '.join(absent)}: the ranking counts those as failed, and the tests leave them out."


def _p(test: PairedTest) -> str:
    return f"p {spell_p(test.p_holm)}" if test.p_holm < 0.001 else f"p = {spell_p(test.p_holm)}"


def _seconds(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds < 100 else f"{seconds:,.0f} s"
