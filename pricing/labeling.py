"""The labeling algorithm: cheapest ng-routes with time slots, capacity and halved rows.

Labels are extended in order of time. A run can stop at a turning time, and a run in the other direction can then
use its labels as completion bounds: past the turn it keeps only what one of them completes below the threshold.
Routes are only ever finished by forward labels, whose costs are exact.
"""

import math
from typing import NamedTuple

from numba.cpython.unsafe.numbers import trailing_zeros

from pricing.arrays import NONE, Bools, Floats, Ints
from pricing.compiling import inlined, routine
from pricing.labels import LABEL, LOAD, MEMORY, TIME, Labels, penalty_of, pop, push, shelve
from pricing.neighbourhoods import Neighbourhoods
from pricing.stage import Side, Stage

OUT_OF_ROOM, STOPPED = -1, -2


class Shape(NamedTuple):
    """The graph on stage."""

    first_node: int
    first_cell: int
    size: int
    yards: int
    words: int
    capacity: int


class Task(NamedTuple):
    delay_rate: float
    keep_until: int  # Later labels are dropped.
    test_after: int  # Later arrivals need a completion.
    threshold: float  # Only routes that cost less are of interest.
    wanted: int  # How many of the best routes to keep.
    loose: bool  # A heuristic: dominance looks at time and cost alone.
    marking: bool  # Record every arc and time that some route of interest uses.


class Findings(NamedTuple):
    """The best routes by cost, each as a label and its last arc; unused places cost the threshold."""

    cost: Floats
    label: Ints
    arc: Ints
    used: Bools  # By arc, when marking.
    earliest: Ints  # By node, when marking.
    arrival_cost: Floats  # By destination yard, when marking: the least cost before its toll.
    remembered: Ints  # Scratch: the stops in the memory of the label at hand.
    barred_by: Ints  # Scratch, by node: the last label that remembered it.
    stop_flag: Ints


@routine
def run_labeling(
    stage: Stage,
    side: Side,
    near: Neighbourhoods,
    shape: Shape,
    task: Task,
    labels: Labels,
    opposite: Labels,
    findings: Findings,
) -> int:
    """Return the number of labels made, or OUT_OF_ROOM or STOPPED."""
    threshold, words = task.threshold, shape.words
    for place in range(task.wanted):
        findings.cost[place], findings.label[place] = threshold, NONE
    made = queued = shelved = popped = 0
    for node in range(shape.size):
        labels.shelf_size[node], findings.barred_by[node] = 0, NONE
        starts = _is_yard(shape, node) and side.first_arc[node] < side.first_arc[node + 1]
        if starts and stage.toll[node] < math.inf and side.first_slot[node] < side.first_slot[node + 1]:
            _write(labels, made, node, side.slot_from[side.first_slot[node]], stage.toll[node], 0, 0, NONE, NONE)
            for word in range(words):
                labels.odd[made, word] = stage.toll_odd[node, word]
            push(labels, queued, made)
            made, queued = made + 1, queued + 1

    while queued:
        label = pop(labels, queued)
        queued, popped = queued - 1, popped + 1
        if popped & 63 == 0 and findings.stop_flag[0]:
            return STOPPED
        if _is_dominated(labels, label, stage.penalty, words, task.loose):
            continue
        shelved = shelve(labels, label, shelved)
        node = labels.node[label]
        remembered, bits = 0, labels.memory[label]
        while bits:
            stop = near.members[shape.first_node + node, trailing_zeros(bits)]
            findings.remembered[remembered] = stop
            remembered, bits = remembered + 1, bits & (bits - 1)
            while findings.barred_by[stop] != label:
                findings.barred_by[stop], stop = label, stage.twin[stop]

        for arc in range(side.first_arc[node], side.first_arc[node + 1]):
            head, arrival = side.head[arc], labels.time[label] + side.step[arc]
            load = labels.load[label] + stage.load[head]
            if arrival > side.deadline[head] or load > shape.capacity or findings.barred_by[head] == label:
                continue
            cost = labels.cost[label] + side.cost[arc]
            if _is_yard(shape, head):
                for word in range(words):
                    cost += penalty_of(labels.odd[label, word] & stage.toll_odd[head, word], word, stage.penalty)
                if cost + stage.toll[head] < threshold:
                    if task.marking:
                        yard = head - (shape.size - shape.yards)
                        findings.used[side.arc[arc]] = True
                        findings.arrival_cost[yard] = min(findings.arrival_cost[yard], cost)
                    elif task.wanted:
                        threshold = _keep(findings, task.wanted, cost + stage.toll[head], label, side.arc[arc])
                continue
            if arrival > task.keep_until or stage.toll[head] == math.inf:
                continue

            memory = 0
            for index in range(remembered):
                stop = findings.remembered[index]
                position = near.position[shape.first_cell + head * shape.size + stop]
                matters = arrival + side.least_step[head] <= side.deadline[stop] or stage.twin[stop] != stop
                if position != NONE and matters:
                    memory |= 1 << position
            if arrival > task.test_after:
                spare = shape.capacity - labels.load[label]
                if not _completes(
                    opposite, head, -arrival, threshold - cost, spare, memory, labels, label, stage.penalty, words
                ):
                    continue
                if task.marking:
                    findings.used[side.arc[arc]] = True
                    at = shape.first_node + head
                    findings.earliest[at] = min(findings.earliest[at], arrival)

            cheapest = math.inf
            for slot in range(side.first_slot[head], side.first_slot[head + 1]):
                time = max(arrival, side.slot_from[slot])
                total = cost + stage.toll[head] + side.slot_cost[slot] + task.delay_rate * (time - side.slot_from[slot])
                if time > side.slot_to[slot] or time > task.keep_until or (total >= cheapest and words == 0):
                    continue
                if made == len(labels.node):
                    return OUT_OF_ROOM
                cheapest = total
                for word in range(words):
                    odd = labels.odd[label, word] & stage.remembers[head, word]
                    by_slot, by_toll = side.slot_odd[slot, word], stage.toll_odd[head, word]
                    total += penalty_of(odd & by_slot | (odd ^ by_slot) & by_toll, word, stage.penalty)
                    labels.odd[made, word] = odd ^ by_slot ^ by_toll
                _write(labels, made, head, time, total, load, memory | 1, label, side.arc[arc])
                if not _is_dominated(labels, made, stage.penalty, words, task.loose):
                    push(labels, queued, made)
                    made, queued = made + 1, queued + 1
    return made


