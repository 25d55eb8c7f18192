"""Price whole classes in one compiled call, shift by shift.

Going backward through the shifts, the cost of ending in a yard is the best that can still be made from there. So
the values at the first shift are those of the best paths over the whole horizon, which is what the Lagrangian bound
needs, and the master's duals at yards that no resource visits cannot mislead. Going forward with those values finds
what each arc would cost a plan, for fixing.
"""

import math
from typing import NamedTuple

from pricing.arrays import NEVER, NONE, Bools, Floats, Floats2, Ints
from pricing.compiling import kernel, routine
from pricing.labeling import OUT_OF_ROOM, STOPPED, Findings, Shape, Task, run_labeling
from pricing.labels import Labels
from pricing.routes import Routes
from pricing.stage import Question, Stage, assign_bits, charge, cut_slots, list_arcs, mirror


class Effort(NamedTuple):
    """How hard to look."""

    heavy: Bools  # By graph. The others are always solved exactly, and forward only.
    loose: bool
    arcs_per_node: int
    two_way: bool
    wanted: int  # Routes from each yard that has a finite cap.
    passes: int
    turn: Floats  # By graph: where in the shift the two directions meet, as a fraction. It adapts.
    allowance: float  # For fixing: what a plan may cost above the bound. Negative when pricing.


class Values(NamedTuple):
    """By graph and origin yard."""

    cap: Floats2  # Only routes that lead to less than this are wanted.
    onward: Floats2  # The least cost from here to the end of the horizon, or the cap if that is less.
    so_far: Floats2  # For fixing: the least cost to get here, less the onward value where the path began.


class Workspace(NamedTuple):
    """All that one thread writes, apart from the values of its own classes."""

    stage: Stage
    ahead: Labels
    behind: Labels
    findings: Findings
    routes: Routes
    route_value: Floats  # With the onward value at its destination.
    tally: Ints  # The number of routes, and of labels made.
    family: Ints  # By destination yard: the first yard that is alike for the visits of this run.
    renamed: Ints
    end_cost: Floats  # By destination yard, without the onward value.


@kernel
def sweep(question: Question, effort: Effort, values: Values, space: Workspace, groups: Ints, labels: Ints) -> int:
    """Price these classes, or mark what they can use; count the `labels` of each. Gives 0, OUT_OF_ROOM or STOPPED."""
    graphs, stage, fixing = question.graphs, space.stage, effort.allowance >= 0
    for group in groups:
        labels_before = space.tally[1]
        for step in range(graphs.shifts):
            shift = step if fixing else graphs.shifts - 1 - step
            graph = group * graphs.shifts + shift
            first, size = graphs.first_node[graph], graphs.first_node[graph + 1] - graphs.first_node[graph]
            bits = assign_bits(question, stage, graph)
            words = (bits + 63) // 64
            cut_slots(question, stage, graph, words)
            list_arcs(question, stage, graph, effort.arcs_per_node if effort.heavy[graph] else size)
            if fixing or (effort.heavy[graph] and effort.two_way):
                mirror(stage.forward, stage.backward, size, graphs.yards, words)
            first_cell = question.neighbourhoods.first_cell[graph]
            shape = Shape(first, first_cell, size, graphs.yards, words, graphs.capacity[group])
            outcome = _solve_graph(question, effort, values, space, graph, shape)
            for bit in range(bits):
                stage.bit_of_row[stage.row_of_bit[bit]] = NONE
            if outcome < 0:
                return outcome
        labels[group] = space.tally[1] - labels_before
    return 0


