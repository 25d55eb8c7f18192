"""Insert an order where it costs least, together with those that start with it."""

import math

from bnp.search.lns.parking import park, survey
from bnp.search.lns.state import Draft, Places, Scratch, World, add_pending, attach, chance, copy, enlist
from bnp.search.lns.timing import next_free, settle
from pricing.arrays import NONE
from pricing.compiling import inlined, routine

EARLIEST, LATEST, ROUTE, AFTER, ORIGIN, DESTINATION = range(6)
_ATTEMPTS = 3
_BLINK = 0.02  # The share of places that are overlooked, so that repeated repairs differ.


@routine
def insert(world: World, draft: Draft, scratch: Scratch, order: int, at_any_cost: bool) -> None:
    links, places = world.links, scratch.places
    size, places.member[0] = 1, order
    for link in range(links.first[order], links.first[order + 1]):
        other, is_new = links.target[link], size < len(places.member)
        for member in range(size):
            is_new &= places.member[member] != other
        if is_new and links.least[link] == 0 and links.most[link] == 0 and draft.route[other] == NONE:
            places.member[size], size = other, size + 1
    while not _insert_unit(world, draft, scratch, size, at_any_cost):
        if size == 1:
            return
        size = 1
    for member in range(size):
        for link in range(links.first[places.member[member]], links.first[places.member[member] + 1]):
            if links.target_needs_source[link] and draft.route[links.target[link]] == NONE:
                add_pending(scratch, links.target[link])


@inlined
def _insert_unit(world: World, draft: Draft, scratch: Scratch, size: int, at_any_cost: bool) -> bool:
    links, places, worth = world.links, scratch.places, 0.0
    for member in range(size):
        order = places.member[member]
        worth += math.inf if at_any_cost else world.prize[order]
        for link in range(links.first[order], links.first[order + 1]):
            is_missing = links.source_needs_target[link] and draft.route[links.target[link]] == NONE
            for other in range(size):
                is_missing &= places.member[other] != links.target[link]
            if is_missing:
                return False
    for member in range(size):
        _find_places(world, draft, scratch, member, _ATTEMPTS if size == 1 else places.cost.shape[1])
        if places.found[member] == 0:
            return False
    for _ in range(_ATTEMPTS):
        best, least = NONE, worth
        for place in range(places.found[0] + 1):
            # The last pass repeats the best choice, to leave it in `places.chosen`.
            if place < places.found[0] or best != NONE:
                cost = _match(world, places, size, place if place < places.found[0] else best)
                if cost <= least and cost < math.inf and place < places.found[0]:
                    best, least = place, cost
        if best == NONE:
            return False
        copy(draft.cells, scratch.backup)
        for member in range(size):
            _commit(world, draft, scratch, member)
        if settle(world, draft, scratch, False):
            return True
        # The gaps of the plan as it was are needed again, but nothing has surveyed others meanwhile.
        copy(scratch.backup, draft.cells)
        places.cost[0, best] = math.inf
    return False


@inlined
def _match(world: World, places: Places, size: int, first_place: int) -> float:
    """Given the first member's place, choose the others' in turn: on other resources, with a time in common."""
    places.chosen[0], total = first_place, places.cost[0, first_place]
    earliest, latest = places.detail[0, first_place, EARLIEST], places.detail[0, first_place, LATEST]
    for member in range(1, size):
        best, least = NONE, math.inf
        for place in range(places.found[member]):
            fits = max(earliest, places.detail[member, place, EARLIEST]) <= min(
                latest, places.detail[member, place, LATEST]
            )
            for other in range(member):
                fits &= (
                    places.detail[other, places.chosen[other], ROUTE] // world.shifts
                    != places.detail[member, place, ROUTE] // world.shifts
                )
            if fits and places.cost[member, place] < least:
                best, least = place, places.cost[member, place]
        if best == NONE:
            return math.inf
        places.chosen[member], total = best, total + least
        earliest = max(earliest, places.detail[member, best, EARLIEST])
        latest = min(latest, places.detail[member, best, LATEST])
    return total  # type: ignore[no-any-return]


