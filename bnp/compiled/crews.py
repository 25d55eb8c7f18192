"""Rules 17 and 19, which speak of single resources, and of the direction in which partners work."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bnp.model.instance import Instance
from bnp.model.records import Resource, Shift
from bnp.model.work import entry_and_exit, may_rest, own_shifts


class ShiftLimit(NamedTuple):
    """A resource has routes in at most `most` of these shifts, which are numbered from 0."""

    shifts: tuple[int, ...]
    most: int


class SameWay(NamedTuple):
    """Two orders on one stretch that must begin at the same end."""

    one: int
    other: int
    are_opposed: bool  # They are listed from opposite ends, so one of them is worked in reverse.


def roster_of(shifts: Sequence[Shift], resource: Resource) -> tuple[ShiftLimit, ...]:
    """What is left of rule 17 among its own shifts. Those that it has worked count already, and have their rest."""
    if resource.rest is None and resource.most_shifts is None:
        return ()
    new = [number - 1 for number in own_shifts(shifts, resource) if number not in resource.worked]
    # Shifts that are all too close to a later one are too close to each other.
    clashes = [
        (*(shift for shift in new[:at] if not may_rest(resource, shifts[shift], shifts[last])), last)
        for at, last in enumerate(new)
    ]
    greatest = (own for own, later in itertools.zip_longest(clashes, clashes[1:]) if not set(own) <= set(later or ()))
    limits = [ShiftLimit(own, 1) for own in greatest]
    if resource.most_shifts is not None and new:
        limits.append(ShiftLimit(tuple(new), resource.most_shifts - len(resource.worked)))
    return tuple(limit for limit in limits if len(limit.shifts) > limit.most)


def in_teams(instance: Instance) -> Iterator[str]:
    """The ids of the resources that could serve two orders of a `same_resource` group."""
    for group in (group for group in instance.groups if group.rule == "same_resource"):
        orders = [instance.order_by_id[name] for name in group.orders]
        for resource in instance.resources:
            offered = (order for order in orders if order.service in instance.type_by_id[resource.type].services)
            if sum(order.resources is None or resource.id in order.resources for order in offered) > 1:
                yield resource.id


def same_ways(instance: Instance, order_index: dict[str, int]) -> list[SameWay]:
    pairs = []
    for sync in (sync for sync in instance.syncs if sync.same_way):
        for one, other in itertools.combinations(sync.orders, 2):
            ends, other_ends = (entry_and_exit(instance.order_by_id[name]) for name in (one, other))
            if ends[0] != ends[1] and set(ends) == set(other_ends):
                pairs.append(SameWay(order_index[one], order_index[other], ends != other_ends))
    return pairs
