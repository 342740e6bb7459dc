"""The parameters of the bound that keeps stands whole."""

from typing import Annotated

from pydantic import Field, NonNegativeInt, PositiveFloat, PositiveInt

from chipbench_plugins._shared.params import Params
from chipbench_plugins._shared.params import Probability as Share
from chipbench_plugins.decomp.params.ranges import Fraction


class PatternParams(Params):
    """The search over walks, and the column generation for each."""

    max_districts: Annotated[int, Field(ge=0, le=20)] = 16  # reach against a table that doubles with each one more
    max_stands: NonNegativeInt = 800  # reach against time spent where stands are too many to force stock
    max_weeks: NonNegativeInt = 160  # reach against the size of each LP
    max_visits: PositiveInt = 24  # of a walk that is priced: the same trade
    max_legs: PositiveInt = 1200  # ways through a week, over the year, of such a walk: the same trade
    max_nodes: PositiveInt = 100_000  # open at once: reach against memory
    cells: PositiveInt = 30_000  # on the grid of volumes: tightness against time for each pricing
    min_stock: PositiveFloat = 0.005  # of a week's demand, held at the least step: fewer returns against wide tables
    max_stock: PositiveFloat = 1.0  # of a week's demand, whose holding can be proven: reach against wide tables
    smoothing: Share = 0.5  # weight of the best prices so far: steadier prices against slower change
    shortage_penalty: PositiveFloat = 1.0  # of a week with no pattern, over the budget: tightness against wild prices
    tolerance: Fraction = 0.02  # of a node's stock cost, left unproven: tightness against rounds
    lookahead: PositiveFloat = 0.15  # a node is left once this far above the bound: fewer returns against idle work
    max_rounds: PositiveInt = 80  # of pricing for one node: tightness against time
    pool_size: PositiveInt = 8000  # patterns kept for later nodes: fewer rounds against memory
    seed_size: PositiveInt = 1500  # of those, in a node's first LP: fewer rounds against larger LPs
    pivots_per_step: PositiveInt = 500  # overhead against keeping to the clock
    nodes_per_step: PositiveInt = 200  # the same
