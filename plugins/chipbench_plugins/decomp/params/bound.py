"""The parameters of the lower bound."""

from typing import Annotated

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from chipbench_plugins._shared.params import Params
from chipbench_plugins._shared.params import Probability as Share
from chipbench_plugins.decomp.params.patterns import PatternParams
from chipbench_plugins.decomp.params.ranges import Factor, Fraction, Levels, Range


class BranchAndCutParams(Params):
    """More work at a node gives fewer, slower nodes."""

    pivots_per_step: PositiveInt = 400  # overhead against keeping to the clock
    max_pivots: PositiveInt = 200_000  # of one solve: time against a node left unsolved
    rows_per_round: PositiveInt = 500  # lazy rows added: fewer rounds against larger LPs
    root_stall_rounds: PositiveInt = 10  # rounds of cuts over which tailing off is measured: more cuts for longer
    node_stall_rounds: PositiveInt = 2  # the same below the root
    stall_gain: NonNegativeFloat = 0.002  # the relative gain that counts as tailing off: more branches sooner
    strong_candidates: PositiveInt = 8  # columns tried by strong branching
    strong_pivots: PositiveInt = 60  # for each side of each
    score_floor: NonNegativeFloat = 0.01  # of the mean gain, added to both sides: more favours one-sided gains
    max_gain_ratio: Factor = 1.2  # caps a child's bound in pseudocosts: less damps outliers, and true gains
    min_distance: Fraction = 0.05  # floors the change that a gain is divided by: the same trade


class PdhgParams(Params):
    """The first-order method. More iterations and rows give a better bound, later."""

    entries_per_step: PositiveInt = 10_000_000  # of the matrix: overhead against keeping to the clock
    first_iterations: PositiveInt = 200  # between restarts: accuracy against fresh cuts
    iteration_divisor: PositiveInt = 25  # they grow by the iterations so far over this
    max_rounds: PositiveInt = 70  # restarts of one LP
    rows_per_round: PositiveInt = 6000  # lazy rows added
    min_violation: PositiveFloat = 2e-3  # of a row that is added
    idle_rounds: PositiveInt = 3  # before a slack row is dropped: larger LPs against rows that come back
    stop_gap: NonNegativeFloat = 0.01  # between the point's cost and the bound, on top of the tolerance
    stop_rounds: PositiveInt = 3  # rounds within that gap before stopping
    stall_rounds: PositiveInt = 5  # rounds over which the bound's rise is measured
    cost_discount: Fraction = 0.9995  # less keeps dual errors from making wide columns pay, but lowers the bound
    pricing_share: NonNegativeFloat = 0.3  # a move stays while its reduced cost is under this share of its cost
    pricing_floor: NonNegativeFloat = 1e-3  # plus this share of the optimum: larger LPs against missed moves
    weight_divisor: PositiveFloat = 10  # the first primal weight is the optimum over this: primal against dual steps
    weight_divisor_range: Range = (3, 3000)  # its limits: adaptation against stability
    weight_update: Share = 0.25  # of each new estimate of the weight: the same trade
    column_scale: PositiveFloat = 0.25  # of a column's upper bound: more takes longer steps in wide columns
    max_column_scale: Factor = 2000  # the limit of that


