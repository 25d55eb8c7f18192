"""Start times: push them along routes and links, and past blocks and full zones, until nothing moves."""

from bnp.compiled.modes import Modes
from bnp.search.lns.state import Draft, Scratch, clear, enlist, take_last
from bnp.search.lns.tuning import TUNING
from bnp.search.lns.world import World
from bnp.search.lns.zones import full_until, has_zones
from master.problem import offset
from pricing.arrays import NEVER, NONE
from pricing.compiling import inlined, routine


@inlined
def next_free(modes: Modes, mode: int, time: int) -> int:
    """The first start from `time` on that no block forbids."""
    for span in range(modes.first_span[mode], modes.end_span[mode]):
        if time <= modes.span_to[span]:
            return max(time, modes.span_from[span])
    return NEVER


@inlined
def next_start(world: World, draft: Draft, scratch: Scratch, route: int, mode: int, time: int) -> int:
    """The first start from `time` on that blocks and zones allow, or one that is too late for the mode."""
    time, tried = next_free(world.modes, mode, time), -NEVER
    while has_zones(world, world.modes.order[mode]) and tried < time <= world.modes.latest[mode]:
        tried, time = time, next_free(world.modes, mode, full_until(world, draft, scratch, route, mode, time))
    return time


@inlined
def lags(world: World, draft: Draft, link: int, mode: int) -> tuple[int, int]:
    """The least and most minutes from the start of a link's source, in this mode, to that of its served target."""
    links, minutes = world.links, world.modes.minutes
    lag = offset(links, link, minutes[mode], minutes[draft.mode[links.target[link]]])
    return links.least[link] + lag, links.most[link] + lag


@inlined
def _last_free(modes: Modes, mode: int, time: int) -> int:
    for span in range(modes.end_span[mode] - 1, modes.first_span[mode] - 1, -1):
        if time >= modes.span_from[span]:
            return min(time, modes.span_to[span])
    return -NEVER


@inlined
def rested_after(modes: Modes, mode: int) -> int:
    """The minutes of the breaks that its route has taken by its end."""
    return int(modes.rested[mode] + modes.paused[mode])


@inlined
def start_cost(modes: Modes, mode: int, time: int) -> float:
    return modes.cost[mode] + modes.delay_rate[mode] * max(0, time - modes.due[mode])  # type: ignore[no-any-return]


@routine
def settle(world: World, draft: Draft, scratch: Scratch, afresh: bool) -> bool:
    """Bring the touched routes' times in line; False if there are none that fit.

    Times only tighten, unless `afresh`, which first loosens those of every route linked to a touched one.
    """
    touched, waiting, links = scratch.touched, scratch.waiting, world.links
    index = 0
    while afresh and index < touched.size[0]:
        order, index = draft.head[touched.items[index]], index + 1
        while order != NONE:
            mode = draft.mode[order]
            draft.early[order], draft.late[order] = world.modes.earliest[mode], world.modes.latest[mode]
            for link in range(links.first[order], links.first[order + 1]):
                if draft.route[links.target[link]] != NONE:
                    enlist(touched, draft.route[links.target[link]])
            order = draft.following[order]
    feasible = True
    for direction in range(2):
        for index in range(touched.size[0]):
            enlist(waiting, touched.items[index])
        steps = 0
        while feasible and waiting.size[0]:
            route = take_last(waiting)
            enlist(touched, route)
            if direction == 0:
                feasible = _push_forward(world, draft, scratch, route)
            else:
                _push_backward(world, draft, scratch, route)
            # Routes that wait for each other would creep on to the end of their windows.
            steps += 1
            feasible &= steps < TUNING.most_pushes * touched.size[0]
    clear(waiting)
    clear(touched)
    return feasible


@inlined
def _push_forward(world: World, draft: Draft, scratch: Scratch, route: int) -> bool:
    resource, shift, links = route // world.shifts, route % world.shifts, world.links
    modes, order, speed = world.modes, draft.head[route], world.speed[resource]
    if order == NONE:
        return True
    place, time, rested = draft.yard[resource, shift], world.start[route], 0
    while order != NONE:
        mode = draft.mode[order]
        if modes.rested[mode] < rested:
            return False
        time += world.minutes[speed, place, modes.entry[mode]] + modes.rested[mode] - rested
        time, rested = max(time, draft.early[order]), rested_after(modes, mode)
        for link in range(links.first[order], links.first[order + 1]):
            if draft.route[links.target[link]] != NONE:
                time = max(time, draft.early[links.target[link]] - lags(world, draft, link, mode)[1])
        if time != draft.held[order]:
            _displace_followers(world, draft, scratch, order, time)
            time = next_start(world, draft, scratch, route, mode, time)
        draft.early[order] = draft.held[order] = time
        if time > draft.late[order]:
            return False
        for link in range(links.first[order], links.first[order + 1]):
            other = links.target[link]
            if draft.route[other] != NONE and draft.early[other] < time + lags(world, draft, link, mode)[0]:
                enlist(scratch.waiting, draft.route[other])
        place, time, order = modes.exit[mode], time + modes.minutes[mode], draft.following[order]
    time += world.break_minutes[route] - rested
    return time + world.minutes[speed, place, draft.yard[resource, shift + 1]] <= world.end[route]  # type: ignore[no-any-return]


@inlined
def _displace_followers(world: World, draft: Draft, scratch: Scratch, order: int, time: int) -> None:
    """Orders that this start pushes later give up their room, so that it need not wait for them."""
    links = world.links
    for link in range(links.first[order], links.first[order + 1] if has_zones(world, order) else 0):
        other = links.target[link]
        if draft.route[other] != NONE and draft.held[other] < time + lags(world, draft, link, draft.mode[order])[0]:
            draft.held[other] = NEVER
            enlist(scratch.waiting, draft.route[other])


@inlined
def _push_backward(world: World, draft: Draft, scratch: Scratch, route: int) -> None:
    resource, shift, links, modes = route // world.shifts, route % world.shifts, world.links, world.modes
    order, place, time = draft.tail[route], draft.yard[resource, shift + 1], world.end[route]
    rested = world.break_minutes[route]
    while order != NONE:
        mode = draft.mode[order]
        time, rested = time - rested + rested_after(modes, mode), modes.rested[mode]
        time -= world.minutes[world.speed[resource], modes.exit[mode], place] + modes.minutes[mode]
        time = min(time, draft.late[order])
        for link in range(links.first[order], links.first[order + 1]):
            if draft.route[links.target[link]] != NONE:
                time = min(time, draft.late[links.target[link]] - lags(world, draft, link, mode)[0])
        time = draft.late[order] = max(_last_free(modes, mode, time), draft.early[order])
        for link in range(links.first[order], links.first[order + 1]):
            other = links.target[link]
            is_loose = draft.route[other] != NONE and draft.late[other] > draft.early[other]
            if is_loose and draft.late[other] > time + lags(world, draft, link, mode)[1]:
                enlist(scratch.waiting, draft.route[other])
        place, order = modes.entry[mode], draft.preceding[order]
