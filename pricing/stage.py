"""One graph under given prices, laid out for labeling. Nodes are numbered within the graph here.

Prices make the cost of a visit a step function of its start, so each node's window is cut into slots of one cost.
The backward side is the mirror image: arcs reversed and times negated, so one labeling algorithm serves both.
"""

import math
from typing import NamedTuple

import numpy as np

from pricing.arrays import NEVER, NONE, Floats, Ints, Ints2
from pricing.compiling import inlined, routine
from pricing.graphs import Domain, Graphs, Orders
from pricing.neighbourhoods import Neighbourhoods
from pricing.terms import Terms


class Question(NamedTuple):
    """What one round of pricing is asked. A row's price is minus its dual, so it is added to a route's cost."""

    orders: Orders
    graphs: Graphs
    domain: Domain
    neighbourhoods: Neighbourhoods
    terms: Terms
    prices: Floats


class Side(NamedTuple):
    first_arc: Ints
    arc: Ints
    head: Ints
    step: Ints
    cost: Floats
    least_step: Ints  # By node: to any stop.
    deadline: Ints
    first_slot: Ints
    slot_from: Ints
    slot_to: Ints
    slot_cost: Floats
    slot_odd: Ints2  # The halved rows to which a visit in this slot adds an odd number, as bits.


class Stage(NamedTuple):
    forward: Side
    backward: Side
    load: Ints
    twin: Ints
    toll: Floats  # By node: a cost that depends on the route's yards; infinite for a yard that is not in this run.
    toll_odd: Ints2  # By node: as `slot_odd`, for the terms in its toll.
    remembers: Ints2  # By node: the halved rows whose remainder survives a visit.
    bit_of_row: Ints
    row_of_bit: Ints
    penalty: Floats  # By bit: the price of two remainders.


def empty_stage(nodes: int, arcs: int, slots: int, rows: int, words: int) -> Stage:
    def whole(*shape: int) -> Ints:
        return np.empty(shape, dtype=np.int64)

    def side() -> Side:
        by_arc = (whole(arcs), whole(arcs), whole(arcs), np.empty(arcs))
        by_slot = (whole(slots), whole(slots), np.empty(slots), whole(slots, words))
        return Side(whole(nodes + 2), *by_arc, whole(nodes), whole(nodes), whole(nodes + 1), *by_slot)

    by_node = (whole(nodes), whole(nodes), np.empty(nodes), whole(nodes, words), whole(nodes, words))
    return Stage(side(), side(), *by_node, np.full(rows, NONE), whole(64 * words), np.empty(64 * words))


