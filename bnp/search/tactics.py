"""What the settings leave open is decided here, from the shape of the graphs."""

import math
import os
from typing import NamedTuple

import numpy as np

from bnp.search.settings import Settings
from master.generation import Strategy
from master.problem import Problem
from pricing.arrays import NONE, Bools, owners
from pricing.neighbourhoods import MOST_NEIGHBOURS

_HEAVY_LEGS = 150  # A graph with this many arcs between stops, and long routes, needs more than plain labeling.


class Tactics(NamedTuple):
    heavy: Bools
    strategy: Strategy
    heuristic_arcs: tuple[int | None, ...]  # For each heuristic pricer: the arcs that it tries from an order.
    heuristics_above: float  # Labels: while exact pricing takes fewer, they are not worth a call.
    head_start: float  # Seconds of local search before the first LP.
    two_way: bool
    first_neighbours: int
    most_neighbours: int
    reach_cuts: bool
    subset_row_cuts: bool
    zero_half_cuts: bool
    purging: bool
    fixing: bool
    trials: int
    diving: bool


def _choice(setting: bool | None, default: bool) -> bool:
    return default if setting is None else setting


def _heavy_graphs(problem: Problem) -> Bools:
    graphs, domain = problem.graphs, problem.domain
    count, graph = len(graphs.first_node) - 1, owners(graphs.first_node)
    legs = np.flatnonzero(domain.open & (graphs.order[graphs.tail] != NONE) & (graphs.order[graphs.head] != NONE))
    shortest = np.full(len(graph), math.inf)
    np.minimum.at(shortest, graphs.tail[legs], graphs.step[legs])
    stops = np.flatnonzero(shortest < math.inf)
    typical_step = np.bincount(graph[stops], shortest[stops], count) / np.maximum(1, np.bincount(graph[stops], None, count))
    length = np.maximum.reduceat(domain.latest, graphs.first_node[:-1]) - np.resize(problem.shift_start, count) if count else 0
    return (np.bincount(graph[graphs.tail[legs]], None, count) >= _HEAVY_LEGS) & (length >= 4.5 * typical_step)  # type: ignore[no-any-return]


def choose_tactics(settings: Settings, problem: Problem) -> Tactics:
    heavy = _heavy_graphs(problem)
    has_long_routes = bool(heavy.any())
    if settings.heuristic_pricing or settings.two_way_labeling:
        heavy[:] = True
    heuristic_arcs = (2 if settings.heuristic_pricing else 8, None)
    rows = len(problem.prize) + len(heavy) * problem.graphs.yards
    strategy = Strategy(
        wanted=max(3, min(60, 150 // (int(heavy.sum()) * problem.graphs.yards))) if has_long_routes else 2,
        smoothing=eval(os.environ.get("SM", "(0.7, 0.35)")) if _choice(settings.smoothing, has_long_routes) else (),
        smooth_after=1 if settings.smoothing else int(os.environ.get("SA", 4)),
        most_routes={None: int(os.environ.get("MR", 1000)) + int(os.environ.get("MF", 4)) * rows, True: 2 * rows + 10, False: math.inf}[settings.purging],
    )
    return Tactics(
        heavy=heavy,
        strategy=strategy,
        heuristic_arcs=heuristic_arcs if _choice(settings.heuristic_pricing, has_long_routes) else (),
        heuristics_above=0 if settings.heuristic_pricing else float(os.environ.get("HA", 10_000)),
        head_start=2e-3 * len(problem.prize) * has_long_routes,
        two_way=_choice(settings.two_way_labeling, True),
        first_neighbours={None: 8, True: 1, False: MOST_NEIGHBOURS}[settings.ng_routes],
        most_neighbours={None: 24, True: 2, False: MOST_NEIGHBOURS}[settings.ng_routes],
        reach_cuts=_choice(settings.reach_cuts, True) and problem.graphs.shifts > 1,
        subset_row_cuts=_choice(settings.subset_row_cuts, has_long_routes),
        zero_half_cuts=_choice(settings.zero_half_cuts, not has_long_routes),
        purging=_choice(settings.purging, True),
        fixing=_choice(settings.fixing, True),
        trials=int(os.environ.get("TR", 10)) if _choice(settings.strong_branching, True) else 1,
        diving=_choice(settings.diving, True),
    )
