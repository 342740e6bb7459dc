"""The machine on which runs take place, and the environment that it gives a worker."""

import os
import platform
import re
import stat
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

from chipbench.errors import InputError
from chipbench.io.wording import count
from chipbench.results.record import Machine

_MACHINE_SHARE = 0.9
_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMEXPR_NUM_THREADS",
    "NUMBA_NUM_THREADS",
)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def memory_limit_bytes(memory_mb: float | None) -> float:
    """With no limit given, one that still spares the machine."""
    return (memory_mb or 0) * 2**20 or _MACHINE_SHARE * psutil.virtual_memory().total


def core_sets(jobs: int, threads: int) -> list[list[int]]:
    """Cores of their own for each of the jobs that run at a time. Hyperthreads are shared only if they must be."""
    if not hasattr(os, "sched_setaffinity"):
        raise InputError("--pin: this system cannot pin a process to cores. Leave the flag out.")
    cores = sorted(os.sched_getaffinity(0), key=lambda core: (_is_hyperthread(core), -core))  # interrupts favour core 0
    if jobs * threads > len(cores):
        wanted = f"{count(jobs, 'job')} of {count(threads, 'thread')} need {jobs * threads} cores"
        raise InputError(f"--pin: {wanted}, but there are {len(cores)}. Lower --jobs or --threads.")
    return [cores[job * threads : (job + 1) * threads] for job in range(jobs)]


def pin(cores: Sequence[int]) -> None:
    """Keep this process, and all that it starts, on these cores."""
    for thread in psutil.Process().threads():
        os.sched_setaffinity(thread.id, cores)


@cache
def describe_machine() -> Machine:
    return {
        "cpu": _cpu_model(),
        "cores": usable_cores(),
        "memory_mb": psutil.virtual_memory().total // 2**20,
        "system": f"{platform.system()} {platform.release()} {platform.machine()}",
        "python": platform.python_version(),
    }


def worker_environment(threads: int, seed: int) -> dict[str, str]:
    """Pins the libraries' threads, the order of sets and the decimal point, and finds numba a place for its cache."""
    environment = os.environ | dict.fromkeys(_THREAD_VARIABLES, str(threads))
    environment |= {"PYTHONHASHSEED": str(seed), "LC_NUMERIC": "C", "PYTHONIOENCODING": "utf-8:backslashreplace"}
    environment.pop(
        "MALLOC_TRIM_THRESHOLD_", None
    )  # Dask sets it for its workers, and it slows whatever allocates often
    if everything := environment.pop("LC_ALL", ""):  # it would override LC_NUMERIC
        environment["LC_CTYPE"] = everything
    home = Path(environment.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111 (never raises)
    caches = [home / "numba", *map(Path, filter(None, [environment.get("NUMBA_CACHE_DIR")]))]
    if not any(map(_can_be_written, caches)) and (private := _private_folder()):
        environment["NUMBA_CACHE_DIR"] = str(private)
    return environment


def _can_be_written(folder: Path) -> bool:
    nearest = next((path for path in (folder, *folder.parents) if os.access(path, os.F_OK)), folder)
    return folder.is_absolute() and nearest.is_dir() and os.access(nearest, os.W_OK)


def _private_folder() -> Path | None:
    """A cache holds code that will be run, so a folder that others could have filled is not used."""
    folder = Path(tempfile.gettempdir(), f"chipbench-numba-{os.getuid()}")
    with suppress(OSError):
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        if stat.S_ISDIR(found.st_mode) and found.st_uid == os.getuid() and not found.st_mode & 0o077:
            return folder
    return None


def _is_hyperthread(core: int) -> bool:
    """Whether it is not the first of those that share a physical core."""
    with suppress(OSError, ValueError):
        siblings = Path(f"/sys/devices/system/cpu/cpu{core}/topology/thread_siblings_list").read_text()
        return int(re.split("[,-]", siblings)[0]) != core
    return False


def _cpu_model() -> str:
    with suppress(OSError), Path("/proc/cpuinfo").open() as lines:
        for line in lines:
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
