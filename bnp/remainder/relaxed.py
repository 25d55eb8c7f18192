"""The instance of some resources by themselves. Their routes in any plan of the whole are a plan of it."""

from collections.abc import Iterable, Sequence

from attrs import evolve

from bnp.model.instance import Instance
from bnp.model.records import Order, Resource
from bnp.remainder.builder import for_resources, links_among


def relaxed(whole: Instance, resources: Sequence[Resource], own: Iterable[Order], shared: Iterable[Order]) -> Instance:
    """No other resource can serve their `own` orders. Others may serve the `shared` ones, so nothing can need those."""
    orders = {order.id: order for order in for_resources(own, resources)}
    sure, among_own = set(orders), links_among(whole, orders)
    orders |= {order.id: evolve(order, required=False, planned=None) for order in for_resources(shared, resources)}
    links = links_among(whole, orders)
    return evolve(
        whole,
        resources=tuple(resources),
        orders=tuple(orders.values()),
        syncs=tuple(
            sync if sure.issuperset(sync.orders) else evolve(sync, all_or_none=False) for sync in links["syncs"]
        ),
        precedences=tuple(
            link if link.before in sure else evolve(link, needs_before=False) for link in links["precedences"]
        ),
        groups=among_own["groups"],
    )
