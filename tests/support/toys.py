"""Where the toy plugins are, and small helpers for tests that start processes."""

import time
from pathlib import Path

import psutil

TOY_PLUGINS = Path(__file__).with_name("toy_plugins")


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)


def all_gone(pid_file):
    """Whether every process whose id is in the file has ended."""

    def gone(pid):
        try:
            return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(gone(int(pid)) for pid in pid_file.read_text().split())


def solver_plugin(name, body="pass", preamble=""):
    """The source of a plugin with one solver of any problem."""
    return (
        f"import chipbench\n{preamble}\n"
        f"def solve(instance, run):\n    {body}\n"
        "@chipbench.hookimpl\n"
        f"def chipbench_solvers():\n    return [chipbench.Solver({name!r}, ['*'], solve)]\n"
    )
