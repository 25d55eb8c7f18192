"""One graph with reduced costs on it, laid out for labeling. Nodes are numbered within the graph here.

Duals make the reduced cost of a visit depend on its start, so each node's window is cut into slots, within which only
delay changes it. The backward direction is the mirror image, with arcs reversed and times negated, so that one
labeling algorithm serves both.
"""

import math
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from pricing.arrays import NEVER, NONE, Floats, Ints, Ints2, empty_ints, zero_ints
from pricing.compiling import inlined, routine
from pricing.graphs import Domain, Graphs
from pricing.neighbourhoods import Neighbourhoods
from pricing.terms import Terms, applies_at
from pricing.tuning import TUNING


class PricingInput(NamedTuple):
    """A route's reduced cost is its cost, less each row's dual times its coefficient there."""

    graphs: Graphs
    domain: Domain
    neighbourhoods: Neighbourhoods
    terms: Terms
    duals: Floats


class Shape(NamedTuple):
    """The sizes of the graph that is laid out."""

    graph: int
    first_node: int
    size: int
    yards: int
    words: int  # Of 64 bits, one for each rank-1 cut that has a dual.


class Direction(NamedTuple):
    first_arc: Ints
    arc: Ints
    head: Ints
    step: Ints
    cost: Floats
    least_step: Ints  # By node: to any stop.
    deadline: Ints
    opens: Ints
    first_slot: Ints
    slot_from: Ints
    slot_to: Ints
    slot_cost: Floats  # At its first minute.
    slot_rate: Floats  # For each further minute.
    slot_slope: Floats  # What it adds to a label's slope.
    slot_odd: Ints2  # The rank-1 cuts to which a visit in this slot adds an odd number, as bits.


class Subproblem(NamedTuple):
    forward: Direction
    backward: Direction
    load: Ints
    twin: Ints
    least_slot_cost: Floats  # By node.
    node_cost: Floats  # What depends on the yards of this run; infinite at a node that the run leaves out.
    node_odd: Ints2  # As `slot_odd`, for the terms in `node_cost`.
    remembers: Ints2  # By node: the rank-1 cuts whose remainder survives a visit.
    bit_of_row: Ints
    row_of_bit: Ints
    penalty: Floats  # By bit: what two remainders cost.
    leg_cost: Floats  # By order: what the duals add to a leg to it, from the node whose arcs are being listed.
    since: Ints  # One minute, before which no backward label starts.


def empty_subproblem(orders: int, nodes: int, arcs: int, slots: int, rows: int, words: int) -> Subproblem:
    def direction() -> Direction:
        by_arc = empty_ints(arcs), empty_ints(arcs), empty_ints(arcs), np.empty(arcs)
        by_node = empty_ints(nodes), empty_ints(nodes), empty_ints(nodes), empty_ints(nodes + 1)
        by_slot = empty_ints(slots), empty_ints(slots), np.empty(slots), *np.zeros((2, slots)), empty_ints(slots, words)
        return Direction._make((empty_ints(nodes + 2), *by_arc, *by_node, *by_slot))

    by_node = empty_ints(nodes), empty_ints(nodes), np.empty(nodes), np.empty(nodes)
    by_word = empty_ints(nodes, words), empty_ints(nodes, words)
    bits = np.full(rows, NONE), np.full(64 * words + 1, NONE), np.empty(64 * words)
    return Subproblem._make((direction(), direction(), *by_node, *by_word, *bits, np.zeros(orders), zero_ints(1)))


@inlined
def is_yard(shape: Shape, node: int) -> bool:
    return node < shape.yards or node >= shape.size - shape.yards


@inlined
def charge(dual: float, coefficient: float, bit: int, odd: Ints2, item: int) -> float:
    """The reduced cost of meeting a term. For a rank-1 cut, which has a `bit`, the remainder is kept in `odd[item]`."""
    if bit == NONE:
        return -dual * coefficient
    total = int(coefficient) + ((odd[item, bit >> 6] >> (bit & 63)) & 1)
    odd[item, bit >> 6] = (odd[item, bit >> 6] & ~(1 << (bit & 63))) | ((total & 1) << (bit & 63))
    return -dual * (total >> 1)  # type: ignore[no-any-return]


@routine
def lay_out(given: PricingInput, sub: Subproblem, graph: int) -> Shape:
    """All but the arcs and the backward slots."""
    shape = _assign_bits(given, sub, graph)
    _cut_slots(given, sub, shape)
    return shape


