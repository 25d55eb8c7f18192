"""Elementary labeling by sets: all paths that serve the same orders are extended together, a layer for each size.

Only labels of one set are compared, so the effort grows with the labels and not with their square. And a path to a stop
has only one set before it, so they are compared as they are made. Labels are compared by their true cost, and dropped
if no backward label completes them within the allowance.

Sources: Held and Karp (1962) for the layers; Baldacci, Mingozzi and Roberti (2011) for enumeration within a gap.
"""

import math
from typing import NamedTuple

from pricing.arrays import NEVER, NONE, Floats, Floats2, Ints, Ints2
from pricing.compiling import inlined, kernel
from pricing.dominance import Arrival, joins
from pricing.labeling import Course
from pricing.labels import STEPS, penalty_of
from pricing.subproblem import Direction, PricingInput, Shape, Subproblem
from pricing.tuning import TUNING

# The columns of a label. Labels of different TAG are never compared. SET is that of its parent until it is grouped.
ARC, TIME, PARENT, NODE, TAG, SET, ODD = range(7)
COST, REDUCED, EXCESS = VALUES = range(3)
LOAD = -1
_SLOT = NODE  # Of a candidate.


class Layer(NamedTuple):
    """Labels, sorted by their sets."""

    first: Ints  # By set.
    members: Ints2  # By set: its orders as bits, and last their LOAD.
    state: Ints2
    value: Floats2


class Fresh(NamedTuple):
    """The labels of the next layer, and the routes that end; then, the candidates for the head at hand."""

    state: Ints2
    value: Floats2
    credit: Floats  # One number: how many labels may still be tested for a completion.


class Stops(NamedTuple):
    """By node of the graph."""

    bit: Ints  # NONE at a yard.
    to_go: Floats  # The least reduced cost from arriving there to the end, less the allowance.
    forgone: Floats  # By bit: what a plan loses beyond the bound, if this route leaves the order out.
    arc: Ints2  # By head and tail: its place among the forward arcs, or NONE. The rest is by that place.
    cost: Floats  # The true one.
    tag: Ints
    excess: Floats
    most_excess: float


@kernel
def extend_sets(
    given: PricingInput,
    sub: Subproblem,
    course: Course,
    shape: Shape,
    stops: Stops,
    layer: Layer,
    fresh: Fresh,
    first_set: int,
    count: int,
    most_steps: int,
) -> tuple[int, int]:
    """Extend sets until they, the steps or the space run out. Return the next set, and the number of fresh labels."""
    counts = course.labels.counts
    for own in range(first_set, len(layer.members)):
        labels = layer.first[own + 1] - layer.first[own]
        spare = count + labels * shape.size  # Candidates are written from here on.
        if spare + labels > len(fresh.state) or counts[STEPS] > most_steps:
            return own, count
        spare_load, tried = given.graphs.duties.capacity[shape.graph] - layer.members[own, LOAD], shape.size
        for head in range(shape.yards, shape.size):
            if _has(layer, own, stops.bit[head]) or given.graphs.nodes.load[shape.first_node + head] > spare_load:
                continue
            for candidate in range(
                spare, _list_candidates(given, course.way, shape, stops, layer, fresh, own, head, spare)
            ):
                count += _make_label(given, sub, course, shape, stops, layer, fresh, own, candidate, count)
            tried += labels
        counts[STEPS] += tried // TUNING.tried_per_step
    return len(layer.members), count


@inlined
def _has(layer: Layer, own: int, bit: int) -> bool:
    return bit != NONE and (layer.members[own, bit >> 6] >> (bit & 63)) & 1 == 1


