"""The executor that sends jobs to a Dask scheduler. Each thread of a Dask worker is a slot for one run."""

import logging
import threading
import uuid
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from chipbench.errors import InputError
from chipbench.harness import remote
from chipbench.harness.job import Job
from chipbench.harness.remote import Reply
from chipbench.harness.runner import new_record, run_job
from chipbench.plugin.installing import install_command, requirements_of
from chipbench.results.record import RunRecord

LOCAL = "local"
CONNECT_SECONDS = 10.0
_BACKLOG = 64
"""Jobs sent beyond the free slots: enough for an adaptive cluster to grow, without sending every instance at once."""
_LOST = "The connection to the Dask scheduler was lost. Start it again; with --store, the same command resumes."


def run_on_cluster(
    jobs: Sequence[Job], address: str, parallel: int, stop: threading.Event, tell: Callable[[str], None]
) -> Generator[tuple[Job, RunRecord], None, None]:
    """Yield each job with its record as it ends. Dask gives the runs of a lost worker to another."""
    with _connect(address, parallel) as client:
        slots = _slots(client)
        tell(f"The cluster runs {slots} at a time." if slots else "The cluster has no workers yet. Waiting for one.")
        yield from ((job, run_job(job)) for job in jobs if job.skip)
        dispatch = _Dispatch(client, [job for job in jobs if not job.skip])
        try:
            while not stop.is_set() and dispatch.top_up():
                if finished := dispatch.collect():
                    yield finished
            yield from dispatch.arrived()
        except InputError:
            yield from dispatch.arrived()
            raise
        finally:
            dispatch.cancel()


class _Dispatch:
    """The jobs that are out. Each has one future at a time, and so yields one record however often Dask starts it."""

    def __init__(self, client: Any, jobs: Sequence[Job]) -> None:
        self._client, self._waiting = client, iter(jobs)
        self._folders = remote.loose_folders({source for job in jobs for source in job.plugins})
        self._out: dict[str, tuple[Job, Any]] = {}
        self._replies: SimpleQueue[tuple[str, Reply]] = SimpleQueue()

    def top_up(self) -> bool:
        """Send more jobs, and say whether any is out."""
        for job in islice(self._waiting, max(_slots(self._client) + _BACKLOG - len(self._out), 0)):
            self._send(job)
        return bool(self._out)

    def collect(self) -> tuple[Job, RunRecord] | None:
        """A finished run, if one comes within a moment."""
        try:
            key, reply = self._replies.get(timeout=0.2)
        except Empty:
            return None
        job, _ = self._out.pop(key)
        if reply.refusal:
            raise InputError(reply.refusal)
        if reply.record:
            return job, RunRecord.from_json(reply.record)
        if reply.crash:
            lost = replace(new_record(job), host="", machine={})
            return job, replace(lost, status="error", ended="crashed", message=reply.crash, log=reply.log)
        self._send(job)  # its worker gave it up while cut off from the scheduler
        return None

    def arrived(self) -> Iterator[tuple[Job, RunRecord]]:
        """The finished runs that are here already, and so are kept when a comparison ends early."""
        while not self._replies.empty():
            key, reply = self._replies.get()
            if reply.record:
                yield self._out.pop(key)[0], RunRecord.from_json(reply.record)

    def cancel(self) -> None:
        if self._out and self._client.status == "running":
            with suppress(OSError):
                self._client.cancel([future for _, future in self._out.values()])

    def _send(self, job: Job) -> None:
        key = f"chipbench-{uuid.uuid4().hex}"
        future = self._client.submit(_task, remote.pack(job, self._folders), key=key)
        self._out[key] = job, future
        future.add_done_callback(lambda done: self._replies.put((key, _reply(done))))


def _task(parcel: bytes) -> Reply:
    """Runs on a Dask worker. Dask cannot stop a thread, so the task watches whether it is still wanted."""
    worker = _dask().get_worker()
    return remote.receive(parcel, Path(worker.local_directory), partial(_cancelled, worker, worker.get_current_task()))


def _cancelled(worker: Any, key: str) -> bool:
    task = worker.state.tasks.get(key)
    return task is None or task.state == "cancelled" or worker.status.name in ("closing", "closed")


def _reply(future: Any) -> Reply:
    try:
        reply: Reply = future.result()
    except _dask().KilledWorker:
        return Reply(crash="several Dask workers in turn died during this run")
    except (CancelledError, _dask().comm.CommClosedError):
        return Reply(refusal=_LOST)
    except Exception as error:
        reply = Reply(refusal=f"The cluster cannot take the job ({type(error).__name__}: {error}).")
    cure = "Give the scheduler and every worker the same packages as this machine."
    return Reply(refusal=f"{reply.refusal} {cure}") if reply.refusal else reply


def _slots(client: Any) -> int:
    try:
        if client.status == "running":
            return int(sum(client.nthreads().values()))
    except OSError:
        pass
    raise InputError(_LOST)


@contextmanager
def _connect(address: str, parallel: int) -> Iterator[Any]:
    dask = _dask()
    with ExitStack() as stack:
        if address == LOCAL:
            address = stack.enter_context(_local_cluster(parallel)).scheduler_address
        try:
            client = dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            advice = "Give the address that `dask scheduler` prints, such as tcp://host:8786, or give `local`."
            raise InputError(f"{address}: no Dask scheduler can be reached there ({error}). {advice}") from None
        stack.callback(_close, client)
        yield client


def _close(client: Any) -> None:
    """A client that is trying to reach a lost scheduler would log a traceback as it closes."""
    logger = logging.getLogger("distributed.client")
    was, logger.disabled = logger.disabled, True
    try:
        client.close()
    finally:
        logger.disabled = was


def _local_cluster(slots: int) -> Any:
    """It listens on the loopback interface alone. Its worker only waits for processes, so it can live in this one."""
    return _dask().LocalCluster(
        n_workers=1,
        threads_per_worker=slots,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        memory_limit=0,
        silence_logs=logging.CRITICAL,
    )


def _dask() -> Any:
    try:
        import distributed
    except ImportError:
        command = install_command(*requirements_of("cluster"))
        raise InputError(f"A cluster needs Dask, which is not installed: {command}") from None
    return distributed