@routine
def _assign_bits(given: PricingInput, sub: Subproblem, graph: int) -> Shape:
    """Give a bit to each rank-1 cut with a dual that the graph can meet."""
    duties, order_at, terms, visits = given.graphs.duties, given.graphs.nodes.order, given.terms, given.terms.visits
    first, end = duties.first_node[graph], duties.first_node[graph + 1]
    bits = 0
    while sub.row_of_bit[bits] != NONE:
        sub.bit_of_row[sub.row_of_bit[bits]], sub.row_of_bit[bits], bits = NONE, NONE, bits + 1
    bits = 0
    for node in range(first + duties.yards, end - duties.yards):
        if given.domain.earliest[node] <= given.domain.latest[node]:
            for term in range(visits.first[order_at[node]], visits.first[order_at[node] + 1]):
                if visits.coefficient[term] != 0:
                    bits = _assign_bit(given, sub, visits.row[term], bits)
    for term in range(terms.moves.first[graph], terms.moves.first[graph + 1]):
        bits = _assign_bit(given, sub, terms.moves.row[term], bits)
    words = (bits + 63) // 64
    for word in range(words):
        unlimited = 0
        for bit in range(64 * word, min(bits, 64 * word + 64)):
            unlimited |= int(not terms.has_limited_memory[sub.row_of_bit[bit]]) << (bit & 63)
        for node in range(end - first):
            sub.remembers[node, word] = unlimited
    for node in range(first + duties.yards, end - duties.yards if bits else 0):
        for term in range(visits.first[order_at[node]], visits.first[order_at[node] + 1]):
            bit = sub.bit_of_row[visits.row[term]]
            if bit != NONE:
                sub.remembers[node - first, bit >> 6] |= 1 << (bit & 63)
    return Shape(graph, first, end - first, duties.yards, words)


@inlined
def _assign_bit(given: PricingInput, sub: Subproblem, row: int, bits: int) -> int:
    if not given.terms.is_rank1[row] or given.duals[row] == 0 or sub.bit_of_row[row] != NONE:
        return bits
    sub.bit_of_row[row], sub.row_of_bit[bits], sub.penalty[bits] = bits, row, -given.duals[row]
    return bits + 1


@routine
def _cut_slots(given: PricingInput, sub: Subproblem, shape: Shape) -> None:
    """A slot ends where a span does, where delay begins to count, and where a term with a dual begins or ends."""
    nodes, visits, forward = given.graphs.nodes, given.terms.visits, sub.forward
    slot = 0
    for local in range(shape.size):
        node = shape.first_node + local
        order, time, latest = nodes.order[node], given.domain.earliest[node], given.domain.latest[node]
        forward.first_slot[local], forward.deadline[local], sub.backward.deadline[local] = slot, latest, -time
        forward.opens[local], sub.backward.opens[local] = time, -latest
        sub.load[local], sub.twin[local] = nodes.load[node], nodes.twin[node] - shape.first_node
        sub.least_slot_cost[local] = math.inf
        span = nodes.first_span[node]
        while span < nodes.end_span[node] and max(time, nodes.span_from[span]) <= latest:
            if time > nodes.span_to[span]:
                span += 1
                continue
            time, until = max(time, nodes.span_from[span]), min(latest, nodes.span_to[span])
            rate = nodes.delay_rate[node]
            if time < nodes.due[node] and rate > 0:
                rate, until = 0.0, min(until, nodes.due[node] - 1)
            cost = rate * (time - nodes.due[node])
            for word in range(shape.words):
                forward.slot_odd[slot, word] = 0
            for term in range(visits.first[order], visits.first[order + 1] if order != NONE else 0):
                row, coefficient = visits.row[term], visits.coefficient[term]
                if given.duals[row] == 0 or coefficient == 0 or not applies_at(visits, term, nodes, node):
                    continue
                lead = nodes.minutes[node] * visits.at_end[term]
                if time < visits.earliest[term] - lead:
                    until = min(until, visits.earliest[term] - lead - 1)
                elif time <= visits.latest[term] - lead:
                    until = min(until, visits.latest[term] - lead)
                    cost += charge(given.duals[row], coefficient, sub.bit_of_row[row], forward.slot_odd, slot)
            forward.slot_from[slot], forward.slot_to[slot] = time, until
            forward.slot_cost[slot], forward.slot_rate[slot] = cost, rate
            sub.least_slot_cost[local] = min(sub.least_slot_cost[local], cost)
            slot, time = slot + 1, until + 1
        forward.first_slot[local + 1] = slot


@routine
def list_arcs(given: PricingInput, sub: Subproblem, shape: Shape, most_per_stop: int) -> None:
    """List the open arcs; of those between stops, only the `most_per_stop` most promising from each."""
    arcs, order_at, forward = given.graphs.arcs, given.graphs.nodes.order, sub.forward
    count = 0
    for node in range(shape.size):
        tail = shape.first_node + node
        forward.first_arc[node], forward.least_step[node], worst = count, NEVER, count
        _charge_legs(given, sub, order_at[tail], True)
        for arc in range(arcs.first[tail], arcs.first[tail + 1]):
            if not given.domain.open[arc]:
                continue
            head, cost, at = arcs.head[arc] - shape.first_node, arcs.cost[arc], count
            between_stops = node >= shape.yards and head < shape.size - shape.yards
            if between_stops:
                cost += sub.leg_cost[order_at[arcs.head[arc]]]
                # Heads are sorted, so arcs to stops come first: once there are enough, the worst gives way.
                if count - forward.first_arc[node] == most_per_stop:
                    if cost + sub.least_slot_cost[head] >= _promise(sub, worst):
                        continue
                    at = worst
            elif node < shape.yards and head == shape.size - shape.yards + node:
                cost += _rebate_for_staying(given, shape.graph, node)
            if head < shape.size - shape.yards:
                forward.least_step[node] = min(forward.least_step[node], arcs.step[arc])
            forward.arc[at], forward.head[at], forward.step[at], forward.cost[at] = arc, head, arcs.step[arc], cost
            count += at == count
            if between_stops and count - forward.first_arc[node] == most_per_stop:
                for other in range(forward.first_arc[node], count):
                    worst = other if _promise(sub, other) > _promise(sub, worst) else worst
        _charge_legs(given, sub, order_at[tail], False)
    forward.first_arc[shape.size] = count
    _reverse_arcs(sub, shape)


