"""The largest year that a file or a sheet may hold."""

MAX_DISTRICTS = 2_000
MAX_WEEKS = 1_000
