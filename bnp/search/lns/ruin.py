"""Take strings of orders near a random one out of a few resources' sequences."""

from bnp.search.lns.parking import ends_well, repark
from bnp.search.lns.state import PENDING, RUINS, Draft, Scratch, add_pending, chance, copy, enlist, join
from bnp.search.lns.timing import settle
from bnp.search.lns.tuning import TUNING
from bnp.search.lns.world import World
from bnp.search.lns.zones import has_zones
from pricing.arrays import NEVER, NONE
from pricing.compiling import routine


@routine
def ruin(world: World, draft: Draft, scratch: Scratch, focus: float) -> int:
    """What is taken out becomes pending, with some unserved orders from the same area. Count the related orders."""
    seed = _choose_seed(world, draft, scratch, focus)
    # In a zone, an order of any kind is in the way. So many resources give up a little, at about the same time.
    clears_zone = has_zones(world, seed) and chance(scratch) < TUNING.zone_share
    related = _rank_related(world, draft, scratch, seed, clears_zone)
    longest = 1 + (TUNING.zone_string if clears_zone else TUNING.longest_string) * chance(scratch) ** 2
    strings, unserved = 1 + int(chance(scratch) * (TUNING.zone_strings if clears_zone else TUNING.most_strings)), 0
    most_unserved = TUNING.few_unserved + related * chance(scratch) ** 3
    for index in range(related):
        if draft.route[scratch.related[index]] == NONE and unserved < most_unserved:
            add_pending(scratch, scratch.related[index])
            unserved += 1
    scratch.counters[RUINS] += 1
    scratch.radius[0] = 0.0
    for order in scratch.related[:related]:
        scratch.radius[0] += TUNING.radius * world.km[world.place[seed], world.place[order]] / related
        if draft.route[order] != NONE:
            scratch.nearby_at[draft.route[order]] = scratch.counters[RUINS]
    _close_possession(world, draft, scratch, seed)
    for index in range(world.first_rival[seed], world.first_rival[seed + 1]):
        remove(world, draft, scratch, world.rival[index])
    for index in range(related):
        order = scratch.related[index]
        resource = draft.route[order] // world.shifts
        if strings == 0 or draft.route[order] == NONE or scratch.ruined_at[resource] == scratch.counters[RUINS]:
            continue
        scratch.ruined_at[resource], strings = scratch.counters[RUINS], strings - 1
        length = position = 0
        for route in range(resource * world.shifts, (resource + 1) * world.shifts):
            visit = draft.head[route]
            while visit != NONE:
                position = length if visit == order else position
                scratch.sequence[length], length, visit = visit, length + 1, draft.following[visit]
        size = min(length, 1 + int(chance(scratch) * longest))
        first = max(0, min(length - size, position - int(chance(scratch) * size)))
        for at in range(first, first + size):
            remove(world, draft, scratch, scratch.sequence[at])
    return related


@routine
def _close_possession(world: World, draft: Draft, scratch: Scratch, seed: int) -> None:
    """Now and then. It saves its cost, and makes room in its quotas, only when all of its orders go."""
    possession = NONE if draft.route[seed] == NONE else world.modes.possession[draft.mode[seed]]
    if possession != NONE and chance(scratch) < TUNING.closing_share:
        for order in range(len(world.place)):
            if draft.route[order] != NONE and world.modes.possession[draft.mode[order]] == possession:
                remove(world, draft, scratch, order)


@routine
def _choose_seed(world: World, draft: Draft, scratch: Scratch, focus: float) -> int:
    """Any order; or, with the chance `focus`, an unserved one by its prize."""
    seed, lost = int(chance(scratch) * len(world.place)), 0.0
    for order in range(len(world.place) if chance(scratch) < focus else 0):
        if draft.route[order] == NONE and world.classes[order]:
            lost += world.prize[order]
            seed = order if chance(scratch) * lost < world.prize[order] else seed
    return seed


