"""Calls the warm-up of every installed solver, which fills numba's cache."""

from importlib.util import find_spec

from chipbench.plugin.discovery import load_registry

for solver in load_registry().solvers.values():
    if solver.warm_up and all(map(find_spec, solver.requires)):
        solver.warm_up()
