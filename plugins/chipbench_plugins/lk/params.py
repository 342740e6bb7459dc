"""The tuning parameters of ``lk``."""

from pydantic import Field

from chipbench_plugins._shared.params import Count, NonNegative, Params, Probability


class LkParams(Params, frozen=True):
    candidates: Count = 9  # for each node; more find more moves, but each search is slower
    nearest_candidates: Count = 5  # the others lie in new directions; more suit even spreads, and fewer clusters
    pool_size: int = Field(16, ge=2)  # nodes taken from each sample; more give better candidates, but a later start
    pool_thinning: int = Field(6, ge=2)  # from one sample to the next; more starts sooner, but may miss clusters
    max_full_pool: Count = 400  # nodes up to which all are in the pool; more is exact, but quadratic
    dummy_cost: NonNegative = 2.0  # in median candidates; lower tries more nodes as a free end, but is slower
    max_tabulated: Count = 300  # nodes whose distances go in a matrix; more saves arithmetic, but misses the cache
    max_tabulated_slow: Count = 1500  # the same for metrics that are slower to work out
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
