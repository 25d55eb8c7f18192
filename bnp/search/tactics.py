"""What the settings leave open is decided here, from the shape of the graphs.

A technique that is forced on is also made to act at once, on graphs of any size, so that small tests reach it.
"""

import math
from typing import NamedTuple

import numpy as np

from bnp.search.settings import Settings
from master.problem import Problem
from pricing.arrays import NONE, Bools, owners
from pricing.neighbourhoods import MOST_NEIGHBOURS
from pricing.pricer import Depth

# A graph is heavy if it has this many legs between stops, and its shift holds this many of the typical short ones.
_HEAVY_LEGS = 150
_HEAVY_LENGTH = 4.5


class Tactics(NamedTuple):
    heavy: Bools  # By graph.
    has_long_routes: bool
    wanted: int  # Routes from each yard in one round.
    most_routes: float
    heuristic_depths: tuple[Depth, ...]
    heuristics_above: float  # Labels: while exact pricing takes fewer, heuristics are not worth a call.
    head_start: float  # Seconds of local search before the first LP.
    first_neighbours: int
    most_neighbours: int
    trials: int
    dual_box: bool
    two_way: bool
    reach_cuts: bool
    subset_row_cuts: bool
    zero_half_cuts: bool
    purging: bool
    fixing: bool
    diving: bool


def choose_tactics(settings: Settings, problem: Problem) -> Tactics:
    heavy, graphs = _heavy_graphs(problem), problem.graphs
    has_long_routes = bool(heavy.any())
    wanted = max(3, min(60, 150 // (int(heavy.sum()) * graphs.yards))) if has_long_routes else 2
    rows = len(problem.prize) + len(heavy) * graphs.yards
    depths = {None: (Depth(True, 16), Depth(False, 16)), True: (Depth(True, 2), Depth(False, 3)), False: ()}
    return Tactics(
        heavy=heavy | bool(settings.heuristic_pricing or settings.two_way_labeling),
        has_long_routes=has_long_routes,
        wanted=wanted,
        most_routes={None: 1000 + 2 * rows, True: 50 + 6 * rows, False: math.inf}[settings.purging],
        heuristic_depths=depths[settings.heuristic_pricing] if has_long_routes or settings.heuristic_pricing else (),
        heuristics_above=0 if settings.heuristic_pricing else 10_000,
        head_start=4e-3 * len(problem.prize) * has_long_routes,
        first_neighbours={None: 8, True: 1, False: MOST_NEIGHBOURS}[settings.ng_routes],
        most_neighbours={None: 24, True: 4, False: MOST_NEIGHBOURS}[settings.ng_routes],
        trials=1 if settings.strong_branching is False else 8,
        dual_box=_choice(settings.dual_box, has_long_routes),
        two_way=_choice(settings.two_way_labeling, True),
        reach_cuts=_choice(settings.reach_cuts, True) and graphs.shifts > 1,
        subset_row_cuts=_choice(settings.subset_row_cuts, has_long_routes),
        zero_half_cuts=_choice(settings.zero_half_cuts, not has_long_routes),
        purging=_choice(settings.purging, True),
        fixing=_choice(settings.fixing, True),
        diving=_choice(settings.diving, True),
    )


def _choice(setting: bool | None, default: bool) -> bool:
    return default if setting is None else setting


def _heavy_graphs(problem: Problem) -> Bools:
    graphs, count, graph = problem.graphs, len(problem.graphs.first_node) - 1, owners(problem.graphs.first_node)
    is_stop = graphs.order != NONE
    legs = np.flatnonzero(problem.domain.open & is_stop[graphs.tail] & is_stop[graphs.head])
    shortest = np.full(len(graph), math.inf)
    np.minimum.at(shortest, graphs.tail[legs], graphs.step[legs].astype(np.float64))
    stops = np.flatnonzero(shortest < math.inf)
    typical = np.bincount(graph[stops], shortest[stops], count) / np.maximum(1, np.bincount(graph[stops], None, count))
    length = np.resize(problem.shift_end - problem.shift_start, count)
    has_many_legs = np.bincount(graph[graphs.tail[legs]], None, count) >= _HEAVY_LEGS
    return np.logical_and(has_many_legs, length >= _HEAVY_LENGTH * typical)
