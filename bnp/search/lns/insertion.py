"""Insert an order where it costs least, together with those that start with it, and with the rest of its group."""

import math

from bnp.search.lns.parking import park, survey
from bnp.search.lns.rules import go_apart, may_join, opening_cost
from bnp.search.lns.state import PENDING, RUINS, Draft, Places, Scratch, add_pending, attach, chance, copy, enlist
from bnp.search.lns.timing import lags, next_start, rested_after, settle, start_cost
from bnp.search.lns.tuning import TUNING
from bnp.search.lns.world import World
from pricing.arrays import NEVER, NONE
from pricing.compiling import inlined, routine

EARLIEST, LATEST, ROUTE, AFTER, ORIGIN, DESTINATION, MODE = range(7)


@routine
def insert(world: World, draft: Draft, scratch: Scratch, order: int, greed: float) -> None:
    """If that costs at most `greed` times its prize.

    A group goes in one order at a time, and is taken back unless all of it fits and pays.
    """
    size = _list_bundle(world, draft, scratch, order)
    if size > 1:
        copy(draft.cells, scratch.before_bundle)
    scratch.haste[0] = 0.0
    for link in range(world.links.first[order], world.links.first[order + 1]):
        if size > 1 or (world.links.target_needs_source[link] and not world.starts_together[link]):
            stake = max(0.0, chance(scratch) - TUNING.patient_share) * world.prize[order]
            scratch.haste[0] = stake / (world.closes[order] - world.opens[order] + 1) / TUNING.haste_divisor
    balance, pending, is_complete, has_grown = 0.0, scratch.counters[PENDING], False, True
    while has_grown and not is_complete:
        is_complete, has_grown = True, False
        for member in scratch.bundle[:size]:
            if draft.route[member] == NONE:
                cost = _insert_job(world, draft, scratch, member, math.inf if size > 1 else greed)
                has_grown, is_complete = has_grown or cost < math.inf, is_complete and cost < math.inf
                balance += cost if cost < math.inf else 0.0
    for member in scratch.bundle[:size]:
        balance -= world.prize[member]
    if size > 1 and not (is_complete and (greed > 1 or balance <= 0)):
        copy(scratch.before_bundle, draft.cells)
        scratch.counters[PENDING] = pending


@inlined
def _is_untimed(world: World, link: int) -> bool:
    return world.links.least[link] == -NEVER and world.links.most[link] == NEVER  # type: ignore[no-any-return]


@inlined
def _list_bundle(world: World, draft: Draft, scratch: Scratch, order: int) -> int:
    """The unserved orders that stand or fall with this one, if a group is among the reasons; or else this one alone."""
    links, bundle = world.links, scratch.bundle
    size, index, has_group, bundle[0] = 1, 0, False, order
    while index < size:
        for link in range(links.first[bundle[index]], links.first[bundle[index] + 1]):
            other = links.target[link]
            is_new = links.target_needs_source[link] and links.source_needs_target[link] and draft.route[other] == NONE
            has_group |= _is_untimed(world, link)
            for member in range(size if is_new else 0):
                is_new &= bundle[member] != other
            if is_new:
                bundle[size], size = other, size + 1
        index += 1
    return size if has_group else 1


@inlined
def has_served_rival(world: World, draft: Draft, order: int) -> bool:
    is_served = False
    for index in range(world.first_rival[order], world.first_rival[order + 1]):
        is_served |= draft.route[world.rival[index]] != NONE
    return is_served


@routine
def _insert_job(world: World, draft: Draft, scratch: Scratch, order: int, greed: float) -> float:
    """With those that start with it, or else alone. Return the cost, which is infinite if it is not inserted."""
    links, places = world.links, scratch.places
    size, places.member[0] = 1, order
    for link in range(links.first[order], links.first[order + 1]):
        other, is_new = links.target[link], size < len(places.member)
        for member in range(size):
            is_new &= places.member[member] != other
        is_bundled = links.target_needs_source[link] and links.source_needs_target[link]
        for onward in range(links.first[other], links.first[other + 1] if not is_bundled else 0):
            is_new &= not _is_untimed(world, onward)  # It would come without the rest of its group.
        if is_new and world.starts_together[link] and draft.route[other] == NONE:
            places.member[size], size = other, size + 1
    cost = _insert_unit(world, draft, scratch, size, greed)
    if cost == math.inf and size > 1:
        size, cost = 1, _insert_unit(world, draft, scratch, 1, greed)
    for member in range(size if cost < math.inf else 0):
        for link in range(links.first[places.member[member]], links.first[places.member[member] + 1]):
            if links.target_needs_source[link] and draft.route[links.target[link]] == NONE:
                add_pending(scratch, links.target[link])
    return cost


