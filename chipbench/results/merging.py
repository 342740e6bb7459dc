"""Joins runs of many origins, so that a name stands for one thing and a run counts once."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from chipbench.catalog.labels import Identity, labels
from chipbench.io.wording import count, some
from chipbench.results.record import RunRecord
from chipbench.results.sources import instance_key

_EDITION = re.compile(r"(.+)~([0-9]{1,9})")


def merge(runs: Iterable[RunRecord]) -> tuple[list[RunRecord], list[str]]:
    """The runs to report, and what was done to them."""
    distinct = list({(run.id or index, run.solver): run for index, run in enumerate(_as_last_named(runs))}.values())
    notes: list[str] = []
    named = _tell_versions_apart(tell_instances_apart(_only_measured(distinct, notes), notes), notes)
    return _without_retried(named, notes), notes


def next_edition(run_id: str) -> str:
    """A stored record is never changed, so a study that renames a run stores it again, as ``ID~1``, ``ID~2`` ..."""
    first, number = _edition(run_id)
    return f"{first}~{number + 1}"


def _edition(run_id: str) -> tuple[str, int]:
    found = _EDITION.fullmatch(run_id)
    return (found[1], int(found[2])) if found else (run_id, 0)


def _as_last_named(given: Iterable[RunRecord]) -> list[RunRecord]:
    """Each run in its last edition. Where only failed tries are left under a name, they follow their repeats."""
    runs = list(given)
    last = {_edition(run.id)[0]: run for run in sorted(runs, key=lambda run: _edition(run.id)[1]) if "~" in run.id}
    runs = [last.get(_edition(run.id)[0], run) for run in runs]
    sound = [run for run in runs if not run.disturbed and run.status not in ("error", "skipped")]
    in_use, repeats = {run.solver for run in sound}, {run.key: run for run in sound if run.key}

    def named(run: RunRecord) -> RunRecord:
        repeat = repeats.get(run.key, run)
        return replace(run, solver=repeat.solver) if run.solver not in in_use and repeat.started > run.started else run

    return list(map(named, runs))


def _only_measured(runs: Sequence[RunRecord], notes: list[str]) -> list[RunRecord]:
    """`solve` also writes runs that were cut short, and ones that no limit held, which it gives no key."""
    kept = [run for run in runs if run.ended != "interrupted" and (run.key or not run.chipbench_version)]
    if len(kept) < len(runs):
        notes.append(f"Left out: {count(len(runs) - len(kept), 'run')}, since interrupted or made with --in-process.")
    return kept


def tell_instances_apart(runs: Sequence[RunRecord], notes: list[str]) -> list[RunRecord]:
    latest = {(run.problem, instance_key(run)): run for run in runs}
    instances = [
        Identity(run.instance.removesuffix(f"@{tag}"), run.instance_file, tag or run.problem)
        for run in latest.values()
        for tag in [run.instance_hash[:8]]
    ]
    if shared := [name for name, uses in Counter(instance.name for instance in instances).items() if uses > 1]:
        notes.append(f"Different instances share a name, and are shown by their files or as name@hash: {some(shared)}.")
    label = dict(zip(latest, labels(instances), strict=True))
    parameters = {(run.problem, instance_key(run)): run.parameters for run in runs if run.parameters}

    def labelled(run: RunRecord) -> RunRecord:
        key = run.problem, instance_key(run)
        return replace(
            run, instance=label[key], instance_file=latest[key].instance_file, parameters=parameters.get(key, {})
        )

    return list(map(labelled, runs))


def _tell_versions_apart(runs: Sequence[RunRecord], notes: list[str]) -> list[RunRecord]:
    """A version that skipped everything, as when a library was missing, is no entrant of its own."""
    versions: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for run in sorted((run for run in runs if run.status != "skipped"), key=lambda run: run.started):
        seen = versions[run.problem, run.solver]
        seen.setdefault(_version(run), len(seen) + 1)
    if split := [solver for (_, solver), seen in versions.items() if len(seen) > 1]:
        how = "Each is ranked apart, numbered from the oldest as name#1"
        notes.append(f"There are runs of several versions, sources or options of {some(split)}. {how}.")

    def labelled(run: RunRecord) -> RunRecord:
        seen = versions[run.problem, run.solver]
        return replace(run, solver=f"{run.solver}#{seen.get(_version(run), 1)}") if len(seen) > 1 else run

    return list(map(labelled, runs))


def _without_retried(runs: Sequence[RunRecord], notes: list[str]) -> list[RunRecord]:
    """A resumed comparison tries errors and skips again, and the later try takes their place."""
    latest = {run.job: run for run in sorted(runs, key=lambda run: run.started)}
    kept = [run for run in runs if run.status not in ("error", "skipped") or latest[run.job] is run]
    if len(kept) < len(runs):
        left_out = some(run.solver for run in runs if run.status in ("error", "skipped") and latest[run.job] is not run)
        notes.append(f"Left out: {count(len(runs) - len(kept), 'error or skip')} of {left_out}, since tried again.")
    if repeated := sum(
        times > 1 for times in Counter(run.job for run in kept if not run.disturbed and not run.outside).values()
    ):
        notes.append(f"There are repeated runs of {count(repeated, 'job')}. Repeats are averaged, as one seed.")
    return kept


def _version(run: RunRecord) -> str:
    return json.dumps([run.solver_version, run.source_hash, run.options], sort_keys=True)
