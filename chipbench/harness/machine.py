"""The machine on which runs take place, and the environment that it gives a worker."""

import os
import platform
import stat
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

from chipbench.results.record import Machine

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


def _cpu_model() -> str:
    with suppress(OSError), Path("/proc/cpuinfo").open() as lines:
        for line in lines:
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
