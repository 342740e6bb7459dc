"""The tuning parameters of ``tabu``, beyond its options."""

from pydantic import Field

from chipbench_plugins import enumeration
from chipbench_plugins._shared.params import Count, Params


class TabuParams(Params, frozen=True):
    max_enumerated: int = Field(8, ge=3, le=enumeration.MAX_NODES)  # nodes; more are solved exactly, in factorial time
    batch_moves: Count = 2_000_000  # evaluated between looks at the clock; more has less overhead, but stops later
