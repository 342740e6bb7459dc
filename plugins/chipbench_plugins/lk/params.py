"""The tuning parameters of ``lk``."""

from pydantic import Field

from chipbench_plugins._shared.params import Count, NonNegative, Params, Probability


class LkParams(Params, frozen=True):
    candidates: Count = 9  # for each node; more find more moves, but each search is slower
    nearest_in_plane: Count = 2  # candidates taken before Delaunay neighbours; more suit even spreads, fewer clusters
    nearest_in_matrix: Count = 5  # the same before Gabriel neighbours, which are fewer
    pool_size: int = Field(16, ge=2)  # nodes taken from each sample; more give better candidates, but a later start
    pool_thinning: int = Field(6, ge=2)  # from one sample to the next; more starts sooner, but may miss clusters
    max_full_pool: Count = 400  # nodes up to which all are in the pool; more is exact, but quadratic
    dummy_cost: NonNegative = 2.0  # in median candidates; lower tries more nodes as a free end, but is slower
    max_tabulated: Count = 300  # nodes whose distances go in a matrix; more saves arithmetic, but misses the cache
    max_tabulated_slow: Count = 1500  # the same for metrics that are slower to work out
    insertion_neighbours: Count = 4  # beside which a node is tried; more give a better first tour, but later
    max_depth: int = Field(10, ge=1, le=1000)  # 3-opt steps in a move; more find deeper gains, but fail more slowly
    max_walk: Count = 40  # steps along candidates between a kick's cuts; longer kicks harder, for a slower repair
    cut_attempts: int = Field(12, ge=2)  # near, then as many anywhere; more keep kicks local, but slow tiny tours
    long_edge_rate: Probability = 0.1  # of kicks that cut long edges; more reorder clusters, but seldom pay
    long_edge_sample: Count = 200  # edges drawn to find a long one; more find longer ones, and the same more often
    long_edge_share: Probability = 0.125  # the most of the tour in that sample; it trades the same on small tours
    initial_temperature: NonNegative = 0.7  # of a round, in mean edges; higher explores more, and converges later
    longest_round: Count = 64  # in kicks for each node; longer cools more slowly, but less often
    max_stalled_kicks: Count = 50  # times n², without a better route; fewer ends tiny instances sooner, less surely
    batch_steps: Count = 500  # between looks at the clock; more has less overhead, but stops less promptly

    # Populations.
    min_merged_nodes: Count = 100  # smaller tours are only kicked; higher suits runs of milliseconds
    first_kicks_share: Probability = 0.03  # of the time; more gives a good tour sooner, and a smaller population
    first_population: int = Field(30, ge=2)  # larger ends nearer the optimum, but later
    population_growth: int = Field(4, ge=2)  # larger wastes less on small populations, with fewer answers
    min_population: int = Field(8, ge=2)  # with time for fewer, the tour is kicked instead
    max_population: int = Field(1000, ge=2)  # larger uses very long runs better, with more memory
    founding_share: Probability = 0.38  # of the time left; more makes more members, and drops more of them early
    share_decay: Probability = 0.9  # on the share that the last population showed; lower allows for slower convergence
    member_kicks: int = Field(40, ge=0)  # more put clusters in a better order, for fewer members
    member_kick_share: NonNegative = 0.015  # the most for each node; it trades the same on small tours
    children: Count = 30  # of a crossing; more keep more diversity, but slowly
    merge_slack: NonNegative = 1.0  # mean edges that merging subtours may win back; more tries worse children, slowly
    merge_reach: Count = 50  # nodes from each end of a segment; more find cheaper merges, but slowly
    merge_candidates: Count = 5  # tried at each of them; it trades the same
    max_small_subtour: Count = 50  # nodes, up to which every candidate is tried; it trades the same
    max_stalled_generations: Count = 5  # with no better child; fewer end a population sooner, less surely converged
    pace_interval: Probability = 0.08  # of the time left, between checks; shorter reacts sooner, to more noise
    min_pace: Probability = 0.75  # of that needed, since it picks up; higher drops members sooner, and ends more surely
    min_survival: Probability = 0.88  # at a check; lower catches up faster, but may drop members needlessly
