"""Start times: push them along routes and links, and over blocks, until nothing moves."""

from bnp.search.lns.state import Draft, Scratch, World, clear, enlist, take_last
from pricing.arrays import NONE
from pricing.compiling import inlined, routine
from pricing.graphs import Orders


@inlined
def next_free(orders: Orders, order: int, time: int) -> int:
    for block in range(orders.first_block[order], orders.first_block[order + 1]):
        if orders.block_from[block] <= time <= orders.block_to[block]:
            return orders.block_to[block] + 1  # type: ignore[no-any-return]
    return time


@routine
def settle(world: World, draft: Draft, scratch: Scratch, afresh: bool) -> bool:
    """Bring the touched routes' times in line; False if there are none that work.

    Times only tighten, unless `afresh`, which first loosens those of every route linked to a touched one.
    """
    touched, waiting, links = scratch.touched, scratch.waiting, world.links
    index = 0
    while afresh and index < touched.size[0]:
        order, index = draft.head[touched.items[index]], index + 1
        while order != NONE:
            draft.early[order], draft.late[order] = world.orders.requested[order], world.latest[order]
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
            feasible &= steps < 100 * touched.size[0]
    clear(waiting)
    clear(touched)
    return feasible


@inlined
def _push_forward(world: World, draft: Draft, scratch: Scratch, route: int) -> bool:
    resource, shift, links = route // world.shifts, route % world.shifts, world.links
    order, speed = draft.head[route], world.speed[resource]
    if order == NONE:
        return True
    place, time = draft.yard[resource, shift], world.shift_start[shift]
    while order != NONE:
        time = max(time + world.minutes[speed, place, world.place[order]], draft.early[order])
        for link in range(links.first[order], links.first[order + 1]):
            if draft.route[links.target[link]] != NONE:
                time = max(time, draft.early[links.target[link]] - links.most[link])
        time = draft.early[order] = next_free(world.orders, order, time)
        if time > draft.late[order]:
            return False
        for link in range(links.first[order], links.first[order + 1]):
            other = links.target[link]
            if draft.route[other] != NONE and draft.early[other] < time + links.least[link]:
                enlist(scratch.waiting, draft.route[other])
        place, time, order = world.place[order], time + world.duration[order], draft.following[order]
    return time + world.minutes[speed, place, draft.yard[resource, shift + 1]] <= world.shift_end[shift]  # type: ignore[no-any-return]


@inlined
def _push_backward(world: World, draft: Draft, scratch: Scratch, route: int) -> None:
    resource, shift, links, orders = route // world.shifts, route % world.shifts, world.links, world.orders
    order, place, time = draft.tail[route], draft.yard[resource, shift + 1], world.shift_end[shift]
    while order != NONE:
        time -= world.minutes[world.speed[resource], world.place[order], place] + world.duration[order]
        time = min(time, draft.late[order])
        for link in range(links.first[order], links.first[order + 1]):
            if draft.route[links.target[link]] != NONE:
                time = min(time, draft.late[links.target[link]] - links.least[link])
        for block in range(orders.first_block[order], orders.first_block[order + 1]):
            if orders.block_from[block] <= time <= orders.block_to[block]:
                time = orders.block_from[block] - 1
        time = draft.late[order] = max(time, draft.early[order])
        for link in range(links.first[order], links.first[order + 1]):
            other = links.target[link]
            if draft.route[other] != NONE and draft.late[other] > max(time + links.most[link], draft.early[other]):
                enlist(scratch.waiting, draft.route[other])
        place, order = world.place[order], draft.preceding[order]
