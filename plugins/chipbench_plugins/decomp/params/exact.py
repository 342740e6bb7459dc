"""The parameters of the exact search."""

from typing import Annotated

from pydantic import Field, PositiveFloat, PositiveInt

from chipbench_plugins._shared.params import Params
from chipbench_plugins.decomp.params.ranges import Factor, Fraction, Range


class ExactParams(Params):
    """The exact search. A unit of effort is some nanoseconds."""

    many_districts: PositiveInt = 8  # from here on set-up is slow, and the next two limits hold: proofs against time
    max_stands: PositiveInt = 40  # with many districts
    max_weeks: PositiveInt = 8  # with many districts
    effort_per_step: PositiveInt = 50_000  # overhead against keeping to the clock
    first_step: PositiveFloat = 1.0  # of the threshold: fewer passes against an early rise
    effort_growth: Factor = 3.0  # aimed at from pass to pass: less repeated work against rarer rises
    min_growth: Factor = 1.01  # the least that is believed: lower takes bolder steps
    max_step_growth: Factor = 2.0  # of a step over the last: adaptation against stability
    last_step: Factor = 1.5  # steps from the target at which a pass goes for it: a pass saved against one too long
    min_effort: PositiveInt = 30_000  # below which a pass teaches nothing: noise against slow learning
    overrun: Factor = 4  # over the effort aimed at, at which a pass is dropped: lost work against long waits
    step_cut: Factor = 3  # divides the step after that: a sure pass against more passes
    limit_growth: Factor = 1.5  # multiplies the effort limit after that, traded as ``overrun`` is
    race_growth: Factor = 1.5  # growth of effort that starts a race of orders: lower finds better ones, at a cost
    race_effort: PositiveInt = 3_000_000  # that a race may have in any case: the same trade
    race_range: Range = (0.5, 10)  # limits of that, in passes
    race_entrants: PositiveInt = 6  # among which it is split: more orders against time for each
    challenger_share: Fraction = 0.25  # of a long pass's effort, for another order: the same trade
    challengers: PositiveInt = 2  # orders tried after a dropped pass: the same trade
    switch_ratio: Fraction = 0.9  # of the best order's effort, to replace it: small gains against noise
    light_weeks: PositiveInt = 2  # that the standard orders decide first: few children against order in time
    probe_limit: PositiveFloat = 1e8  # promised effort at which a first probe ends: better choices against probing
    child_effort: PositiveInt = 1000  # assumed of a child with two open weeks: more probes more
    head_effort: PositiveFloat = 1.5  # subsets of the tail sorted to save one of the head: sorting against searching
    neighbourhood_share: PositiveFloat = 1.5  # of the proof's effort, to improve the best plan: plan against proof
    proof_head_start: PositiveInt = 20_000_000  # effort before that begins: quick proofs against an early plan
    neighbourhood_patience: PositiveInt = 40_000_000  # effort in vain that halves that share: late gains against proof
    neighbourhood_effort: PositiveInt = 300_000  # after which the first is dropped: many against large ones
    neighbourhood_growth: Factor = 1.005  # of that from one to the next: the same trade, later
    first_free_stands: PositiveInt = 10  # the size from which neighbourhoods adapt
    tail_bits: Annotated[int, Field(ge=1, le=24)] = 16  # log2 of the longest sorted list: memory against time
    table_bits: Annotated[int, Field(ge=1, le=24)] = 20  # the same of the transposition table, at 96 bytes an entry
