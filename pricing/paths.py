"""The pricing driver: take each class through its duties, first to last, and find the routes of least reduced cost.

The dual of a yard-flow row, negated, is the *potential* of a yard between two duties: what it costs to get there. At
a yard that the master's solution never passes, the dual is arbitrary and would mislead. There the potential is the
cost of the best path that pricing has just found, and that path is offered if a later route builds on it.
"""

import math
from typing import NamedTuple

from pricing.arrays import NEVER, NONE, Bools, Bools2, Floats, Floats2, Ints
from pricing.compiling import inlined, kernel, routine
from pricing.graphs import Duties, Graphs
from pricing.labeling import DONE, POOL_FULL, TOO_LONG, Pass, full_pass, run_pass
from pricing.labels import ARC, NODE, PARENT, STEPS, TIME
from pricing.routes import Routes
from pricing.subproblem import PricingInput, Shape, drop_loads, lay_out, list_arcs, mirror_slots, turning_minute
from pricing.workspace import History, Workspace
from pricing.yards import begin_run, list_runs

IS_HARD, OVERLOADED = TOO_LONG + 1, TOO_LONG + 2  # Further outcomes. A hard graph is left to the bidirectional search.


class Effort(NamedTuple):
    """An easy graph is solved exactly, by one forward pass. The rest says how a hard one is searched."""

    easy_steps: int  # For each arc: a graph whose forward pass takes more is hard.
    width: int
    arcs_per_stop: int
    passes: int  # Of a heuristic: each further one avoids the stops of the best routes so far, to complement them.
    bidirectional: bool
    wanted: int  # Routes to each yard that has a finite cap, from each pass.
    most_steps: int  # Of one pass.


class Potentials(NamedTuple):
    """By graph and yard."""

    start: Floats2  # At the origins. Pricing replaces an infinite one by the arrival there.
    cap: Floats2  # At the destinations: only routes that arrive for less are wanted.
    arrival: Floats2  # The least cost of arriving, or the cap if that is less.


class Query(NamedTuple):
    given: PricingInput
    effort: Effort
    potentials: Potentials
    history: History


@kernel
def price_forward(query: Query, space: Workspace, graphs: Ints) -> tuple[int, int]:
    """Price these graphs in turn. Return DONE or why not, and how many of them are finished."""
    given, effort, potentials, history = query.given, query.effort, query.potentials, query.history
    for index in range(len(graphs)):
        graph, outcome = graphs[index], TOO_LONG
        _carry_over(given.graphs.duties, potentials, graph)
        shape, history.steps[graph] = lay_out(given, space.sub, graph), 0
        if not history.is_hard[graph]:
            list_arcs(given, space.sub, shape, NEVER)
            rules = full_pass(NEVER, effort.easy_steps * space.sub.forward.first_arc[shape.size])
            outcome = _price_runs(query, space, shape, rules, 1)
            history.is_hard[graph] = outcome == TOO_LONG
        if history.is_hard[graph]:
            list_arcs(given, space.sub, shape, effort.arcs_per_stop)
            # Before a bidirectional search, a quick pass finds routes to beat.
            is_bidirectional = effort.bidirectional and effort.width == NEVER
            rules = full_pass(1 if is_bidirectional else effort.width, effort.most_steps)
            outcome = _price_runs(query, space, shape, rules, effort.passes)
            if outcome == DONE and is_bidirectional:
                outcome = IS_HARD
        if outcome != DONE:
            return outcome, index
    return DONE, len(graphs)


@routine
def _price_runs(query: Query, space: Workspace, shape: Shape, rules: Pass, passes: int) -> int:
    given, effort, potentials, history = query.given, query.effort, query.potentials, query.history
    for run in range(list_runs(given, space.sub, space.families, shape)):
        for _ in range(passes if begin_run(given, space.sub, space.families, shape, run, potentials.start) else 0):
            _aim(space, shape, potentials, potentials.cap, effort.wanted)
            outcome = run_pass(given, space.sub, space.forward, shape, rules, space.findings)
            history.steps[shape.graph] += space.forward.labels.counts[STEPS]
            outcome = outcome or _collect(given, space, shape, potentials)
            if outcome != DONE:
                return outcome
            if passes > 1 and not _bar_best_route(space, shape, potentials):
                break
    return DONE


@kernel
def lay_out_again(query: Query, space: Workspace, graph: int) -> tuple[int, int, int]:
    """For the bidirectional search. Return the number of runs, the turning minute, and the words of the shape."""
    shape = lay_out(query.given, space.sub, graph)
    if not query.history.load_binds[graph]:
        drop_loads(space.sub, shape)
    turn = turning_minute(space.sub, shape, query.history.turn[graph])
    mirror_slots(space.sub, shape, turn + 1)
    return list_runs(query.given, space.sub, space.families, shape), turn, shape.words


@kernel
def aim_run(query: Query, space: Workspace, shape: Shape, run: int) -> tuple[bool, bool]:
    """Whether a resource can be at an origin of this run, and whether each of its destinations has a threshold."""
    is_alive = begin_run(query.given, space.sub, space.families, shape, run, query.potentials.start)
    return is_alive, _aim(space, shape, query.potentials, query.potentials.arrival, query.effort.wanted)