@inlined
def _commit(world: World, draft: Draft, scratch: Scratch, member: int) -> None:
    detail, place = scratch.places.detail, scratch.places.chosen[member]
    route = detail[member, place, ROUTE]
    for end in range(2):
        yard = detail[member, place, ORIGIN + end]
        if yard != NONE:
            park(world, draft, scratch, route // world.shifts, route % world.shifts + end, yard, 2 * end - 1)
    attach(world, draft, scratch, scratch.places.member[member], route, detail[member, place, AFTER])
    enlist(scratch.changed, route)


@routine
def _find_places(world: World, draft: Draft, scratch: Scratch, member: int, room: int) -> None:
    """Keep the `room` cheapest places. At an end of a route, the yard there is chosen anew."""
    places, links, gaps, order = scratch.places, world.links, scratch.gaps, scratch.places.member[member]
    here, duration, requested = world.place[order], world.duration[order], world.orders.requested[order]
    opens, closes = requested, world.latest[order]
    for link in range(links.first[order], links.first[order + 1]):
        if draft.route[links.target[link]] != NONE:
            opens = max(opens, draft.early[links.target[link]] - links.most[link])
            closes = min(closes, draft.late[links.target[link]] - links.least[link])
    count, worst, bar, near = 0, 0, math.inf, world.near_yards.shape[1]
    for resource in range(len(world.group)):
        if not world.serves[world.group[resource], order]:
            continue
        speed, rate = world.speed[resource], world.rate[resource]
        for shift in range(world.first_shift[order], world.last_shift[order] + 1):
            route = resource * world.shifts + shift
            if world.off[resource, shift] or draft.load[route] + world.orders.load[order] > world.capacity[resource]:
                continue
            after, before = NONE, draft.head[route]
            while True:
                leaves = world.shift_start[shift] if after == NONE else draft.early[after] + world.duration[after]
                due = world.shift_end[shift] if before == NONE else draft.late[before]
                if leaves > closes:
                    break
                fits = max(leaves, opens) + duration <= due
                if after != NONE:
                    leaves += world.minutes[speed, world.place[after], here]
                if before != NONE:
                    due -= world.minutes[speed, here, world.place[before]]
                if fits and max(leaves, opens) <= min(due - duration, closes) and chance(scratch) > _BLINK:
                    if after == NONE or before == NONE:
                        survey(world, draft, scratch, resource, shift + (after != NONE))
                        saved = gaps.least[resource, shift + (after != NONE)]
                    else:
                        saved = world.km[world.place[after], world.place[before]]
                    for origin_rank in range(0 if saved == math.inf else near if after == NONE else 1):
                        if after == NONE:
                            origin = world.near_yards[here, origin_rank]
                            earliest = leaves + world.minutes[speed, origin, here]
                            km_in = gaps.since[resource, shift, origin] + world.km[origin, here]
                        else:
                            origin, earliest, km_in = NONE, leaves, world.km[world.place[after], here]
                        earliest = next_free(world.orders, order, max(earliest, opens))
                        if earliest > min(closes, due - duration):
                            break
                        for destination_rank in range(0 if km_in == math.inf else near if before == NONE else 1):
                            if before == NONE:
                                destination = world.near_yards[here, destination_rank]
                                latest = due - duration - world.minutes[speed, here, destination]
                                km_out = world.km[here, destination] + gaps.until[resource, shift + 1, destination]
                            else:
                                destination, latest, km_out = NONE, due - duration, world.km[here, world.place[before]]
                            if latest < earliest:
                                break
                            cost = rate * (km_in + km_out - saved) + world.orders.delay_rate * (earliest - requested)
                            if km_out < math.inf and cost < bar:
                                at = count if count < room else worst
                                count = min(count + 1, room)
                                places.cost[member, at] = cost
                                found = (earliest, min(latest, closes), route, after, origin, destination)
                                for field in range(6):
                                    places.detail[member, at, field] = found[field]
                                for other in range(count if count == room else 0):
                                    if other == 0 or places.cost[member, other] > bar:
                                        worst, bar = other, places.cost[member, other]
                if before == NONE:
                    break
                after, before = before, draft.following[before]
    places.found[member] = count
