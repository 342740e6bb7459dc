"""Calls the warm-up of every installed solver, which fills numba's cache."""

from importlib.util import find_spec

from chipbench.harness.machine import usable_cores
from chipbench.plugin.discovery import load_registry
from chipbench.plugin.warm_up import WarmUp, run_warm_up

for solver in load_registry().solvers.values():
    if solver.warm_up and all(map(find_spec, solver.requires)):
        if isinstance(solver.warm_up, WarmUp):
            run_warm_up(solver.warm_up, usable_cores())
        else:
            solver.warm_up()
