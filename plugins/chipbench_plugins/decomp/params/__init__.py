"""The tuning parameters of every part of the solver. They change how soon a result comes, never whether it is valid."""

from chipbench_plugins.decomp.params.beam import BeamParams, PriceParams, TacticParams
from chipbench_plugins.decomp.params.bound import (
    AggregationParams,
    BoundParams,
    BranchAndCutParams,
    EnumerationParams,
    PdhgParams,
)
from chipbench_plugins.decomp.params.driver import DecompParams
from chipbench_plugins.decomp.params.exact import ExactParams
from chipbench_plugins.decomp.params.heuristic import (
    MAX_EXCHANGED,
    ExchangeParams,
    HeuristicParams,
    LotParams,
    PackingParams,
    TourParams,
    WalkParams,
)
from chipbench_plugins.decomp.params.patterns import PatternParams

__all__ = [
    "MAX_EXCHANGED",
    "AggregationParams",
    "BeamParams",
    "BoundParams",
    "BranchAndCutParams",
    "DecompParams",
    "EnumerationParams",
    "ExactParams",
    "ExchangeParams",
    "HeuristicParams",
    "LotParams",
    "PackingParams",
    "PatternParams",
    "PdhgParams",
    "PriceParams",
    "TacticParams",
    "TourParams",
    "WalkParams",
]
