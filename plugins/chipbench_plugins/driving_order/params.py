"""The tuning parameters of the driving order. Raising any of them gives shorter paths, for more time."""

from pydantic import Field

from chipbench_plugins._shared.params import Count, Params


class DrivingOrderParams(Params, frozen=True):
    max_exact_rows: int = Field(12, ge=5, le=20)  # for dynamic programming, whose time doubles with each
    starts: Count = 64  # paths built by random insertion
    max_rows_for_starts: Count = 199  # a larger visit gets ``few_starts``
    few_starts: Count = 4
    improved_starts: Count = 3  # the best, which get local search
    max_rows_for_improving: Count = 99  # in a larger visit only the very best does
    max_cells: Count = 10_000_000  # read by the local search of a path; each move reads the whole matrix
