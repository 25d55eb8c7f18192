"""The labeling algorithm: ng-routes of least reduced cost, with time slots, capacity and rank-1 cuts.

Time moves on in sweeps. In each, a node *pulls*: it extends, along its incoming arcs, the labels that arrive before
any label yet to be made could. It keeps those that are not dominated, in order of time.

A pass can stop at a turning time. A pass in the other direction then goes beyond the turn only with labels that join
one of the first pass to a route below the threshold. Routes are only ever finished by forward labels, whose costs are
exact.

Sources: Feillet, Dejax, Gendreau and Gueguen (2004) for labeling; Petersen and Spoorendonk (2025) for pulling.
"""

import math
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from pricing.arrays import NEVER, NONE, Bools, Floats, Floats2, Ints, Ints2, empty_ints, zero_ints
from pricing.compiling import inlined, routine
from pricing.dominance import Arrival, is_dominated, joins, last_in_time, let_dominate
from pricing.labels import (
    ARC,
    LOAD,
    MEMORY,
    NEXT,
    NODE,
    PARENT,
    QUEUED,
    SINCE,
    STEPS,
    TIME,
    Labels,
    append,
    build_index,
    claim,
    clear,
    enter_beam,
    free,
    penalty_of,
    pop,
    push,
    spare_label,
)
from pricing.subproblem import Direction, PricingInput, Shape, Subproblem, is_yard
from pricing.tuning import TUNING

DONE, POOL_FULL, STOPPED, TOO_LONG = range(4)
MOST_WANTED = 128


class Pass(NamedTuple):
    until: int  # Later labels are not made.
    join_after: int  # Later arrivals must join an opposite label.
    resumes: bool  # It goes on from where a half pass stopped.
    width: int  # Unless NEVER, a node keeps only so many labels of a sweep. With 1, only time and cost count.
    marking: bool  # Record every arc and time that some route below the threshold uses.
    most_steps: int


@inlined
def full_pass(width: int, most_steps: int) -> Pass:
    return Pass(NEVER - 1, NEVER, False, width, False, most_steps)


@inlined
def half_pass(turn: int, most_steps: int) -> Pass:
    return Pass(turn, NEVER, False, NEVER, False, most_steps)


@inlined
def joining_pass(turn: int, resumes: bool, marking: bool, most_steps: int) -> Pass:
    return Pass(NEVER - 1, turn, resumes, NEVER, marking, most_steps)


class Course(NamedTuple):
    """One direction of a subproblem. The arcs that leave a node in `against` are those that enter it in `way`."""

    way: Direction
    against: Direction
    labels: Labels
    opposite: Labels


class Findings(NamedTuple):
    """What a pass looks for and finds, by the node of the yard where a route ends.

    A label sets out with the cost of its yard less the threshold there, which is 0 at an origin. So two labels join
    to a route below its threshold if their costs add up to less than 0.
    """

    threshold: Floats  # Only routes that cost less are of interest. It falls once `wanted` of them are found.
    least: Floats  # The least cost of those.
    wanted: Ints  # By destination yard, as are the next four: the best routes by cost, as a label and a last arc.
    size: Ints
    cost: Floats2
    label: Ints2
    arc: Ints2
    used: Bools  # By arc, when marking.
    earliest: Ints  # By node, when marking.
    stop_flag: Ints


def empty_findings(nodes: int, yards: int, used: Bools, earliest: Ints, stop_flag: Ints) -> Findings:
    best = np.empty((yards, MOST_WANTED)), empty_ints(yards, MOST_WANTED), empty_ints(yards, MOST_WANTED)
    by_yard = np.zeros(nodes), np.empty(nodes), zero_ints(yards), zero_ints(yards)
    return Findings(*by_yard, *best, used, earliest, stop_flag)


