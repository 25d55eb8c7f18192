"""Storage for labels: a pool; for each node, a list of those kept and a bucket of those that can still dominate."""

import math
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from pricing.arrays import NEVER, NONE, Floats, Ints, Ints2, empty_ints, zero_ints
from pricing.compiling import inlined

# The columns of a label. MEMORY has a bit for each neighbour of its node that may not be visited next. NEXT is the
# next label in its list.
MEMORY, LOAD, TIME, NEXT, PARENT, ARC, NODE = range(7)
# A bucket's entry has copies of what a scan reads, so that it reads memory in order: MEMORY, LOAD and these.
LABEL, FIRST_ODD = 2, 3
# The counters of one pass. STEPS measures its work: arcs tried, and entries compared.
MADE, FREED, QUEUED, ENTRIES, STEPS, SINCE = range(6)
WIDEST_BEAM = 256
_ENTRIES_PER_LABEL = 4  # A full bucket moves to twice the space, so all of them together need this many at most.


class Queue(NamedTuple):
    """A binary heap, by time and then by cost."""

    time: Ints
    cost: Floats
    label: Ints


class Buckets(NamedTuple):
    """By node, sorted by cost."""

    first: Ints
    size: Ints
    allotted: Ints  # The entries that it has space for.
    hopeless: Floats  # A label that costs this much is dominated, whatever else it holds.
    cost: Floats  # By entry.
    entry: Ints2


class Index(NamedTuple):
    """The kept labels of a finished pass, by node and then by time."""

    first: Ints
    label: Ints
    time: Ints
    memory: Ints
    least_cost: Floats  # Of this label and those before it at its node.


class Labels(NamedTuple):
    """A label is a path from a yard to a node. The first few, one for each node, only head that node's list."""

    state: Ints2
    cost: Floats  # Reduced.
    slope: Floats  # Of a backward label: what it costs more for each minute that it starts after `counts[SINCE]`.
    odd: Ints2  # The rank-1 cuts in which the path has a remainder, as bits.
    freed: Ints  # Places in the pool to use again.
    last: Ints  # By node: the end of its list, which is in order of time.
    due: Ints  # By node: the first minute at which a label is waiting to come here.
    pulled: Ints  # By arc: the last label that was extended along it.
    waiting: Ints  # By slot: a list of the labels that wait for it to begin.
    counts: Ints
    queue: Queue  # The new labels of one node.
    beam: Floats  # Of a heuristic: the least costs in the queue, from the dearest down.
    buckets: Buckets
    by_node: Index


def bytes_per_label(words: int) -> int:
    return 8 * (18 + words + 5 * _ENTRIES_PER_LABEL)


def empty_labels(capacity: int, nodes: int, arcs: int, slots: int, words: int) -> Labels:
    def column() -> Ints:
        return empty_ints(capacity)

    entries = _ENTRIES_PER_LABEL * capacity
    by_node = empty_ints(nodes), empty_ints(nodes), empty_ints(nodes), np.empty(nodes)
    return Labels(
        *(empty_ints(capacity, 8), np.empty(capacity), np.empty(capacity), empty_ints(capacity, words), column()),
        *(empty_ints(nodes), empty_ints(nodes), empty_ints(arcs), empty_ints(slots), zero_ints(SINCE + 1)),
        Queue(column(), np.empty(capacity), column()),
        np.empty(WIDEST_BEAM),
        Buckets(*by_node, np.empty(entries), empty_ints(entries, FIRST_ODD + 1)),
        Index(empty_ints(nodes + 1), column(), column(), column(), np.empty(capacity)),
    )


@inlined
def clear(labels: Labels, nodes: int) -> None:
    for counter in range(len(labels.counts)):
        labels.counts[counter] = 0
    labels.counts[MADE] = nodes
    for node in range(nodes):
        labels.buckets.size[node], labels.buckets.allotted[node], labels.buckets.hopeless[node] = 0, 0, math.inf
        labels.state[node, NEXT], labels.last[node], labels.due[node] = NONE, node, NEVER


@inlined
def append(labels: Labels, node: int, label: int) -> None:
    labels.state[labels.last[node], NEXT], labels.state[label, NEXT], labels.last[node] = label, NONE, label


@inlined
def spare_label(labels: Labels) -> int:
    """Where the next label may be drafted; `claim` then takes that place."""
    return labels.freed[labels.counts[FREED] - 1] if labels.counts[FREED] else labels.counts[MADE]  # type: ignore[no-any-return]


@inlined
def claim(labels: Labels) -> None:
    if labels.counts[FREED]:
        labels.counts[FREED] -= 1
    else:
        labels.counts[MADE] += 1


@inlined
def free(labels: Labels, label: int) -> None:
    labels.freed[labels.counts[FREED]] = label
    labels.counts[FREED] += 1


@inlined
def _precedes(queue: Queue, at: int, time: int, cost: float) -> bool:
    return (queue.time[at] < time) | ((queue.time[at] == time) & (queue.cost[at] <= cost))  # type: ignore[no-any-return]


@inlined
def _place(queue: Queue, at: int, time: int, cost: float, label: int) -> None:
    queue.time[at], queue.cost[at], queue.label[at] = time, cost, label


@inlined
def push(labels: Labels, label: int) -> None:
    queue, at, time, cost = labels.queue, labels.counts[QUEUED], labels.state[label, TIME], labels.cost[label]
    labels.counts[QUEUED] += 1
    while at > 0 and not _precedes(queue, (at - 1) >> 1, time, cost):
        parent = (at - 1) >> 1
        _place(queue, at, queue.time[parent], queue.cost[parent], queue.label[parent])
        at = parent
    _place(queue, at, time, cost, label)


@inlined
def enter_beam(labels: Labels, cost: float, width: int) -> None:
    """It takes the place of the dearest, if it is cheaper."""
    beam, at = labels.beam, 0
    while at + 1 < width and cost < beam[at + 1]:
        beam[at], at = beam[at + 1], at + 1
    beam[at] = min(beam[at], cost)


@inlined
def pop(labels: Labels) -> int:
    queue, last = labels.queue, labels.counts[QUEUED] - 1
    labels.counts[QUEUED] = last
    top, time, cost = queue.label[0], queue.time[last], queue.cost[last]
    at, child = 0, 1
    while child < last:
        child += _precedes(queue, child + 1, queue.time[child], queue.cost[child])
        if child == last or not _precedes(queue, child, time, cost):
            break
        _place(queue, at, queue.time[child], queue.cost[child], queue.label[child])
        at, child = child, 2 * child + 1
    _place(queue, at, time, cost, queue.label[last])
    return top  # type: ignore[no-any-return]


@inlined
def build_index(labels: Labels, nodes: int) -> None:
    index, place = labels.by_node, 0
    for node in range(nodes):
        index.first[node], label, least = place, labels.state[node, NEXT], math.inf
        while label != NONE:
            least = min(least, labels.cost[label])
            index.label[place], index.time[place], index.least_cost[place] = label, labels.state[label, TIME], least
            index.memory[place] = labels.state[label, MEMORY]
            place, label = place + 1, labels.state[label, NEXT]
    index.first[nodes] = place


@inlined
def penalty_of(bits: int, word: int, penalty: Floats) -> float:
    total = 0.0
    while bits:
        total += penalty[64 * word + trailing_zeros(bits)]
        bits &= bits - 1
    return total