class AggregationParams(Params):
    """The sequence of relaxations. More phases and levels of yield give a tighter bound and a larger model."""

    lps: tuple[tuple[PositiveInt, Levels, PositiveFloat], ...] = (  # phases, levels and tolerance of each LP
        (4, 12, 0.02),
        (10, 16, 0.01),
        (18, 20, 0.01),
        (28, 40, 0.0005),
    )
    min_gain: Factor = 1.003  # of one LP over the last, to go on: more turns to the trees sooner
    tree_phases: tuple[PositiveInt, ...] = (3, 6, 10)  # of each branch and cut
    tree_levels: Levels = 16  # of each branch and cut
    stock_levels: Levels = 32  # of the bound on stock alone
    first_nodes: PositiveInt = 150  # of the one-phase tree: a good first bound against an early start of the rest
    max_first_tree_arcs: PositiveInt = 2500  # with more, one phase is first solved as an LP: tightness against speed
    first_tolerance: PositiveFloat = 0.002  # of that LP
    max_tree_moves: PositiveInt = 15_000  # columns, above which no tree is tried: reach against the length of a step
    trial_steps: PositiveInt = 400  # of a tree before it may be left: fewer save time, and may be early
    forecast_doublings: NonNegativeFloat = 4  # of its steps, at which a tree is judged: the same trade
    min_gap_share: Share = 0.02  # that it must then close: time for the plan against the last of the bound
    neighbours: PositiveInt = 30  # of a district, with moves of their own: tightness against columns
    max_move_columns: PositiveInt = 100_000  # memory against phases
    max_entries: PositiveInt = 2_500_000  # the same
    max_limited_span: PositiveInt = 3  # phases in a span whose hours limit a visit: tightness against rows
    cuts_per_round: PositiveInt = 100  # connectivity cuts: fewer rounds against larger LPs
    min_cut_violation: PositiveFloat = 0.01  # of such a cut: tightness against rounds
    rounding_threshold: Fraction = 0.45  # a district visited this much is in the suggested walk: lower makes it longer
    price_weight: NonNegativeFloat = 1  # phases keep weeks apart by these weights: of the price of an hour,
    scarcity_weight: NonNegativeFloat = 3.5  # of the scarce hours so far,
    rate_weight: NonNegativeFloat = 0.3  # of the demand per hour,
    hours_weight: NonNegativeFloat = 1  # of the week's length,
    window_weight: NonNegativeFloat = 1  # of the wood that is ready or due,
    week_weight: NonNegativeFloat = 0.05  # and of the date, which evens out their lengths
    scarcity_decay: Share = 0.5  # per week backwards: more gives short phases to the weeks before scarce ones


class EnumerationParams(Params):
    """The enumeration of walks, by iterative deepening."""

    max_districts: Annotated[int, Field(ge=0, le=30)] = 23  # reach against memory: 400 MB, doubled by each one more
    max_states: PositiveInt = 1 << 22  # of the due windows, which are left out to fit: tightness against memory
    levels: Levels = 24  # of yield: tightness against time for each walk
    propagation_rounds: PositiveInt = 6  # for each walk: the same trade
    visits_per_district: PositiveInt = 2  # longer walks are bounded, not followed: tightness against memory
    extra_visits: PositiveInt = 12  # on top of those
    max_threshold_ratio: Factor = 3  # over the first bound: reach against the precision of the completion bounds
    first_step: Fraction = 0.0025  # of the largest threshold: fewer passes against an early rise
    effort_growth: Factor = 2.5  # aimed at from pass to pass: less repeated work against rarer rises
    min_growth: Factor = 1.1  # the least that is believed: lower takes bolder steps
    effort_offset: PositiveInt = 5  # added to both efforts: more learns less from short passes
    min_step_ratio: Fraction = 0.5  # of a step over the last: adaptation against stability
    max_step_ratio: Factor = 1.5  # the same
    reward_share: NonNegativeFloat = 2e-6  # of the threshold, to break ties in a walk's dates: speed against bound
    stall_nodes: PositiveInt = 60  # of a walk's dates, with no rise, before giving up: time against the walk's bound
    sets_per_step: PositiveInt = 1 << 17  # overhead against keeping to the clock
    walks_per_step: PositiveInt = 40  # the same


class BoundParams(Params):
    """The methods of the lower bound, and how they share its time."""

    enumeration: EnumerationParams = EnumerationParams()
    aggregation: AggregationParams = AggregationParams()
    pdhg: PdhgParams = PdhgParams()
    patterns: PatternParams = PatternParams()
    tree: BranchAndCutParams = BranchAndCutParams()
    best_method_share: PositiveFloat = 6.0  # time of the leading method over another's: less lets that catch up sooner
    forecast_doublings: NonNegativeFloat = 2  # of its time, at which a method is judged: its rise against its level
    abandon_ratio: Share = 0.85  # of the best bound, under which a method ends: more saves time, and may be early
    trial_seconds: NonNegativeFloat = 3  # that a method has before it may be ended: the same trade
