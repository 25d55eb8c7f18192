"""The two ways in which labels meet: one dominates another, or joins one from the opposite direction.

A label dominates another at its node if it is no later, no fuller, remembers no more, and is no dearer after paying
for each remainder in a rank-1 cut that it alone has, and for a steeper slope.
Labels are kept in order of time, so no test here looks at that.
"""

from typing import NamedTuple

from numba.cpython.unsafe.numbers import trailing_zeros

from pricing.arrays import Floats
from pricing.compiling import inlined
from pricing.labels import ENTRIES, FIRST_ODD, LABEL, LOAD, MEMORY, SINCE, STEPS, TIME, Buckets, Labels, penalty_of
from pricing.tuning import TUNING

_ITSELF = 1  # The memory of a label that remembers no stop but its own.


class Arrival(NamedTuple):
    """A label that has come along an arc to a node, and has not begun its visit there."""

    label: int
    arc: int
    node: int
    time: int
    cost: float
    memory: int
    spare_load: int


@inlined
def _after_paying(margin: float, bits: int, word: int, penalty: Floats) -> float:
    """What is left of the margin after the penalties of these cuts; it stops once that is negative."""
    while bits and margin >= 0:
        margin -= penalty[64 * word + trailing_zeros(bits)]
        bits &= bits - 1
    return margin


@inlined
def _most_delay(labels: Labels, label: int) -> int:
    """The most minutes that a backward label's slope can be paid for."""
    return max(0, -labels.state[label, TIME] - labels.counts[SINCE])


@inlined
def _is_no_dearer(labels: Labels, one: int, other: int, margin: float, penalty: Floats, words: int) -> bool:
    """Whether `one` stays cheaper after paying for its slope, and for remainders beyond the first word."""
    word = 1
    if labels.slope[one] > 0 and labels.slope[one] > labels.slope[other]:
        margin -= (labels.slope[one] - labels.slope[other]) * _most_delay(labels, other)
    while word < words and margin >= 0:
        margin, word = _after_paying(margin, labels.odd[one, word] & ~labels.odd[other, word], word, penalty), word + 1
    return margin >= 0


@inlined
def is_dominated(labels: Labels, node: int, label: int, penalty: Floats, words: int, most: int) -> bool:
    """By one of the `most` cheapest labels in the node's bucket."""
    buckets, cost = labels.buckets, labels.cost[label]
    if cost >= buckets.hopeless[node]:
        return True
    load, forgotten = labels.state[label, LOAD], ~labels.state[label, MEMORY]
    even = ~labels.odd[label, 0] if words else 0
    at, end, found = buckets.first[node], buckets.first[node] + min(most, buckets.size[node]), False
    while not found and at < end and buckets.cost[at] <= cost:
        if (buckets.entry[at, MEMORY] & forgotten == 0) & (buckets.entry[at, LOAD] <= load):
            margin = _after_paying(cost - buckets.cost[at], buckets.entry[at, FIRST_ODD] & even, 0, penalty)
            found = _is_no_dearer(labels, buckets.entry[at, LABEL], label, margin, penalty, words)
        at += 1
    labels.counts[STEPS] += (at - buckets.first[node]) // TUNING.compared_per_step
    return found


@inlined
def let_dominate(labels: Labels, node: int, label: int, is_lightest: bool, penalty: Floats, words: int) -> None:
    """Put a label into its node's bucket, and take out those that it makes needless."""
    buckets, odd = labels.buckets, labels.odd[label, 0] if words else 0
    cost, load, memory = labels.cost[label], labels.state[label, LOAD], labels.state[label, MEMORY]
    if memory == _ITSELF and is_lightest:
        worst = cost + labels.slope[label] * _most_delay(labels, label)
        for word in range(words):
            worst += penalty_of(labels.odd[label, word], word, penalty)
        buckets.hopeless[node] = min(buckets.hopeless[node], worst)
    # Every label still to come is later than this one too, so an entry that is better in time alone is of no more use.
    first = stays = end = buckets.first[node] + buckets.size[node]
    while first > buckets.first[node] and buckets.cost[first - 1] >= cost:
        first = stays = first - 1
    for at in range(first, end):
        if (memory & ~buckets.entry[at, MEMORY] == 0) & (load <= buckets.entry[at, LOAD]):
            margin = _after_paying(buckets.cost[at] - cost, odd & ~buckets.entry[at, FIRST_ODD], 0, penalty)
            if _is_no_dearer(labels, label, buckets.entry[at, LABEL], margin, penalty, words):
                continue
        if stays != at:
            _move_entry(buckets, at, stays)
        stays += 1
    labels.counts[STEPS] += (end - first) // TUNING.swept_per_step
    buckets.size[node] = stays - buckets.first[node]
    _add_to_bucket(labels, node, label, words)


@inlined
def _move_entry(buckets: Buckets, source: int, target: int) -> None:
    buckets.cost[target] = buckets.cost[source]
    for column in range(FIRST_ODD + 1):
        buckets.entry[target, column] = buckets.entry[source, column]


@inlined
def _add_to_bucket(labels: Labels, node: int, label: int, words: int) -> None:
    buckets = labels.buckets
    first, size = buckets.first[node], buckets.size[node]
    if size == buckets.allotted[node]:
        for entry in range(size):
            _move_entry(buckets, first + entry, labels.counts[ENTRIES] + entry)
        first = buckets.first[node] = labels.counts[ENTRIES]
        buckets.allotted[node] = max(2, 2 * size)
        labels.counts[ENTRIES] += buckets.allotted[node]
    at = first + size
    while at > first and buckets.cost[at - 1] > labels.cost[label]:
        _move_entry(buckets, at - 1, at)
        at -= 1
    buckets.cost[at], buckets.entry[at, LABEL] = labels.cost[label], label
    buckets.entry[at, MEMORY], buckets.entry[at, LOAD] = labels.state[label, MEMORY], labels.state[label, LOAD]
    buckets.entry[at, FIRST_ODD] = labels.odd[label, 0] if words else 0
    buckets.size[node] = size + 1


@inlined
def last_in_time(opposite: Labels, node: int, arrival: int) -> int:
    """The place in the index after the last opposite label at `node` that a path can join if it arrives then."""
    low, high = opposite.by_node.first[node], opposite.by_node.first[node + 1]
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if opposite.by_node.time[middle] <= -arrival else (low, middle)
    return low  # type: ignore[no-any-return]


@inlined
def joins(labels: Labels, opposite: Labels, arrival: Arrival, penalty: Floats, words: int, most: int) -> bool:
    """Whether an opposite label, which has counted the visit already, completes the path at a total below 0.

    True also if that is still open after `most` of them.
    """
    index, label, cost = opposite.by_node, arrival.label, arrival.cost
    first, end = index.first[arrival.node], last_in_time(opposite, arrival.node, arrival.time)
    at, found = end - 1, False
    slope, since = labels.slope[label], labels.counts[SINCE]
    while not found and at >= first and cost + index.least_cost[at] < 0:
        if index.memory[at] & arrival.memory == 0:
            rest = index.label[at]
            total = cost + opposite.cost[rest] + opposite.slope[rest] * (arrival.time - since)
            total += slope * (index.time[at] - since)
            if total < 0 and opposite.state[rest, LOAD] <= arrival.spare_load:
                for word in range(words):
                    total += penalty_of(labels.odd[label, word] & opposite.odd[rest, word], word, penalty)
                found = total < 0
        at -= 1
        found |= end - at > most
    labels.counts[STEPS] += (end - at) // TUNING.joined_per_step
    return found