@routine
def assign_bits(question: Question, stage: Stage, graph: int) -> int:
    """Give a bit to each halved row with a price that the graph can meet, and return their number."""
    graphs, terms, visits = question.graphs, question.terms, question.terms.visits
    first, end = graphs.first_node[graph], graphs.first_node[graph + 1]
    bits = 0
    for node in range(first + graphs.yards, end - graphs.yards):
        if question.domain.earliest[node] <= question.domain.latest[node]:
            for term in range(visits.first[graphs.order[node]], visits.first[graphs.order[node] + 1]):
                if terms.halved[visits.row[term]] and visits.coefficient[term] != 0:
                    bits = _assign_bit(stage, question.prices, visits.row[term], bits)
    for term in range(terms.moves.first[graph], terms.moves.first[graph + 1]):
        if terms.halved[terms.moves.row[term]]:
            bits = _assign_bit(stage, question.prices, terms.moves.row[term], bits)
    for node in range(end - first):
        for word in range((bits + 63) // 64):
            stage.remembers[node, word] = -1
            stage.toll_odd[node, word] = 0
    for bit in range(bits):
        if terms.forgets[stage.row_of_bit[bit]]:
            for node in range(end - first):
                stage.remembers[node, bit >> 6] &= ~(1 << (bit & 63))
    for node in range(first + graphs.yards, end - graphs.yards if bits else 0):
        for term in range(visits.first[graphs.order[node]], visits.first[graphs.order[node] + 1]):
            bit = stage.bit_of_row[visits.row[term]]
            if bit != NONE:
                stage.remembers[node - first, bit >> 6] |= 1 << (bit & 63)
    return bits


@inlined
def _assign_bit(stage: Stage, prices: Floats, row: int, bits: int) -> int:
    if prices[row] == 0 or stage.bit_of_row[row] != NONE:
        return bits
    stage.bit_of_row[row], stage.row_of_bit[bits], stage.penalty[bits] = bits, row, prices[row]
    return bits + 1


@inlined
def charge(price: float, coefficient: float, bit: int, odd: Ints2, item: int) -> float:
    """The cost of meeting a term. For a halved row, which has a `bit`, the remainder is kept in `odd[item]`."""
    if bit == NONE:
        return price * coefficient
    total = int(coefficient) + ((odd[item, bit >> 6] >> (bit & 63)) & 1)
    odd[item, bit >> 6] = (odd[item, bit >> 6] & ~(1 << (bit & 63))) | ((total & 1) << (bit & 63))
    return price * (total >> 1)  # type: ignore[no-any-return]


@routine
def cut_slots(question: Question, stage: Stage, graph: int, words: int) -> None:
    graphs, orders, visits, side = question.graphs, question.orders, question.terms.visits, stage.forward
    first = graphs.first_node[graph]
    slot = 0
    for node in range(graphs.first_node[graph + 1] - first):
        order = graphs.order[first + node]
        time, latest = question.domain.earliest[first + node], question.domain.latest[first + node]
        side.first_slot[node], side.deadline[node], stage.backward.deadline[node] = slot, latest, -time
        stage.load[node] = 0 if order == NONE else orders.load[order]
        stage.twin[node] = graphs.twin[first + node] - first
        while time <= latest:
            until, cost = latest, 0.0
            for word in range(words):
                side.slot_odd[slot, word] = 0
            if order != NONE:
                for block in range(orders.first_block[order], orders.first_block[order + 1]):
                    if time < orders.block_from[block]:
                        until = min(until, orders.block_from[block] - 1)
                        break
                    time = max(time, orders.block_to[block] + 1)
                cost = orders.delay_rate * (time - orders.requested[order])
                for term in range(visits.first[order], visits.first[order + 1]):
                    row, coefficient = visits.row[term], visits.coefficient[term]
                    if question.prices[row] == 0 or coefficient == 0 or visits.previous[term] != NONE:
                        continue
                    if time < visits.earliest[term]:
                        until = min(until, visits.earliest[term] - 1)
                    elif time <= visits.latest[term]:
                        until = min(until, visits.latest[term])
                        cost += charge(question.prices[row], coefficient, stage.bit_of_row[row], side.slot_odd, slot)
            if time <= until:
                side.slot_from[slot], side.slot_to[slot], side.slot_cost[slot] = time, until, cost
                slot += 1
            time = max(time, until + 1)
        side.first_slot[node + 1] = slot


@routine
def list_arcs(question: Question, stage: Stage, graph: int, most_per_node: int) -> None:
    """List the open arcs; of those between stops, only about the `most_per_node` most promising from each."""
    graphs, visits, side = question.graphs, question.terms.visits, stage.forward
    first, size = graphs.first_node[graph], graphs.first_node[graph + 1] - graphs.first_node[graph]
    cheapest, rank = stage.toll, stage.backward.cost  # Both are free until later.
    has_leg_terms = False
    for node in range(graphs.yards, size - graphs.yards):
        cheapest[node] = math.inf
        for slot in range(side.first_slot[node], side.first_slot[node + 1]):
            cheapest[node] = min(cheapest[node], side.slot_cost[slot])
        order = graphs.order[first + node]
        for term in range(visits.first[order], visits.first[order + 1]):
            has_leg_terms |= visits.previous[term] != NONE
    count = 0
    for node in range(size):
        side.first_arc[node] = count
        ranked = 0
        for arc in range(graphs.first_arc[first + node], graphs.first_arc[first + node + 1]):
            if not question.domain.open[arc]:
                continue
            head, cost = graphs.head[arc] - first, graphs.cost[arc]
            between_stops = node >= graphs.yards and head < size - graphs.yards
            if between_stops and has_leg_terms:
                order = graphs.order[first + head]
                for term in range(visits.first[order], visits.first[order + 1]):
                    if visits.previous[term] == graphs.order[first + node]:
                        cost += question.prices[visits.row[term]] * visits.coefficient[term]
            at = count
            if between_stops and most_per_node < size:
                # Heads are sorted, so arcs to stops come first: once there are enough, the worst gives way.
                if ranked == most_per_node:
                    at = side.first_arc[node]
                    for other in range(at, count):
                        at = other if rank[other] > rank[at] else at
                    if rank[at] <= cost + cheapest[head]:
                        continue
                else:
                    ranked += 1
                rank[at] = cost + cheapest[head]
            side.arc[at], side.head[at], side.step[at], side.cost[at] = arc, head, graphs.step[arc], cost
            count += at == count
    side.first_arc[size] = count
    _find_least_steps(side, size, graphs.yards)


@inlined
def _find_least_steps(side: Side, size: int, yards: int) -> None:
    for node in range(size):
        side.least_step[node] = NEVER
        for arc in range(side.first_arc[node], side.first_arc[node + 1]):
            if yards <= side.head[arc] < size - yards:
                side.least_step[node] = min(side.least_step[node], side.step[arc])


@routine
def mirror(forward: Side, backward: Side, size: int, yards: int, words: int) -> None:
    """A slot keeps its cost, which counts delay to its first minute: a backward label's cost is a lower bound."""
    for node in range(size + 2):
        backward.first_arc[node] = 0
    for arc in range(forward.first_arc[size]):
        backward.first_arc[forward.head[arc] + 2] += 1
    for node in range(size):
        backward.first_arc[node + 2] += backward.first_arc[node + 1]
    for node in range(size):
        for arc in range(forward.first_arc[node], forward.first_arc[node + 1]):
            at = backward.first_arc[forward.head[arc] + 1]
            backward.first_arc[forward.head[arc] + 1] += 1
            backward.arc[at], backward.head[at] = forward.arc[arc], node
            backward.step[at], backward.cost[at] = forward.step[arc], forward.cost[arc]
        first, end = forward.first_slot[node], forward.first_slot[node + 1]
        backward.first_slot[node], backward.first_slot[node + 1] = first, end
        for slot in range(first, end):
            at = first + end - 1 - slot
            backward.slot_from[at], backward.slot_to[at] = -forward.slot_to[slot], -forward.slot_from[slot]
            backward.slot_cost[at] = forward.slot_cost[slot]
            for word in range(words):
                backward.slot_odd[at, word] = forward.slot_odd[slot, word]
    _find_least_steps(backward, size, yards)
