"""What the search changes. A resource's route in a shift lies between its boundaries `shift` and `shift + 1`."""

from typing import NamedTuple

from bnp.search.lns.world import World
from pricing.arrays import NEVER, NONE, Bools, Floats, Floats2, Floats3, Ints, Ints2, Ints3
from pricing.compiling import inlined, routine


class Draft(NamedTuple):
    """A plan. Every array is a view of `cells`, so one copy saves or restores it.

    Starting each order at its `early` time is feasible, and `late` is how far insertions may push it.
    """

    cells: Ints
    route: Ints
    mode: Ints
    following: Ints
    preceding: Ints
    early: Ints
    late: Ints
    held: Ints  # The start for which it holds room in its zones, or NEVER.
    head: Ints
    tail: Ints
    load: Ints
    users: Ints  # By possession: its orders.
    yard: Ints2  # By resource and boundary.


class Worklist(NamedTuple):
    """A set of routes, in order of entry."""

    items: Ints
    size: Ints
    holds: Bools


class Gaps(NamedTuple):
    """By resource, boundary and yard: the cost of getting there from the resource's previous order, and on."""

    ends: Ints3  # What the gap lay between when it was measured.
    since: Floats3
    came_from: Ints3
    until: Floats3
    goes_to: Ints3
    least: Floats2


class Places(NamedTuple):
    """For each member of the unit being inserted, its best places."""

    member: Ints
    found: Ints
    chosen: Ints
    cost: Floats2
    detail: Ints3


class Scratch(NamedTuple):
    counters: Ints  # The random state, the number of ruins, and the number of pending orders.
    touched: Worklist  # Routes whose times must settle.
    waiting: Worklist
    changed: Worklist  # Routes changed in this iteration.
    gaps: Gaps
    places: Places
    pending: Ints  # Orders to insert.
    key: Floats
    related: Ints
    sequence: Ints
    ruined_at: Ints
    nearby_at: Ints  # By route: the last ruin near which it had an order.
    overlapping: Ints
    spans: Ints2
    bundle: Ints  # Orders that are inserted all or none.
    haste: Floats  # One cost for each minute, which makes an order leave time for those that follow it.
    radius: Floats  # One number: the km around the ruin within which `nearby_at` has marked most routes.
    backup: Ints
    before_bundle: Ints
    stop_flag: Ints


RANDOM, RUINS, PENDING = range(3)


@inlined
def chance(scratch: Scratch) -> float:
    """Uniform from 0 to 1, by a linear congruence: the search must not depend on numba's shared generator."""
    scratch.counters[RANDOM] = scratch.counters[RANDOM] * 6364136223846793005 + 1442695040888963407
    return ((scratch.counters[RANDOM] >> 24) & 0xFFFFFFFFFF) / 2.0**40  # type: ignore[no-any-return]


@routine
def copy(source: Ints, target: Ints) -> None:
    for cell in range(len(source)):
        target[cell] = source[cell]


@inlined
def enlist(worklist: Worklist, route: int) -> None:
    if not worklist.holds[route]:
        worklist.holds[route], worklist.items[worklist.size[0]] = True, route
        worklist.size[0] += 1


@inlined
def take_last(worklist: Worklist) -> int:
    worklist.size[0] -= 1
    worklist.holds[worklist.items[worklist.size[0]]] = False
    return worklist.items[worklist.size[0]]  # type: ignore[no-any-return]


@routine
def clear(worklist: Worklist) -> None:
    while worklist.size[0]:
        take_last(worklist)


@inlined
def add_pending(scratch: Scratch, order: int) -> None:
    if scratch.counters[PENDING] < len(scratch.pending):
        scratch.pending[scratch.counters[PENDING]] = order
        scratch.counters[PENDING] += 1


@routine
def join(draft: Draft, route: int, one: int, other: int) -> None:
    """Make `other` follow `one`; NONE stands for an end of the route."""
    if one == NONE:
        draft.head[route] = other
    else:
        draft.following[one] = other
    if other == NONE:
        draft.tail[route] = one
    else:
        draft.preceding[other] = one


@routine
def attach(world: World, draft: Draft, scratch: Scratch, mode: int, route: int, after: int) -> None:
    modes, order = world.modes, world.modes.order[mode]
    join(draft, route, order, draft.head[route] if after == NONE else draft.following[after])
    join(draft, route, after, order)
    draft.route[order], draft.mode[order], draft.held[order] = route, mode, NEVER
    draft.early[order], draft.late[order] = modes.earliest[mode], modes.latest[mode]
    draft.load[route] += modes.load[mode]
    if modes.possession[mode] != NONE:
        draft.users[modes.possession[mode]] += 1
    enlist(scratch.touched, route)
