"""`chipbench tune`"""

import importlib.util
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import TYPE_CHECKING

import typer

from chipbench.cli import common, running
from chipbench.cli.run import StudyArgument
from chipbench.errors import InputError
from chipbench.io.wording import count, duration

if TYPE_CHECKING:
    from rich.console import Console

    from chipbench.harness.job import Job
    from chipbench.results.record import RunRecord
    from chipbench.results.store import Store
    from chipbench.results.summary import Analysis
    from chipbench.studies.tuning.outcome import Outcome
    from chipbench.studies.tuning.plan import Plan
    from chipbench.studies.tuning.search import Runner, Trial


def tune(
    path: StudyArgument,
    store: running.StoreFile = None,
    jobs: running.Jobs = 1,
    pin: running.Pin = False,
    cluster: running.Cluster = None,
    json_file: common.JsonFile = None,
    plugins_dirs: common.PluginsDirs = None,
) -> None:
    """Search for a solver's best settings, and test them on other instances."""
    _require_optuna()
    from chipbench.cli.study import StudyFile
    from chipbench.results.store import Store
    from chipbench.studies.tuning.outcome import conclude, without_test
    from chipbench.studies.tuning.plan import Plan
    from chipbench.studies.tuning.search import search

    file, execution = StudyFile(path, plugins_dirs), running.Execution(store, jobs, pin, cluster)
    plan = Plan(path, file.config, file.registry)
    beforehand, kept_in = file.evidence(plan.study), store or file.store("tuning.sqlite")
    file.prepare(plan.study, [] if store else [kept_in], [store, json_file])
    _announce(plan, jobs)
    analysis = None
    try:
        with Store(kept_in, running.command_line()) as opened:
            run = _runner(opened, execution)
            trials = search(plan, beforehand, run, _tell)
            best, baseline = trials[0], next(trial for trial in trials if trial.number == 0)
            if (outcome := without_test(best)) is None:
                common.warn(f"Testing {best.solver} against {baseline.solver}.", style="")
                runs = run(plan.jobs(plan.test, [best.solver, baseline.solver]))
                analysis = replace(beforehand, runs=runs).analysis()
                outcome = conclude(best, baseline, analysis, plan.tuning.measure)
    except KeyboardInterrupt:
        common.warn("Interrupted. The same command resumes.")
        raise typer.Exit(common.INTERRUPTED) from None
    common.write_json(json_file, _to_data(plan, trials, analysis, outcome))
    _print(common.results_console(json_file), trials, analysis, outcome)
    if outcome.failed:
        raise typer.Exit(1)


def _require_optuna() -> None:
    from chipbench.plugin.installing import install_command, requirements_of

    if importlib.util.find_spec("optuna") is None:
        raise InputError(f"Tuning needs Optuna: {install_command(*requirements_of('tune') or ['optuna'])}")


def _runner(store: "Store", execution: running.Execution) -> "Runner":
    from chipbench.harness.comparison import run_comparison
    from chipbench.report.progress import Progress

    def run(jobs: Sequence["Job"]) -> list["RunRecord"]:
        parallel, pin, cluster = execution.parallel, execution.pin, execution.cluster
        comparison = run_comparison(jobs, store=store, parallel=parallel, pin=pin, cluster=cluster, monitor=Progress())
        if comparison.interrupted or comparison.unfinished:
            raise KeyboardInterrupt
        for note in comparison.notes:
            common.warn(note)
        if disturbed := sum(bool(run.disturbed) for run in comparison.runs):
            common.warn(f"Warning: {count(disturbed, 'disturbed run')}, whose times cannot be trusted.")
        return comparison.runs

    return run


def _announce(plan: "Plan", parallel: int) -> None:
    from chipbench.harness.watch import GRACE_SECONDS
    from chipbench.results.significance import instances_needed

    tuning, train, test = plan.tuning, len(plan.train), len(plan.test)
    batches = [1, *(min(tuning.batch, tuning.trials - done) for done in range(0, tuning.trials, tuning.batch))]
    rounds = sum(-(-runs * tuning.seeds // parallel) for runs in [*(size * train for size in batches), 2 * test])
    work = f"Up to {count(tuning.trials, 'trial')} on {count(train, 'instance')}, and a test on {test:,}"
    common.warn(f"{work}: at most {duration(rounds * (tuning.time_limit + GRACE_SECONDS))}, plus start-up.", style="")
    if test < (needed := instances_needed(1)):
        common.warn(f"Warning: no gain can be significant on fewer than {needed} instances. Add some to tune.test.")


def _tell(trial: "Trial") -> None:
    title = f"Trial {trial.number}" if trial.number else "Baseline"
    result = f"cannot win: {trial.fault}" if trial.fault else trial.figures
    common.warn(f"{title}, {trial.solver}: {result}", style="yellow" if trial.fault else "")


def _print(console: "Console", trials: Sequence["Trial"], analysis: "Analysis | None", outcome: "Outcome") -> None:
    from chipbench.report.runs import print_findings, print_runs
    from chipbench.report.terminal import say

    say(console, f"The best of {count(len(trials) - 1, 'trial')}, and the baseline, on the training instances:", "bold")
    for place, trial in enumerate(trials):
        if place < 5 or trial.number == 0:
            say(console, f"  {place + 1}. {trial.solver}: {trial.fault or trial.figures}")
    if analysis:
        say(console, "\nOn the test instances:", "bold")
        print_runs(console, [entry.run for entry in analysis.scores], analysis.summary.references)
        print_findings(console, analysis.summary)
    say(console, f"\n{outcome.verdict}", "bold")
    if outcome.winner:
        say(console, outcome.winner)


def _to_data(plan: "Plan", trials: Sequence["Trial"], analysis: "Analysis | None", outcome: "Outcome") -> object:
    """With the test's runs, so that `report` reads it."""
    return asdict(outcome) | {
        "baseline": plan.baseline,
        "best_trial": trials[0].solver,
        "measure": plan.tuning.measure,
        "trials": list(map(asdict, trials)),
        "runs": [entry.run.to_data() for entry in analysis.scores] if analysis else [],
    }
