"""The coefficients of routes in rows."""

import math
from typing import NamedTuple

import numpy as np

from master.lp import NO_ENTRIES, Entries
from pricing.arrays import NONE, Floats, Ints, Ints2, empty_ints
from pricing.compiling import inlined, kernel, routine
from pricing.graphs import Graphs
from pricing.routes import Routes
from pricing.terms import Terms, applies_at

_NO_FLOW_ROWS = empty_ints(0, 0)


class Sums(NamedTuple):
    """By row, for the route at hand."""

    total: Floats
    route: Ints  # The last route that met the row.
    entry: Ints  # Where on that route it did.
    met: Ints  # The rows that the route has met.


def coefficients(graphs: Graphs, terms: Terms, routes: Routes, flow_row: Ints2 = _NO_FLOW_ROWS) -> Entries:
    """Sorted by route. `flow_row` is by graph and yard."""
    sums, space = _empty_sums(len(terms.is_rank1)), 8 * len(routes.arc) + 64
    while True:
        entries = Entries(empty_ints(space), empty_ints(space), np.empty(space))
        count = _fill(graphs, terms, flow_row, routes, sums, entries, NO_ENTRIES.value, NO_ENTRIES.value)
        if count <= space:
            return Entries(entries.column[:count], entries.row[:count], entries.value[:count])
        space = count


def earnings(graphs: Graphs, terms: Terms, routes: Routes, flow_row: Ints2, duals: Floats) -> Floats:
    earned = np.zeros(len(routes.graph))
    _fill(graphs, terms, flow_row, routes, _empty_sums(len(duals)), NO_ENTRIES, duals, earned)
    return earned


def _empty_sums(rows: int) -> Sums:
    return Sums(np.empty(rows), empty_ints(rows), empty_ints(rows), empty_ints(rows))


@inlined
def _count(sums: Sums, row: int, route: int, met: int, amount: float) -> int:
    """Add to a row's sum, and return how many rows the route has met."""
    if sums.route[row] != route:
        sums.route[row], sums.total[row], sums.entry[row], sums.met[met] = route, 0.0, NONE, row
        met += 1
    sums.total[row] += amount
    return met


@routine
def _add_up(graphs: Graphs, terms: Terms, flow_row: Ints2, routes: Routes, route: int, sums: Sums) -> int:
    """Fill in the route's coefficients, and return how many rows it meets."""
    duties, arcs, order_at = graphs.duties, graphs.arcs, graphs.nodes.order
    visits, legs, moves = terms.visits, terms.legs, terms.moves
    graph, first, last = routes.graph[route], routes.first[route], routes.first[route + 1] - 1
    met = 0
    for entry in range(first, last):
        order, previous = order_at[arcs.head[routes.arc[entry]]], order_at[arcs.tail[routes.arc[entry]]]
        node = arcs.head[routes.arc[entry]]
        for term in range(visits.first[order], visits.first[order + 1]):
            row = visits.row[term]
            met = _count(sums, row, route, met, 0.0)
            if terms.has_limited_memory[row] and sums.entry[row] < entry - 1:
                sums.total[row] -= int(sums.total[row]) & 1
            sums.entry[row] = entry
            time = routes.time[entry] + graphs.nodes.minutes[node] * visits.at_end[term]
            if visits.earliest[term] <= time <= visits.latest[term] and applies_at(visits, term, graphs.nodes, node):
                sums.total[row] += visits.coefficient[term]
        if previous != NONE:
            for term in range(legs.first[previous], legs.first[previous + 1]):
                if (legs.heads[term, order >> 6] >> (order & 63)) & 1:
                    met = _count(sums, legs.row[term], route, met, legs.coefficient[term])
    origin = arcs.tail[routes.arc[first]] - duties.first_node[graph]
    destination = arcs.head[routes.arc[last]] - duties.first_node[graph + 1] + duties.yards
    stays_put = first == last and origin == destination
    for term in range(moves.first[graph], moves.first[graph + 1]):
        if moves.origins[term, origin] and moves.destinations[term, destination]:
            times = int(moves.order[term] == NONE and not (moves.skips_stays[term] and stays_put))
            for entry in range(first, last):
                times += order_at[arcs.head[routes.arc[entry]]] == moves.order[term]
            met = _count(sums, moves.row[term], route, met, times * moves.coefficient[term])
    if len(flow_row):
        met = _count(sums, flow_row[graph, origin], route, met, 1.0)
        if graph + 1 < duties.first[duties.resource_class[graph] + 1]:
            met = _count(sums, flow_row[graph + 1, destination], route, met, -1.0)
    for index in range(met):
        if terms.is_rank1[sums.met[index]]:
            sums.total[sums.met[index]] = math.floor(sums.total[sums.met[index]] / 2)
    return met


@kernel
def _fill(
    graphs: Graphs,
    terms: Terms,
    flow_row: Ints2,
    routes: Routes,
    sums: Sums,
    entries: Entries,
    duals: Floats,
    earned: Floats,
) -> int:
    """Write the entries that fit, and return their number; or, with duals, add up what each route earns."""
    count = 0
    for row in range(len(sums.route)):
        sums.route[row] = NONE
    for route in range(len(routes.graph)):
        for index in range(_add_up(graphs, terms, flow_row, routes, route, sums)):
            row = sums.met[index]
            if len(duals):
                earned[route] += sums.total[row] * duals[row]
            elif sums.total[row] != 0:
                if count < len(entries.row):
                    entries.column[count], entries.row[count], entries.value[count] = route, row, sums.total[row]
                count += 1
    return count
