"""The parameters of the network's lower bound."""

from typing import Annotated

from pydantic import Field

from chipbench_plugins._shared.params import Count, NonNegative, Params, Positive, Probability


class RelaxationParams(Params):
    """The size of the linear program. A larger one has a higher optimum, which is approached more slowly."""

    max_moves: Count = 700_000  # columns for moves: more keep unlike chippers apart. Above it, walks are left out
    max_fleets: Count = 12  # flows of chippers: the same trade
    max_hauls: Count = 1_500_000  # columns for hauls: above it, only the bound from the cheapest wood is given
    max_classes: Count = 4  # of drying curves: more price the haulage of wet wood better
    lot_weeks: Count = 130_000  # columns for lots of stands: more give prices that suit the single stands better
    lots_per_district: Count = 32  # at most, on average: the same trade
    neighbours: Count = 4  # of each district, with which a week's round trip is forbidden: more rows, fewer loops
    near_weeks: Annotated[int, Field(ge=0)] = 17_000  # plants times near districts times weeks: more see longer hauls
    max_near: Count = 24  # districts near one plant: the same trade
    region_growth: Annotated[float, Field(gt=1)] = 1.25  # from one region around a plant to the next: less gives more
    max_window: Count = 11  # weeks in which a week's demand may arrive: longer windows get no row


class FirstOrderParams(Params):
    """The primal-dual hybrid gradient."""

    first_iterations: Count = 100  # of a round: overhead against stale step sizes and columns
    iteration_divisor: Count = 8  # a round grows by the node's iterations so far, divided by this: the same trade
    max_iterations: Count = 350  # of a round: the same trade
    entries_per_step: Count = 80_000_000  # overhead against keeping to the clock
    pricing_share: Positive = 0.15  # of its cost, the reduced cost below which a move or haul may take part
    priced: Count = 3  # unused moves or hauls that join, for each origin and target: slower iterations, fewer rounds
    idle_rounds: Count = 2  # before an unused one leaves: larger programs against columns that come back
    weight: Positive = 3.0  # the first ratio of the dual step to the primal one, for costs of mean size
    weight_update: Probability = 0.5  # how fast that ratio follows the distances moved: quick against steady
    weight_span: Annotated[float, Field(ge=1)] = 1000.0  # the factor by which it may leave its first value
    steady_gap: NonNegative = 0.002  # between bound and cost, within which it may only fall: steady against quick
    memory: Probability = 0.6  # what is kept, each round, of how far a series has moved: steady steps against quick
    step_floor: Positive = (
        0.04  # the step of a series at rest, of the usual one: more wakes it sooner, and slows others
    )


class TreeParams(Params):
    """Branch and bound."""

    settled_gap: NonNegative = 0.003  # between a node's bound and its point's cost: less gives fewer, better nodes
    fine_gap: NonNegative = 0.0005  # the same before branching on places, which gains much less
    settled_rounds: Count = 2  # in a row within that gap before branching: the same trade
    max_rounds: Count = 60  # of one node, settled or not
    min_fraction: Annotated[float, Field(gt=0, lt=0.5)] = 0.03  # nearer a whole number, a column is not branched on
    max_bytes: Count = 200_000_000  # of the nodes' starting points, at which the search ends
    max_nodes: Count = 20_000  # at which it ends
    closed_gap: NonNegative = 1e-6  # to the best plan, at which it ends
    choices: Count = 8  # how many sets of chippers and terminals are offered to the heuristic


class NetworkBoundParams(Params):
    relaxation: RelaxationParams = RelaxationParams()
    first_order: FirstOrderParams = FirstOrderParams()
    tree: TreeParams = TreeParams()