@kernel
def search(query: Query, space: Workspace, shape: Shape, rules: Pass, is_forward: bool) -> int:
    """One pass. Two that stop at the turn, one in each direction, may run at the same time."""
    course = space.forward if is_forward else space.backward
    outcome = run_pass(query.given, space.sub, course, shape, rules, space.findings)
    if outcome == DONE and rules.until == NEVER - 1:
        return _collect(query.given, space, shape, query.potentials)
    return outcome


@inlined
def _carry_over(duties: Duties, potentials: Potentials, graph: int) -> None:
    for yard in range(duties.yards):
        potentials.arrival[graph, yard] = potentials.cap[graph, yard]
        if potentials.start[graph, yard] == math.inf and graph > duties.first[duties.resource_class[graph]]:
            potentials.start[graph, yard] = potentials.arrival[graph - 1, yard]


@routine
def _aim(space: Workspace, shape: Shape, potentials: Potentials, to_beat: Floats2, wanted: int) -> bool:
    """Say what the next pass looks for. False if some destination of the run has no finite threshold."""
    findings, is_finite = space.findings, True
    for yard in range(shape.yards):
        end, has_cap = shape.size - shape.yards + yard, potentials.cap[shape.graph, yard] < math.inf
        findings.threshold[yard] = 0.0
        findings.threshold[end] = to_beat[shape.graph, yard] if has_cap else potentials.arrival[shape.graph, yard]
        findings.wanted[yard], findings.size[yard] = wanted if has_cap else 1, 0
        is_finite &= findings.threshold[end] < math.inf or space.sub.node_cost[end] == math.inf
    return is_finite


@routine
def _collect(given: PricingInput, space: Workspace, shape: Shape, potentials: Potentials) -> int:
    """Trace the routes that a pass has found. Return DONE, POOL_FULL, or OVERLOADED if the best is too full."""
    state, findings, routes = space.forward.labels.state, space.findings, space.routes
    for yard in range(shape.yards):
        for place in range(findings.size[yard]):
            route, length, load, label = space.route_count[0], 0, 0, findings.label[yard, place]
            while label != NONE:
                load += given.graphs.nodes.load[shape.first_node + state[label, NODE]]
                length, label = length + 1, state[label, PARENT]
            if load > given.graphs.duties.capacity[shape.graph]:
                if place == 0:
                    return OVERLOADED
                continue
            end = routes.first[route] + length
            if end > len(routes.arc):
                return POOL_FULL
            routes.graph[route], routes.first[route + 1] = shape.graph, end
            routes.arc[end - 1], routes.time[end - 1] = findings.arc[yard, place], 0
            label = findings.label[yard, place]
            for entry in range(end - 2, end - length - 1, -1):
                routes.arc[entry], routes.time[entry] = state[label, ARC], state[label, TIME]
                label = state[label, PARENT]
            space.route_value[route], space.route_count[0] = findings.cost[yard, place], route + 1
            potentials.arrival[shape.graph, yard] = min(potentials.arrival[shape.graph, yard], space.route_value[route])
    return DONE


@routine
def _bar_best_route(space: Workspace, shape: Shape, potentials: Potentials) -> bool:
    """Leave the stops of the route of least reduced cost out of this run. False if the pass found none."""
    state, label, least = space.forward.labels.state, NONE, 0.0
    for yard in range(shape.yards):
        cap = potentials.cap[shape.graph, yard]
        if space.findings.size[yard] and cap < math.inf and space.findings.cost[yard, 0] - cap < least:
            label, least = space.findings.label[yard, 0], space.findings.cost[yard, 0] - cap
    has_stops = label != NONE and state[label, PARENT] != NONE
    while has_stops and state[label, PARENT] != NONE:
        space.sub.node_cost[state[label, NODE]], label = math.inf, state[label, PARENT]
    return has_stops


@kernel
def choose_routes(
    graphs: Graphs, potentials: Potentials, routes: Routes, value: Floats, needed: Bools2, chosen: Bools
) -> None:
    """Choose the routes that beat a cap, and the best path to each yard without one from which such a route starts.

    `needed` is by graph and destination. Routes come by class, and within a class from the first duty to the last.
    """
    duties, arcs = graphs.duties, graphs.arcs
    for route in range(len(routes.graph) - 1, -1, -1):
        graph = routes.graph[route]
        origin = arcs.tail[routes.arc[routes.first[route]]] - duties.first_node[graph]
        destination = arcs.head[routes.arc[routes.first[route + 1] - 1]] - duties.first_node[graph + 1] + duties.yards
        is_needed = needed[graph, destination] and value[route] == potentials.arrival[graph, destination]
        chosen[route] = is_needed or potentials.cap[graph, destination] < math.inf
        if chosen[route] and graph > duties.first[duties.resource_class[graph]]:
            needed[graph - 1, origin] = True
