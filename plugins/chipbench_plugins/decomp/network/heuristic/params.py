"""The parameters of the search for a network's plans. They change how good one is, never whether it is valid."""

from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt

from chipbench_plugins._shared.params import Params
from chipbench_plugins._shared.params import Probability as Share

Range = tuple[PositiveFloat, PositiveFloat]


class WoodParams(Params):
    """The market for divisible wood."""

    max_classes: PositiveInt = 8  # of drying: more costs haulage more exactly, and is slower
    moisture_band: PositiveFloat = 3  # per cent, the narrowest that curves are grouped by: the same trade
    quantiles: PositiveInt = 5  # of a class's supply curve: the same trade
    periods: PositiveInt = 6  # with a multiplier each: more follows earliest weeks better, and settles more slowly
    near_sites: PositiveInt = 9  # that a district may supply while routes are searched: more choice against time
    stiffness: NonNegativeFloat = 0.15  # rise of the price, in that of a MWh, for taking twice the wood: as ``step``
    max_excess: PositiveFloat = 3  # the most that counts
    step: PositiveFloat = 0.007  # of a multiplier, in the price of a MWh: settling soon against oscillation
    smoothing: Share = 0.15  # of that excess: the same trade
    share_smoothing: Share = 0.5  # of the share that is taken, which sets the hours per m³: the same trade
    penalty: PositiveFloat = 4  # of a MWh short or over, in its price: more favours feasibility over cost


class RouteParams(Params):
    """The changes to a route."""

    p_insert: Share = 0.14  # one visit more
    p_remove: Share = 0.1  # one fewer
    p_trade: Share = 0.12  # two stays, at any time of the year, change their districts
    p_replace: Share = 0.18  # a visit goes to a neighbouring district
    p_relocate: Share = 0.11  # to another place or week
    p_swap: Share = 0.08  # two visits change places
    p_shift: Share = 0.15  # a move passes the end of a week
    p_exchange: Share = 0.03  # two weeks change their moves
    p_reweigh: Share = 0.09  # a visit gets another share of the week's hours
    reweigh: Share = 0.2  # of the other changes, those that do so too
    first_search: PositiveInt = 8  # nodes of a flow's first search: fewer drops a dear change sooner, and repeats more
    last_search: PositiveInt = 2000  # and of its last: exact costs against time
    least_excess: NonNegativeFloat = 0.15  # of a plant's usual week, that a flow may leave unplaced: the same trade
    doubt: NonNegativeFloat = 0.045  # of its price, that placing a MWh is expected to add: the same trade
    come_back: Share = 0.5  # of the visits added at a week's end, those after which the next week returns
    stay_longer: Share = 0.5  # the chance, again and again, that it returns a week later
    draw_again: Share = 0.8  # for a week with no move: changing stays against adding some
    trade_partners: PositiveInt = (
        8  # the nearest districts, with which a stay may trade: likely trades against rare ones
    )
    other_chipper: Share = 0.3  # of relocations and swaps, those with any chipper
    longest_exchange: PositiveInt = 4  # weeks, between two chippers: longer changes more, and fails more often


class HeuristicParams(Params):
    """The rounds. Temperatures are in units of the cost of a short move, and fall from a range's upper end."""

    wood: WoodParams = WoodParams()
    routes: RouteParams = RouteParams()
    steps_per_call: PositiveInt = 100  # of the kernel: overhead against keeping to the clock
    steps_per_week: PositiveInt = 4  # and chipper, between adjustments of the market: overhead against its keeping up
    missed_moves: PositiveFloat = 12  # what a missed due stand costs, in short moves: feasibility against cost
    peak_weeks: PositiveInt = 10  # that the first fleet must cover: fewer hires more chippers
    first_seconds: PositiveFloat = 0.005  # of the first round, per chipper and week: an early plan against a good one
    growth: PositiveFloat = 6  # of each round over the one before: the same trade
    max_growth: PositiveFloat = 300  # over the first: depth against fresh tries
    repeatable_growth: PositiveFloat = 3  # of each of the option ``rounds`` over the first: cost against time
    opening_share: Share = 0.12  # of a round, for its first annealing
    hasty_share: Share = 0.45  # the same of the first round, which has no other
    design_share: Share = 0.3  # of the time for routes after that, for trying other chippers and terminals
    outline_share: PositiveFloat = 0.2  # of the second half of the last annealing, for outlines: choice against steps
    stands_share: Share = 0.42  # of a round, for whole stands
    mending_share: Share = 0.5  # of the first round, for each first try at mending a baseline
    opening_range: Range = (0.1, 0.5)  # hotter forgets more of the routes so far
    trial_range: Range = (0.05, 0.15)
    route_range: Range = (0.03, 0.5)
    trials: PositiveInt = 5  # of designs that a round has time to anneal: more of them against fair ones
    flow_error: NonNegativeFloat = (
        0.005  # by which a trial's flow may be dearer and get an outline: chances against time
    )
    least_gain: NonNegativeFloat = 0.001  # for which the design changes: real gains against those of longer annealing
    finalists: PositiveInt = 2  # of the changes of terminals, that get an outline: the same trade
    terminal_doubt: Share = 0.4  # of a terminal's fixed cost, that other routes might make up: chances against time
    lanes: PositiveInt = 3  # of each job, and to each site and week, in the outline: a better plan against time
