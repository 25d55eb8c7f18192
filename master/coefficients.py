"""The coefficients of routes in rows."""

import math
from typing import NamedTuple

import numpy as np

from master.lp import Entries
from pricing.arrays import NONE, Floats, Ints
from pricing.compiling import inlined, kernel
from pricing.graphs import Graphs
from pricing.routes import Routes
from pricing.terms import Terms


class Sums(NamedTuple):
    """By row, for the route at hand."""

    total: Floats
    route: Ints  # The last route that met the row.
    entry: Ints  # Where on that route it did.
    met: Ints  # The rows that the route has met.


def coefficients(graphs: Graphs, terms: Terms, routes: Routes) -> Entries:
    rows, room = len(terms.halved), 8 * len(routes.arc) + 64
    while True:
        sums = Sums(np.empty(rows), np.full(rows, NONE), np.empty(rows, dtype=np.int64), np.empty(rows, dtype=np.int64))
        entries = Entries(np.empty(room, dtype=np.int64), np.empty(room, dtype=np.int64), np.empty(room))
        count = _fill(graphs, terms, routes, sums, entries)
        if count <= room:
            return Entries(entries.column[:count], entries.row[:count], entries.value[:count])
        room = count


@inlined
def _meet(sums: Sums, row: int, route: int, met: int) -> int:
    if sums.route[row] == route:
        return met
    sums.route[row], sums.total[row], sums.entry[row], sums.met[met] = route, 0.0, NONE, row
    return met + 1


@kernel
def _fill(graphs: Graphs, terms: Terms, routes: Routes, sums: Sums, entries: Entries) -> int:
    """Return the number of entries, of which only those that fit are written."""
    visits, moves = terms.visits, terms.moves
    count = 0
    for route in range(len(routes.graph)):
        graph, first, last = routes.graph[route], routes.first[route], routes.first[route + 1] - 1
        met = 0
        for entry in range(first, last):
            order, previous = graphs.order[graphs.head[routes.arc[entry]]], graphs.order[graphs.tail[routes.arc[entry]]]
            for term in range(visits.first[order], visits.first[order + 1]):
                row = visits.row[term]
                met = _meet(sums, row, route, met)
                if terms.forgets[row] and sums.entry[row] < entry - 1:
                    sums.total[row] -= int(sums.total[row]) & 1
                sums.entry[row] = entry
                in_time = visits.earliest[term] <= routes.time[entry] <= visits.latest[term]
                if in_time and (visits.previous[term] == NONE or visits.previous[term] == previous):
                    sums.total[row] += visits.coefficient[term]
        origin = graphs.tail[routes.arc[first]] - graphs.first_node[graph]
        destination = graphs.head[routes.arc[last]] - graphs.first_node[graph + 1] + graphs.yards
        for term in range(moves.first[graph], moves.first[graph + 1]):
            if moves.origins[term, origin] and moves.destinations[term, destination]:
                times = int(moves.order[term] == NONE)
                for entry in range(first, last):
                    times += graphs.order[graphs.head[routes.arc[entry]]] == moves.order[term]
                met = _meet(sums, moves.row[term], route, met)
                sums.total[moves.row[term]] += times * moves.coefficient[term]
        for index in range(met):
            row = sums.met[index]
            value = math.floor(sums.total[row] / 2) if terms.halved[row] else sums.total[row]
            if value != 0:
                if count < len(entries.row):
                    entries.column[count], entries.row[count], entries.value[count] = route, row, value
                count += 1
    return count