@routine
def run_pass(
    given: PricingInput, sub: Subproblem, course: Course, shape: Shape, rules: Pass, findings: Findings
) -> int:
    """Return DONE, or why not."""
    labels = course.labels
    if not rules.resumes:
        _set_out(sub, course, shape, findings)
    while True:
        now = NEVER
        for node in range(shape.yards, shape.size - shape.yards):
            now = min(now, labels.due[node])
        if now > rules.until:
            break
        for node in range(shape.yards, shape.size - shape.yards):
            horizon = min(rules.until, now + max(1, course.against.least_step[node]) - 1)
            if labels.due[node] <= horizon:
                if not _pull(given, sub, course, shape, rules, node, horizon, findings):
                    return POOL_FULL
                _keep_undominated(sub, course, shape, rules, node)
                if labels.counts[STEPS] > rules.most_steps or findings.stop_flag[0]:
                    return STOPPED if findings.stop_flag[0] else TOO_LONG
    if rules.until == NEVER - 1:
        _end_routes(sub, course, shape, rules, findings)
    if not rules.resumes and (rules.until != NEVER - 1 or rules.join_after != NEVER):
        build_index(labels, shape.size)
    return DONE


@inlined
def _set_out(sub: Subproblem, course: Course, shape: Shape, findings: Findings) -> None:
    """A first label at each yard from which this direction has arcs."""
    way, against, labels = course.way, course.against, course.labels
    clear(labels, shape.size)
    labels.counts[SINCE] = sub.since[0]
    for arc in range(against.first_arc[shape.size]):
        labels.pulled[arc] = against.head[arc]
    for slot in range(way.first_slot[shape.size]):
        labels.waiting[slot] = NONE
    for node in range(shape.size):
        if is_yard(shape, node) and way.first_arc[node] < way.first_arc[node + 1] and sub.node_cost[node] < math.inf:
            label, cost = spare_label(labels), sub.node_cost[node] - findings.threshold[node]
            _draft(labels, label, node, way.opens[node], cost, 0, 0, NONE, NONE)
            labels.slope[label] = 0.0
            for word in range(shape.words):
                labels.odd[label, word] = sub.node_odd[node, word]
            claim(labels)
            append(labels, node, label)
            _announce(course, node, way.opens[node])


@inlined
def _announce(course: Course, node: int, time: int) -> None:
    """Tell the node's successors that it has a new label."""
    way, due = course.way, course.labels.due
    for arc in range(way.first_arc[node], way.first_arc[node + 1]):
        head, arrival = way.head[arc], time + way.step[arc]
        due[head] = min(due[head], max(arrival, way.opens[head]) if arrival <= way.deadline[head] else NEVER)


@inlined
def _pull(
    given: PricingInput,
    sub: Subproblem,
    course: Course,
    shape: Shape,
    rules: Pass,
    node: int,
    horizon: int,
    findings: Findings,
) -> bool:
    """Extend the labels that arrive here by the horizon, and queue them. False if the pool is full."""
    way, against, labels, state = course.way, course.against, course.labels, course.labels.state
    due, deadline, steps = NEVER, way.deadline[node], against.first_arc[node + 1] - against.first_arc[node]
    too_dear = (math.inf if rules.marking else labels.buckets.hopeless[node]) - sub.least_slot_cost[node]
    too_dear -= sub.node_cost[node]
    if labels.due[node] > rules.join_after:
        index, end = course.opposite.by_node, last_in_time(course.opposite, node, labels.due[node])
        too_dear = min(too_dear, -index.least_cost[end - 1] if end > index.first[node] else -math.inf)
    for place in range(rules.width if _is_beam(rules) else 1):
        labels.beam[place] = math.inf
    entering = sub.least_slot_cost[node] + sub.node_cost[node]
    is_open = sub.node_cost[node] < math.inf and sub.least_slot_cost[node] < math.inf
    for arc in range(against.first_arc[node], against.first_arc[node + 1] if is_open else 0):
        label, step, bar = state[labels.pulled[arc], NEXT], against.step[arc], too_dear - against.cost[arc]
        while label != NONE and state[label, TIME] + step <= min(horizon, deadline):
            is_cheap = labels.cost[label] < min(bar, labels.beam[0] - entering - against.cost[arc])
            if is_cheap and not _extend(given, sub, course, shape, rules, label, arc, node, horizon, findings):
                return False
            labels.pulled[arc], label, steps = label, state[label, NEXT], steps + 1
        if label != NONE and state[label, TIME] + step <= deadline:
            due = min(due, state[label, TIME] + step)
    for slot in range(way.first_slot[node], way.first_slot[node + 1]):
        while labels.waiting[slot] != NONE and way.slot_from[slot] <= horizon:
            _enqueue(labels, rules, labels.waiting[slot])
            labels.waiting[slot] = state[labels.waiting[slot], NEXT]
        if labels.waiting[slot] != NONE:
            due = min(due, way.slot_from[slot])
    labels.due[node] = due
    labels.counts[STEPS] += steps
    return True


