"""A warm-up in parts, which the first use compiles side by side."""

import os
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import KW_ONLY, dataclass
from pkgutil import resolve_name

from chipbench.plugin.jit import is_cached

_CALL = "import pkgutil, sys; pkgutil.resolve_name(sys.argv[1])()"


@dataclass(frozen=True)
class WarmUp:
    """A solver's ``warm_up``, for kernels that take long to compile. Functions are named as ``"module:function"``.

    Parts that are not in the cache of ``jit`` are compiled in parallel processes, unless another run needs the cores.
    """

    parts: Sequence[str]
    """Each takes no argument, and calls some of the kernels. They are begun in this order, so put the slowest first."""
    _: KW_ONLY
    meanwhile: str = ""
    """A quick ``solve(instance, run)``, which returns true if it has left nothing to do.

    ``chipbench solve`` calls it while parts are being compiled, so that a first solution does not wait for them; a
    comparison never does. Its time starts anew after each kernel that it compiles itself.
    """

    def __post_init__(self) -> None:
        if isinstance(self.parts, str) or not all(isinstance(name, str) for name in (*self.parts, self.meanwhile)):
            raise TypeError("WarmUp takes the names of functions, as in WarmUp(['mine.search:warm_up'])")

    def __call__(self) -> None:
        """Call every part, in this process."""
        for part in self.parts:
            resolve_name(part)()


def run_warm_up(warm_up: WarmUp, processes: int, meanwhile: Callable[[], object] = lambda: False) -> bool:
    """Compile what is not cached in so many processes, this one included, and load it.

    If there is any such part, this process first calls ``meanwhile``. Should that return true, the rest is dropped,
    and the result is false.
    """
    cold = deque(part for part in warm_up.parts if not is_cached(resolve_name(part)))
    if not cold:
        return True
    parts = list(cold)
    with _compiling(cold, min(processes - 1, len(cold))) as helpers:
        if meanwhile():
            return False
        for part in _taken_from(cold):
            resolve_name(part)()
        for helper in helpers:
            helper.join()
    for part in parts:  # from the cache. If its process failed, it is compiled here, where the fault can be told
        resolve_name(part)()
    return True


@contextmanager
def _compiling(parts: deque[str], processes: int) -> Iterator[list[threading.Thread]]:
    """Threads that take parts and call each in a new process. On leaving, those processes are killed."""
    started: list[subprocess.Popen[bytes]] = []
    starting, environment = threading.Lock(), os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}

    def help_out() -> None:
        with suppress(IndexError, OSError):  # no part is left, or there is no room for a process
            while True:
                with starting:
                    command = [sys.executable, "-P", "-c", _CALL, parts.popleft()]
                    started.append(process := subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL))
                process.wait()

    helpers = [threading.Thread(target=help_out) for _ in range(processes)]
    for helper in helpers:
        helper.start()
    try:
        yield helpers
    finally:
        with starting:
            parts.clear()
            for process in started:
                process.kill()
        for helper in helpers:
            helper.join()


def _taken_from(parts: deque[str]) -> Iterator[str]:
    with suppress(IndexError):
        while True:
            yield parts.popleft()
