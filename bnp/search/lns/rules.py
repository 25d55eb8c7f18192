"""Possessions, rosters and teams, as the local search keeps them."""

from bnp.search.lns.state import Draft
from bnp.search.lns.world import World
from pricing.arrays import NONE
from pricing.compiling import inlined, routine


@inlined
def opening_cost(world: World, draft: Draft, mode: int) -> float:
    """Of the mode's possession, unless that is in use."""
    possession = world.modes.possession[mode]
    return 0.0 if possession == NONE or draft.users[possession] else float(world.rules.possession_cost[possession])


@inlined
def may_join(world: World, draft: Draft, mode: int, route: int) -> bool:
    """Whether these rules hold with the mode on this route, whether it is there yet or not."""
    return not world.rules.are_in_use or _may_join(world, draft, mode, route)


@routine
def _may_join(world: World, draft: Draft, mode: int, route: int) -> bool:
    rules, modes, order = world.rules, world.modes, world.modes.order[mode]
    for mate in rules.mate[rules.first_mate[order] : rules.first_mate[order + 1]]:
        if draft.route[mate] != NONE and draft.route[mate] // world.shifts != route // world.shifts:
            return False
    for other in world.links.target[world.links.first[order] : world.links.first[order + 1]]:
        if draft.route[other] != NONE and go_apart(world, mode, draft.mode[other]):
            return False
    possession = modes.possession[mode]
    for index in range(rules.first_quota[possession], rules.first_quota[possession + 1] if possession != NONE else 0):
        quota, used = rules.quota[index], 0
        for member in rules.in_quota[rules.first_in_quota[quota] : rules.first_in_quota[quota + 1]]:
            used += member == possession or draft.users[member] > 0
        if used > rules.room[quota]:
            return False
    return keeps_roster(world, draft, route // world.shifts, route % world.shifts)


@inlined
def go_apart(world: World, mode: int, other: int) -> bool:
    """Whether their orders must begin at the same end, and these modes do not."""
    way, modes = world.rules.way, world.modes
    is_bound = way[modes.order[mode]] != NONE and way[modes.order[mode]] == way[modes.order[other]]
    return bool(is_bound and modes.entry[mode] != modes.entry[other])


@routine
def keeps_roster(world: World, draft: Draft, resource: int, shift: int) -> bool:
    """If it works this shift too; or, with NONE, as it stands."""
    rules = world.rules
    for limit in range(rules.first_limit[resource], rules.first_limit[resource + 1]):
        worked = 0
        for other in range(world.shifts if shift == NONE or rules.counts[limit, shift] else 0):
            has_moved = draft.yard[resource, other] != draft.yard[resource, other + 1]
            if rules.counts[limit, other]:
                worked += other == shift or has_moved or draft.head[resource * world.shifts + other] != NONE
        if worked > rules.most_shifts[limit]:
            return False
    return True


@routine
def are_kept(world: World, draft: Draft) -> bool:
    for order in range(len(world.place) if world.rules.are_in_use else 0):
        if draft.route[order] != NONE and not _may_join(world, draft, draft.mode[order], draft.route[order]):
            return False
    for resource in range(len(world.speed) if world.rules.are_in_use else 0):
        if not keeps_roster(world, draft, resource, NONE):
            return False
    return True