@routine
def _solve_graph(question: Question, effort: Effort, values: Values, space: Workspace, graph: int, shape: Shape) -> int:
    """One run for each origin and each family of destinations."""
    stage, findings, fixing = space.stage, space.findings, effort.allowance >= 0
    is_last = (graph + 1) % question.graphs.shifts == 0
    first_end = shape.size - shape.yards
    for origin in range(shape.yards):
        alive = stage.forward.first_arc[origin] < stage.forward.first_arc[origin + 1]
        if not fixing:
            values.onward[graph, origin] = values.cap[graph, origin] if alive else math.inf
        if not alive or (fixing and values.so_far[graph, origin] == math.inf):
            continue
        if findings.stop_flag[0]:
            return STOPPED
        _price_ends(question, space, graph, shape, origin)
        for family in range(shape.yards):
            if space.family[family] != family:
                continue
            _set_tolls(question, stage, graph, shape, origin, family)
            stage.toll[origin] = values.so_far[graph, origin] if fixing else 0.0
            for yard in range(shape.yards):
                findings.arrival_cost[yard] = math.inf
                if space.family[yard] == family:
                    onward = 0.0 if is_last else values.onward[graph + 1, yard]
                    stage.toll[first_end + yard] = space.end_cost[yard] + onward
            capped = values.cap[graph, origin] < math.inf
            threshold = values.cap[graph, origin] if capped else values.onward[graph, origin]
            wanted = 0 if fixing else effort.wanted if capped else 1
            for _ in range(effort.passes if capped and effort.heavy[graph] else 1):
                outcome = _label(
                    question, effort, space, graph, shape, effort.allowance if fixing else threshold, wanted
                )
                if outcome >= 0:
                    outcome = _trace_routes(space, graph, wanted)
                if outcome < 0:
                    return outcome
                if fixing or findings.label[0] == NONE:
                    break
                values.onward[graph, origin] = min(values.onward[graph, origin], findings.cost[0])
                # Another pass looks for routes that would go well with the best: those that share no stop with it.
                label = findings.label[0]
                while space.ahead.parent[label] != NONE:
                    stage.toll[space.ahead.node[label]], label = math.inf, space.ahead.parent[label]
            for yard in range(shape.yards if fixing and not is_last else 0):
                cost = findings.arrival_cost[yard] + space.end_cost[yard]
                values.so_far[graph + 1, yard] = min(values.so_far[graph + 1, yard], cost)
    return 0


@routine
def _price_ends(question: Question, space: Workspace, graph: int, shape: Shape, origin: int) -> None:
    """Charge the terms that depend on the yards alone, and split the destinations by those that price a visit."""
    moves, stage, first_end = question.terms.moves, space.stage, shape.size - shape.yards
    for yard in range(shape.yards):
        space.family[yard], space.end_cost[yard] = 0, 0.0
        for word in range(shape.words):
            stage.toll_odd[first_end + yard, word] = 0
    for term in range(moves.first[graph], moves.first[graph + 1]):
        row = moves.row[term]
        if question.prices[row] == 0 or not moves.origins[term, origin]:
            continue
        if moves.order[term] == NONE:
            for yard in range(shape.yards):
                if moves.destinations[term, yard]:
                    space.end_cost[yard] += charge(
                        question.prices[row],
                        moves.coefficient[term],
                        stage.bit_of_row[row],
                        stage.toll_odd,
                        first_end + yard,
                    )
            continue
        for yard in range(2 * shape.yards):
            space.renamed[yard] = NONE
        for yard in range(shape.yards):
            kind = 2 * space.family[yard] + moves.destinations[term, yard]
            if space.renamed[kind] == NONE:
                space.renamed[kind] = yard
            space.family[yard] = space.renamed[kind]


@routine
def _set_tolls(question: Question, stage: Stage, graph: int, shape: Shape, origin: int, destination: int) -> None:
    moves, order_at = question.terms.moves, question.graphs.order
    for node in range(shape.size):
        stage.toll[node] = 0.0 if shape.yards <= node < shape.size - shape.yards else math.inf
        for word in range(shape.words if stage.toll[node] == 0 else 0):
            stage.toll_odd[node, word] = 0
    for term in range(moves.first[graph], moves.first[graph + 1]):
        price, order = question.prices[moves.row[term]], moves.order[term]
        if price != 0 and order != NONE and moves.origins[term, origin] and moves.destinations[term, destination]:
            for node in range(shape.yards, shape.size - shape.yards):
                if order_at[shape.first_node + node] == order:
                    bit = stage.bit_of_row[moves.row[term]]
                    stage.toll[node] += charge(price, moves.coefficient[term], bit, stage.toll_odd, node)


