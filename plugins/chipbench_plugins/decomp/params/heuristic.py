"""The parameters of the search for plans."""

from typing import Annotated

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from chipbench_plugins._shared.params import Params
from chipbench_plugins._shared.params import Probability as Share
from chipbench_plugins.decomp.params.beam import BeamParams, PriceParams, TacticParams
from chipbench_plugins.decomp.params.ranges import Factor, Fraction, Range

MAX_EXCHANGED = 20
"""The size of the kernels' buffers for the stands of one exchange."""


class LotParams(Params):
    """Aggregating stands into lots, and the penalties of a schedule of lots."""

    unit_time_ratio: Factor = 1.15  # spread of hours per m³ in a lot: wider is faster to evaluate, and less exact
    dated_coarsening: PositiveInt = 4  # widens that spread for stands with an earliest or due week: the same trade
    date_step: Share = 0.05  # of the year, to which an earliest week is rounded up: the same trade
    size_ratio: Factor = 1.25  # the same, for the volumes of oversized stands
    oversized_quantile: Share = 0.1  # of weekly demand, above which a stand is oversized: lower restricts more stands
    fast_share: Share = 0.45  # of the year's requirement, in the stands that set the usual unit time: more moves less
    min_hours_share: Share = 0.5  # of a week, left whatever the margin: more keeps short weeks usable, but tighter
    shortage_years: PositiveFloat = 4  # a m³ short costs this many years in stock: more favours feasibility over cost
    shortage_moves: PositiveFloat = 20  # and a mean week short, this many of the dearest move
    violation_moves: PositiveFloat = 3  # a broken rule costs this many of the dearest move: the same trade
    violation_weeks: PositiveFloat = 10  # and a mean week's requirement in stock for this many weeks
    shortages_per_violation: PositiveFloat = 10  # shortages that weigh as one broken rule: fewer shuns small ones


class WalkParams(Params):
    """The moves of the annealing over walks. Moves of the order diversify; those of quota and threshold intensify."""

    p_reverse: Share = 0.22  # 2-opt
    p_relocate: Share = 0.22  # or-opt
    p_swap: Share = 0.06  # two visits change places
    p_remove: Share = 0.08  # one visit fewer
    p_replace: Share = 0.08  # a visit goes to a neighbouring district
    p_insert: Share = 0.14  # one visit more
    p_reset: Share = 0.04  # a quota or a threshold goes back to its default
    p_adjust: Share = 0.16  # a quota or a threshold changes
    insert_and_remove: Share = 0.4  # of insertions, those that also remove a visit, and so keep the walk short
    insert_unlimited: Share = 0.7  # those with no quota: long visits against short ones
    insert_due: Share = 0.5  # those of any district, for its due lots, against those of a neighbour
    insert_splitting: Share = 0.15  # those in the middle of a visit, which pay for a revisit
    reset_quota: Share = 0.6  # of resets, those of the quota, against the threshold
    adjust_quota: Share = 0.5  # the same of adjustments
    redraw_quota: Share = 0.1  # of adjustments, those that draw the quota anew, against scaling it
    large_step: PositiveFloat = 0.4  # relative size of half the adjustments: larger goes further, and fails more often
    small_step: PositiveFloat = 0.08  # and of the other half
    min_threshold: PositiveFloat = 0.3  # lower lets a visit leave more slow wood, for more moves
    max_threshold: PositiveFloat = 4.0  # higher lets it take slower wood, for more stock
    short_segment: PositiveInt = 3  # visits that a short relocation moves at most: fewer is accepted more often
    short_relocations: Share = 0.7  # against relocations of any length
    filter_stock: Share = 0.5  # of the stock cost, that a move is taken to keep: more skips more walks, good ones too
    filter_volume: Share = 0.93  # of the current walk's volume, that a new walk is taken to need: the same trade
    cutoff_temperatures: NonNegativeFloat = 2  # evaluation goes this far past acceptance: slower, finds alternatives
    alternative_stock: Share = 0.25  # weight of stock in ranking alternatives: less favours cheap moves
    first_visit_penalty: NonNegativeFloat = 0.4  # in moves: more drives harder to drop a district, and biases the cost
    cache_size: PositiveInt = 2**16  # costs of walks remembered: memory against evaluations


