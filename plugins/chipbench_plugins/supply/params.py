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
    # Rounds of annealing. Their lengths are in sweeps: one move for each plant and period.
    min_sweep: Count = 30  # in moves; larger searches tiny instances longer
    first_round: Positive = 0.5  # shorter gives a first answer sooner, but a worse one
    round_growth: float = Field(3.0, gt=1)  # while there is no solution; larger tries fewer rounds, but longer ones
    longest_first_round: Positive = 200.0  # shorter starts afresh more often, but cools faster
    heat_round: Positive = 5.0  # the shortest; longer judges an entrant more fairly, but leaves fewer
    reheat_round: Positive = 8.0  # longer mends a child better, but leaves fewer generations
    elimination: int = Field(2, ge=2)  # entrants for one that goes on; more leaves fewer stages, of more generations
    final_weight: Positive = 0.7  # the final's time, in other stages'; more polishes longer, from fewer entrants
    crossover_rate: Probability = 0.65  # of reheats; more mixes the entrants, rather than polishing each
    min_donors: Count = 4  # beaten entrants make up the number; more give late stages variety, but worse routes
    longest_tournament: Count = 10_000  # longer uses long runs better, with more time between good answers
    max_repeats: Count = 30  # of the best cost, by heats; fewer ends easy instances sooner, less surely optimal
    initial_temperature: Positive = 0.9  # higher explores more, and converges later
    reheat_temperature: Positive = 0.39  # after the heats; higher keeps less of a schedule
    reheat_decay: Positive = 0.9  # on that, from stage to stage; lower keeps more of what the longer rounds found
    cooling_exponent: Positive = 2.0  # on the share of the round that is left; higher spends more of it cold
    rate_steps: Count = 4  # the fewest batches in a round; more follow the clock better, for more returns to Python
    batch_work: Count = 2_000_000  # between looks at the clock; more has less overhead, but stops less promptly
    submit_work_ratio: NonNegative = 20.0  # searching time for each unit spent submitting; more thins the trace

    # Trials of other layouts of set-ups.
    trial_threshold: NonNegative = 0.5  # set-up costs, in routing costs; lower holds trials where they gain less
    trial_round: Positive = 1.2  # longer judges a layout more fairly, but slowly
    trial_temperature: Positive = 0.7  # higher adapts routes further, with a noisier result
    trial_share: Probability = 0.45  # of the run, at most; more compares more layouts, and leaves less for routes
    max_failed_trials: NonNegative = 3.0  # in a row, for each period; it trades the same
    trial_shift_rate: Probability = 0.6  # more changes the best layout a little, rather than spacing it anew
    lot_growth: float = Field(1.15, gt=1)  # between numbers of set-ups tried first; larger is quicker, but coarser
    rival_margin: NonNegative = 0.25  # in routing costs; wider gives fewer set-ups more chances, at others' expense
    layout_draws: Count = 8  # for one that produces enough; fewer spend more rounds on hopeless layouts
    max_lot_jitter: Probability = 0.3  # in lots; larger varies a layout more, with more stock held

    # Penalties. Higher ones reach feasibility sooner, but cross infeasible schedules less freely.
    initial_load_penalty: Positive = 10.0  # higher overloads the first schedule less, with more trucks
    min_load_penalty: Positive = 0.03  # lower lets the search stray further into overloads
    load_penalty_increase: float = Field(1.03, ge=1)  # while overloaded; larger repairs sooner, but freezes routes
    closing_penalty_increase: float = Field(1.12, ge=1)  # the same at the end of a round; larger ends it feasible
    closing_share: Probability = 0.25  # of a round, that counts as its end; more polishes feasible schedules longer
    load_penalty_decrease: float = Field(0.88, gt=0, le=1)  # while not overloaded; smaller leaves feasibility sooner
    shortage_price: Positive = 0.02  # the most put on the terminal's limits in prices; higher steers clear of them
    stock_penalty: Positive = 100.0  # times the dearest trip and set-up; lower violates the terminal's limits longer
    stock_penalty_increase: float = Field(2.0, ge=1)  # after a round with no solution; larger drowns costs sooner
    update_interval: Count = 16  # moves between updates of penalty and prices; fewer are more current, but cost time
    price_step: Positive = 0.01  # of the finite difference, in mean demands; larger sees limits that are further off
    min_visit_cost: NonNegative = 0.02  # in costs of holding a mean demand; higher heats more where driving is cheap

    # The mix of moves. Ruin and recreate over all periods takes the probability that the first three leave.
    move_route_rate: Probability = 0.05  # more changes delivery periods wholesale, at a high cost a move
    move_route_stops: Positive = 10.0  # routes longer than this are moved more rarely; more spends more time on them
    two_opt_star_rate: Probability = 0.06  # more recombines routes, and each needs local search
    reroute_rate: Probability = 0.3  # more improves routes cheaply, but leaves delivery periods as they are
    setup_rate: NonNegative = 0.5  # divided by the plants; more tries more set-ups, at a high cost a move
    early_setup_rate: NonNegative = 20.0  # the same at first, when every set-up is made; more drops them sooner
    early_moves: NonNegative = 4.0  # for each plant and period; more keeps the early rate for longer
    max_setup_rate: Probability = 0.3  # higher leaves small instances fewer moves of other kinds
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
    max_removed_plants: Count = 10  # more changes a whole region at once, but slowly
    max_string_length: Count = 12  # longer rebuilds more of a route, but slowly
    max_ruined_routes: Count = 3  # more trades stops among more routes, but slowly
    string_removal_rate: Probability = 0.25  # more frees capacity on a few routes, rather than near one plant
    related_removal_rate: Probability = 0.5  # more removes the nearest plants, rather than random ones

    # Recreate.
    surcharge_rate: Probability = 0.2  # on a period; more drives plants out of it together, less greedily
    discount_rate: Probability = 0.2  # on a period; more draws plants into it together, less greedily
    max_surcharge: NonNegative = 2.0  # in legs from the depot; larger forces that move, at a higher cost
    relaxation_rate: Probability = 0.25  # of inserting at a lower load penalty; more leaves more for the flow to repair
    min_relaxation: float = Field(0.003, gt=0, le=1)  # the lowest factor on that penalty; lower overloads more
    new_route_discount_rate: Probability = 0.1  # more opens routes that pay only once several plants join
    blink_rate: Probability = 0.02  # of overlooking a route; more gives variety, but worse insertions
    insertion_noise: NonNegative = 0.2  # on detours within a period; more gives variety, but worse insertions
    max_labels: int = Field(12, ge=1, le=1000)  # for a period; more is nearer the exact dynamic programme, but slower
    max_fills: Count = 3  # labels of least stock from which a truck is filled; it trades the same
    max_periods_covered: Count = 9  # by one delivery that lasts exactly; more suits long horizons, but is slower

    # Improving a move's result.
    lk_candidates: Count = 4  # for each stop; more find shorter routes, but slowly
    lk_depth: int = Field(1, ge=1, le=1000)  # 3-opt steps in a move; it trades the same
    local_search_margin: NonNegative = 1.0  # above the acceptance threshold; wider rescues more moves, but slowly
    flow_work_ratio: NonNegative = 0.85  # to all other work; more gives better quantities, but fewer moves
    min_flow_gain: NonNegative = 0.3  # estimated, as a round starts; higher solves fewer flows, missing small gains
    pricing_block: Count = 24  # arcs priced for a pivot; more gives fewer pivots, but dearer ones

    @model_validator(mode="after")
    def _alternatives_fit(self) -> Self:
        for names in _ALTERNATIVES:
            if sum(getattr(self, f"{name}_rate") for name in names) > 1:
                raise ValueError(f"the rates of {', '.join(names)} must add up to at most 1")
        return self
