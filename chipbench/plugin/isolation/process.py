"""The harness's handle on a supervised tree of processes: its output, its memory and its end."""

import contextlib
import os
import selectors
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Literal

import psutil

from chipbench.io.streams import open_standard_streams
from chipbench.plugin.isolation.streams import Log

_CHUNK = 2**16
_LISTING_SECONDS = 0.2
_PATIENCE_SECONDS = 5.0

_Pipe = Literal["channel", "output", "accounts"]


class Tree:
    """Runs ``main`` of ``module`` in a fresh interpreter, which can read ``request`` and write to a channel."""

    def __init__(self, module: str, request: bytes, environment: Mapping[str, str] | None = None) -> None:
        open_standard_streams()
        self.log = Log()
        self.ended = False
        self.exit_code: int | None = None
        self.cpu_seconds: float | None = None
        self.peak_bytes = 0
        self.members: list[psutil.Process] = []
        self._listing_due = 0.0
        with tempfile.TemporaryFile() as file, contextlib.ExitStack() as theirs, contextlib.ExitStack() as ours:
            channel, output, accounts = (_pipe(ours, theirs) for _ in range(3))
            file.write(request)
            file.seek(0)
            passed = (file.fileno(), channel[1], accounts[1])
            script = Path(__file__).with_name("supervisor.py")
            self._supervisor = subprocess.Popen(
                [sys.executable, "-P", "-u", "-X", "faulthandler", script, module, *map(str, passed)],
                stdin=subprocess.PIPE,
                stdout=output[1],
                stderr=output[1],
                pass_fds=passed,
                env=environment,
                start_new_session=True,
            )
            ours.pop_all()  # they stay open, now that the process has started
        self._pipes: dict[_Pipe, int] = {"channel": channel[0], "output": output[0], "accounts": accounts[0]}
        self._open = set(self._pipes)

    def read(self, timeout: float, *, listen: bool = True) -> bytes:
        """Wait for news, and return what came on the channel. Unless ``listen``, the channel is left to fill up."""
        with selectors.PollSelector() as selector:
            for name in self._open if listen else self._open - {"channel"}:
                selector.register(self._pipes[name], selectors.EVENT_READ, name)
            ready = [key.data for key, _ in selector.select(timeout)]
        received = b""
        for name in ready:
            chunk = os.read(self._pipes[name], _CHUNK)
            if not chunk:
                self._open.discard(name)
            if name == "channel":
                received = chunk
            elif name == "output":
                self.log.add(chunk)
            else:
                self._settle(chunk)
        return received

    def exceeds(self, limit_bytes: float) -> bool:
        """Whether the tree's resident memory is above the limit. Also updates ``peak_bytes``."""
        if time.monotonic() >= self._listing_due:
            self._list_members()
        resident = self._memory(shared_once=False)
        if resident > self.peak_bytes and len(self.members) > 1:
            resident = self._memory(shared_once=True)
        self.peak_bytes = max(self.peak_bytes, resident)
        return resident > limit_bytes

    def close(self) -> bytes:
        """Kill whatever still runs, and return what was left in the channel."""
        assert self._supervisor.stdin is not None
        self._supervisor.stdin.close()
        rest = b""
        patience = time.monotonic() + _PATIENCE_SECONDS
        while not self.ended and time.monotonic() < patience:
            self.read(0.1, listen=False)
        if self.exit_code is None:  # the supervisor itself was killed or stopped
            self._list_members()
            for process in self.members:
                with contextlib.suppress(psutil.Error):
                    process.kill()
            self._supervisor.kill()
        self._supervisor.wait()
        for _ in range(32):  # enough to empty the pipes, but bounded, in case a writer has escaped
            rest += self.read(0)
        for pipe in self._pipes.values():
            os.close(pipe)
        return rest

    def describe_exit(self) -> str:
        if self.exit_code is None:
            return "lost its supervisor"
        if self.exit_code >= 0:
            return f"exited with code {self.exit_code}"
        names = {number.value: number.name for number in signal.Signals}
        return f"crashed with signal {names.get(-self.exit_code, -self.exit_code)}"

    def _settle(self, accounts: bytes) -> None:
        self.ended = True
        if accounts:
            code, cpu, peak = accounts.split()
            self.exit_code, self.cpu_seconds = int(code), float(cpu)
            self.peak_bytes = max(self.peak_bytes, int(peak))

    def _list_members(self) -> None:
        self._listing_due = time.monotonic() + (_LISTING_SECONDS if self.members else 0)
        with contextlib.suppress(psutil.Error):
            self.members = psutil.Process(self._supervisor.pid).children(recursive=True) or self.members

    def _memory(self, *, shared_once: bool) -> int:
        """Forks share pages, which the cheap measure counts once for each of them."""
        total = 0
        for process in self.members:
            with contextlib.suppress(psutil.Error):
                usage = process.memory_full_info() if shared_once and psutil.LINUX else process.memory_info()
                total += getattr(usage, "pss", usage.rss)
        return total


def _pipe(reader: contextlib.ExitStack, writer: contextlib.ExitStack) -> tuple[int, int]:
    """A pipe whose ends are closed with these stacks."""
    ends = os.pipe()
    reader.callback(os.close, ends[0])
    writer.callback(os.close, ends[1])
    return ends