@inlined
def _list_candidates(
    given: PricingInput,
    way: Direction,
    shape: Shape,
    stops: Stops,
    layer: Layer,
    fresh: Fresh,
    own: int,
    head: int,
    first: int,
) -> int:
    """The extensions to `head` that no other beats in both time and cost, from `first` up to what is returned."""
    state, value, arc_from, step, leg_cost = layer.state, layer.value, stops.arc[head], way.step, way.cost
    rate, due = given.graphs.nodes.delay_rate[shape.first_node + head], given.graphs.nodes.due[shape.first_node + head]
    end, bar, first_slot, end_slot = first, -stops.to_go[head], way.first_slot[head], way.first_slot[head + 1]
    least, its_time, its_tag = math.inf, NEVER, 0  # The cheapest so far, which dominates most others.
    for label in range(layer.first[own], layer.first[own + 1]):
        arc = arc_from[state[label, NODE]]
        if arc == NONE:
            continue
        time, cost, tag = (
            state[label, TIME] + step[arc],
            value[label, COST] + stops.cost[arc],
            state[label, TAG] + stops.tag[arc],
        )
        if ((time >= its_time) & (cost >= least) & (tag == its_tag)) | (value[label, REDUCED] + leg_cost[arc] >= bar):
            continue
        slot = first_slot
        while slot < end_slot and way.slot_to[slot] < time:
            slot += 1
        if slot == end_slot:
            continue
        time = 0 if stops.bit[head] == NONE else max(time, way.slot_from[slot])
        delay = rate * max(0, time - due)
        if value[label, EXCESS] + stops.excess[arc] + delay >= stops.most_excess:
            continue
        if cost < least:
            least, its_time, its_tag = cost, time, tag
        cost += delay
        front, other = fresh.state, first
        while other < end:
            is_rival = front[other, TAG] == tag
            if is_rival & (front[other, TIME] <= time) & (fresh.value[other, COST] <= cost):
                break
            if is_rival & (time <= front[other, TIME]) & (cost <= fresh.value[other, COST]):
                end -= 1
                _write(
                    fresh,
                    other,
                    front[end, ARC],
                    front[end, TIME],
                    front[end, PARENT],
                    front[end, _SLOT],
                    front[end, TAG],
                )
                fresh.value[other, COST] = fresh.value[end, COST]
            else:
                other += 1
        if other == end:
            _write(fresh, end, arc, time, label, slot, tag)
            fresh.value[end, COST], end = cost, end + 1
    return end


@inlined
def _write(fresh: Fresh, label: int, arc: int, time: int, parent: int, node: int, tag: int) -> None:
    state = fresh.state
    state[label, ARC], state[label, TIME], state[label, PARENT] = arc, time, parent
    state[label, NODE], state[label, TAG] = node, tag


@inlined
def _make_label(
    given: PricingInput,
    sub: Subproblem,
    course: Course,
    shape: Shape,
    stops: Stops,
    layer: Layer,
    fresh: Fresh,
    own: int,
    candidate: int,
    new: int,
) -> bool:
    """Write the candidate as a label, if it can be completed."""
    way, labels, state = course.way, course.labels, fresh.state
    slot, arc, parent = state[candidate, _SLOT], state[candidate, ARC], state[candidate, PARENT]
    head, time, reduced = way.head[arc], state[candidate, TIME], layer.value[parent, REDUCED] + way.cost[arc]
    labels.counts[STEPS] += TUNING.steps_per_set_label
    if stops.bit[head] == NONE:
        for bit in range(len(stops.forgone)):
            reduced += 0.0 if _has(layer, own, bit) else stops.forgone[bit]
        arrival = layer.state[parent, TIME] + way.step[arc]
        if not _is_completed(given, sub, course, shape, stops, layer, parent, own, arc, arrival, reduced):
            return False
    elif fresh.credit[0] > 0:
        # The test is dear, so it is made often only while it drops labels.
        is_kept = _is_completed(given, sub, course, shape, stops, layer, parent, own, arc, time, reduced)
        fresh.credit[0] = min(fresh.credit[0] + (-1 if is_kept else TUNING.tests_per_drop), TUNING.most_tests)
        if not is_kept:
            return False
    else:
        fresh.credit[0] += TUNING.test_share
    reduced += sub.node_cost[head] + way.slot_cost[slot] + way.slot_rate[slot] * (time - way.slot_from[slot])
    for word in range(shape.words):
        odd = layer.state[parent, ODD + word] & sub.remembers[head, word]
        by_slot, by_node = way.slot_odd[slot, word], sub.node_odd[head, word]
        reduced += penalty_of(odd & by_slot | (odd ^ by_slot) & by_node, word, sub.penalty)
        state[new, ODD + word] = odd ^ by_slot ^ by_node
    _write(fresh, new, way.arc[arc], time, parent, head, state[candidate, TAG])
    state[new, SET] = own
    fresh.value[new, COST], fresh.value[new, REDUCED] = fresh.value[candidate, COST], reduced
    delay = fresh.value[new, COST] - layer.value[parent, COST] - stops.cost[arc]
    fresh.value[new, EXCESS] = layer.value[parent, EXCESS] + stops.excess[arc] + delay
    return True


