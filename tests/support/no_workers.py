"""Lets commands that solve do so in the test's own process, which saves starting a worker for each run."""

import json
from dataclasses import replace
from types import SimpleNamespace

from chipbench.catalog.cases import case_of
from chipbench.harness import solving
from chipbench.harness.in_process import run_in_process
from chipbench.plugin.discovery import load_registry


def solve_in_process(monkeypatch, most_seconds=600.0):
    registry = load_registry()

    def run(job):
        job = replace(job, eager=False, limits=replace(job.limits, seconds=min(job.limits.seconds, most_seconds)))
        return run_in_process(registry, case_of(registry, json.loads(job.instance_json)), job)

    def run_all(jobs, **_):
        return SimpleNamespace(records=dict(enumerate(map(run, jobs))), interrupted=False)

    monkeypatch.setattr(solving, "run_comparison", run_all)
