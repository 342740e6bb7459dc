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
from chipbench.harness.runner import new_record, run_job
from chipbench.harness.submissions import Submissions
from chipbench.plugin.registry import Registry
from chipbench.results.record import RunRecord

CAVEAT = "run in the command's own process, so the limits were not enforced"


class _DirectChannel(Channel):
    """Hands each message straight to the submissions."""

    def __init__(self, submissions: Submissions) -> None:
        self._submissions, self._lock = submissions, threading.Lock()

    def send_json(self, kind: str, text: str) -> None:
        with self._lock:
            if solution := self._submissions.receive(time.monotonic(), f"{kind} {text}".encode()):
                self._submissions.check(*solution)


def run_in_process(registry: Registry, case: Case, job: Job) -> RunRecord:
    """The solver gets its own copy of the case. The record has no key, so it never stands for a measured run."""
    if job.skip:
        return run_job(job)
    record = new_record(job)
    channel = _DirectChannel(submissions := Submissions(case, math.inf))
    try:
        worker.work(registry, job, lambda: job.instance_json, channel)
        channel.send("returned", "")
    except (KeyboardInterrupt, BdbQuit):
        submissions.end(time.monotonic(), "interrupted", "interrupted")
    except BaseException as error:
        kind, reason = worker.ending_of(error)
        if kind == "raised":
            traceback.print_exc()
        channel.send(kind, reason)
    record = submissions.complete(record)
    return replace(record, message="; ".join(filter(None, [record.message, CAVEAT])), key="")
