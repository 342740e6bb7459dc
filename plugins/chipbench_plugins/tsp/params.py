"""The tuning parameters of ``tsp``. They change how soon the gap closes; every bound is valid whatever they are."""

from chipbench_plugins._shared.params import Count, NonNegative, Params, Probability


class TspParams(Params, frozen=True):
    start_share: Probability = 0.3  # the most of the time for the start solver; more prunes better, but later
    start_seconds: NonNegative = 0.02  # what it gets on the smallest instance, which trades the same
    start_seconds_per_pair: NonNegative = 4e-5  # and what it gets more for each pair of nodes
    priced_edges: Count = 8  # for each node, in a round; more need fewer rounds, but a larger LP
    max_cuts_per_node: NonNegative = 5.0  # above which no blossom is sought; more lifts the bound, but slows the LP
    handle_thresholds: tuple[Probability, ...] = (1e-6, 0.1, 0.2, 0.3, 0.4)  # more find more blossoms, but slowly
    min_blossom_violation: Probability = 0.05  # lower adds more blossoms, but weaker ones
    max_mip_edges: Count = 60_000  # more can close a wider gap, but takes more time and memory