class TourParams(Params):
    """The annealing over paths without dates. Temperatures are in units of about the cost of a short move."""

    p_remove: Share = 0.1  # one district fewer
    p_reverse: Share = 0.45  # 2-opt; or, with an unvisited neighbour, an insertion that may replace an adjacent visit
    p_relocate: Share = 0.45  # or-opt; or an insertion that may replace any visit
    insert_and_remove: Share = 0.6  # of insertions, those that do replace one
    neighbours: PositiveInt = 14  # that a move may join a district to: more reaches further, and fails more often
    any_place: Share = 0.05  # of the moves, those that join it to any visit instead
    longest_segment: PositiveInt = 4  # of a relocation: fewer is accepted more often
    steps_per_district: PositiveInt = 10_000  # a shorter path against time
    max_districts: PositiveInt = 300  # beyond which the search grows no longer
    steps_per_call: PositiveInt = 20_000  # between changes of the penalty: overhead against its keeping up
    min_calls: PositiveInt = 20  # however short the search: the same trade
    start_temperature: PositiveFloat = 1.2  # hotter moves the path further across the map
    end_temperature: PositiveFloat = 0.08  # colder polishes more, and explores less
    feasible_share: Share = 0.25  # of the steps, at which the penalty on a lack of wood stays: less crosses more freely
    penalty_step: Factor = 1.15  # its change per call


class ExchangeParams(Params):
    """The moves of the annealing over whole stands. Those with more stands are slower, and fit volumes better."""

    p_shift: Share = 0.01  # a move between districts changes its week
    p_relocate: Share = 0.11  # one stand changes its week
    p_swap_similar: Share = 0.43  # two stands of like volume change weeks
    p_swap_any: Share = 0.1  # any two stands
    p_two_for_one: Share = 0.34  # two stands for one of their joint volume
    p_one_for_many: Share = 0.01  # a large stand for many small ones
    swap_reach: PositiveInt = 40  # ranks of volume between similar stands: more changes more, and fails more often
    match_reach: PositiveInt = 4  # the same, about the joint volume of two stands
    partner_draws: PositiveInt = 8  # tries at a second stand of the same week: time against lost moves
    to_any_week: Share = 0.2  # of relocations of an unchipped stand, those to any week, against a week that is in use
    to_used_week: Share = 0.3  # of those of a chipped stand, those to such a week, against an adjacent one
    to_unchipped: Share = 0.1  # and those that leave it standing
    repartition_unchipped: Share = 0.25  # of repartitions, those with the unchipped stands, against a later week
    repartition_reach: PositiveInt = 3  # weeks to that later week: further finds more stands, and upsets more stock
    repartition_skip: Share = 0.8  # chance to skip a week with no spare stock: time against diversity
    repartition_backward: Share = 0.15  # chance to aim at a later week's error, against this week's spare stock
    min_pool: Annotated[int, Field(ge=2, le=MAX_EXCHANGED)] = 12  # stands in a subset sum: more is finer and slower
    subset_partners: PositiveInt = 6  # tried for a subset when hours rule out the nearest: time against fit


class PackingParams(Params):
    """Cooling and adaptive penalties. Higher penalties reach feasibility sooner, and cross fewer infeasible plans."""

    stages: PositiveInt = 100  # of one cooling: more adapts penalties sooner, at more overhead
    max_coolings: PositiveInt = 2  # its length while infeasible, in coolings: time against lost attempts
    start_range: Range = (0.05, 0.3)  # first temperature, in mean stands in stock: hotter forgets more of the lots
    end_temperature: PositiveFloat = 0.0007  # colder fits volumes better, and leaves less time for the rest
    shift_start: Share = 0.4  # of the cooling, when a third of the attempts free the moves' dates: sooner is wider
    repartition_start: Share = 0.3  # of the cooling: sooner spends time on a fit that does not last
    steps_per_repartition: PositiveInt = 250  # fewer fits volumes better, and is slower
    repair_start: Fraction = 0.7  # of the cooling, after which no penalty falls
    penalty_increase: Factor = 1.12  # per stage, for a violated week
    penalty_decrease: Fraction = 0.9  # per stage, for the others
    repair_increase: Factor = 1.3  # per stage, for a violated week during repair
    overtime_range: Range = (1, 2)  # least overtime penalty, in shadow prices of an hour's wood
    overtime_fixed_divisor: PositiveFloat = 3  # any overtime ends up costing a stand's hours over this
    overflow_penalty: PositiveFloat = 2  # the least, in shadow prices
    shortage_penalty: PositiveFloat = 1.2  # the first, in shadow prices
    shortage_growth: Factor = 6  # its rise until repair
    price_decay: Share = 0.6  # of the shadow price per week after a spell in stock: more spares fast stands for longer
    surrogate_holding: PositiveFloat = 1e-3  # a year's cost per m³ if storage is free: guidance against bias


