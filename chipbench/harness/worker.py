"""The process in which a solver runs. It reads a job, gets ready, starts the clock and calls the solver."""

import os
import sys
import time
import traceback
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pkgutil import resolve_name

from chipbench.catalog.cases import Case
from chipbench.errors import InputError, Skip
from chipbench.harness.job import Job
from chipbench.harness.machine import pin, usable_cores
from chipbench.harness.run import Channel, Setting, UnprovenRun, WorkerRun, warm_up, work_early
from chipbench.plugin.discovery import set_ambient
from chipbench.plugin.parameters import unsound_among
from chipbench.plugin.registry import Registry
from chipbench.plugin.selection import Selection, formulations_named, solves, team, why_unavailable
from chipbench.plugin.warm_up import WarmUp, run_warm_up

_EARLY_SECONDS = 10.0
"""The most for work ahead of the clock, which keeps a core from compiling."""


def request_for(job: Job) -> bytes:
    """The job on one line, and then the instance, which is read only after the warm-up."""
    return f"{replace(job, instance_json='').to_json()}\n{job.instance_json}".encode()


def selection_of(registry: Registry, job: Job) -> Selection:
    """From the job's options, since its solver string may name files that only the sender has."""
    return Selection(job.solver, registry.solver(job.solver_name), job.options)


def main(request: int, descriptor: int) -> None:
    channel = Channel(descriptor)
    try:
        with os.fdopen(request, "rb") as file:
            job = Job.from_json(file.readline())
            if job.cores:
                pin(job.cores)
            set_ambient(registry := Registry(job.plugins))
            work(registry, job, file.read, channel)
        ending = "returned", ""
    except BaseException as error:
        ending = ending_of(error)
        if ending[0] == "raised":
            traceback.print_exc(file=sys.__stderr__)
    channel.send(*ending)


def ending_of(error: BaseException) -> tuple[str, str]:
    if isinstance(error, Skip):
        return "skipped", str(error)
    if isinstance(error, SystemExit) and not error.code:
        return "raised", "called sys.exit instead of returning"
    return "raised", f"{type(error).__name__}: {error}"


def work(registry: Registry, job: Job, read_instance: Callable[[], str | bytes], channel: Channel) -> None:
    """Warm up, start the clock and solve."""
    problem = registry.problem(job.problem)
    try:
        lead = selection_of(registry, job)
    except InputError:
        if registry.faults:
            raise ImportError(f"{registry.faults[0].plugin} failed to load: {registry.faults[0].reason}") from None
        raise
    warm: set[str] = set()

    @cache
    def case() -> Case:
        return Case(problem, problem.instance.model_validate_json(read_instance()))

    def new_run(seconds: float) -> WorkerRun:
        read = case()
        unsound = unsound_among(lead.solver.parameters, lead.options) if lead.solver.parameters else []
        deadline = time.monotonic() + seconds
        setting = Setting(channel, registry, read, job.seed, job.limits.threads, deadline, warm, job.starts)
        return UnprovenRun(setting, lead, seconds, unsound) if unsound else WorkerRun(setting, lead, seconds)

    if isinstance(lead.solver.warm_up, WarmUp):
        warm.add(lead.solver.name)
        if not _warm_up_in_parts(lead.solver.warm_up, job, new_run):
            return
    for member in team(registry, lead, problem):
        if solves(member.solver, problem) and not why_unavailable(member.solver):
            formulations_named(registry, member, problem)
            try:
                warm_up(member, warm)
            except Skip:
                if member is lead:
                    raise
                warm.discard(member.solver.name)  # it skips again when it is delegated to
    run = new_run(job.limits.seconds)
    channel.send("ready", sum(os.times()[:4]))
    returned = lead.solver.solve(case().instance, run)
    if isinstance(returned, problem.solution | dict):
        channel.send("hint", "what solve returns is ignored: hand solutions in with run.submit")


def _warm_up_in_parts(parts: WarmUp, job: Job, new_run: Callable[[float], WorkerRun]) -> bool:
    """Whether the instance is still to be solved afterwards. A memory limit leaves no room for more processes."""

    def meanwhile() -> object:
        if not (job.eager and parts.meanwhile):
            return False
        return work_early(new_run(min(job.limits.seconds, _EARLY_SECONDS)), resolve_name(parts.meanwhile))

    return run_warm_up(parts, usable_cores() if job.alone and not job.limits.memory_mb else 1, meanwhile)
