"""Readers of the public inventory routing (``.dat``) and production routing (``.prp``) files."""

from chipbench.problems.pidrp.readers.irp import read_irp
from chipbench.problems.pidrp.readers.prp import read_prp

__all__ = ["read_irp", "read_prp"]
