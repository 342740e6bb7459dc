"""The records that the kernels work on. Each has a fixed size, so that a kernel gets it as one pointer.

A set of stands or of districts is a bit mask. Stands are numbered by falling volume.
"""

from typing import Any

import numpy as np

from chipbench import jit

MAX_STANDS = 50
MAX_DISTRICTS = 9
MAX_WEEKS = 12
MAX_VOLUME = 2.0**20
"""Of all stands, and of all demand. Above it, round-off would hide the slopes that ``stock`` measures."""
MARGIN = 1e-9
"""A plan must be cheaper by this fraction to count as better, so that rounding errors do not break ties."""
ROUNDING = 1e-11
TOLERANCE = 1e-6 - 2 * ROUNDING
"""The checker's, on hours and m³, less what summing in another order may change."""

Record = Any
"""One element of a structured array, or such an array; kernels read its fields as attributes."""

kernel = jit(_nrt=False, no_rewrites=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)
"""For functions that allocate nothing and that only other kernels call. They compile in far less time."""

_AREAS = 1 << MAX_DISTRICTS

PATH = np.dtype([("entry", "i8"), ("exit", "i8"), ("hours", "f8"), ("cost", "f8")])
"""A way through one week, from its first district to the next week's first."""

MODEL = np.dtype(
    [
        ("stands", "i8"),
        ("districts", "i8"),
        ("weeks", "i8"),
        ("holding_cost", "f8"),
        ("initial_inventory", "f8"),
        ("storage_capacity", "f8"),
        ("purchase_price", "f8"),
        ("stand_move_hours", "f8"),
        ("least_gap", "f8"),  # the fewest hours between two stands, within a district or not
        ("start_district", "i8"),
        ("head_effort", "f8"),  # this and the next are parameters
        ("child_effort", "i8"),
        ("required", "i8"),
        ("volume", "f8", MAX_STANDS),
        ("chip_hours", "f8", MAX_STANDS),
        ("district", "i8", MAX_STANDS),
        ("fastest_first", "i8", MAX_STANDS),
        ("demand", "f8", MAX_WEEKS),
        ("hours", "f8", MAX_WEEKS),  # with the tolerance
        ("safety_stock", "f8", MAX_WEEKS),
        ("allowed", "i8", MAX_WEEKS),  # the stands that may be chipped in the week
        ("due", "i8", MAX_WEEKS),  # the stands that must be chipped by its end
        ("stands_in", "i8", MAX_DISTRICTS),
        ("shortest", "f8", (MAX_DISTRICTS, MAX_DISTRICTS)),  # the cost of getting there by any number of moves
        ("first_path", "i8", _AREAS + 1),  # by set of districts: where the paths through it begin
    ]
)
"""The instance."""

WEEK = np.dtype(
    [
        ("decided", "i8"),
        ("chosen", "i8"),
        ("least", "f8"),  # the m³ that it yields; equal to `most` once it is decided
        ("most", "f8"),
        ("spare", "f8"),  # scratch: the part of `most` that no shortfall has claimed
        ("requirement", "f8"),  # the m³ that open weeks must have yielded by its end
        ("must_work", "i8"),  # the districts in which open weeks must have worked by its end
        ("transition", "f8", (MAX_DISTRICTS, MAX_DISTRICTS)),  # once decided: the cost from entry to exit
    ],
)
"""What is known of a week at the current node. A week that is not decided is open."""

SUBSET = np.dtype([("stands", "i8"), ("volume", "f8"), ("hours", "f8")])
"""Its hours count a move to every stand, the first of a visit too."""

FRAME = np.dtype(
    [
        ("week", "i8"),
        ("first_open", "i8"),
        ("scope", "i8"),  # names the last decision above that was not of the first open week
        ("used", "i8"),  # the stands that decided weeks chip
        ("forced", "i8"),  # the required stands for which this week is the last chance
        ("stock_cost", "f8"),  # a lower bound
        ("least_route", "f8"),  # a lower bound
        ("yields", "f8", MAX_WEEKS),  # the `most` of each open week
        ("min_yield", "f8"),  # the m³ that this week may yield, in whichever districts
        ("max_yield", "f8"),
        ("unused_volume", "f8", _AREAS),  # by set of districts: the m³ of unused stands
        ("before", "f8", (MAX_DISTRICTS, _AREAS)),  # by district and districts worked: move costs up to this week
        ("after", "f8", (MAX_DISTRICTS, _AREAS)),  # the same, from its end on
        ("live_count", "i8"),
        ("live", "i8", (MAX_DISTRICTS * _AREAS, 2)),  # the entries of `before` that may lead to a plan
        ("area", "i8"),  # the districts that the sets now being listed work in
        ("route_cost", "f8"),  # a lower bound, given the area
        ("stands", "i8"),  # those of the area that the week may chip
        ("hours", "f8"),  # the week's, and the moves to first stands that subsets count in excess
        ("work_hours", "f8"),  # the most hours of a subset, given the area
        ("low", "f8"),  # the m³ that this week may yield, given the area
        ("high", "f8"),
        ("child_bound", "f8"),
        ("pool_size", "i8"),
        ("pool", "i8", MAX_STANDS),  # the stands to choose from: the head, then the tail
        ("pool_volume", "f8", MAX_STANDS + 1),  # from each place on
        ("pool_rate", "f8", MAX_STANDS + 1),  # the most m³ per hour from each place on
        ("head_size", "i8"),
        ("depth", "i8"),  # how many stands of the head are taken; -1 when no set is left
        ("taken", "i8", MAX_STANDS),  # their places in the pool
        ("tail_size", "i8"),
        ("cursor", "i8"),  # the next subset of the tail to try, going down
    ]
)
"""One level of the depth-first search, which decides one week."""

STATE = np.dtype(
    [
        ("level", "i8"),  # -1 when the pass is over
        ("step", "i8"),
        ("order", "i8", MAX_WEEKS),
        ("probe_limit", "f8"),  # the score at which a node's first probe is given up; 0 if the pass does not probe
        ("probing", "i8"),
        ("rank", "i8"),  # the place in the order of the week being probed
        ("probe_start", "i8"),  # the effort then
        ("score", "f8"),  # the effort that the children counted so far promise
        ("best_week", "i8"),
        ("best_score", "f8"),
        ("limit", "f8"),  # only plans that cost less are sought
        ("effort", "i8"),  # a count of steps, each of some nanoseconds
        ("scopes", "i8"),
        ("cost", "f8"),
        ("best", "i8", MAX_WEEKS),  # by week: the stands of the best plan
        ("table", "f8", (MAX_DISTRICTS, _AREAS)),  # scratch
        ("around", "f8", (MAX_DISTRICTS, MAX_DISTRICTS)),  # scratch
    ]
)
"""A pass through the tree."""

TRANSPOSITION = np.dtype([("used", "i8"), ("scope", "i8"), ("stock", "f8"), ("cost", "f8", MAX_DISTRICTS)])
"""An entry of the transposition table."""
