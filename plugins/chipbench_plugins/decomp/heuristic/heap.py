"""A binary heap of numbered items, with the greatest key on top."""

from typing import NamedTuple

import numpy as np

from chipbench_plugins._shared.kernels import Floats, Ints, subroutine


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
