"""What the methods of bounding have found so far."""

import math
from dataclasses import dataclass, field


@dataclass
class BoundState:
    """The best bound, the best plan's cost, and the walks of the relaxations' solutions."""

    bound: float = 0.0
    upper: float = math.inf
    split_solved: bool = False
    """Whether the best plan with splittable wood is known, which no relaxation that splits stands can pass."""
    ranks: dict[tuple[int, ...], tuple[float, float]] = field(default_factory=dict)

    @property
    def closed(self) -> bool:
        return self.bound >= self.upper

    def raise_to(self, bound: float) -> None:
        self.bound = max(self.bound, float(bound))

    def add_walk(self, detail: float, cost: float, walk: list[int]) -> None:
        """Keep a walk. Those from relaxations with more `detail` rank first, and then the cheaper."""
        self.ranks[tuple(walk)] = min((-detail, cost), self.ranks.get(tuple(walk), (0, 0)))

    def walks(self) -> list[list[int]]:
        return [list(walk) for walk in sorted(self.ranks, key=self.ranks.__getitem__)]
