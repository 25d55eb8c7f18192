"""The best start times of given sequences, under the duals. This prices a list whose routes must keep time with others.

A label starts as early as it can within a slot, as in labeling. Where a rank-1 cut counts a visit in one slot and not
in another, timings fall into *families* that are not compared, and the best of each is given.
"""

from typing import NamedTuple

from pricing.arrays import NONE, Floats, Ints2
from pricing.compiling import inlined, kernel
from pricing.routes import Routes
from pricing.subproblem import PricingInput, Shape, Subproblem, is_yard, lay_out

TIME, PARENT, SLOT, FAMILY = COLUMNS = range(4)


class Timings(NamedTuple):
    """The labels of one sequence, stop after stop."""

    state: Ints2
    cost: Floats


@kernel
def time_sequences(given: PricingInput, sub: Subproblem, sequences: Routes, labels: Timings, timed: Routes) -> int:
    """Write the timed routes and count them; NONE if space runs out. A sequence that leaves the domain gives none."""
    count, shape = 0, lay_out(given, sub, sequences.graph[0])
    for route in range(len(sequences.graph)):
        if sequences.graph[route] != shape.graph:
            shape = lay_out(given, sub, sequences.graph[route])
        first, legs = sequences.first[route], sequences.first[route + 1] - sequences.first[route]
        labels.state[0, TIME] = given.domain.earliest[given.graphs.arcs.tail[sequences.arc[first]]]
        labels.state[0, FAMILY], labels.cost[0], begin, end = 0, 0.0, 0, 1
        for arc in sequences.arc[first : first + legs]:
            begin, end = end, _extend(given, sub, shape, labels, begin, end, arc)
            if end == NONE:
                return NONE
        for last in range(begin, end):
            at, label = timed.first[count], last
            if count == len(timed.graph) or at + legs > len(timed.arc):
                return NONE
            for leg in range(legs - 1, -1, -1):
                timed.arc[at + leg], timed.time[at + leg] = sequences.arc[first + leg], labels.state[label, TIME]
                label = labels.state[label, PARENT]
            timed.graph[count], timed.first[count + 1], count = shape.graph, at + legs, count + 1
    return count


@inlined
def _extend(given: PricingInput, sub: Subproblem, shape: Shape, labels: Timings, begin: int, end: int, arc: int) -> int:
    """Extend the labels from `begin` to `end`. Return the end of the new ones, which follow them."""
    way, state, costs, head = sub.forward, labels.state, labels.cost, given.graphs.arcs.head[arc] - shape.first_node
    size = end
    for slot in range(way.first_slot[head], way.first_slot[head + 1] if given.domain.open[arc] else 0):
        for parent in range(begin, end):
            time = max(state[parent, TIME] + given.graphs.arcs.step[arc], way.slot_from[slot])
            if time > way.slot_to[slot]:
                continue
            cost = costs[parent] + way.slot_cost[slot] + way.slot_rate[slot] * (time - way.slot_from[slot])
            time, family, place = 0 if is_yard(shape, head) else time, size, size
            for other in range(end, size):
                if _is_related(sub, shape, labels, other, parent, slot):
                    family = state[other, FAMILY]
                    if state[other, TIME] <= time and costs[other] <= cost:
                        place = NONE
                        break
                    if time <= state[other, TIME] and cost <= costs[other]:
                        place = other
            if place == len(costs):
                return NONE
            if place != NONE:
                state[place, TIME], state[place, PARENT], state[place, SLOT] = time, parent, slot
                state[place, FAMILY], costs[place], size = family, cost, max(size, place + 1)
    return size


@inlined
def _is_related(sub: Subproblem, shape: Shape, labels: Timings, label: int, parent: int, slot: int) -> bool:
    """Whether the label is of the same family as an extension of `parent` into the slot."""
    state, odd = labels.state, sub.forward.slot_odd
    is_related = state[state[label, PARENT], FAMILY] == state[parent, FAMILY]
    for word in range(shape.words):
        is_related &= odd[state[label, SLOT], word] == odd[slot, word]
    return bool(is_related)