@inlined
def _is_yard(shape: Shape, node: int) -> bool:
    return node < shape.yards or node >= shape.size - shape.yards


@inlined
def _write(
    labels: Labels, label: int, node: int, time: int, cost: float, load: int, memory: int, parent: int, arc: int
) -> None:
    labels.node[label], labels.time[label], labels.cost[label], labels.load[label] = node, time, cost, load
    labels.memory[label], labels.parent[label], labels.arc[label] = memory, parent, arc


@inlined
def _is_dominated(labels: Labels, label: int, penalty: Floats, words: int, loose: bool) -> bool:
    """Every shelved label is at least as early, since labels are shelved in order of time."""
    first = labels.shelf_first[labels.node[label]]
    cost, load, forgotten = labels.cost[label], labels.load[label], ~labels.memory[label]
    for entry in range(first, first + labels.shelf_size[labels.node[label]]):
        rival_cost = labels.shelf_cost[entry]
        if rival_cost > cost:
            return False
        if loose:
            return True
        if labels.shelf[entry, MEMORY] & forgotten == 0 and labels.shelf[entry, LOAD] <= load:
            rival = labels.shelf[entry, LABEL]
            for word in range(words):
                bits = labels.odd[rival, word] & ~labels.odd[label, word]
                while bits and rival_cost <= cost:
                    rival_cost += penalty[64 * word + trailing_zeros(bits)]
                    bits &= bits - 1
            if rival_cost <= cost:
                return True
    return False


@inlined
def _completes(
    opposite: Labels,
    node: int,
    latest: int,
    budget: float,
    spare_load: int,
    memory: int,
    labels: Labels,
    label: int,
    penalty: Floats,
    words: int,
) -> bool:
    """Whether an opposite label at `node` finishes `label`'s route for less than `budget`."""
    first = opposite.shelf_first[node]
    for entry in range(first, first + opposite.shelf_size[node]):
        cost = opposite.shelf_cost[entry]
        if cost >= budget:
            return False
        fits = opposite.shelf[entry, TIME] <= latest and opposite.shelf[entry, LOAD] <= spare_load
        if fits and opposite.shelf[entry, MEMORY] & memory == 0:
            rest = opposite.shelf[entry, LABEL]
            for word in range(words):
                cost += penalty_of(labels.odd[label, word] & opposite.odd[rest, word], word, penalty)
            if cost < budget:
                return True
    return False


@inlined
def _keep(findings: Findings, wanted: int, cost: float, label: int, arc: int) -> float:
    """Insert a route among the best, and return the new threshold."""
    at = wanted - 1
    while at > 0 and findings.cost[at - 1] > cost:
        findings.cost[at], findings.label[at] = findings.cost[at - 1], findings.label[at - 1]
        findings.arc[at] = findings.arc[at - 1]
        at -= 1
    findings.cost[at], findings.label[at], findings.arc[at] = cost, label, arc
    return findings.cost[wanted - 1]  # type: ignore[no-any-return]