@routine
def _insert_unit(world: World, draft: Draft, scratch: Scratch, size: int, greed: float) -> float:
    links, places, worth = world.links, scratch.places, 0.0
    for member in range(size):
        order = places.member[member]
        worth += greed * world.prize[order] if greed < math.inf else greed
        is_barred = has_served_rival(world, draft, order)
        for link in range(links.first[order], links.first[order + 1]):
            is_missing = links.source_needs_target[link] and draft.route[links.target[link]] == NONE
            for other in range(size):
                is_missing &= places.member[other] != links.target[link]
            is_barred |= is_missing and not _is_untimed(world, link)
        for index in range(world.first_rival[order], world.first_rival[order + 1]):
            for other in range(size):
                is_barred |= places.member[other] == world.rival[index]
        if is_barred:
            return math.inf
    for member in range(size):
        _find_places(world, draft, scratch, member, TUNING.attempts if size == 1 else places.cost.shape[1], worth)
        if places.found[member] == 0:
            return math.inf
    for _ in range(TUNING.attempts):
        best, least = NONE, worth
        for place in range(places.found[0] + 1):
            # The last pass repeats the best choice, to leave it in `places.chosen`.
            if place < places.found[0] or best != NONE:
                cost = _match(world, places, size, place if place < places.found[0] else best)
                if cost <= least and cost < math.inf and place < places.found[0]:
                    best, least = place, cost
        if best == NONE:
            return math.inf
        copy(draft.cells, scratch.backup)
        for member in range(size):
            _commit(world, draft, scratch, member)
        fits = settle(world, draft, scratch, False)
        for order in places.member[:size]:
            fits &= may_join(world, draft, draft.mode[order], draft.route[order])
        if fits:
            return least
        # The gaps of the plan as it was are needed again, but nothing has surveyed others meanwhile.
        copy(scratch.backup, draft.cells)
        places.cost[0, best] = math.inf
    return math.inf


@inlined
def _match(world: World, places: Places, size: int, first_place: int) -> float:
    """Given the first member's place, choose the others' in turn: on other resources, with a time in common."""
    detail, places.chosen[0], total = places.detail, first_place, places.cost[0, first_place]
    earliest, latest = detail[0, first_place, EARLIEST], detail[0, first_place, LATEST]
    for member in range(1, size):
        best, least = NONE, math.inf
        for place in range(places.found[member]):
            fits = max(earliest, detail[member, place, EARLIEST]) <= min(latest, detail[member, place, LATEST])
            resource = detail[member, place, ROUTE] // world.shifts
            for other in range(member):
                fits &= detail[other, places.chosen[other], ROUTE] // world.shifts != resource
                fits &= not go_apart(world, detail[member, place, MODE], detail[other, places.chosen[other], MODE])
            if fits and places.cost[member, place] < least:
                best, least = place, places.cost[member, place]
        if best == NONE:
            return math.inf
        places.chosen[member], total = best, total + least
        earliest = max(earliest, detail[member, best, EARLIEST])
        latest = min(latest, detail[member, best, LATEST])
    return total  # type: ignore[no-any-return]


