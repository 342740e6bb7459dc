"""Runs a job in this very process, where a debugger can reach the solver. Solutions are checked; no limit is held."""

import math
import threading
import time
import traceback
from bdb import BdbQuit
from dataclasses import replace

from chipbench.catalog.cases import Case
from chipbench.harness import worker
from chipbench.harness.job import Job
from chipbench.harness.run import Channel
from chipbench.harness.runner import run_job, stamp
from chipbench.harness.submissions import Ledger
from chipbench.plugin.registry import Registry
from chipbench.results.record import RunRecord

CAVEAT = "run in the command's own process, so the limits were not enforced"


class _DirectChannel(Channel):
    """Hands each message straight to the ledger."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._lock = ledger, threading.Lock()

    def send_json(self, kind: str, text: str) -> None:
        with self._lock:
            if solution := self._ledger.hear(time.monotonic(), f"{kind} {text}".encode()):
                self._ledger.judge(*solution)


def run_in_process(registry: Registry, case: Case, job: Job) -> RunRecord:
    """The solver gets its own copy of the case. The record has no key, so it never stands for a measured run."""
    if job.skip:
        return run_job(job)
    provenance = stamp(job)
    channel = _DirectChannel(ledger := Ledger(case, math.inf))
    try:
        worker.work(registry, worker.header(job), lambda: job.instance_json, channel)
        channel.send("returned", "")
    except (KeyboardInterrupt, BdbQuit):
        ledger.end(time.monotonic(), "interrupted", "interrupted")
    except BaseException as error:
        kind, reason = worker.ending_of(error)
        if kind == "raised":
            traceback.print_exc()
        channel.send(kind, reason)
    outcome = ledger.outcome()
    outcome["message"] = "; ".join(filter(None, [outcome["message"], CAVEAT]))
    return replace(RunRecord(**provenance, **outcome), key="")