@inlined
def _extend(
    given: PricingInput,
    sub: Subproblem,
    course: Course,
    shape: Shape,
    rules: Pass,
    label: int,
    arc: int,
    node: int,
    horizon: int,
    findings: Findings,
) -> bool:
    """One label along one arc. False if the pool is full."""
    against, labels = course.against, course.labels
    time = max(labels.state[label, TIME] + against.step[arc], course.way.opens[node])
    cost = labels.cost[label] + against.cost[arc] + labels.slope[label] * against.step[arc]
    spare_load = given.graphs.duties.capacity[shape.graph] - labels.state[label, LOAD]
    memory = _memory_at(given, sub, course.way, shape, against.head[arc], labels.state[label, MEMORY], node, time)
    if memory & 1 or sub.load[node] > spare_load:
        return True
    labels.counts[STEPS] += TUNING.steps_per_extension
    arrival = Arrival(label, arc, node, time, cost, memory, spare_load)
    if rules.marking:
        if not joins(labels, course.opposite, arrival, sub.penalty, shape.words, NEVER):
            return True
        findings.used[against.arc[arc]] = True
        findings.earliest[shape.first_node + node] = min(findings.earliest[shape.first_node + node], time)
    return _visit(sub, course, shape, rules, arrival, horizon)


@inlined
def _memory_at(
    given: PricingInput, sub: Subproblem, way: Direction, shape: Shape, tail: int, bits: int, head: int, arrival: int
) -> int:
    """What `head` goes on remembering: its neighbours, unless it is too late to return to them anyway.

    The first bit, which stands for `head` itself, is set if the label remembers it or a twin, and may not go there.
    """
    near, memory = given.neighbourhoods, 0
    row, next_start = near.first_cell[shape.graph] + head * shape.size, arrival + way.least_step[head]
    while bits:
        stop, bits = near.members[shape.first_node + tail, trailing_zeros(bits)], bits & (bits - 1)
        position, twin = near.position[row + stop], sub.twin[stop]
        matters = (position != NONE) & ((next_start <= way.deadline[stop]) | (twin != stop))
        memory |= int(matters) << (position & 63) | int(stop == head)
        while twin != stop:
            memory, twin = memory | int(twin == head), sub.twin[twin]
    return memory


@inlined
def _visit(sub: Subproblem, course: Course, shape: Shape, rules: Pass, arrival: Arrival, horizon: int) -> bool:
    """A label for starting at once, and one for each later slot worth waiting for. False if the pool is full."""
    way, labels, cheapest = course.way, course.labels, math.inf
    label, node, cost = arrival.label, arrival.node, arrival.cost
    must_join = arrival.time > rules.join_after and not rules.marking  # Dominance is cheaper to test, and comes first.
    for slot in range(way.first_slot[node], way.first_slot[node + 1]):
        time, new = max(arrival.time, way.slot_from[slot]), spare_label(labels)
        total = cost + sub.node_cost[node] + way.slot_cost[slot] + way.slot_rate[slot] * (time - way.slot_from[slot])
        if slot > way.first_slot[node] and way.slot_slope[slot] < way.slot_slope[slot - 1]:
            cheapest = math.inf
        for word in range(shape.words if slot > way.first_slot[node] else 0):
            cheapest = cheapest if way.slot_odd[slot, word] == way.slot_odd[slot - 1, word] else math.inf
        if time > way.slot_to[slot] or total >= cheapest:
            continue
        if new == len(labels.cost):
            return False
        cheapest = total
        for word in range(shape.words):
            odd = labels.odd[label, word] & sub.remembers[node, word]
            by_slot, by_node = way.slot_odd[slot, word], sub.node_odd[node, word]
            total += penalty_of(odd & by_slot | (odd ^ by_slot) & by_node, word, sub.penalty)
            labels.odd[new, word] = odd ^ by_slot ^ by_node
        load, labels.slope[new] = labels.state[label, LOAD] + sub.load[node], labels.slope[label] + way.slot_slope[slot]
        _draft(labels, new, node, time, total, load, arrival.memory | 1, label, course.against.arc[arrival.arc])
        look = NEVER if must_join or _is_beam(rules) else TUNING.quick_look
        is_cheap = total < labels.beam[0] or time > horizon
        if is_cheap and not is_dominated(labels, node, new, sub.penalty, shape.words, look):
            if must_join and not joins(labels, course.opposite, arrival, sub.penalty, shape.words, NEVER):
                return True
            must_join = False
            claim(labels)
            if time <= horizon:
                _enqueue(labels, rules, new)
            else:
                labels.state[new, NEXT], labels.waiting[slot] = labels.waiting[slot], new
    return True