@inlined
def _commit(world: World, draft: Draft, scratch: Scratch, member: int) -> None:
    detail, place = scratch.places.detail, scratch.places.chosen[member]
    route = detail[member, place, ROUTE]
    for end in range(2):
        yard = detail[member, place, ORIGIN + end]
        if yard != NONE:
            park(world, draft, scratch, route // world.shifts, route % world.shifts + end, yard, 2 * end - 1)
    attach(world, draft, scratch, detail[member, place, MODE], route, detail[member, place, AFTER])
    enlist(scratch.changed, route)


@routine
def _find_places(world: World, draft: Draft, scratch: Scratch, member: int, keep: int, worth: float) -> None:
    """Note the `keep` cheapest places, over all modes of the order and all resources that have them."""
    places, links, modes, order = scratch.places, world.links, world.modes, scratch.places.member[member]
    places.found[member], bar = 0, worth
    for option in range(world.first_option[order], world.first_option[order + 1]):
        mode = world.option[option]
        resource_class, shift = divmod(modes.duty[mode], world.shifts)
        window = modes.earliest[mode], modes.latest[mode]
        for link in range(links.first[order], links.first[order + 1]):
            if draft.route[links.target[link]] != NONE:
                other, (least, most) = links.target[link], lags(world, draft, link, mode)
                window = max(window[0], draft.early[other] - most), min(window[1], draft.late[other] - least)
        has_tried_idle = False
        for index in range(world.first_member[resource_class], world.first_member[resource_class + 1]):
            route = world.member[index] * world.shifts + shift
            is_far = draft.head[route] != NONE and scratch.nearby_at[route] != scratch.counters[RUINS]
            if is_far and bar < world.rate[world.member[index]] * scratch.radius[0]:  # It is unlikely to do better.
                continue
            if world.yards == 1 and keep == TUNING.attempts and draft.head[route] == NONE:
                if has_tried_idle:  # Idle resources are all alike.
                    continue
                has_tried_idle = True
            has_room = draft.load[route] + modes.load[mode] <= world.capacity[world.member[index]]
            if window[0] <= window[1] and has_room and may_join(world, draft, mode, route):
                bar = _try_route(world, draft, scratch, member, keep, mode, route, window, bar)


@inlined
def _try_route(
    world: World,
    draft: Draft,
    scratch: Scratch,
    member: int,
    keep: int,
    mode: int,
    route: int,
    window: tuple[int, int],
    bar: float,
) -> float:
    """Try each position; at an end of the route, the yard there is chosen anew. Return the new cost to beat."""
    modes, gaps, (opens, closes) = world.modes, scratch.gaps, window
    resource, shift = divmod(route, world.shifts)
    near, own, rate = world.near[resource], world.yard_set[resource], world.rate[resource]
    fixed = world.cost_per_route[resource] if draft.head[route] == NONE else 0.0
    fixed += opening_cost(world, draft, mode)
    entry, exit_, minutes, speed = modes.entry[mode], modes.exit[mode], modes.minutes[mode], world.speed[resource]
    after, before, left, leaves = NONE, draft.head[route], NONE, world.start[route]
    while leaves <= closes:
        due, reaches = (
            (world.end[route], NONE) if before == NONE else (draft.late[before], modes.entry[draft.mode[before]])
        )
        resting_in = modes.rested[mode] - (0 if after == NONE else rested_after(modes, draft.mode[after]))
        resting_out = world.break_minutes[route] if before == NONE else modes.rested[draft.mode[before]]
        resting_out -= rested_after(modes, mode)
        leaves, due = leaves + resting_in, due - resting_out
        fits = min(resting_in, resting_out) >= 0 and max(leaves, opens) + minutes <= due
        if fits and after != NONE and before != NONE:
            fits = rate * (world.km_to[entry, left] + world.km[exit_, reaches] - world.km[left, reaches]) < bar
        if fits and after != NONE:
            leaves += world.minutes[speed, left, entry]
        if fits and before != NONE:
            due -= world.minutes[speed, exit_, reaches]
        if fits and max(leaves, opens) <= min(due - minutes, closes) and chance(scratch) > TUNING.blink:
            if after == NONE or before == NONE:
                survey(world, draft, scratch, resource, shift + (after != NONE))
                saved = gaps.least[resource, shift + (after != NONE)]
            else:
                saved = rate * world.km[left, reaches]
            for origin_rank in range(0 if saved == math.inf else near if after == NONE else 1):
                if after == NONE:
                    origin = world.near_yards[own, entry, origin_rank]
                    earliest = leaves + world.minutes[speed, origin, entry]
                    way_in = gaps.since[resource, shift, origin] + rate * world.km[origin, entry]
                else:
                    origin, earliest, way_in = NONE, leaves, rate * world.km[left, entry]
                if way_in == math.inf:
                    continue
                earliest = next_start(world, draft, scratch, route, mode, max(earliest, opens))
                if earliest > min(closes, due - minutes):
                    break
                for destination_rank in range(near if before == NONE else 1):
                    if before == NONE:
                        destination = world.near_yards[own, exit_, destination_rank]
                        latest = due - minutes - world.minutes[speed, exit_, destination]
                        way_out = rate * world.km[exit_, destination] + gaps.until[resource, shift + 1, destination]
                        way_out = way_out if world.may_end[route, destination] else math.inf
                    else:
                        destination, latest, way_out = NONE, due - minutes, rate * world.km[exit_, reaches]
                    if latest < earliest:
                        break
                    cost = way_in + way_out - saved + fixed + start_cost(modes, mode, earliest)
                    cost += scratch.haste[0] * (earliest - world.opens[modes.order[mode]])
                    if cost < bar:
                        found = (earliest, min(latest, closes), route, after, origin, destination, mode)
                        bar = min(bar, _note_place(scratch.places, member, keep, cost, found))
        if before == NONE:
            break
        after, before = before, draft.following[before]
        left, leaves = modes.exit[draft.mode[after]], draft.early[after] + modes.minutes[draft.mode[after]]
    return bar


@inlined
def _note_place(places: Places, member: int, keep: int, cost: float, found: tuple[int, ...]) -> float:
    """Keep it, instead of the dearest if there are enough. Return the cost that a further place must beat."""
    at, bar = places.found[member], -math.inf
    for other in range(keep if at == keep else 0):
        if other == 0 or places.cost[member, other] > places.cost[member, at]:
            at = other
    places.found[member], places.cost[member, at] = min(places.found[member] + 1, keep), cost
    for field in range(len(found)):
        places.detail[member, at, field] = found[field]
    if places.found[member] < keep:
        return math.inf
    for other in range(keep):
        bar = max(bar, places.cost[member, other])
    return bar
