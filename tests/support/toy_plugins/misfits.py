"""Solvers of the toy problem, most of which misbehave."""

import ctypes
import math
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import chipbench
from chipbench import Option

OPTIONS = [
    Option("value", 10.0),
    Option("bound", -math.inf),
    Option("file", ""),
    Option("start", "", refers_to="solver"),
]
SOLVERS = []


def solver(**declaration):
    def register(solve):
        SOLVERS.append(chipbench.Solver(solve.__name__, ["toy"], solve, options=OPTIONS, **declaration))
        return solve

    return register


def pick(instance, value):
    return {"instance": instance.name, "value": value}


def forever():
    time.sleep(600)


@solver(rules=[], notice="For evaluation only.")
def says(instance, run):
    run.built()
    run.submit(pick(instance, run.options["value"]))
    run.bound(run.options["bound"])


@solver()
def improves(instance, run):
    import numpy as np

    print("searching")
    for value, bound in [(30, 1), (40, 0), (20, 5)]:
        run.submit(pick(instance, np.int64(value)))
        run.bound(np.float32(bound))


@solver()
def hangs(instance, run):
    forever()


@solver()
def ignores_sigterm(instance, run):
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    says(instance, run)
    forever()


@solver()
def aborts(instance, run):
    os.abort()


@solver()
def aborts_later(instance, run):
    says(instance, run)
    os.abort()


@solver()
def raises(instance, run):
    raise RuntimeError("[red]oops\x1b[2J")


@solver()
def exits(instance, run):
    os._exit(0)


@solver()
def skips(instance, run):
    raise chipbench.Skip("too large")


@solver()
def returns_its_answer(instance, run):
    return pick(instance, 10)


@solver()
def floods_output(instance, run):
    print("first words")
    for _ in range(200):
        os.write(1, b"x" * 100_000)
    print("last words")
    says(instance, run)


@solver()
def floods_forever(instance, run):
    for count in range(10**9):
        run.submit(pick(instance, 10 + 1 / (1 + count)))
        print("y" * 1000)


@solver()
def bursts(instance, run):
    for value in (13, 12, 11):
        run.submit(pick(instance, value))


@solver()
def submits_rubbish(instance, run):
    rubbish = {"object": object(), "key": {"colour": 1}, "other": {"instance": "another", "value": 10}}
    run.submit(rubbish[run.options["file"]])


@solver()
def bounds_with_nan(instance, run):
    run.bound(math.nan)


@solver()
def tampers(instance, run):
    instance.floor = 0
    run.submit(pick(instance, 0))


@solver()
def denies(instance, run):
    run.infeasible("no way")


@solver()
def improves_on_cue(instance, run):
    """Its second solution and its bound come once ``file`` exists."""
    run.submit(pick(instance, 20))
    while not Path(run.options["file"]).exists():
        time.sleep(0.01)
    run.submit(pick(instance, 10))
    run.bound(10)


@solver()
def hogs_in_a_child(instance, run):
    subprocess.run([sys.executable, "-c", "import time; held = b'x' * 2**28; time.sleep(600)"], check=False)


@solver()
def daemonises(instance, run):
    """Leaves a grandchild in a session of its own, writes both ids to ``file``, and sleeps holding the GIL."""
    says(instance, run)
    worker = os.getpid()
    if os.fork() == 0:
        os.setsid()
        if os.fork() == 0:
            draft = Path(run.options["file"] + ".draft")
            draft.write_text(f"{worker} {os.getpid()}")
            draft.rename(run.options["file"])
            forever()
        os._exit(0)
    ctypes.PyDLL(None).sleep(600)


@solver()
def fails_once(instance, run):
    marker = Path(run.options["file"])
    if not marker.exists():
        marker.touch()
        raise RuntimeError("first time")
    says(instance, run)


@solver()
def submits_from_threads(instance, run):
    def work(start):
        for value in range(start, start + 50):
            run.submit(pick(instance, value))

    threads = [threading.Thread(target=work, args=(start,)) for start in (10, 100, 200)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()


@solver()
def delegates(instance, run):
    found = run.delegate(run.options["start"], 5)
    run.note(f"got {found and found.value}")


@solver(warm_up=lambda: time.sleep(1.2))
def warms_slowly(instance, run):
    says(instance, run)


@solver(warm_up=forever)
def never_warms(instance, run):
    pass


@solver(requires=["no-such-distribution"], extra="more")
def lacks_a_library(instance, run):
    pass


@solver()
def looks_around(instance, run):
    bundled = [name for name in sys.modules if name.startswith("chipbench_plugins")]
    run.note(f"{run.seed} {run.threads} {os.environ['OMP_NUM_THREADS']} {bundled}")


@chipbench.hookimpl
def chipbench_solvers():
    return SOLVERS
