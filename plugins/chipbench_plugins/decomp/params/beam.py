"""The parameters of the beam search that packs whole stands along a walk, and of the tactics that adapt to a year."""

from pydantic import NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt

from chipbench_plugins._shared.params import Params
from chipbench_plugins._shared.params import Probability as Share
from chipbench_plugins.decomp.params.ranges import Factor, Range


class PriceParams(Params):
    """The linear program that prices wood and hours. Its soft limits give a price to what is nearly used up."""

    unit_time_ratio: Factor = 1.04  # spread of hours per m³ in a lot: wider solves faster, and prices less exactly
    max_lots: PositiveInt = 1200  # beyond which that spread is widened
    soft_hours: PositiveFloat = 1.5  # mean stands' hours at the end of a week that cost something: more spares more
    last_hours: PositiveFloat = 0.3  # of those, the ones that cost more
    last_hour_factor: Factor = 5  # and by how much: the same trade
    soft_volume: Share = 0.1  # of a lot, the part that costs something: the same trade
    move_weight: PositiveFloat = 10  # times the moves' cost per m³, the unit of soft prices: less fits weeks better
    min_unit: Share = 0.01  # of the holding cost, the least that unit
    pivots_per_step: PositiveInt = 500  # overhead against keeping to the clock
    max_steps: PositiveInt = 200  # after which the prices are taken as they are: time against their quality


class BeamParams(Params):
    """Prices per m³ are in the unit that comes with a walk's prices."""

    children: PositiveInt = 8  # kept of one node and one choice of moves: more is greedier, fewer more diverse
    free_stands: PositiveInt = 7  # of a week's greedy choice, those that may be left out: more fits better
    partners: PositiveInt = 3  # tried in the other half of a core for each subset: a finer fit against time
    drift_cost: NonNegativeFloat = 1.0  # per visit off the walk's dates, in mean stands' hours: trust in those dates
    due_discount: NonNegativeFloat = 0.05  # per m³ of a due stand: more takes it sooner, and keeps less for other weeks
    wood_value: NonNegativeFloat = 0.01  # per m³, on top of its price: less wood left behind against a better fit
    spare_visits: NonNegativeInt = 3  # beyond the walk, for when whole stands leave more wood behind than lots do
    forward_surplus: NonNegativeFloat = 0.5  # in mean stands, the most stock sought: more choice against a finer fit
    backward_surplus: NonNegativeFloat = 0.02  # the same going backward, where a surplus stays all year
    node_overhead: PositiveFloat = 100  # a node's time besides its core, in subsets: sets the width for a given effort


class TacticParams(Params):
    """The ranges within which tactics adapt. The first attempt takes the geometric mean of each."""

    hours_margin_range: Range = (0.005, 0.25)
    waste_range: Range = (0.005, 0.8)
    surplus_range: Range = (0.05, 3.0)
    wood_scarcity_range: Range = (0.006, 0.8)
    hour_scarcity_range: Range = (0.015, 0.6)
    stand_value_range: Range = (0.004, 0.6)
    noise_range: Range = (0.003, 0.4)
    half_size_range: Range = (48, 1000)
    max_drift: NonNegativeInt = 2
    change: Share = 0.35  # the chance that a variation changes each tactic: exploring against refining
    step: PositiveFloat = 0.25  # of its range, the standard deviation of such a change: the same trade
    change_method: Share = 0.15  # the chance that it changes the method
    widening: Factor = 10  # the most that a margin grows after a failure: a plan soon against a cheap one
    any_surplus: Share = 0.1  # that it lets every stand into every week, which a year of large stands needs
    ample_wood: Factor = 1.2  # of the requirement, in stands that are not oversized, to begin without that
