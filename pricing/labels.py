"""Storage for labels: a pool, a queue by time, and for each node a shelf of its undominated labels by cost."""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from pricing.arrays import Floats, Ints, Ints2
from pricing.compiling import inlined

# The columns of a shelf entry: copies of what a scan reads, so that it reads memory in order.
MEMORY, LOAD, TIME, LABEL = range(4)
_SHELF_ROOM = 4  # A full shelf moves to twice the room, so all of them together need this many entries a label.


class Labels(NamedTuple):
    node: Ints
    time: Ints
    cost: Floats
    load: Ints
    memory: Ints  # The neighbours of `node` that may not be visited next, as bits.
    odd: Ints2  # The halved rows with a remainder, as bits.
    parent: Ints
    arc: Ints
    queue: Ints
    shelf_first: Ints
    shelf_size: Ints
    shelf_cost: Floats
    shelf: Ints2


def bytes_per_label(words: int) -> int:
    return 8 * (8 + words + 5 * _SHELF_ROOM)


def empty_labels(capacity: int, nodes: int, words: int) -> Labels:
    def whole(*shape: int) -> Ints:
        return np.empty(shape, dtype=np.int64)

    room = _SHELF_ROOM * capacity
    pool = (whole(capacity), whole(capacity), np.empty(capacity), whole(capacity), whole(capacity))
    paths = (whole(capacity, words), whole(capacity), whole(capacity), whole(capacity))
    return Labels(*pool, *paths, whole(nodes), whole(nodes), np.empty(room), whole(room, 4))


@inlined
def _comes_first(labels: Labels, one: int, other: int) -> bool:
    if labels.time[one] != labels.time[other]:
        return labels.time[one] < labels.time[other]  # type: ignore[no-any-return]
    return labels.cost[one] < labels.cost[other]  # type: ignore[no-any-return]


@inlined
def push(labels: Labels, queued: int, label: int) -> None:
    at = queued
    while at > 0 and _comes_first(labels, label, labels.queue[(at - 1) >> 1]):
        labels.queue[at] = labels.queue[(at - 1) >> 1]
        at = (at - 1) >> 1
    labels.queue[at] = label


@inlined
def pop(labels: Labels, queued: int) -> int:
    top, last = labels.queue[0], labels.queue[queued - 1]
    at, child = 0, 1
    while child < queued - 1:
        if child + 1 < queued - 1 and _comes_first(labels, labels.queue[child + 1], labels.queue[child]):
            child += 1
        if not _comes_first(labels, labels.queue[child], last):
            break
        labels.queue[at] = labels.queue[child]
        at, child = child, 2 * child + 1
    labels.queue[at] = last
    return top  # type: ignore[no-any-return]


@inlined
def shelve(labels: Labels, label: int, used: int) -> int:
    """Put a label on its node's shelf. `used` entries are taken so far; returns how many are afterwards."""
    node = labels.node[label]
    first, size = labels.shelf_first[node], labels.shelf_size[node]
    if size & (size - 1) == 0:
        for entry in range(size):
            _move_entry(labels, first + entry, used + entry)
        first = labels.shelf_first[node] = used
        used += max(1, 2 * size)
    at = first + size
    while at > first and labels.shelf_cost[at - 1] > labels.cost[label]:
        _move_entry(labels, at - 1, at)
        at -= 1
    labels.shelf_cost[at] = labels.cost[label]
    labels.shelf[at, MEMORY], labels.shelf[at, LOAD] = labels.memory[label], labels.load[label]
    labels.shelf[at, TIME], labels.shelf[at, LABEL] = labels.time[label], label
    labels.shelf_size[node] = size + 1
    return used


@inlined
def _move_entry(labels: Labels, source: int, target: int) -> None:
    labels.shelf_cost[target] = labels.shelf_cost[source]
    for column in range(4):
        labels.shelf[target, column] = labels.shelf[source, column]


@inlined
def penalty_of(bits: int, word: int, penalty: Floats) -> float:
    total = 0.0
    while bits:
        total += penalty[64 * word + trailing_zeros(bits)]
        bits &= bits - 1
    return total
