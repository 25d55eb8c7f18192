"""The labels of `sequencing`, which are partial plans: how they are extended, bounded and compared."""

import math
from typing import NamedTuple

from numba.cpython.unsafe.numbers import trailing_zeros

from pricing.arrays import NEVER, NONE, Floats, Floats2, Ints, Ints2
from pricing.compiling import inlined, kernel, routine
from pricing.graphs import Domain, Graphs
from pricing.subsets import find_or_add

# A label has the SET of its orders; for the resources their nodes, which are sorted, their times, and their loads;
# the clocks; and last the move that made it.
SET = 0
ARC, START, PARENT = -3, -2, -1
_LABELS, _KEYS = range(2)
_LOOKS_PER_MOVE = 3  # Trying so many arcs, or comparing so many labels, counts as a move.


class Orders(NamedTuple):
    """Sets of orders are bits."""

    prize: Floats  # Infinite if it must be served.
    step: float  # All prizes are multiples of this, unless it is 0.
    minutes: Ints  # The fewest.
    by_worth: Ints  # The orders, by their prize for a minute, the greatest first.
    barred_by: Ints  # It cannot be added after any of these,
    needs: Ints  # nor be in a plan without these,
    follows: Ints  # nor be added before these.
    to_end: Floats  # By node.
    detour: Floats2  # By node and order.
    longest_step: Ints  # By node: to a stop.
    home_by: Ints  # By node: the last time from which each of its arcs to a yard is in time.


class Clocks(NamedTuple):
    """By zone or precedence. An order that reads it starts no earlier than its first lane. Lanes are sorted."""

    first_lane: Ints
    readers: Ints
    writers: Ints  # Such an order moves the first lane to its own start or end, plus the lag.
    from_end: Ints
    lag: Ints
    last_minute: Ints  # By which the orders of a zone have ended; NEVER for a precedence.


class Layer(NamedTuple):
    """Labels as they are made. One that is dominated gets an infinite cost."""

    state: Ints2
    cost: Floats
    estimate: Floats  # With the least that is still to come.
    following: Ints  # The next label with the same key.
    keys: Ints2  # A set, and the nodes.
    front: Ints  # By key: its first label.
    table: Ints
    counts: Ints


@kernel
def extend_plans(
    graphs: Graphs,
    domain: Domain,
    orders: Orders,
    clocks: Clocks,
    state: Ints2,
    cost: Floats,
    first: int,
    fresh: Layer,
    best: Floats,
    ending: Ints,
    most_moves: int,
) -> tuple[int, int]:
    """Return the next label to extend, or NONE if space ran out; and the moves tried.

    `best` is one number, the cost to beat. `ending` hears which label beats it.
    """
    arcs, resources, moves = graphs.arcs, fresh.keys.shape[1] - 1, 0
    for label in range(first, len(cost)):
        if moves > most_moves:
            return label, moves
        old = state[label]
        total = cost[label] + _cost_of_ending(graphs, domain, orders, old, resources)
        if total < best[0]:
            best[0], ending[0] = total, label
        for resource in range(resources):
            node = old[1 + resource]
            if resource > 0 and node == old[resource]:
                continue  # Two that wait in one yard are alike.
            moves += (arcs.first[node + 1] - arcs.first[node]) // _LOOKS_PER_MOVE
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                if fresh.counts[_LABELS] == len(fresh.cost):
                    return NONE, moves
                new = fresh.state[fresh.counts[_LABELS]]
                total = cost[label] + _move(graphs, domain, orders, clocks, old, resources, resource, arc, new)
                if total < best[0]:
                    moves, new[PARENT] = moves + 1, label
                    estimate = total + _least_to_come(orders, clocks, new, resources, best[0] - total)
                    if estimate < best[0]:
                        moves, fresh.estimate[fresh.counts[_LABELS]] = moves + 2, estimate
                        _let_idle(orders, clocks, new, resources)
                        moves += _keep_if_undominated(fresh, total) // _LOOKS_PER_MOVE
    return len(cost), moves


