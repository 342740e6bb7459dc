"""What the bundled solvers' compiled kernels share: array types, a decorator for inner loops, and random numbers."""

import math
from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

import chipbench

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Random = NDArray[np.uint64]
"""The one-word state of a generator."""

kernel = chipbench.jit(_nrt=False)
"""For code that allocates nothing. Without numba's reference counting, passing a tuple of arrays costs nothing."""
inlined = chipbench.jit(_nrt=False, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)
"""For the small functions that kernels are made of. Python cannot call them."""
subroutine = chipbench.jit(_nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)
"""For larger functions that only kernels call."""
expanded = chipbench.jit(_nrt=False, inline="always")
"""For functions that mostly call others. Compiled apart, each would have all that it calls compiled once more."""
as_int: Callable[[int], int] = cast(Any, np.int64)
as_bool: Callable[[bool], bool] = cast(Any, np.bool_)
"""Hide that an argument is a constant, for which numba would compile the function called once more."""


def table(shape: int | tuple[int, ...], **fields: type) -> Any:
    """An array of zeroed records."""
    return np.zeros(shape, np.dtype(list(fields.items()), align=True))


def record(**fields: type) -> Any:
    """An array of one zeroed record: named scalars that kernels can change, as in ``state[0].hours``."""
    return table(1, **fields)


@inlined
def reverse(values: Ints, first: int, last: int) -> None:
    while first < last:
        values[first], values[last] = values[last], values[first]
        first, last = first + 1, last - 1


def new_random(rng: np.random.Generator) -> Random:
    return rng.integers(1, 2**63, 1, np.uint64)


@inlined
def uniform(random: Random) -> float:
    """A number in [0, 1), by Vigna's xorshift64*."""
    x = random[0]
    x ^= x >> np.uint64(12)
    x ^= x << np.uint64(25)
    x ^= x >> np.uint64(27)
    random[0] = x
    return float(np.int64((x * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11))) * 2.0**-53


@inlined
def below(random: Random, n: int) -> int:
    """A whole number in [0, n)."""
    return int(uniform(random) * n)


@inlined
def tolerance(random: Random, temperature: float) -> float:
    """How much worse a move may be and still pass the Metropolis test."""
    return -temperature * math.log(1.0 - uniform(random))
