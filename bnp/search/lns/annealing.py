"""The search loop, ruin and recreate under simulated annealing; and the loading of a plan to start it from.

Source: the string removals and blinks of Christiaens and Vanden Berghe.
"""

import math
from typing import NamedTuple

from bnp.search.lns.insertion import has_served_rival, insert
from bnp.search.lns.parking import ends_well, stays_put
from bnp.search.lns.ruin import close_gaps, loosen, prune, remove, ruin
from bnp.search.lns.rules import are_kept, may_join
from bnp.search.lns.state import PENDING, Draft, Scratch, add_pending, attach, chance, clear, copy, enlist
from bnp.search.lns.tails import exchange_tails
from bnp.search.lns.timing import settle, start_cost
from bnp.search.lns.tuning import TUNING
from bnp.search.lns.world import World
from bnp.search.lns.zones import has_zones
from pricing.arrays import NONE, Floats, Ints
from pricing.compiling import kernel, routine

CURRENT, BEST = range(2)


class Saved(NamedTuple):
    """The cells of two drafts, and their costs; an infinite cost means that there is none."""

    current: Ints
    best: Ints
    cost: Floats


class Sketch(NamedTuple):
    """Visits to load into a draft that has only its yards, by route and in sequence; then orders to try to add."""

    route: Ints
    mode: Ints
    time: Ints  # It says who goes first in a zone.
    extra: Ints
    greed: float  # They may cost so many times their prize.


class Phase(NamedTuple):
    iterations: int
    hot: float
    cold: float
    focus: float  # The share of ruins that begin at an unserved order.


@kernel
def anneal(world: World, draft: Draft, scratch: Scratch, saved: Saved, sketch: Sketch, phase: Phase) -> None:
    """Go on from the current draft. Without one, the first iteration loads the sketch."""
    for iteration in range(phase.iterations):
        scratch.counters[PENDING] = 0
        clear(scratch.changed)
        is_loading, related = saved.cost[CURRENT] == math.inf, 0
        if is_loading:
            _load(world, draft, scratch, sketch)
        else:
            related = ruin(world, draft, scratch, phase.focus)
            _shuffle_pending(world, scratch)
        cost, fits = math.inf, close_gaps(world, draft, scratch)
        exchanges = fits and related > 0 and chance(scratch) < TUNING.exchange_share
        if exchanges and exchange_tails(world, draft, scratch, related):
            fits = close_gaps(world, draft, scratch)
        if fits:
            index, (greed, forced) = 0, (sketch.greed, 0) if is_loading else _draw_greed(scratch)
            while index < scratch.counters[PENDING] and not scratch.stop_flag[0]:
                if draft.route[scratch.pending[index]] == NONE:
                    insert(world, draft, scratch, scratch.pending[index], math.inf if index < forced else greed)
                index += 1
            has_pruned = greed > 1 and not is_loading and prune(world, draft, scratch)
            if (world.yards == 1 and not len(world.zones.most) and not has_pruned) or loosen(world, draft, scratch):
                cost = _cost(world, draft) if are_kept(world, draft) else math.inf
        temperature = phase.hot * (phase.cold / phase.hot) ** (iteration / phase.iterations)
        if cost < saved.cost[CURRENT] - temperature * math.log(1 - chance(scratch)):
            saved.cost[CURRENT] = cost
            copy(draft.cells, saved.current)
            if cost < saved.cost[BEST]:
                saved.cost[BEST] = cost
                copy(draft.cells, saved.best)
        else:
            copy(saved.current, draft.cells)
        if scratch.stop_flag[0] or saved.cost[CURRENT] == math.inf:
            return


@routine
def _draw_greed(scratch: Scratch) -> tuple[float, int]:
    """How many times its prize an insertion may cost, and how many come first that may cost anything.

    Orders that lie together far away pay for the trip only together.
    """
    luck = chance(scratch)
    if luck < TUNING.greedy_share:
        greed = math.inf if luck < TUNING.reckless_share else 1 + (TUNING.most_greed - 1) * chance(scratch)
        return greed, int(2 * chance(scratch))
    return 1.0, 0