@inlined
def _is_last(graphs: Graphs, node: int) -> bool:
    graph = graphs.nodes.graph[node]
    return bool(graph + 1 == graphs.duties.first[graphs.duties.resource_class[graph] + 1])


@routine
def _cost_of_ending(graphs: Graphs, domain: Domain, orders: Orders, label: Ints, resources: int) -> float:
    """Of sending each resource to a yard, if each is in its last shift, and of leaving the other orders out."""
    arcs, total = graphs.arcs, 0.0
    for order in range(len(orders.prize)):
        if not (label[SET] >> order) & 1:
            total += orders.prize[order]
        elif orders.needs[order] & ~label[SET]:
            return math.inf
    for resource in range(resources):
        node, time, least = label[1 + resource], label[1 + resources + resource], math.inf
        arc = arcs.first[node + 1] - 1
        while _is_last(graphs, node) and arc >= arcs.first[node] and graphs.nodes.order[arcs.head[arc]] == NONE:
            if domain.open[arc] and time + arcs.step[arc] <= domain.latest[arcs.head[arc]]:
                least = min(least, arcs.cost[arc])
            arc -= 1
        total += least
    return total


@inlined
def _move(
    graphs: Graphs,
    domain: Domain,
    orders: Orders,
    clocks: Clocks,
    old: Ints,
    resources: int,
    resource: int,
    arc: int,
    new: Ints,
) -> float:
    """Write the label after one resource has taken an arc, and return what that costs; infinity if it cannot."""
    nodes, head, lanes = graphs.nodes, graphs.arcs.head[arc], 1 + 3 * resources
    order, served = nodes.order[head], old[SET]
    if order == NONE:
        if _is_last(graphs, head):
            return math.inf
    elif (orders.barred_by[order] & served) | (orders.follows[order] & ~served):
        return math.inf
    time = max(old[1 + resources + resource] + graphs.arcs.step[arc], domain.earliest[head])
    bit = 0 if order == NONE else 1 << order
    for clock in range(len(clocks.lag)):
        if clocks.readers[clock] & bit:
            time = max(time, old[lanes + clocks.first_lane[clock]])
    span, load = nodes.first_span[head], old[1 + 2 * resources + resource] + nodes.load[head]
    while span < nodes.end_span[head] and nodes.span_to[span] < time:
        span += 1
    if span == nodes.end_span[head] or not domain.open[arc] or load > graphs.duties.capacity[nodes.graph[head]]:
        return math.inf
    time = max(time, nodes.span_from[span])
    if time > domain.latest[head]:
        return math.inf

    for column in range(len(old)):
        new[column] = old[column]
    new[SET], new[ARC], new[START] = served | bit, arc, time if bit else 0
    for clock in range(len(clocks.lag)):
        lane, end = lanes + clocks.first_lane[clock], lanes + clocks.first_lane[clock + 1]
        if clocks.readers[clock] & ~new[SET] == 0:
            for each in range(lane, end):
                new[each] = -NEVER  # Nobody is left to read it.
        elif clocks.writers[clock] & bit:
            moment = time + nodes.minutes[head] * clocks.from_end[clock] + clocks.lag[clock]
            while lane + 1 < end and new[lane + 1] < moment:
                new[lane], lane = new[lane + 1], lane + 1
            new[lane] = moment
    cost = graphs.arcs.cost[arc] + nodes.delay_rate[head] * max(0, time - nodes.due[head])
    if order == NONE:
        head += graphs.duties.yards  # The same yard, before the next duty.
        time, load = domain.earliest[head], 0
    _place(new, resources, resource, head, time, load if graphs.duties.capacity[nodes.graph[head]] < NEVER else 0)
    return float(cost)


