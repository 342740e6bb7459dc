"""Readers of the public inventory routing and production routing files, ``.dat`` and ``.prp``."""

from chipbench.problems.pidrp.readers.layouts import OPTIONS, read_instance

__all__ = ["OPTIONS", "read_instance"]
