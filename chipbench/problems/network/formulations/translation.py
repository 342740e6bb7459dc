"""From the model's variables to a solution, and back."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, product

import numpy as np

from chipbench.problems.network.formulations.builder import ROUND_OFF, Assignment, Value
from chipbench.problems.network.formulations.flows import Flows
from chipbench.problems.network.formulations.stands import Key, Stands, present
from chipbench.problems.network.formulations.walks import Walks
from chipbench.problems.network.plan import Plan, from_plan, to_plan
from chipbench.problems.network.schema import Instance, Solution

_NONE = -1
"""A plan's stand of a move, and its move of a step on a stand."""


class Translation:
    def __init__(self, instance: Instance, walks: Walks, stands: Stands, flows: Flows) -> None:
        self.instance, self.walks, self.stands, self.flows = instance, walks, stands, flows
        self.builder = walks.builder

    def decode(self, value: Value) -> Solution:
        chipped = self._chipped(value)
        steps = np.array(list(self._steps(value, chipped)), np.int64).reshape(-1, 4)
        volume = np.zeros((len(steps), len(self.flows.sites)))
        for loads, (c, t, s, _) in zip(volume, steps.tolist(), strict=True):
            if s != _NONE:
                loads[:] = chipped[c, s, t] * self.flows.shares(value, s, t)
        chipper, week, stand, move = steps.T
        transfers, purchases = self.flows.transfers_and_purchases(value)
        return from_plan(self.instance, Plan(chipper, week, stand, move, volume, transfers, purchases))

    def _chipped(self, value: Value) -> dict[Key, float]:
        """The m³ of each step on a stand. A week that neither begins a stand nor yields any wood needs no step."""
        stands, chipped = self.stands, {}
        for key in stands.keys:
            if any(map(value, present(key, stands.whole, stands.first, stands.middle, stands.last))):
                volume = sum(factor * value(variable) for factor, variable in stands.wood(key))
                if volume >= ROUND_OFF or any(map(value, stands.begins(key))):
                    chipped[key] = volume if volume >= ROUND_OFF else 0.0
        return chipped

    def _steps(self, value: Value, chipped: dict[Key, float]) -> Iterator[tuple[int, int, int, int]]:
        """The chipper, week, stand and move of each, in working order."""
        stands, worked = self.stands, defaultdict(list)

        def turn(key: Key) -> float:
            return sum(map(value, present(key, stands.first))) - sum(map(value, present(key, stands.last)))

        for c, s, t in sorted(chipped, key=turn):
            worked[c, stands.district[s], t].append(s)
        for c, t in product(self.builder.chippers, self.builder.weeks):
            for place, d in enumerate(self.walks.path(value, c, t)):
                if place:
                    yield c, t, _NONE, d
                yield from ((c, t, s, _NONE) for s in worked[c, d, t])

    def encode(self, solution: Solution) -> Assignment:
        plan = to_plan(self.instance, solution)
        for c in np.unique(plan.chipper).tolist():
            steps = np.column_stack([plan.week, plan.stand, plan.move])[plan.chipper == c].tolist()
            yield self.walks.used[c], 1
            yield from self._walk(c, steps)
            yield from self._stands(c, steps)
        received = plan.volume.sum(axis=0)
        yield from ((opened, 1) for k, opened in self.flows.opened.items() if received[k] > 0)

    def _walk(self, c: int, steps: list[list[int]]) -> Assignment:
        here, moves = int(self.builder.data.start_district[c]), defaultdict(list)
        for t, _, d in (step for step in steps if step[2] != _NONE):
            moves[t].append(d)
        yield self.walks.at[c, here, 0], 1
        for t in self.builder.weeks:
            for d in moves[t]:
                yield self.walks.move[c, here, d, t], 1
                here = d
            yield self.walks.at[c, here, t + 1], 1

    def _stands(self, c: int, steps: list[list[int]]) -> Assignment:
        """The chipper keeps its last stand to the end unless it is due, which leaves open how much of it is chipped."""
        stands, end = self.stands, len(self.builder.weeks)
        spells = [(s, [step[0] for step in spell]) for s, spell in groupby(steps, lambda step: step[1])]
        for number, (s, weeks) in enumerate(spells, start=1):
            if s == _NONE:
                continue
            first = weeks[0]
            last = end if number == len(spells) and not self.builder.data.required[s] else weeks[-1]
            yield (stands.whole if first == last else stands.first)[c, s, first], 1
            yield from ((stands.middle[c, s, t], 1) for t in range(first + 1, last))
            if first < last < end:
                yield stands.last[c, s, last], 1
