"""The settings that differ from one kind of year to another, and so are learnt during a run.

Each walk keeps the tactics that packed it best. A further attempt varies them, as in an evolution strategy.
"""

import math
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from chipbench_plugins.decomp.params import TacticParams

Method = Literal["forward", "backward", "anneal"]
_METHODS: tuple[Method, ...] = ("forward", "backward", "forward", "backward", "anneal")


@dataclass(frozen=True)
class Tactics:
    """The first three are margins for whole stands in the search for walks; the rest steer the packing.

    Prices per m³ are in the unit that comes with a walk's prices.
    """

    hours_margin: float
    """Kept back in each week, in mean stands."""
    waste: float
    """Left behind in each district, in mean stands."""
    surplus: float
    """By which a stand may exceed its week's need, in mean stands."""
    wood_scarcity: float
    """The cost per m³ of a district's last wood."""
    hour_scarcity: float
    """That of a week's last hours, per m³ that they could chip."""
    stand_value: float
    """Of any stand that is kept, as many small stands fit later weeks better than a few large ones."""
    noise: float
    """Per m³, on the order in which a week takes stands."""
    half_size: float
    """The subsets listed for each half of a week's core. More fit it better, and leave a narrower beam."""
    drift: int = 1
    """The weeks by which a move may leave its date."""
    method: Method | None = None
    """None leaves it to the prices."""

    @classmethod
    def first(cls, params: TacticParams) -> Self:
        middles = {name: math.sqrt(low * high) for name, (low, high) in (_margins(params) | _packing(params)).items()}
        return cls(**middles, drift=min(1, params.max_drift), method=None)

    @property
    def margins(self) -> tuple[float, float, float]:
        return self.hours_margin, self.waste, self.surplus

    def vary_margins(self, params: TacticParams, rng: np.random.Generator) -> Self:
        varied = self._vary(_margins(params), params, rng)
        return replace(varied, surplus=math.inf) if rng.random() < params.any_surplus else varied

    def draw_margins(self, params: TacticParams, rng: np.random.Generator) -> Self:
        """Narrow ones, whatever has worked so far: the cheapest walks only just hold the wood and fit the hours."""
        first, (least_hours, _), (least_waste, _) = self.first(params), params.hours_margin_range, params.waste_range
        return replace(
            self,
            hours_margin=least_hours * (first.hours_margin / least_hours) ** rng.random(),
            waste=least_waste * (first.waste / least_waste) ** rng.random(),
            surplus=(first.surplus, self.surplus, math.inf)[rng.integers(3)],
        )

    def widen_margins(self, params: TacticParams, rng: np.random.Generator) -> Self:
        """For a walk that could not be packed."""
        hours, waste = (
            min(margin * params.widening ** rng.random(), 1.0) for margin in (self.hours_margin, self.waste)
        )
        return replace(self, hours_margin=hours, waste=waste)

    def vary_packing(self, params: TacticParams, rng: np.random.Generator) -> Self:
        drift = int(rng.integers(params.max_drift + 1)) if rng.random() < params.change else self.drift
        method = _METHODS[rng.integers(len(_METHODS))] if rng.random() < params.change_method else self.method
        return replace(self._vary(_packing(params), params, rng), drift=drift, method=method)

    def _vary(self, ranges: dict[str, tuple[float, float]], params: TacticParams, rng: np.random.Generator) -> Self:
        varied = self
        for name, (low, high) in ranges.items():
            if rng.random() < params.change:
                value = getattr(self, name) * (high / low) ** rng.normal(0, params.step)
                varied = replace(varied, **{name: min(max(value, low), high)})
        return varied


def _margins(params: TacticParams) -> dict[str, tuple[float, float]]:
    return {"hours_margin": params.hours_margin_range, "waste": params.waste_range, "surplus": params.surplus_range}


def _packing(params: TacticParams) -> dict[str, tuple[float, float]]:
    return {
        "wood_scarcity": params.wood_scarcity_range,
        "hour_scarcity": params.hour_scarcity_range,
        "stand_value": params.stand_value_range,
        "noise": params.noise_range,
        "half_size": params.half_size_range,
    }
