"""The routing graph of each duty, with all that cannot happen taken out."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bnp.compact.milp import require_buildable_size
from bnp.compiled.links import loosest
from bnp.compiled.problem import CompiledProblem
from bnp.compiled.rows import Duty, Mode
from bnp.compiled.spans import FOREVER, Spans, intersection, union, within
from bnp.compiled.travel import NO_WAY

Node = Mode | int
"""A mode, or a yard."""

_REDUCTION_ROUNDS = 4  # Each carries narrower windows further along the links, and builds all graphs again.


class Graph(NamedTuple):
    """The yards where the duty may begin, and the starts left to each of its modes that is in reach."""

    duty: Duty
    yards: list[int]
    starts: dict[Mode, Spans]


class Arc(NamedTuple):
    """Taking it, the tail starts by `tail_latest`, and the head from `head_earliest` and `step` after the tail."""

    tail: Node
    head: Node
    step: int
    tail_latest: int
    head_earliest: int


def reduced_graphs(problem: CompiledProblem) -> list[Graph]:
    """By class, and then in the order in which the duties are worked. A duty with nothing to decide has none."""
    allowed: list[Spans] = [[(-FOREVER, FOREVER)] * _is_staffed(problem, order) for order in range(len(problem.prize))]
    for _ in range(_REDUCTION_ROUNDS):
        graphs = list(_graphs(problem, allowed))
        in_reach: list[Spans] = [[] for _ in allowed]
        for graph in graphs:
            for mode, spans in graph.starts.items():
                in_reach[mode.order] += spans
        reached = [union(spans) for spans in in_reach]
        allowed = _narrowed_by_links(problem, reached)
        if allowed == reached:
            break
    return graphs


def _is_staffed(problem: CompiledProblem, order: int) -> bool:
    """An all-or-none sync takes a resource for each of its orders, which the LP does not see."""
    together = [order, *problem.link_graph.partners[order]]
    able = (each for each in problem.classes if each.serves[together].any())
    return len(together) == 1 or sum(len(each.members) for each in able) >= len(together)


def _narrowed_by_links(problem: CompiledProblem, starts: list[Spans]) -> list[Spans]:
    starts = list(starts)
    links = [loosest(link, problem.minutes_range) for link in problem.links]
    for link in links + [link.reversed() for link in reversed(links)]:
        # A link binds only served orders, so it narrows the target only if the source is sure to be served with it.
        if link.target_needs_source or problem.required[link.source]:
            fitting = union((first + link.least, last + link.most) for first, last in starts[link.source])
            starts[link.target] = intersection(starts[link.target], fitting)
    return starts


def _graphs(problem: CompiledProblem, allowed: list[Spans]) -> Iterator[Graph]:
    for resource_class, duties in problem.duties_by_class.items():
        yards = sorted(set(resource_class.homes))
        if not resource_class.serves.any() and all(duty.may_stay[yard] for duty in duties for yard in yards):
            continue
        out, back = problem.reach.minutes(resource_class)
        for duty in (duty for duty in duties if not (duty.is_off and all(duty.may_stay))):
            graph = Graph(duty, yards, {})
            from_yard, to_yard = (
                ways.min(axis=0, initial=NO_WAY).tolist() for ways in (out[yards], back[duty.may_end])
            )
            for mode in problem.modes_by_duty[duty]:
                first, last = duty.start + from_yard[mode.entry], duty.end - to_yard[mode.exit] - mode.minutes
                if left := intersection(allowed[mode.order], within(mode.starts, first, last)):
                    graph.starts[mode] = left
            yield graph
            yards = sorted({arc.head for arc in _arcs_to_yards(problem, graph) if isinstance(arc.head, int)})


def arcs_of(problem: CompiledProblem, graphs: list[Graph]) -> list[list[Arc]]:
    """Each graph's arcs; refused as soon as they are too many."""
    longest_step: dict[tuple[int | None, int | None], int] = {}
    links = [loosest(link, problem.minutes_range) for link in problem.links]
    for link in links + [link.reversed() for link in links]:
        pair = link.source, link.target
        longest_step[pair] = min(link.most, longest_step.get(pair, FOREVER))
    count, arcs = 0, []
    for graph in graphs:
        arcs.append(list(_arcs_to_yards(problem, graph)))
        count += len(arcs[-1])
        for leaving in _arcs_to_modes(problem, graph):
            arcs[-1] += [
                arc
                for arc in leaving
                if arc.step <= longest_step.get((order_at(arc.tail), order_at(arc.head)), FOREVER)
            ]
            count += len(leaving)
            require_buildable_size(count, f"it has more than {count:,} arcs")
    return arcs


def order_at(node: Node) -> int | None:
    return node.order if isinstance(node, Mode) else None


def _departures(graph: Graph) -> Iterator[tuple[Node, int, int, int, int, int]]:
    """Each tail, with its exit, first start, last start, minutes, and the breaks taken by its end.

    A yard starts with the duty, and takes no time.
    """
    for yard in graph.yards:
        yield yard, yard, graph.duty.start, graph.duty.start, 0, 0
    for mode, spans in graph.starts.items():
        yield mode, mode.exit, spans[0][0], spans[-1][1], mode.minutes, mode.rested + mode.paused


def _arcs_to_yards(problem: CompiledProblem, graph: Graph) -> Iterator[Arc]:
    duty = graph.duty
    for tail, place, first, last, minutes, rested in _departures(graph):
        for yard, step in enumerate((minutes + problem.leg_minutes(duty, place, slice(problem.yards))).tolist()):
            step += 0 if tail == yard else duty.break_minutes - rested
            if first + step <= duty.end and (duty.may_stay if tail == yard else duty.may_end)[yard]:
                yield Arc(tail, yard, step, min(last, duty.end - step), first + step)


def _arcs_to_modes(problem: CompiledProblem, graph: Graph) -> Iterator[list[Arc]]:
    if not graph.starts:
        return
    heads = list(graph.starts)
    facts = [
        (mode.order, mode.entry, mode.load, mode.rested, spans[0][0], spans[-1][1])
        for mode, spans in graph.starts.items()
    ]
    orders, entries, loads, rested_before, opens, closes = np.array(facts).T
    for tail, place, first, last, minutes, rested in _departures(graph):
        steps = minutes + problem.leg_minutes(graph.duty, place, entries) + rested_before - rested
        fits = (first + steps <= closes) & (rested_before >= rested)
        if isinstance(tail, Mode):
            fits &= (orders != tail.order) & (loads + tail.load <= graph.duty.capacity)
        columns = [np.arange(len(heads)), steps, np.minimum(last, closes - steps), np.maximum(opens, first + steps)]
        yield [Arc(tail, heads[head], *numbers) for head, *numbers in np.stack(columns).T[fits].tolist()]
