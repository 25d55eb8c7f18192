"""Take records out of an instance, so that a failing example shrinks to the few that matter."""

from collections.abc import Iterable

from attrs import evolve

from bnp.model.instance import Instance


def pruned(instance: Instance, keep: Iterable[bool], min_orders: int) -> Instance:
    """`keep` decides on each order, resource, link, block, zone, group, possession, quota and break in turn."""
    marks = iter(keep)
    orders = [order for index, order in enumerate(instance.orders) if next(marks) or index < min_orders]
    names = {order.id for order in orders}
    needed = {instance.resources[0].id, *(name for order in orders for name in order.resources or ())}
    needed |= {order.planned.resource for order in orders if order.planned}
    instance = evolve(
        instance,
        orders=tuple(orders),
        resources=tuple(resource for resource in instance.resources if next(marks) or resource.id in needed),
        syncs=tuple(sync for sync in instance.syncs if next(marks) and names.issuperset(sync.orders)),
        precedences=tuple(link for link in instance.precedences if next(marks) and {link.before, link.after} <= names),
        blocks=tuple(block for block in instance.blocks if next(marks)),
        zones=tuple(zone for zone in instance.zones if next(marks)),
        groups=tuple(group for group in instance.groups if next(marks) and names.issuperset(group.orders)),
    )
    possessions = {possession.id: possession for possession in instance.possessions if next(marks)}
    return evolve(
        instance,
        possessions=tuple(possessions.values()),
        quotas=tuple(quota for quota in instance.quotas if next(marks) and possessions.keys() >= {*quota.possessions}),
        shifts=tuple(
            evolve(shift, breaks=tuple(pause for pause in shift.breaks if next(marks))) for shift in instance.shifts
        ),
    )