@routine
def _load(world: World, draft: Draft, scratch: Scratch, sketch: Sketch) -> None:
    """Load route by route. One that clashes with those before is loaded visit by visit, without those that clash."""
    links, first = world.links, 0
    scratch.radius[0] = 0.0
    for end in range(1, len(sketch.route) + 1):
        if end == len(sketch.route) or sketch.route[end] != sketch.route[first]:
            for visit in range(end if _load_visits(world, draft, scratch, sketch, first, end) else first, end):
                _load_visits(world, draft, scratch, sketch, visit, visit + 1)
            first = end
    for route in range(len(draft.head)):
        if len(world.zones.most) or not ends_well(world, draft, route):
            enlist(scratch.changed, route)
    for link in range(len(links.source)):
        if links.target_needs_source[link] and draft.route[links.source[link]] == NONE:
            remove(world, draft, scratch, links.target[link])
    scratch.counters[PENDING] = 0
    for order in sketch.extra:
        add_pending(scratch, order)


@routine
def _load_visits(world: World, draft: Draft, scratch: Scratch, sketch: Sketch, first: int, end: int) -> bool:
    """Add these to the end of their route, or else none of them."""
    route = sketch.route[first]
    copy(draft.cells, scratch.backup)
    for visit in range(first, end):
        order = world.modes.order[sketch.mode[visit]]
        is_free = draft.route[order] == NONE and not has_served_rival(world, draft, order)
        if is_free and may_join(world, draft, sketch.mode[visit], route):
            attach(world, draft, scratch, sketch.mode[visit], route, draft.tail[route])
            if has_zones(world, order):
                draft.early[order] = sketch.time[visit]
        else:
            enlist(scratch.changed, route)
    fits = settle(world, draft, scratch, False)
    if not fits:
        copy(scratch.backup, draft.cells)
        enlist(scratch.changed, route)
    return fits


@routine
def _shuffle_pending(world: World, scratch: Scratch) -> None:
    """At random, or with some noise by prize, by prize for a minute, or by the width of the window."""
    rule = chance(scratch)
    for index in range(scratch.counters[PENDING]):
        order, key = scratch.pending[index], 1 + chance(scratch)
        if rule < TUNING.by_prize:
            key *= -world.prize[order]
        elif rule < TUNING.by_prize + TUNING.by_yield:
            key *= -world.prize[order] / world.duration[order]
        elif rule < TUNING.by_prize + TUNING.by_yield + TUNING.by_window:
            key *= 1 + world.closes[order] - world.opens[order]
        at = index
        while at > 0 and scratch.key[at - 1] > key:
            scratch.key[at], scratch.pending[at], at = scratch.key[at - 1], scratch.pending[at - 1], at - 1
        scratch.key[at], scratch.pending[at] = key, order


@routine
def _cost(world: World, draft: Draft) -> float:
    modes, total = world.modes, 0.0
    for order in range(len(world.place)):
        if draft.route[order] == NONE:
            total += world.prize[order]
        else:
            total += start_cost(modes, draft.mode[order], draft.early[order])
    for possession in range(len(draft.users)):
        total += world.rules.possession_cost[possession] if draft.users[possession] else 0.0
    for resource in range(len(world.speed)):
        km = 0.0
        for shift in range(world.shifts):
            place, order = draft.yard[resource, shift], draft.head[resource * world.shifts + shift]
            while order != NONE:
                km += world.km[place, modes.entry[draft.mode[order]]]
                place, order = modes.exit[draft.mode[order]], draft.following[order]
            km += world.km[place, draft.yard[resource, shift + 1]]
            if world.cost_per_route[resource] and not stays_put(world, draft, resource * world.shifts + shift):
                total += world.cost_per_route[resource]
        total += world.rate[resource] * km
    return total