@routine
def _rank_related(world: World, draft: Draft, scratch: Scratch, seed: int, of_any_class: bool) -> int:
    """List the orders nearest to `seed` in place and time that compete with it, or its partners, for resources."""
    opens, closes, links = world.opens, world.closes, world.links
    classes, moment = -1 if of_any_class else world.classes[seed], draft.early[seed]
    for link in range(links.first[seed], links.first[seed + 1]):
        classes |= world.classes[links.target[link]]
    if draft.route[seed] == NONE:
        moment = opens[seed] + int(chance(scratch) * (closes[seed] - opens[seed]))
    time_weight, count = (TUNING.zone_time_weight if of_any_class else TUNING.time_weight) * chance(scratch) ** 2, 0
    for order in range(len(world.place)):
        if world.classes[order] & classes == 0:
            continue
        apart = abs(draft.early[order] - moment)
        if draft.route[order] == NONE:
            apart = max(0, opens[order] - moment, moment - closes[order])
        travel = world.minutes[0, world.place[seed], world.place[order]]
        distance = -1.0 if order == seed else travel + time_weight * apart
        if count == len(scratch.related) and distance >= scratch.key[count - 1]:
            continue
        count = min(count + 1, len(scratch.related))
        at = count - 1
        while at > 0 and scratch.key[at - 1] > distance:
            scratch.key[at], scratch.related[at], at = scratch.key[at - 1], scratch.related[at - 1], at - 1
        scratch.key[at], scratch.related[at] = distance, order
    return count


@routine
def remove(world: World, draft: Draft, scratch: Scratch, order: int) -> None:
    """Take out an order, all that need it, and often those whose times are tied to it."""
    links, index = world.links, scratch.counters[PENDING]
    if draft.route[order] != NONE:
        _detach(world, draft, scratch, order)
    while index < scratch.counters[PENDING]:
        order, index = scratch.pending[index], index + 1
        for link in range(links.first[order], links.first[order + 1]):
            other, is_tied = links.target[link], links.most[link] - links.least[link] < NEVER // 2
            if draft.route[other] == NONE:
                continue
            enlist(scratch.changed, draft.route[other])
            if links.target_needs_source[link] or (is_tied and chance(scratch) < TUNING.tied_share):
                _detach(world, draft, scratch, other)


@routine
def _detach(world: World, draft: Draft, scratch: Scratch, order: int) -> None:
    route = draft.route[order]
    join(draft, route, draft.preceding[order], draft.following[order])
    draft.route[order] = NONE
    draft.load[route] -= world.modes.load[draft.mode[order]]
    possession = world.modes.possession[draft.mode[order]]
    if possession != NONE:
        draft.users[possession] -= 1
    enlist(scratch.changed, route)
    add_pending(scratch, order)


@routine
def prune(world: World, draft: Draft, scratch: Scratch) -> bool:
    """Take out again each pending order whose detour between two others costs more than its prize. True if any is."""
    modes, has_pruned = world.modes, False
    for order in scratch.pending[: scratch.counters[PENDING]]:
        before, after = draft.preceding[order], draft.following[order]
        is_linked = world.links.first[order] < world.links.first[order + 1]
        if draft.route[order] != NONE and before != NONE and after != NONE and not is_linked:
            left, reaches, mode = modes.exit[draft.mode[before]], modes.entry[draft.mode[after]], draft.mode[order]
            detour = world.km[left, modes.entry[mode]] + world.km[modes.exit[mode], reaches] - world.km[left, reaches]
            if world.rate[draft.route[order] // world.shifts] * detour > world.prize[order]:
                _detach(world, draft, scratch, order)
                has_pruned = True
    return has_pruned


@routine
def loosen(world: World, draft: Draft, scratch: Scratch) -> bool:
    """Find the times of the changed routes afresh. If they then fail to share a zone, keep the present starts."""
    may_fail = len(world.zones.most) > 0
    if may_fail:
        copy(draft.cells, scratch.backup)
    for attempt in range(1 + may_fail):
        for route in scratch.changed.items[: scratch.changed.size[0]]:
            enlist(scratch.touched, route)
            order = draft.head[route] if attempt else NONE
            while order != NONE:
                draft.late[order], order = world.modes.latest[draft.mode[order]], draft.following[order]
        if settle(world, draft, scratch, attempt == 0):
            return True
        if may_fail:
            copy(scratch.backup, draft.cells)
    return False


@routine
def close_gaps(world: World, draft: Draft, scratch: Scratch) -> bool:
    """After removals, choose yards and times anew. It can fail only where a detour was the quick way."""
    if world.yards > 1:
        if not loosen(world, draft, scratch):
            return False
        for index in range(2 * scratch.changed.size[0]):
            route = scratch.changed.items[index // 2]
            if len(world.zones.most):
                copy(draft.cells, scratch.backup)
            is_parked = repark(world, draft, scratch, route // world.shifts, route % world.shifts + index % 2)
            if not (is_parked and settle(world, draft, scratch, False)):
                if not len(world.zones.most):
                    return False
                copy(scratch.backup, draft.cells)  # The cheapest yard moves a visit to when its zone is full.
                if not ends_well(world, draft, route):
                    return False
    return loosen(world, draft, scratch)
