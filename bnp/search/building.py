"""The compiled problem as the master and pricing want it: a graph for each duty, with a node for each mode."""

import numpy as np

from bnp.compiled.links import Link
from bnp.compiled.problem import CompiledProblem
from bnp.errors import InputError
from master.cuts import Variable
from master.problem import Links, Problem
from master.propagation import propagate
from pricing.arrays import NEVER, NONE, Ints, bools, group_by, ints, owners, positions, take_ragged, zero_ints
from pricing.graphs import Domain, Duties, Graphs, Nodes, Travel, connect

_BYTES_PER_ARC = 120  # With the copies that pricing and the tree make.


def link_table(compiled: CompiledProblem) -> Links:
    table = ints([way for link in compiled.links for way in (link, link.reversed())]).reshape(-1, len(Link._fields))
    first, by_source = group_by(table[:, 0], len(compiled.prize))
    source, target, least, most, needs_source, needs_target, _, from_end, to_end = table[by_source].T.copy()
    return Links(first, source, target, least, most, *map(bools, (needs_source, needs_target, from_end, to_end)))


def node_of(compiled: CompiledProblem, mode: Ints) -> Ints:
    """Each duty has the yards before and after its modes."""
    return mode + compiled.yards * (2 * compiled.modes.duty[mode] + 1)


def possession_variables(compiled: CompiledProblem) -> dict[int, Variable]:
    """By possession, for those that a plan must choose and that some order can use."""
    records, possessions = compiled.instance.possessions, compiled.possessions
    usable = np.intersect1d(possessions.chosen, compiled.modes.possession).astype(int).tolist() if records else []
    return {each: Variable(f"possession {records[each].id}", possessions.cost[each]) for each in usable}


def build_problem(compiled: CompiledProblem, links: Links, variables: tuple[Variable, ...] = ()) -> Problem:
    """With the `variables` of a user's constraints. Raises MemoryError if the graphs would not fit."""
    given, modes, tables, yards = compiled.duties, compiled.modes, compiled.leg_tables, compiled.yards
    supply = zero_ints(len(compiled.classes), yards)
    np.add.at(supply, (compiled.class_of, compiled.home), 1)
    first_node = modes.first + 2 * yards * np.arange(len(modes.first))
    duties = Duties(yards, given.first, supply, given.resource_class, given.shift, given.capacity, first_node)
    graph, stops = owners(first_node), node_of(compiled, np.arange(len(modes.order)))
    from_first, from_last = np.arange(len(graph)) - first_node[graph], np.arange(len(graph)) - first_node[graph + 1]
    yard = np.where(from_first < yards, from_first, from_last + yards)

    def by_node(at_stops: np.ndarray, at_yards: int | Ints) -> np.ndarray:
        column = np.empty(len(graph), dtype=at_stops.dtype)
        column[:], column[stops] = at_yards, at_stops
        return column

    spans = len(modes.span_from)  # One more, without limits, serves all yards.
    nodes = Nodes(
        orders=len(compiled.prize),
        graph=graph,
        order=by_node(modes.order, NONE),
        twin=by_node(stops[_twins(compiled)], np.arange(len(graph))),
        minutes=by_node(modes.minutes, 0),
        load=by_node(modes.load, 0),
        due=by_node(modes.due, 0),
        delay_rate=by_node(modes.delay_rate, 0),
        first_span=by_node(modes.first_span, spans),
        end_span=by_node(modes.end_span, spans + 1),
        span_from=np.append(modes.span_from, -NEVER),
        span_to=np.append(modes.span_to, NEVER),
        direction=by_node(ints(modes.is_reversed), 0),
        possession=by_node(modes.possession, NONE),
    )
    places = by_node(modes.entry, yard), by_node(modes.exit, yard)
    by_graph = tables.speed[given.resource_class], given.cost_per_km, given.cost_per_route, given.may_end
    at_yards = np.where(from_first < yards, 0, given.break_minutes[graph])
    rested = by_node(modes.rested, at_yards), by_node(modes.rested + modes.paused, at_yards)
    travel = Travel._make([*places, by_node(modes.cost, 0), *rested, tables.km, tables.minutes, *by_graph])
    earliest = by_node(modes.earliest, given.start[graph])
    latest = by_node(modes.latest, np.where(from_first < yards, given.start[graph], given.end[graph]))
    cells = int(np.square(np.diff(first_node)).sum())
    compiled.require_memory(cells)
    graphs, domain = connect(
        duties, nodes, travel, earliest, latest, lambda arcs: compiled.require_memory(_BYTES_PER_ARC * arcs + cells)
    )
    graph_at = np.arange(len(given.shift), dtype=np.int64).reshape(-1, compiled.shifts)
    variables = *possession_variables(compiled).values(), *variables
    if len({variable.name for variable in variables}) < len(variables):
        raise InputError("two variables have the same name; those of possessions are called 'possession ID'")
    problem = Problem(compiled.prize, compiled.required, links, graph_at, graphs, domain, variables)
    tail, head = problem.arc_ends
    stays = np.flatnonzero((tail == head) & (tail < 0))
    domain.open[stays] = given.may_stay[graph[graphs.arcs.tail[stays]], -1 - tail[stays]]
    _close_legs_against_links(graphs, domain, links)
    propagate(problem, domain, compiled.required)
    return problem


def _twins(compiled: CompiledProblem) -> Ints:
    """By mode: the next in the ring of its duty's modes that serve one job, since a route can have only one of them."""
    key = compiled.modes.duty * len(compiled.prize) + compiled.job[compiled.modes.order]
    by_key = np.argsort(key, kind="stable")
    first = np.flatnonzero(np.diff(key[by_key], prepend=-1))
    following = np.arange(1, len(key) + 1)
    following[np.flatnonzero(np.diff(key[by_key], append=-1))] = first
    twin = np.empty_like(by_key)
    twin[by_key] = by_key[following]
    return twin


def _close_legs_against_links(graphs: Graphs, domain: Domain, links: Links) -> None:
    """A leg is ruled out if it takes longer than a link between its ends allows."""
    (_, nodes, arcs), keys = graphs, links.source * graphs.nodes.orders + links.target
    by_key = np.lexsort((links.most, keys))
    is_linked = np.append(np.diff(links.first) > 0, False)[nodes.order]
    legs = take_ragged(arcs.first, np.flatnonzero(is_linked))[1]
    legs = legs[is_linked[arcs.head[legs]]]
    link = positions(keys[by_key], nodes.order[arcs.tail[legs]] * nodes.orders + nodes.order[arcs.head[legs]])
    legs, link = legs[link != NONE], by_key[link[link != NONE]]
    lag = nodes.minutes[arcs.tail[legs]] * links.from_end[link] - nodes.minutes[arcs.head[legs]] * links.to_end[link]
    domain.open[legs[arcs.step[legs] > links.most[link] + lag]] = False
