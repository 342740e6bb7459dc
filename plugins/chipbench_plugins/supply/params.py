"""The tuning of ``supply``. Costs are in typical costs of a visit, and penalties in those per mean demand."""

from typing import Self

from pydantic import Field, model_validator

from chipbench_plugins._shared.params import Count, NonNegative, Params, Positive, Probability

_ALTERNATIVES = (
    ("move_route", "two_opt_star", "reroute"),
    ("setup_toggle", "setup_swap"),
    ("route_copy", "route_swap"),
    ("string_removal", "related_removal"),
    ("surcharge", "discount"),
)


class SupplyParams(Params, frozen=True):
    # Rounds of annealing, whose lengths are in moves for each plant and period.
    first_round: Count = 2  # shorter gives a first answer sooner, but a worse one
    round_growth: Count = 4  # larger gets to long rounds sooner, with fewer answers on the way
    longest_round: Count = 500  # longer cools more slowly, but leaves fewer restarts
    setup_trials: int = Field(6, ge=0)  # after the first round; more compare more layouts, but delay the long rounds
    trial_threshold: NonNegative = 0.5  # set-up costs, in routing costs; lower holds trials where they gain less
    trial_round: Count = 1  # longer judges a layout of set-ups more fairly, but slowly
    min_round_size: Count = 30  # the fewest plants × periods counted; larger searches tiny instances longer
    max_stalled_rounds: Count = 60  # without a better schedule; fewer ends tiny instances sooner, less surely optimal
    initial_temperature: Positive = 1.0  # higher explores more, and converges later
    reheat_temperature: Positive = 0.3  # of a long round from the best schedule; higher keeps less of it
    final_temperature: Positive = 0.01  # lower ends nearer a local optimum, but freezes sooner
    cooling_steps: Count = 50  # the fewest in a round; more cool more smoothly, for more returns to Python
    batch_work: Count = 500_000  # between looks at the clock; more has less overhead, but stops less promptly
    submit_work_ratio: NonNegative = 20.0  # searching time for each unit spent submitting; more thins the trace

    # Penalties. Higher ones reach feasibility sooner, but cross infeasible schedules less freely.
    initial_load_penalty: Positive = 10.0  # higher overloads the first schedule less, with more trucks
    min_load_penalty: Positive = 0.02  # lower lets the search stray further into overloads
    load_penalty_increase: float = Field(1.03, ge=1)  # while overloaded; larger repairs sooner, but oscillates
    load_penalty_decrease: float = Field(0.98, gt=0, le=1)  # while not; smaller leaves feasibility sooner
    stock_penalty: Positive = 100.0  # times the dearest trip and set-up; lower violates the terminal's limits longer
    stock_penalty_increase: float = Field(2.0, ge=1)  # after a round with no solution; larger drowns costs sooner
    update_interval: Count = 16  # moves between updates of penalty and prices; fewer are more current, but cost time
    price_step: Positive = 0.01  # of the finite difference, in mean demands; larger sees limits that are further off
    min_visit_cost: NonNegative = 0.02  # in costs of holding a mean demand; higher heats more where driving is cheap

    # The mix of moves. Ruin and recreate over all periods takes the probability that the first three leave.
    move_route_rate: Probability = 0.02  # more changes delivery periods wholesale, at a high cost a move
    two_opt_star_rate: Probability = 0.1  # more recombines routes, and each needs local search
    reroute_rate: Probability = 0.33  # more improves routes cheaply, but leaves delivery periods as they are
    setup_rate: NonNegative = 0.5  # divided by the plants; more tries more set-ups, at a high cost a move
    early_setup_rate: NonNegative = 20.0  # the same at first, when every set-up is made; more drops them sooner
    early_moves: NonNegative = 4.0  # for each plant and period; more keeps the early rate for longer
    max_setup_rate: Probability = 0.3  # higher leaves small instances fewer moves of other kinds
    max_lot_jitter: Probability = 0.3  # in lots; larger varies a trial's layout more, with more stock held
    setup_carry_rate: Probability = 0.7  # more shifts routes with their set-ups, rather than leaving them in place
    setup_toggle_rate: Probability = 0.4  # more varies the number of set-ups, rather than their periods
    setup_swap_rate: Probability = 0.3  # more shifts one set-up by a period, rather than several
    setup_reinsertion_rate: Probability = 0.5  # of all plants; more judges new set-ups more fairly, but slowly
    route_copy_rate: Probability = 0.3  # more adds visits, rather than moving them
    route_swap_rate: Probability = 0.5  # more exchanges two periods' routes, rather than replacing one
    max_period_shift: Count = 3  # of a route; larger reaches further, and succeeds less often
    reinsertion_passes: Count = 2  # after a large move; more lets plants adapt to each other, but slowly

    # Ruin. Removing more escapes deeper local optima, but makes a move slower and less often accepted.
    neighbours: Count = 100  # kept for each plant; more lets far plants be removed together
    max_removed_plants: Count = 12  # more changes a whole region at once, but slowly
    max_string_length: Count = 12  # longer rebuilds more of a route, but slowly
    max_ruined_routes: Count = 3  # more trades stops among more routes, but slowly
    string_removal_rate: Probability = 0.25  # more frees capacity on a few routes, rather than near one plant
    related_removal_rate: Probability = 0.5  # more removes the nearest plants, rather than random ones

    # Recreate.
    surcharge_rate: Probability = 0.2  # on a period; more drives plants out of it together, less greedily
    discount_rate: Probability = 0.2  # on a period; more draws plants into it together, less greedily
    max_surcharge: NonNegative = 2.0  # in legs from the depot; larger forces that move, at a higher cost
    relaxation_rate: Probability = 0.5  # of inserting at a lower load penalty; more leaves more for the flow to repair
    min_relaxation: float = Field(0.003, gt=0, le=1)  # the lowest factor on that penalty; lower overloads more
    new_route_discount_rate: Probability = 0.1  # more opens routes that pay only once several plants join
    blink_rate: Probability = 0.02  # of overlooking a route; more gives variety, but worse insertions
    insertion_noise: NonNegative = 0.2  # on detours within a period; more gives variety, but worse insertions
    max_labels: Count = 24  # for a period; more is nearer the exact dynamic programme, but slower
    max_periods_covered: Count = 9  # by one delivery that lasts exactly; more suits long horizons, but is slower

    # Improving a move's result.
    max_or_opt_length: Count = 3  # longer finds shorter routes, but slowly
    local_search_margin: NonNegative = 1.0  # above the acceptance threshold; wider rescues more moves, but slowly
    flow_work_ratio: NonNegative = 0.5  # to all other work; more gives better quantities, but fewer moves
    min_flow_gain: NonNegative = 1e-3  # estimated; higher solves fewer flows, and misses small gains
    pricing_block: Count = 24  # arcs priced for a pivot; more gives fewer pivots, but dearer ones

    @model_validator(mode="after")
    def _alternatives_fit(self) -> Self:
        for names in _ALTERNATIVES:
            if sum(getattr(self, f"{name}_rate") for name in names) > 1:
                raise ValueError(f"the rates of {', '.join(names)} must add up to at most 1")
        return self
