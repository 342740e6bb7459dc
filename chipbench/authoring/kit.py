"""The conformance kit: what a solver must do to be compared with others. It judges conduct, not quality."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from chipbench.authoring.trials import Runner, Trials, run_one, run_trials
from chipbench.errors import InputError
from chipbench.harness.submissions import LATE
from chipbench.plugin.problem import Problem
from chipbench.plugin.registry import Registry
from chipbench.plugin.selection import select, solves, team, why_unavailable
from chipbench.plugin.solver import Solver
from chipbench.results.record import RunRecord, clearly_above
from chipbench.results.summary import contradictions

_EARLY = 0.25
"""A solver that returns within this share of its time is taken not to have been stopped by the clock."""
_INSTANT_SECONDS = 0.02
"""A solution that comes later may be the best of a slice of time, which no seed can repeat."""
_Failure = tuple[RunRecord, str]


@dataclass(frozen=True)
class Check:
    """It is passed if it has no failures. ``remark`` says what it could see."""

    problem: str
    name: str
    failures: Sequence[str]
    remark: str = ""


def conformance(
    registry: Registry, spec: str, problem: str | None, seconds: float, runner: Runner = run_one
) -> list[Check]:
    """The checks of a solver on one of its problems, or on each."""
    solver = registry.solver(spec.partition(":")[0].strip())
    if reason := why_unavailable(solver):
        raise InputError(f"{solver.name} cannot be tested, since {reason}")
    problems = [registry.problem(problem)] if problem else _named_problems(registry, solver, spec)
    if not solves(solver, problems[0]):
        raise InputError(f"{solver.name} does not solve {problem}. Choose from {', '.join(solver.problems)}.")
    tried = [(each, run_trials(registry, spec, each, seconds, runner)) for each in problems]
    if "*" in solver.problems:  # it may decline whole problems, but not all of them
        tried = [pair for pair in tried if any(run.status != "skipped" for run in pair[1].runs)] or tried
    return [check for each, trials in tried for check in assess(each, trials)]


def _named_problems(registry: Registry, solver: Solver, spec: str) -> list[Problem]:
    """Those that it lists. For ``"*"`` alone, all that have the formulations and the solvers that its options name."""
    if names := [name for name in solver.problems if name != "*"]:
        return [registry.problem(name) for name in names]

    def suits(problem: Problem) -> bool:
        members = list(team(registry, select(registry, spec, problem), problem))
        wanted = {name for member in members for name in member.references("formulation")}
        known = registry.formulations(problem.name)
        has_formulations = all(name in known if name else known for name in wanted)
        return has_formulations and all(solves(member.solver, problem) for member in members)

    problems = [problem for problem in registry.problems.values() if problem.default_solver or "default" not in spec]
    return list(filter(suits, problems)) or problems


def assess(problem: Problem, trials: Trials) -> Iterator[Check]:
    def check(name: str, failures: Iterable[_Failure], remark: str) -> Check:
        distinct = {f"{run.instance}, seed {run.seed}: {text}": run for run, text in failures}
        told = [f"{text}\nRerun: {trials.rerun(run)}" if trials.rerun else text for text, run in distinct.items()]
        return Check(problem.name, name, told, remark)

    runs = trials.runs
    cases = {run.instance for run in runs}
    solved = {run.instance for run in runs if run.objective is not None}
    skipped = sum(run.status == "skipped" for run in runs)
    claims = sum(run.bound is not None or run.status == "infeasible" for run in runs)
    invalid = [(run, run.message) for run in runs if run.status == "invalid"]
    first = {(run.instance, run.seed): run for run in reversed(runs)}
    refuted = [(first[found.instance, found.seed], found.message) for found in contradictions(runs, trials.known)]
    yield check("answers", invalid or _never_solved(runs), f"solved {len(solved)} of {len(cases)} cases")
    yield check("edge cases", _crashes(runs), f"{len(runs)} runs, {skipped} skipped")
    yield check("time limit", _overruns(runs), _latecomers(runs))
    yield check("seeds", *_repeatability(trials.twins))
    yield check("bounds", refuted, f"{claims} runs claim something")


def _never_solved(runs: Sequence[RunRecord]) -> list[_Failure]:
    if any(run.objective is not None for run in runs):
        return []
    said = next((f" It said: {run.message}" for run in runs if run.message), "")
    advice = "Hand solutions in with run.submit, or allow more time."
    return [(runs[-1], f"it found no solution to this or any other case. {advice}{said}")]


def _crashes(runs: Sequence[RunRecord]) -> list[_Failure]:
    """Also those after a solution, which leave the run feasible."""
    failed = [run for run in runs if run.ended in ("raised", "crashed", "memory_limit", "setup_limit")]
    return [(run, run.message + _last_frame(run.log)) for run in failed]


def _last_frame(log: str) -> str:
    frames = [line.strip() for line in log.splitlines() if line.startswith('  File "')]
    return f" ({frames[-1]})" if frames and "Traceback (most recent call last)" in log else ""


def _overruns(runs: Sequence[RunRecord]) -> list[_Failure]:
    advice = "Watch run.remaining(), and move imports and compiling to warm_up"
    late = [run for run in runs if run.ended == "time_limit"]
    return [(run, f"had to be killed at a limit of {run.time_limit:g} s. {advice}") for run in late]


def _latecomers(runs: Sequence[RunRecord]) -> str:
    """No failure, since a busy machine can make any solution late."""
    late = [part for run in runs for part in run.message.split("; ") if LATE in part]
    advice = "Submit each improvement at once, or stop before run.remaining() is 0"
    return f"in {len(late)} of {len(runs)} runs, solutions came late, as in: {late[0]}. {advice}" if late else ""


def _repeatability(twins: tuple[RunRecord, RunRecord] | None) -> tuple[list[_Failure], str]:
    """A search that runs until time is up may end anywhere, so then only its first solution is compared."""
    if twins is None:
        return [], "not tested: there is no solution to repeat"
    finished = all(run.seconds < _EARLY * run.time_limit for run in twins)
    what, steps = "best" if finished else "first", [_step(run, -1 if finished else 0) for run in twins]
    low, high = sorted(cost for _, cost in steps)
    if not clearly_above(high, low, twins[0].cost_unit):
        return [], f"the same seed gives the same {what} cost"
    if not finished and any(seconds > _INSTANT_SECONDS for seconds, _ in steps):
        return [], "not tested: its solutions come late enough to depend on the clock"
    found = f"its {what} solution cost {steps[0][1]:.10g}, and {steps[1][1]:.10g} when run again"
    return [(twins[0], f"{found}. Draw all random numbers from run.seed")], ""


def _step(run: RunRecord, index: int) -> tuple[float, float]:
    """The time and cost of one of a run's improvements; both are infinite if it has none."""
    steps = [(seconds, cost) for seconds, cost, _ in run.trace if cost is not None]
    return steps[index] if steps else (math.inf, math.inf)