@inlined
def _is_beam(rules: Pass) -> bool:
    return 1 < rules.width < NEVER


@inlined
def _enqueue(labels: Labels, rules: Pass, label: int) -> None:
    push(labels, label)
    if _is_beam(rules):
        enter_beam(labels, labels.cost[label], rules.width)


@inlined
def _keep_undominated(sub: Subproblem, course: Course, shape: Shape, rules: Pass, node: int) -> None:
    labels, buckets, before = course.labels, course.labels.buckets, course.labels.last[node]
    while labels.counts[QUEUED]:
        label = pop(labels)
        labels.counts[STEPS] += TUNING.steps_per_label
        if labels.cost[label] > labels.beam[0] or is_dominated(labels, node, label, sub.penalty, shape.words, NEVER):
            free(labels, label)
            continue
        append(labels, node, label)
        if rules.width == 1:
            buckets.hopeless[node] = labels.cost[label]
            continue
        let_dominate(labels, node, label, labels.state[label, LOAD] == sub.load[node], sub.penalty, shape.words)
    if labels.last[node] != before:
        _announce(course, node, labels.state[labels.state[before, NEXT], TIME])


@inlined
def _draft(
    labels: Labels, label: int, node: int, time: int, cost: float, load: int, memory: int, parent: int, arc: int
) -> None:
    state, labels.cost[label] = labels.state, cost
    state[label, NODE], state[label, TIME], state[label, LOAD], state[label, MEMORY] = node, time, load, memory
    state[label, PARENT], state[label, ARC] = parent, arc


@inlined
def _end_routes(sub: Subproblem, course: Course, shape: Shape, rules: Pass, findings: Findings) -> None:
    """Extend every label to the yards where routes end."""
    against, labels = course.against, course.labels
    for end in range(shape.size):
        findings.least[end] = math.inf
        is_end = is_yard(shape, end) and sub.node_cost[end] < math.inf
        for arc in range(against.first_arc[end], against.first_arc[end + 1] if is_end else 0):
            label = labels.state[against.head[arc], NEXT]
            while label != NONE and labels.state[label, TIME] + against.step[arc] <= course.way.deadline[end]:
                cost = labels.cost[label] + against.cost[arc] + labels.slope[label] * against.step[arc]
                cost += sub.node_cost[end]
                for word in range(shape.words if cost < findings.threshold[end] else 0):
                    cost += penalty_of(labels.odd[label, word] & sub.node_odd[end, word], word, sub.penalty)
                if cost < findings.threshold[end]:
                    _note_route(shape, rules, label, against.arc[arc], end, cost, findings)
                label = labels.state[label, NEXT]


@inlined
def _note_route(shape: Shape, rules: Pass, label: int, arc: int, end: int, cost: float, findings: Findings) -> None:
    findings.least[end] = min(findings.least[end], cost)
    yard = end - (shape.size - shape.yards)
    if rules.marking:
        findings.used[arc] = True
    elif yard >= 0 and findings.wanted[yard]:
        findings.size[yard] = min(findings.size[yard] + 1, findings.wanted[yard])
        at = findings.size[yard] - 1
        while at > 0 and findings.cost[yard, at - 1] > cost:
            findings.cost[yard, at] = findings.cost[yard, at - 1]
            findings.label[yard, at] = findings.label[yard, at - 1]
            findings.arc[yard, at], at = findings.arc[yard, at - 1], at - 1
        findings.cost[yard, at], findings.label[yard, at], findings.arc[yard, at] = cost, label, arc
        if findings.size[yard] == findings.wanted[yard]:
            findings.threshold[end] = findings.cost[yard, findings.size[yard] - 1]
