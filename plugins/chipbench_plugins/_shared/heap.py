"""A binary heap of numbered items, with the greatest key on top."""

from typing import NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import Floats, Ints, as_int, inlined, subroutine


class Heap(NamedTuple):
    key: Floats
    item: Ints


def new_heap(size: int) -> Heap:
    """Each item has an infinite key. To keep the least of a stream, overwrite the top and sift it down."""
    return Heap(np.full(size, np.inf), np.arange(size))


@subroutine
def sift_down(heap: Heap, place: int, size: int) -> None:
    key, item = heap.key[place], heap.item[place]
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += child + 1 < size and heap.key[child + 1] > heap.key[child]
        if heap.key[child] <= key:
            break
        heap.key[place], heap.item[place] = heap.key[child], heap.item[child]
        place = child
    heap.key[place], heap.item[place] = key, item


@inlined
def push(heap: Heap, size: int, key: float, item: int) -> None:
    """Add to a heap that holds ``size`` items."""
    while size > 0 and heap.key[(size - 1) // 2] < key:
        heap.key[size], heap.item[size] = heap.key[(size - 1) // 2], heap.item[(size - 1) // 2]
        size = (size - 1) // 2
    heap.key[size], heap.item[size] = key, item


@inlined
def pop(heap: Heap, size: int) -> int:
    """Take the top item from a heap that holds ``size`` items."""
    item = heap.item[0]
    heap.key[0], heap.item[0] = heap.key[size - 1], heap.item[size - 1]
    sift_down(heap, as_int(0), size - 1)
    return int(item)
