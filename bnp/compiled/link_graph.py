"""The links seen from each order: whom it needs, who needs it, and whom it keeps waiting."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
from typing import TypeVar

from bnp.compiled.links import Link
from bnp.compiled.spans import FOREVER

_Order = TypeVar("_Order", int, str)


class LinkGraph:
    """Each table is by order, and lists other orders as the links come."""

    def __init__(self, links: list[Link]) -> None:
        self.neighbours: dict[int, list[int]] = defaultdict(list)
        self.needs: dict[int, list[int]] = defaultdict(list)
        self.needed_by: dict[int, list[int]] = defaultdict(list)
        self.partners: dict[int, list[int]] = defaultdict(list)
        """Those that it needs, and starts together with."""
        self.predecessors: dict[int, list[int]] = defaultdict(list)
        """Those that it needs, and follows."""
        self.lags: dict[int, list[tuple[int, int]]] = defaultdict(list)
        """Another order, and the least minutes from this one's start to that one's, whoever serves them."""
        for link in (one_way for each in links for one_way in (each, each.reversed())):
            self.neighbours[link.source].append(link.target)
            if link.least > -FOREVER:
                self.lags[link.source].append((link.target, link.least))
            if link.target_needs_source:
                self.needs[link.target].append(link.source)
                self.needed_by[link.source].append(link.target)
                if link.is_timed:
                    (self.partners if link.is_sync else self.predecessors)[link.target].append(link.source)

    def with_needs(self, orders: Iterable[int]) -> list[int]:
        """These orders, and then every order without which one of them cannot be served, the nearest first."""
        return list(reached(orders, self.needs))

    def dependents(self, unserved: Iterable[int]) -> dict[int, int]:
        """The further orders that cannot be served without these, each with an order that it needs."""
        return {order: needed for order, needed in reached(unserved, self.needed_by).items() if order != needed}

    def tied_to(self, orders: Iterable[int], among: Container[int]) -> list[int]:
        """The further orders of `among` that links join to these, directly or through each other."""
        return [order for order, via in reached(orders, self.neighbours, among).items() if order != via]


def reached(
    orders: Iterable[_Order], arcs: Mapping[_Order, list[_Order]], among: Container[_Order] | None = None
) -> dict[_Order, _Order]:
    """Breadth first, each with the order that it was reached from; a given order with itself."""
    via = {order: order for order in orders}
    queue = list(via)
    for order in queue:
        for other in arcs.get(order, ()):
            if other not in via and (among is None or other in among):
                via[other] = order
                queue.append(other)
    return via
