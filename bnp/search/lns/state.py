"""The data of the search. Route `resource * shifts + shift` lies between boundaries `shift` and `shift + 1`."""

from typing import NamedTuple

from master.problem import Links
from pricing.arrays import NONE, Bools, Bools2, Floats, Floats2, Floats3, Ints, Ints2, Ints3
from pricing.compiling import inlined, routine
from pricing.graphs import Orders


class World(NamedTuple):
    """The instance."""

    shifts: int
    yards: int
    orders: Orders
    links: Links
    place: Ints
    duration: Ints
    latest: Ints
    prize: Floats  # Required orders have a very large one.
    first_shift: Ints
    last_shift: Ints
    kinds: Ints  # By order: the classes that serve it, folded into the bits of one word.
    shift_start: Ints
    shift_end: Ints
    km: Floats2
    minutes: Ints3
    near_yards: Ints2  # By place.
    serves: Bools2  # By class and order.
    group: Ints  # The rest is by resource.
    speed: Ints
    capacity: Ints
    rate: Floats
    off: Bools2


class Draft(NamedTuple):
    """A plan. Every array is a view of `cells`, so one copy saves or restores it.

    Starting each order at its `early` time is feasible, and `late` is how far insertions may push it.
    """

    cells: Ints
    route: Ints
    following: Ints
    preceding: Ints
    early: Ints
    late: Ints
    head: Ints
    tail: Ints
    load: Ints
    yard: Ints2  # By resource and boundary.


class Worklist(NamedTuple):
    """A set of routes, in order of entry."""

    items: Ints
    size: Ints
    holds: Bools


class Gaps(NamedTuple):
    """By resource, boundary and yard: the km from the resource's previous order, and on to its next one."""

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
    backup: Ints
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
def attach(world: World, draft: Draft, scratch: Scratch, order: int, route: int, after: int) -> None:
    join(draft, route, order, draft.head[route] if after == NONE else draft.following[after])
    join(draft, route, after, order)
    draft.route[order], draft.early[order], draft.late[order] = (
        route,
        world.orders.requested[order],
        world.latest[order],
    )
    draft.load[route] += world.orders.load[order]
    enlist(scratch.touched, route)
