"""Instances and tours in the format of TSPLIB (Reinelt 1991)."""

from chipbench.problems.routing.tsplib.instances import read_instance
from chipbench.problems.routing.tsplib.tours import read_tour

__all__ = ["read_instance", "read_tour"]
