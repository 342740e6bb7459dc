"""Starts the process that unpacks a workbook, and stops it if it takes more than the file's allowance."""

import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path

import psutil

from chipbench.io.allowance import Allowance
from chipbench.io.unpacking.answer import SAVE_AGAIN, Sheet, Unreadable

_POLL_SECONDS = 0.005


def unpack(content: bytes, allowance: Allowance) -> list[Sheet]:
    """The worksheets of an xlsx, xls or ods file. Raises ``Unreadable``."""
    script = Path(__file__).with_name("launch.py")
    command = [sys.executable, "-P", "-S", str(script), str(script.parents[2]), str(allowance.size)]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "RUST_BACKTRACE": "0"}
    try:
        process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=environment
        )
    except OSError as error:
        raise Unreadable(f"its reader cannot be started ({error.strerror}). Try again, or save it as CSV.") from None
    with ThreadPoolExecutor(1) as pool:
        try:
            watched = psutil.Process(process.pid)
            exchange = pool.submit(process.communicate, content)
            while not wait([exchange], _POLL_SECONDS).done:
                _check(watched, allowance)
        finally:
            process.kill()
    output, said = exchange.result()
    if process.returncode:
        if b"memory allocation of" in said or b"MemoryError" in said:
            raise _too_much_memory(allowance)
        raise Unreadable(f"cannot be read as a workbook (its reader crashed). {SAVE_AGAIN}")
    answer: list[Sheet] | Unreadable = pickle.loads(output)
    if isinstance(answer, Unreadable):
        raise answer
    return answer


def _check(process: psutil.Process, allowance: Allowance) -> None:
    with suppress(psutil.Error):  # it has just ended
        if process.memory_info().rss > allowance.memory:
            raise _too_much_memory(allowance)
        if process.cpu_times().user > allowance.seconds:
            raise Unreadable(f"is not read after {allowance.seconds:.0f} s, and must be damaged. {SAVE_AGAIN}")


def _too_much_memory(allowance: Allowance) -> Unreadable:
    need = f"needs over {allowance.memory // 2**20:,} MB of memory, far more than a sound workbook of its size"
    return Unreadable(f"{need}. Delete stray cells far from the table and rows that only repeat, or save it again.")
