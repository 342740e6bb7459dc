"""A problem that arrives through the hooks alone: pick a number of at least ``floor``, as small as can be."""

import time
from typing import Literal

from pydantic import BaseModel

import chipbench


class Instance(BaseModel, extra="forbid"):
    problem: Literal["toy"] = "toy"
    version: Literal[1] = 1
    name: str
    floor: float = 10
    whole: bool = False
    check_seconds: float = 0


class Solution(BaseModel, extra="forbid"):
    problem: Literal["toy"] = "toy"
    version: Literal[1] = 1
    instance: str
    value: float


def check(instance, solution):
    time.sleep(instance.check_seconds)
    broken = [chipbench.Violation("floor", "it is below the floor")] if solution.value < instance.floor else []
    return chipbench.Verdict(solution.value, broken)


@chipbench.hookimpl
def chipbench_problems():
    return [
        chipbench.Problem(
            "toy",
            Instance,
            Solution,
            check,
            default_solver="says",
            rules=lambda instance: ["whole"] if instance.whole else [],
            generate=lambda seed, name, lowest_value: Instance(name=name or "toy", floor=lowest_value + seed),
            generate_options=[chipbench.Option("lowest_value", 1.0, "The floor for seed 0.")],
        )
    ]


@chipbench.hookimpl
def chipbench_readers():
    return [chipbench.Reader("toy", [".toy"], lambda path: Instance(name=path.stem, floor=float(path.read_text())))]