@inlined
def _place(label: Ints, resources: int, at: int, node: int, time: int, load: int) -> None:
    """In place of the resource `at`, wherever that keeps the nodes sorted."""
    while True:
        other = at + 1 if at + 1 < resources and label[at + 2] < node else at - 1 if at > 0 and label[at] > node else at
        if other == at:
            break
        for column in range(1, 1 + 3 * resources, resources):
            label[column + at] = label[column + other]
        at = other
    label[1 + at], label[1 + resources + at], label[1 + 2 * resources + at] = node, time, load


@inlined
def _let_idle(orders: Orders, clocks: Clocks, label: Ints, resources: int) -> None:
    """A resource that must wait for a zone in any case gains nothing by being early. So more labels compare."""
    left = ~label[SET] & ((1 << len(orders.prize)) - 1)
    for clock in range(len(clocks.lag)):
        if left & ~clocks.readers[clock] == 0:
            free = label[1 + 3 * resources + clocks.first_lane[clock]]
            for at in range(1, 1 + resources):
                idle = min(free - orders.longest_step[label[at]], orders.home_by[label[at]])
                label[at + resources] = max(label[at + resources], idle)


@inlined
def _least_to_come(orders: Orders, clocks: Clocks, label: Ints, resources: int, enough: float) -> float:
    """The ways to the end, with the prizes for which some zone has no time; or with the farthest order."""
    ways, lost, left = 0.0, 0.0, ~label[SET] & ((1 << len(orders.prize)) - 1)
    for resource in range(resources):
        ways += orders.to_end[label[1 + resource]]
    for clock in range(len(clocks.lag)):
        if clocks.last_minute[clock] < NEVER and clocks.readers[clock] & left:
            minutes = 0
            for lane in range(clocks.first_lane[clock], clocks.first_lane[clock + 1]):
                minutes += clocks.last_minute[clock] - label[1 + 3 * resources + lane]
            lost = max(lost, _overflow(orders, clocks.readers[clock] & left, minutes))
    least = ways + lost
    while left and least < enough:
        order, left, detour = trailing_zeros(left), left & (left - 1), math.inf
        for resource in range(resources):
            detour = min(detour, orders.detour[label[1 + resource], order])
        least = max(least, ways + min(max(lost, orders.prize[order]), lost + detour))
    return least


@inlined
def _overflow(orders: Orders, inside: int, minutes: int) -> float:
    """The prizes that a knapsack of so many minutes must leave out: by its LP, rounded up to a step."""
    lost = 0.0
    for order in orders.by_worth:
        if (inside >> order) & 1:
            minutes -= orders.minutes[order]
            if minutes < 0:
                lost, minutes = lost - orders.prize[order] * minutes / orders.minutes[order], 0
    return orders.step * math.ceil(lost / orders.step - 1e-9) if orders.step > 0 and lost < math.inf else lost


@inlined
def _keep_if_undominated(fresh: Layer, cost: float) -> int:
    """The label has been written to the first free place. Return how many others it met."""
    new, state, width = fresh.counts[_LABELS], fresh.state, fresh.keys.shape[1]
    for column in range(width):
        fresh.keys[fresh.counts[_KEYS], column] = state[new, column]
    key = find_or_add(fresh.keys, fresh.counts[_KEYS], fresh.table)
    if key == fresh.counts[_KEYS]:
        fresh.front[key], fresh.counts[_KEYS] = NONE, key + 1
    before, other, met = NONE, fresh.front[key], 0
    while other != NONE:
        met += 1
        is_no_better, is_no_worse = cost >= fresh.cost[other], cost <= fresh.cost[other]
        for column in range(width, state.shape[1] + ARC):
            is_no_better &= state[new, column] >= state[other, column]
            is_no_worse &= state[new, column] <= state[other, column]
        if is_no_better:
            return met
        if not is_no_worse:
            before = other
        elif before == NONE:
            fresh.cost[other], fresh.front[key] = math.inf, fresh.following[other]
        else:
            fresh.cost[other], fresh.following[before] = math.inf, fresh.following[other]
        other = fresh.following[other]
    fresh.cost[new], fresh.following[new], fresh.front[key] = cost, fresh.front[key], new
    fresh.counts[_LABELS] += 1
    return met
