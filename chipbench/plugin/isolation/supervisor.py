"""The small process that stands between the harness and untrusted code. It is run as a script.

It forks, before anything heavy is imported, and the fork calls ``main(request_fd, channel_fd)`` of the named module.
When that process ends, or when standard input closes, as it does even if the harness is killed, the supervisor kills
every descendant and writes one line of accounts. On Linux it adopts orphans, so that neither ``setsid`` nor a double
fork escapes. It runs no plugin code, so a solver that holds the GIL cannot stall it.
"""

import contextlib
import ctypes
import importlib
import os
import resource
import select
import signal
import sys

_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36
_MAXRSS_BYTES = 1 if sys.platform == "darwin" else 1024


def supervise(module: str, request: int, channel: int, accounts: int) -> None:
    _prctl(_PR_SET_CHILD_SUBREAPER, 1)
    worker = os.fork()
    if worker == 0:
        os.close(accounts)
        _become_worker(module, request, channel)
        return
    with contextlib.suppress(OSError):  # both sides do this, since either may come first
        os.setpgid(worker, worker)
    os.close(channel)
    status = _wait_for_end(worker)
    if sys.platform != "linux":
        _kill_descendants()  # orphans are not adopted here, so find them while their parents live
    with contextlib.suppress(OSError):
        os.killpg(worker, signal.SIGKILL)
    if status is None:
        os.kill(worker, signal.SIGKILL)
        status = os.waitpid(worker, 0)[1]
    _reap_all()
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    line = f"{os.waitstatus_to_exitcode(status)} {used.ru_utime + used.ru_stime} {used.ru_maxrss * _MAXRSS_BYTES}"
    with contextlib.suppress(OSError):
        os.write(accounts, line.encode())
    os._exit(0)


def _become_worker(module: str, request: int, channel: int) -> None:
    os.setpgid(0, 0)
    _prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.set_inheritable(request, False)
    os.set_inheritable(channel, False)
    importlib.import_module(module).main(request, channel)
    os._exit(0)  # without waiting for threads that a plugin left behind


def _wait_for_end(worker: int) -> int | None:
    """The worker's status if it ends by itself, or None once the harness or a signal asks for its end."""
    signals, wake = os.pipe()
    os.set_blocking(wake, False)
    signal.set_wakeup_fd(wake, warn_on_full_buffer=False)
    for number in (signal.SIGCHLD, signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(number, lambda *_: None)
    while True:
        pid, status = os.waitpid(-1, os.WNOHANG)
        if pid == worker:
            return status
        if pid == 0 and (0 in select.select([0, signals], [], [])[0] or set(os.read(signals, 256)) != {signal.SIGCHLD}):
            return None


def _reap_all() -> None:
    with contextlib.suppress(ChildProcessError):
        while True:
            if os.waitpid(-1, os.WNOHANG)[0] == 0:
                _kill_descendants()


def _kill_descendants() -> None:
    import psutil

    for process in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            process.kill()


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, ctypes.c_ulong(value), 0, 0, 0)


if __name__ == "__main__":
    supervise(sys.argv[1], *map(int, sys.argv[2:]))
