"""The parameters of the annealing over whole stands."""

from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt

from chipbench_plugins._shared.params import Params
from chipbench_plugins._shared.params import Probability as Share

Range = tuple[PositiveFloat, PositiveFloat]


class MoveParams(Params):
    """The changes to a schedule."""

    p_redirect: Share = 0.1  # a load goes to another site
    p_swap_loads: Share = 0.22  # two stands trade destinations
    p_carry: Share = 0.08  # a load passes the end of a week
    p_resize: Share = 0.02  # a transfer, or a chipper's last stand, gives more or less
    p_store: Share = 0.02  # a load goes by way of a terminal, or no longer does
    p_reorder: Share = 0.03  # of a week's stops
    p_relocate: Share = 0.04  # stands go to another chipper or week, with their loads
    p_swap_places: Share = 0.08  # two groups of stands do so
    p_restore: Share = 0.01  # a stand is as in the baseline, or a due one is pressed in
    p_supply: Share = 0.01  # stands are added for a shortage
    p_exchange: Share = 0.14  # two stands of a district take over each other's loads
    p_refill: Share = 0.15  # stands are replaced
    p_refill_two: Share = 0.1  # two groups are
    samples: PositiveInt = 10  # the most stands that are weighed for a place: a good fit against time
    first_samples: PositiveInt = 100  # and in the first schedule
    misfit: NonNegativeFloat = 0.5  # of a MWh too much or too little, in its price: fit against speed
    size_bonus: NonNegativeFloat = 0.15  # of the price, for an awkward stand at first: using all wood against speed
    least_stand: NonNegativeFloat = 0.35  # of a mean stand, a gap too small to count on filling: the same trade
    stay_put: Share = 0.25  # of the replacements, those in the same place: small gains against other routes
    urgency: Share = 0.1  # of the steps while there are faults, those that press in a due stand: a plan against cost
    mend: Share = 0.3  # of the replacements, those that also make up a shortage or an overflow
    longest_swap: PositiveInt = 6  # weeks, between two chippers: longer changes more, and fails more often


class ScheduleParams(Params):
    """Temperatures are in units of the cost of a short move. A range is run through in the course of an annealing."""

    moves: MoveParams = MoveParams()
    baseline_moves: MoveParams = MoveParams(p_restore=0.07, p_swap_loads=0.19, p_refill_two=0.07)
    steps_per_call: PositiveInt = 3000  # of the kernel: overhead against keeping to the clock
    temperature_range: Range = (0.006, 0.13)  # hotter forgets more of the routes so far
    penalty_range: Range = (0.5, 5)  # of a MWh short or over, beyond its price and in it: free search against validity
    curvature: NonNegativeFloat = 0.4  # by which that rises for each mean stand's worth: the same trade
    surcharge_range: Range = (0.003, 0.3)  # of a mean stand, that any excess of hours counts for more: the same trade
    refund: NonNegativeFloat = 0.5  # of the price, for a MWh that overflows: the same trade
    hours_penalty: PositiveFloat = 1.2  # of an hour too many, in the penalty on the MWh that it chips: the same trade
    focus: Share = 0.15  # of the last steps, those in weeks that pass a limit: validity against cost
    repair_focus: Share = 0.7  # and of a repair's
    first_change: PositiveFloat = 0.5  # of a mean stand's worth, the most that a change costs at first: cheap or few
    change_growth: PositiveFloat = 1e5  # of that cost over an annealing: the same trade
    nearly_valid: PositiveFloat = 0.1  # mean stands past the limits: few changes against a plan
    load_fee: NonNegativeFloat = 3  # in the temperature, for each load: fewer loads make faster steps and worse ones
    repair_share: Share = 0.03  # of an annealing, for a first repair, then doubled: a cheap plan against a late one
    repairs: PositiveInt = 5  # the most, before a schedule is given up
    strictness: PositiveFloat = 6  # by which each raises the penalties: a plan soon against a cheap one
    lanes: PositiveInt = 4  # of each job, and to each site and week, in the last linear program: cost against time
    program_reserve: NonNegativeFloat = 2  # the time kept for that, in the time of the one before: as the driver's
    ample_seconds: PositiveFloat = 0.03  # per stand, beyond which a fresh and hotter try follows: depth against tries
    max_heat: PositiveFloat = 100  # by which such a try may be hotter: other routes against a good start