class HeuristicParams(Params):
    """The rounds. Temperatures are in units of about the cost of a short move; more steps mean fewer rounds."""

    lots: LotParams = LotParams()
    walks: WalkParams = WalkParams()
    tours: TourParams = TourParams()
    exchanges: ExchangeParams = ExchangeParams()
    packing: PackingParams = PackingParams()
    prices: PriceParams = PriceParams()
    beam: BeamParams = BeamParams()
    tactics: TacticParams = TacticParams()
    rank_bias: PositiveFloat = 3  # towards the first of the elite walks when one is drawn: refining against diversity
    pool_size: PositiveInt = 12  # elite walks kept: diversity against attempts at each
    first_effort: PositiveFloat = 0.1  # length of the first round: an early plan against a good one
    doubling_rounds: PositiveInt = 4  # rounds that double in length: more puts off the long ones
    effort_exponent: NonNegativeFloat = 0.3  # growth of later rounds: depth against restarts
    steps_per_call: PositiveInt = 2_000  # of the kernel for walks: overhead against keeping to the clock
    steps_per_district: PositiveInt = 4_500  # of a search for walks
    min_districts: PositiveInt = 28  # with fewer, a round makes several such searches: new walks against whole stands
    max_districts: PositiveInt = 40  # beyond which that search grows no longer
    end_temperature: PositiveFloat = 0.05  # colder polishes more, and explores less
    polish_temperature: PositiveFloat = 0.1  # the first of a short run that refits a walk: hotter strays further
    fixed_order_cooling: PositiveFloat = 0.2  # scales it while the order is fixed: the same trade
    reheat_range: Range = (0.15, 0.7)  # the first from an elite walk: the same trade
    stock_temperature: NonNegativeFloat = 0.012  # share of the stock cost added to the unit: the same trade
    max_stock_ratio: PositiveFloat = 20  # the most stock cost, over that of moves, which counts for that
    perturbation_range: Range = (0.05, 0.4)  # temperature over the cost of whole stands: hotter packs dearer walks
    suggestion_calls: PositiveInt = 2  # to fit a suggested walk's quotas: time against a fair start
    suggestion_scale: PositiveFloat = 0.25  # of temperature and steps from a suggested walk: less trusts it more
    alternative_divisor: PositiveFloat = 20  # the alternative walk gets the steps over this
    restart_probability: Share = 0.6  # new tours against refining elite walks
    tour_probability: Share = 0.7  # of restarts, those from a path without dates: cheap moves against good dates
    redraw_margins: Share = 0.4  # of the searches, those with narrow margins, against those of an elite walk
    order_steps_per_district: PositiveInt = 25_000  # of the search for an order that meets due weeks
    order_temperature_range: Range = (0.45, 3.0)  # its last and first
    revisit_range: Range = (0.6, 1.8)  # of the time to a first deadline, from which a due lot needs a second visit
    order_penalty: PositiveFloat = 4  # its first for a week's wood late or lacking, in short moves: more crosses less
    restart_floor: Share = 0.05  # added to it, and never decays
    restart_decay: Share = 0.85  # per round, where stock dominates: less turns to refining sooner
    stock_dominance: PositiveFloat = 2  # cost over that of moves at which it does
    long_walk: PositiveInt = 30  # visits, beyond which restarts decay too
    trials: PositiveFloat = 10  # on elite walks, in a round: whole stands against new walks
    pack_probability: Share = 0.15  # the least chance that such a trial is made: the same trade
    pack_gap: PositiveFloat = 0.015  # the gap between plan and lots that makes it certain
    vary_probability: Share = 0.5  # that it varies the walk, against the tactics for packing it
    heat_step: Factor = 1.5  # of that temperature, up after a walk that was met before and down after a new one
    max_heat: Factor = 50  # its greatest rise: new walks against good ones
    keep_perturbed: Share = 0.4  # that a varied walk is not polished: diversity against cheap moves
    refit_steps: PositiveInt = 6_000  # to polish it
    hopeless_gap: NonNegativeFloat = 0.03  # above the best plan, from which a walk is not packed: time against chances
    failure_gap: NonNegativeFloat = 0.05  # assumed for each failure to pack a walk: more gives up on it sooner
    optimism: Share = 0.4  # of a first packing's excess, that another might save: more insists on cheap walks
    beam_subsets: PositiveInt = 12_000  # listed in a week of a first beam search: its width against the walks tried
    max_beam_cells: PositiveInt = 10**7  # its nodes times the stands: memory against width
    steps_per_stand: PositiveInt = 400  # of packing by annealing
    stands_per_week: PositiveInt = 20  # what a week counts for in that
    attempt_growth: Factor = 1.5  # each attempt at a walk may be so much longer
    max_attempt_factor: PositiveInt = 8  # up to this many times the first
