"""Where a resource parks in a gap: the boundaries between two of its routes that serve orders."""

import math

from bnp.search.lns.state import Draft, Scratch, enlist
from bnp.search.lns.timing import rested_after
from bnp.search.lns.world import World
from pricing.arrays import NEVER, NONE
from pricing.compiling import inlined, routine


@inlined
def stays_put(world: World, draft: Draft, route: int) -> bool:
    resource, shift = divmod(route, world.shifts)
    return draft.head[route] == NONE and draft.yard[resource, shift] == draft.yard[resource, shift + 1]  # type: ignore[no-any-return]


@inlined
def _free_minutes(world: World, route: int) -> int:
    return int(world.end[route] - world.start[route] - world.break_minutes[route])


@routine
def ends_well(world: World, draft: Draft, route: int) -> bool:
    """Whether the route may end in its yard; and, if it serves no order, can get there."""
    resource, shift = divmod(route, world.shifts)
    origin, yard = draft.yard[resource, shift], draft.yard[resource, shift + 1]
    if stays_put(world, draft, route):
        return world.may_stay[route, yard]  # type: ignore[no-any-return]
    is_near = world.minutes[world.speed[resource], origin, yard] <= _free_minutes(world, route)
    return world.may_end[route, yard] and (is_near or draft.head[route] != NONE)  # type: ignore[no-any-return]


@routine
def survey(world: World, draft: Draft, scratch: Scratch, resource: int, boundary: int) -> None:
    """Make sure that `scratch.gaps` is up to date for the gap around this boundary."""
    routes, first, last = resource * world.shifts, boundary, boundary
    while first > 0 and draft.head[routes + first - 1] == NONE:
        first -= 1
    while last < world.shifts and draft.head[routes + last] == NONE:
        last += 1
    # A mode says which shift it is in, so these two numbers are all that the gap depends on.
    opened = closed = -NEVER
    if first > 0:
        order = draft.tail[routes + first - 1]
        opened = draft.early[order] * len(world.option) + draft.mode[order]
    if last < world.shifts:
        order = draft.head[routes + last]
        closed = draft.late[order] * len(world.option) + draft.mode[order]
    ends = scratch.gaps.ends
    is_stale = False
    for at in range(first, last + 1):
        is_stale |= ends[resource, at, 0] != opened or ends[resource, at, 1] != closed
    if is_stale:
        least = _measure_gap(world, draft, scratch, resource, first, last)
        for at in range(first, last + 1):
            ends[resource, at, 0], ends[resource, at, 1], scratch.gaps.least[resource, at] = opened, closed, least


@routine
def _measure_gap(world: World, draft: Draft, scratch: Scratch, resource: int, first: int, last: int) -> float:
    """Fill in the tables from boundary `first` to `last`, and return the cost of the cheapest way through."""
    gaps, routes, speed = scratch.gaps, resource * world.shifts, world.speed[resource]
    for at in range(first, last + 1):
        for yard in range(world.yards):
            gaps.since[resource, at, yard] = math.inf
            gaps.until[resource, at, yard] = 0.0 if at == world.shifts else math.inf
    if first == 0:
        gaps.since[resource, 0, draft.yard[resource, 0]] = 0.0
    near, own, rate = world.near_yards, world.yard_set[resource], world.rate[resource]
    for rank in range(world.near[resource]):
        if first > 0:
            route = routes + first - 1
            mode = draft.mode[draft.tail[route]]
            place, free = world.modes.exit[mode], draft.early[draft.tail[route]] + world.modes.minutes[mode]
            yard, free = near[own, place, rank], free + world.break_minutes[route] - rested_after(world.modes, mode)
            if world.may_end[route, yard] and free + world.minutes[speed, place, yard] <= world.end[route]:
                gaps.since[resource, first, yard] = rate * world.km[place, yard]
        if last < world.shifts:
            order = draft.head[routes + last]
            place = world.modes.entry[draft.mode[order]]
            yard = near[own, place, rank]
            leaves = world.start[routes + last] + world.modes.rested[draft.mode[order]]
            if leaves + world.minutes[speed, yard, place] <= draft.late[order]:
                gaps.until[resource, last, yard] = rate * world.km[yard, place]

    for direction in range(2):
        table, via = (gaps.since, gaps.came_from) if direction == 0 else (gaps.until, gaps.goes_to)
        for step in range(last - first):
            shift = first + step if direction == 0 else last - 1 - step
            route, known, new = routes + shift, shift + direction, shift + 1 - direction
            for origin in range(world.yards):
                # A yard of the set is first among its own near yards.
                if near[own, origin, 0] != origin or (direction == 0 and table[resource, known, origin] == math.inf):
                    continue
                for rank in range(1 if world.is_off[route] else world.near[resource]):
                    destination = near[own, origin, rank]
                    if rank and world.minutes[speed, origin, destination] > _free_minutes(world, route):
                        break
                    source, target = (origin, destination) if direction == 0 else (destination, origin)
                    cost = table[resource, known, source] + rate * world.km[origin, destination]
                    cost += world.cost_per_route[resource] if rank else 0.0
                    is_allowed = world.may_end[route, destination] if rank else world.may_stay[route, origin]
                    if is_allowed and cost < table[resource, new, target]:
                        table[resource, new, target], via[resource, new, target] = cost, source

    least = math.inf
    for yard in range(world.yards):
        least = min(least, gaps.since[resource, first, yard] + gaps.until[resource, first, yard])
    return least


@routine
def park(world: World, draft: Draft, scratch: Scratch, resource: int, boundary: int, yard: int, step: int) -> None:
    """Park here, and along the surveyed best way back (`step` -1) or on (+1) to the end of the gap."""
    while True:
        draft.yard[resource, boundary] = yard
        shift = boundary - 1 if step < 0 else boundary
        if not 0 <= shift < world.shifts:
            return
        if draft.head[resource * world.shifts + shift] != NONE:
            enlist(scratch.touched, resource * world.shifts + shift)
            enlist(scratch.changed, resource * world.shifts + shift)
            return
        yard = (scratch.gaps.came_from if step < 0 else scratch.gaps.goes_to)[resource, boundary, yard]
        boundary += step


@routine
def repark(world: World, draft: Draft, scratch: Scratch, resource: int, boundary: int) -> bool:
    """Take the cheapest way through the gap around this boundary; False if there is none."""
    survey(world, draft, scratch, resource, boundary)
    best, least = NONE, math.inf
    for yard in range(world.yards):
        cost = scratch.gaps.since[resource, boundary, yard] + scratch.gaps.until[resource, boundary, yard]
        if cost < least:
            best, least = yard, cost
    for step in range(-1, 2 if best != NONE else -1, 2):
        park(world, draft, scratch, resource, boundary, best, step)
    return best != NONE
