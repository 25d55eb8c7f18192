"""Let two routes of one duty exchange their tails. Removing strings and inserting orders would take many steps for it.

Source: the 2-opt* move, here between ruin and recreate, when the holes leave time for it.
"""

import math

from bnp.search.lns.state import Draft, Scratch, chance, enlist, join
from bnp.search.lns.timing import rested_after
from bnp.search.lns.tuning import TUNING
from bnp.search.lns.world import World
from pricing.arrays import NONE
from pricing.compiling import inlined, routine


@routine
def exchange_tails(world: World, draft: Draft, scratch: Scratch, related: int) -> bool:
    """The cheapest exchange near the ruin that fits in time, with some noise. False if there is none."""
    near, duty = scratch.related[: min(related, TUNING.exchange_among)], world.modes.duty
    least, best, splits = math.inf, (NONE, NONE, NONE), chance(scratch) < TUNING.split_share
    for last in near:
        route, own = draft.route[last], draft.following[last]
        if route == NONE or (splits and own == NONE):
            continue
        for first in near[: 1 if splits else len(near)]:
            other = _idle_route(world, draft, duty[draft.mode[last]]) if splits else draft.route[first]
            is_another = (other != NONE) & (other != route)
            if not is_another or not (splits or duty[draft.mode[first]] == duty[draft.mode[last]]):
                continue
            after, theirs = (NONE, NONE) if splits else (draft.preceding[first], first)
            km = _link(world, draft, route, last, theirs) + _link(world, draft, other, after, own)
            if km < math.inf:
                km -= _link(world, draft, route, last, own) + _link(world, draft, other, after, theirs)
                km += scratch.radius[0] * chance(scratch)
                if km < least:
                    least, best = km, (last, other, after)
    return least < math.inf and _exchange(world, draft, scratch, best[0], best[1], best[2])


@inlined
def _idle_route(world: World, draft: Draft, duty: int) -> int:
    resource_class, shift = divmod(duty, world.shifts)
    for index in range(world.first_member[resource_class], world.first_member[resource_class + 1]):
        if draft.head[world.member[index] * world.shifts + shift] == NONE:
            return world.member[index] * world.shifts + shift  # type: ignore[no-any-return]
    return NONE


@routine
def _link(world: World, draft: Draft, route: int, one: int, other: int) -> float:
    """The km from one order to another, or infinity if there is no time. NONE stands for the route's yard."""
    modes, (resource, shift) = world.modes, divmod(route, world.shifts)
    left, leaves = draft.yard[resource, shift], world.start[route]
    reaches, due = draft.yard[resource, shift + 1], world.end[route]
    resting = world.break_minutes[route] if other == NONE else modes.rested[draft.mode[other]]
    if one != NONE:
        resting -= rested_after(modes, draft.mode[one])
        left, leaves = modes.exit[draft.mode[one]], draft.early[one] + modes.minutes[draft.mode[one]]
    if other != NONE:
        reaches, due = modes.entry[draft.mode[other]], draft.late[other]
    fits = resting >= 0 and leaves + resting + world.minutes[world.speed[resource], left, reaches] <= due
    return world.km[left, reaches] if fits else math.inf


@inlined
def _exchange(world: World, draft: Draft, scratch: Scratch, last: int, other: int, after: int) -> bool:
    """What follows `last` changes places with what follows `after` in the other route, if the loads allow it."""
    route, own, theirs = draft.route[last], draft.following[last], draft.head[other]
    theirs = theirs if after == NONE else draft.following[after]
    moved = _load_from(world, draft, own) - _load_from(world, draft, theirs)
    if max(draft.load[route] - moved, draft.load[other] + moved) > world.capacity[route // world.shifts]:
        return False
    draft.load[route], draft.load[other] = draft.load[route] - moved, draft.load[other] + moved
    _append(draft, scratch, route, last, theirs)
    _append(draft, scratch, other, after, own)
    return True


@routine
def _load_from(world: World, draft: Draft, order: int) -> int:
    load = 0
    while order != NONE:
        load, order = load + world.modes.load[draft.mode[order]], draft.following[order]
    return load


@routine
def _append(draft: Draft, scratch: Scratch, route: int, after: int, order: int) -> None:
    join(draft, route, after, order)
    while order != NONE:
        draft.route[order], draft.tail[route], order = route, order, draft.following[order]
    enlist(scratch.changed, route)