@inlined
def _rebate_for_staying(given: PricingInput, graph: int, yard: int) -> float:
    """Every route is charged for the move terms at its destination, but some do not count staying put."""
    moves, rebate = given.terms.moves, 0.0
    for term in range(moves.first[graph], moves.first[graph + 1]):
        if moves.skips_stays[term] and moves.origins[term, yard] and moves.destinations[term, yard]:
            rebate += given.duals[moves.row[term]] * moves.coefficient[term]
    return rebate


@inlined
def _charge_legs(given: PricingInput, sub: Subproblem, tail: int, is_on: bool) -> None:
    """Fill `leg_cost` for the legs from this order, or clear it again."""
    legs = given.terms.legs
    for term in range(legs.first[tail], legs.first[tail + 1] if tail != NONE else 0):
        cost = -given.duals[legs.row[term]] * legs.coefficient[term]
        for word in range(legs.heads.shape[1] if cost != 0 else 0):
            bits = legs.heads[term, word]
            while bits:
                head, bits = 64 * word + trailing_zeros(bits), bits & (bits - 1)
                sub.leg_cost[head] = sub.leg_cost[head] + cost if is_on else 0.0


@inlined
def _promise(sub: Subproblem, arc: int) -> float:
    return sub.forward.cost[arc] + sub.least_slot_cost[sub.forward.head[arc]]  # type: ignore[no-any-return]


@inlined
def _reverse_arcs(sub: Subproblem, shape: Shape) -> None:
    forward, backward = sub.forward, sub.backward
    for node in range(shape.size + 2):
        backward.first_arc[node] = 0
    for arc in range(forward.first_arc[shape.size]):
        backward.first_arc[forward.head[arc] + 2] += 1
    for node in range(shape.size):
        backward.first_arc[node + 2] += backward.first_arc[node + 1]
        backward.least_step[node] = NEVER
    for node in range(shape.size):
        for arc in range(forward.first_arc[node], forward.first_arc[node + 1]):
            head = forward.head[arc]
            at = backward.first_arc[head + 1]
            backward.first_arc[head + 1] += 1
            backward.arc[at], backward.head[at] = forward.arc[arc], node
            backward.step[at], backward.cost[at] = forward.step[arc], forward.cost[arc]
            if node >= shape.yards:
                backward.least_step[head] = min(backward.least_step[head], forward.step[arc])


@routine
def mirror_slots(sub: Subproblem, shape: Shape, not_before: int) -> None:
    """Lay out the backward slots, for the part of a route from the minute `not_before` on.

    A backward label knows how late a visit may start, but not when it will. So its cost is a lower bound. It counts
    delay as if it set out at that minute and never waited, and has a slope for setting out later. In a slot that
    opens much later, waiting is likely, so there it counts the delay at the slot's first minute, and no more.
    """
    forward, backward, since = sub.forward, sub.backward, NEVER
    for node in range(shape.size):
        since = min(since, max(not_before, forward.opens[node]))
    sub.since[0] = since
    for node in range(shape.size):
        first, end = forward.first_slot[node], forward.first_slot[node + 1]
        backward.first_slot[node], backward.first_slot[node + 1] = first, end
        for slot in range(first, end):
            at, opens, closes = first + end - 1 - slot, forward.slot_from[slot], forward.slot_to[slot]
            slope = forward.slot_rate[slot] if TUNING.slope_span * (opens - since) <= closes - opens else 0.0
            backward.slot_from[at], backward.slot_to[at] = -closes, -opens
            backward.slot_cost[at], backward.slot_slope[at] = forward.slot_cost[slot] + slope * (since - opens), slope
            sub.least_slot_cost[node] = min(sub.least_slot_cost[node], backward.slot_cost[at])
            for word in range(shape.words):
                backward.slot_odd[at, word] = forward.slot_odd[slot, word]


@routine
def turning_minute(sub: Subproblem, shape: Shape, share: float) -> int:
    """The minute at this share of the time from the first start of a stop to the last."""
    start, end = NEVER, -NEVER
    for node in range(shape.yards, shape.size - shape.yards):
        if sub.least_slot_cost[node] < math.inf:
            start, end = min(start, sub.forward.opens[node]), max(end, sub.forward.deadline[node])
    return start + int(share * (end - start))


@routine
def drop_loads(sub: Subproblem, shape: Shape) -> None:
    """A relaxation, which lets far more labels dominate. Where time is the tighter limit, it loses nothing."""
    for node in range(shape.size):
        sub.load[node] = 0