@inlined
def _is_completed(
    given: PricingInput,
    sub: Subproblem,
    course: Course,
    shape: Shape,
    stops: Stops,
    layer: Layer,
    label: int,
    own: int,
    arc: int,
    time: int,
    reduced: float,
) -> bool:
    """Whether a backward label may complete this one, which arrives along the arc at that time and reduced cost."""
    labels, near, head, memory = course.labels, given.neighbourhoods, course.way.head[arc], 0
    for position in range(near.size[shape.first_node + head]):
        memory |= int(_has(layer, own, stops.bit[near.members[shape.first_node + head, position]])) << position
    labels.slope[0] = 0.0  # `joins` reads a label of the forward pass, so the first stands in.
    for word in range(shape.words):
        labels.odd[0, word] = layer.state[label, ODD + word]
    spare_load = given.graphs.duties.capacity[shape.graph] - layer.members[own, LOAD]
    arrival = Arrival(0, arc, head, time, reduced, memory, spare_load)
    return joins(labels, course.opposite, arrival, sub.penalty, shape.words, TUNING.most_joined)


@kernel
def group_by_set(bit: Ints, load: Ints, before: Ints2, fresh: Fresh, table: Ints, layer: Layer) -> int:
    """Sort the fresh labels at stops into the next layer, and return the number of its sets.

    `table` is an empty hash table, whose size is a power of 2. `before` has the members of the last layer's sets.
    """
    members, first, state, sets = layer.members, layer.first, fresh.state, 0
    for label in range(len(state)):
        own, node = state[label, SET], state[label, NODE]
        if bit[node] == NONE:
            state[label, SET] = NONE
            continue
        for word in range(members.shape[1]):
            members[sets, word] = before[own, word]
        members[sets, bit[node] >> 6] |= 1 << (bit[node] & 63)
        members[sets, LOAD] += load[node]
        own = state[label, SET] = find_or_add(members, sets, table)
        if own == sets:
            first[own + 2], sets = 0, sets + 1
        first[own + 2] += 1
    first[0] = first[1] = 0
    for own in range(sets):
        first[own + 2] += first[own + 1]
    for label in range(len(state)):
        if state[label, SET] != NONE:
            at = first[state[label, SET] + 1]
            first[state[label, SET] + 1] += 1
            for column in range(state.shape[1]):
                layer.state[at, column] = state[label, column]
            for column in range(fresh.value.shape[1]):
                layer.value[at, column] = fresh.value[label, column]
    return sets


@inlined
def find_or_add(keys: Ints2, new: int, table: Ints) -> int:
    """The first row of `keys` that equals the row `new`, by a hash table of those before it."""
    place = 0
    for word in range(keys.shape[1]):
        place = (place + keys[new, word]) * 0x2545F4914F6CDD1D
        place ^= place >> 32
    while True:
        place &= len(table) - 1
        if table[place] == NONE:
            table[place] = new
        word = 0
        while word < keys.shape[1] and keys[table[place], word] == keys[new, word]:
            word += 1
        if word == keys.shape[1]:
            return int(table[place])
        place += 1
