"""The parameters that share out the clock."""

from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt

from chipbench_plugins._shared.params import Params
from chipbench_plugins._shared.params import Probability as Share
from chipbench_plugins.decomp.params.bound import BoundParams
from chipbench_plugins.decomp.params.exact import ExactParams
from chipbench_plugins.decomp.params.heuristic import HeuristicParams


class DecompParams(Params):
    """All parameters, and those that share out the clock. A share is relative to that of one heuristic search."""

    heuristic: HeuristicParams = HeuristicParams()
    bound: BoundParams = BoundParams()
    exact: ExactParams = ExactParams()
    time_slice: PositiveFloat = 0.05  # seconds of a task's turn: overhead against fairness
    reserve_seconds: NonNegativeFloat = 0.15  # kept to submit the last plan: search time against a late plan
    reserve_per_stand: NonNegativeFloat = 2e-5  # on top of that
    max_reserve_share: Share = 0.25  # of the time limit
    early_seconds: NonNegativeFloat = 10.0  # for which plans come before the bound
    early_bound_share: PositiveFloat = 0.2  # until then: bound against plan
    late_bound_share: PositiveFloat = 2.5  # afterwards
    head_start: NonNegativeFloat = 0.4  # seconds of search before slow set-ups: a first plan against a first bound
    bound_min_seconds: NonNegativeFloat = 0.3  # left, for a step of the bound: a last rise against an overrun
    exact_min_seconds: NonNegativeFloat = 3.0  # left, to set up the exact search on many districts: the same trade
    suggested_walks: PositiveInt = 2  # of the bound's best, passed to the search: its hints against own restarts
    exact_easy_stands: PositiveInt = 40  # up to which the exact search is expected to end
    exact_easy_share: PositiveFloat = 6.0  # then: proof against plan
    exact_trial_seconds: NonNegativeFloat = 1.5  # after which it may be found to lag: patience against the plan
    exact_lagging_ratio: Share = 0.7  # of the best bound, under which its own lags: the same trade
    exact_lagging_share: PositiveFloat = 1.0  # then: a late proof against the plan
    exact_hard_share: PositiveFloat = 0.5  # with more stands
    exact_many_districts_share: PositiveFloat = 1.0  # with many districts
