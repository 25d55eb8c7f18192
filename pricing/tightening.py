"""Shrink a domain to the nodes, times and arcs that some resource can use on its way through the shifts."""

import numpy as np

from pricing.arrays import NEVER, Ints
from pricing.compiling import kernel, routine
from pricing.graphs import Domain, Graphs


def tighten(graphs: Graphs, domain: Domain) -> None:
    _tighten(graphs, domain, np.empty(len(graphs.order), dtype=np.int64))


@kernel
def _tighten(graphs: Graphs, domain: Domain, time: Ints) -> None:
    for group in range(len(graphs.capacity)):
        for shift in range(graphs.shifts):
            _raise_earliest(graphs, domain, group, shift, time)
        for shift in range(graphs.shifts - 1, -1, -1):
            _lower_latest(graphs, domain, group, shift, time)
    for arc in range(len(graphs.tail)):
        tail, head = graphs.tail[arc], graphs.head[arc]
        dead = domain.earliest[tail] > domain.latest[tail] or domain.earliest[head] > domain.latest[head]
        if dead or domain.earliest[tail] + graphs.step[arc] > domain.latest[head]:
            domain.open[arc] = False


@routine
def _raise_earliest(graphs: Graphs, domain: Domain, group: int, shift: int, time: Ints) -> None:
    """Shortest paths, since with a matrix a detour through an order can be the quick way."""
    first, end = graphs.first_node[group * graphs.shifts + shift], graphs.first_node[group * graphs.shifts + shift + 1]
    for node in range(first, end):
        time[node] = NEVER
    for yard in range(graphs.yards):
        arrival = first - graphs.yards + yard
        if graphs.supply[group, yard] > 0 if shift == 0 else domain.earliest[arrival] <= domain.latest[arrival]:
            time[first + yard] = domain.earliest[first + yard]
    changed = True
    while changed:
        changed = False
        for arc in range(graphs.first_arc[first], graphs.first_arc[end]):
            tail, head = graphs.tail[arc], graphs.head[arc]
            reached = max(time[tail] + graphs.step[arc], domain.earliest[head])
            if domain.open[arc] and time[tail] <= domain.latest[tail] and reached < time[head]:
                time[head] = reached
                changed |= head < tail
    for node in range(first, end):
        domain.earliest[node] = time[node]


@routine
def _lower_latest(graphs: Graphs, domain: Domain, group: int, shift: int, time: Ints) -> None:
    first, end = graphs.first_node[group * graphs.shifts + shift], graphs.first_node[group * graphs.shifts + shift + 1]
    for node in range(first, end):
        time[node] = -NEVER
    for yard in range(graphs.yards):
        if shift == graphs.shifts - 1 or domain.earliest[end + yard] <= domain.latest[end + yard]:
            time[end - graphs.yards + yard] = domain.latest[end - graphs.yards + yard]
    changed = True
    while changed:
        changed = False
        for arc in range(graphs.first_arc[end] - 1, graphs.first_arc[first] - 1, -1):
            tail, head = graphs.tail[arc], graphs.head[arc]
            leaving = min(time[head] - graphs.step[arc], domain.latest[tail])
            if domain.open[arc] and time[head] >= domain.earliest[head] and leaving > time[tail]:
                time[tail], changed = leaving, True
    for node in range(first, end):
        domain.latest[node] = time[node]