@routine
def _label(
    question: Question, effort: Effort, space: Workspace, graph: int, shape: Shape, threshold: float, wanted: int
) -> int:
    """Run forward to the end. Two-way pricing first runs half backward; fixing half forward, then all backward."""
    stage, fixing, heavy = space.stage, effort.allowance >= 0, effort.heavy[graph]
    runs = 3 if fixing else 2 if heavy and effort.two_way else 1
    start, end = NEVER, -NEVER
    for node in range(shape.yards, shape.size - shape.yards if runs > 1 else 0):
        if stage.forward.first_slot[node] < stage.forward.first_slot[node + 1]:
            start, end = min(start, -stage.backward.deadline[node]), max(end, stage.forward.deadline[node])
    turn = start + int(effort.turn[graph] * (end - start))
    made = made_before = 0
    for remaining in range(runs - 1, -1, -1):
        is_forward, is_first = remaining % 2 == 0, remaining == runs - 1
        own_turn = turn if is_forward else -turn - 1
        task = Task(
            question.orders.delay_rate if is_forward else 0.0,
            own_turn if is_first and remaining else NEVER,
            NEVER if is_first else -NEVER if fixing and not remaining else own_turn,
            threshold,
            0 if remaining else wanted,
            heavy and effort.loose,
            fixing and not remaining,
        )
        side = stage.forward if is_forward else stage.backward
        own, opposite = (space.ahead, space.behind) if is_forward else (space.behind, space.ahead)
        made_before = made
        made = run_labeling(stage, side, question.neighbourhoods, shape, task, own, opposite, space.findings)
        if made < 0:
            return made
        space.tally[1] += made
    if runs == 2 and not effort.loose:
        effort.turn[graph] += 0.03 * (made_before - made) / (made_before + made + 1)
        effort.turn[graph] = min(0.9, max(0.1, effort.turn[graph]))
    return 0


@routine
def _trace_routes(space: Workspace, graph: int, wanted: int) -> int:
    labels, findings, routes = space.ahead, space.findings, space.routes
    for place in range(wanted):
        if findings.label[place] == NONE:
            break
        route, length, label = space.tally[0], 0, findings.label[place]
        while label != NONE:
            length, label = length + 1, labels.parent[label]
        end = routes.first[route] + length
        if end > len(routes.arc):
            return OUT_OF_ROOM
        routes.graph[route], routes.first[route + 1], space.route_value[route] = graph, end, findings.cost[place]
        routes.arc[end - 1], routes.time[end - 1] = findings.arc[place], 0
        label = findings.label[place]
        for entry in range(end - 2, end - length - 1, -1):
            routes.arc[entry], routes.time[entry] = labels.arc[label], labels.time[label]
            label = labels.parent[label]
        space.tally[0] += 1
    return 0


@kernel
def choose_routes(
    question: Question, values: Values, routes: Routes, value: Floats, needed: Floats2, use: Floats
) -> None:
    """Follow the best paths. `needed` starts as 0 at yards with a cap, and negative elsewhere.

    A route's `use` becomes the number of resources whose best path takes it, 0 if it is wanted all the same, and
    stays negative otherwise. Routes come by class, and within a class from the last shift to the first.
    """
    graphs = question.graphs
    for route in range(len(routes.graph) - 1, -1, -1):
        graph = routes.graph[route]
        origin = graphs.tail[routes.arc[routes.first[route]]] - graphs.first_node[graph]
        is_best = value[route] == values.onward[graph, origin]
        if needed[graph, origin] < 0 or not (is_best or values.cap[graph, origin] < math.inf):
            continue
        use[route] = needed[graph, origin] if is_best else 0.0
        needed[graph, origin] -= use[route]
        if (graph + 1) % graphs.shifts:
            destination = graphs.head[routes.arc[routes.first[route + 1] - 1]] - graphs.first_node[graph + 1]
            destination += graphs.yards
            needed[graph + 1, destination] = max(needed[graph + 1, destination], 0.0) + use[route]
