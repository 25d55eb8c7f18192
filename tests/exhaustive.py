"""The optimum of a small instance by trying every plan. It shares no code with a solver or the checker.

Every route of every resource and shift is listed. A plan takes one route for each, and starts every order as early
as its links allow, which is best because no weight is negative. The only plans skipped are those that could not
beat the best one even if their links cost no time.
"""

import functools
import itertools
import math
from collections import defaultdict
from typing import NamedTuple


class Stop(NamedTuple):
    order: str
    earliest: int  # On its route, before any link has pushed it.
    latest: int
    after_previous: int | None  # Least minutes from the start of the stop before.


def best_objective(instance):
    """The optimum, or None if there is no plan."""
    best = _Search(instance).run()
    return None if best == -math.inf else best


def _distances(instance):
    places = [location.id for location in instance.locations]
    pairs = list(itertools.product(places, repeat=2))
    if instance.distances is not None:
        return dict(zip(pairs, itertools.chain(*instance.distances), strict=True))
    if instance.tracks is None:
        post = {location.id: location.km for location in instance.locations}
        return {(here, there): abs(post[here] - post[there]) for here, there in pairs}
    km = {(here, there): 0 if here == there else math.inf for here, there in pairs}
    for track in instance.tracks:
        ends = track.from_location, track.to_location
        km[ends] = km[ends[::-1]] = min(km[ends], track.km)
    for via, (here, there) in itertools.product(places, pairs):
        km[here, there] = min(km[here, there], km[here, via] + km[via, there])
    return km


class _Search:
    def __init__(self, instance):
        self.instance = instance
        self.km = _distances(instance)
        self.orders = {order.id: order for order in instance.orders}
        self.turns = list(itertools.product(instance.resources, range(len(instance.shifts))))
        self.lags = list(self._lags())
        self.linked = {name for first, second, _ in self.lags for name in (first, second)}
        self.routes = functools.cache(self._routes)
        self.outlook = functools.cache(self._outlook)
        self.choices = functools.cache(self._choices)
        self.cost_of_links = functools.cache(self._cost_of_links)
        self.seen = {}
        self.best = -math.inf

    def run(self):
        self._extend(0, None, frozenset(), frozenset(), 0.0)
        return self.best

    def _lags(self):
        """(first, second, lag): if both are served, second starts at least lag after first starts."""
        for sync in self.instance.syncs:
            for first, second in itertools.permutations(sync.orders, 2):
                yield first, second, 0
        for link in self.instance.precedences:
            duration = self.orders[link.before].duration
            yield link.before, link.after, duration + (self.instance.release if link.min_gap is None else link.min_gap)
            if link.max_gap is not None:
                yield link.after, link.before, -duration - link.max_gap

    def _may_end_with(self, served):
        instance = self.instance
        return (
            all(order.id in served for order in instance.orders if order.required)
            and all(len({name in served for name in sync.orders}) == 1 for sync in instance.syncs if sync.all_or_none)
            and all(
                link.before in served for link in instance.precedences if link.needs_before and link.after in served
            )
        )

    def _unblocked(self, order, start):
        """The first start from this one on that no block forbids."""
        for block in self.instance.blocks:
            here = block.locations is None or order.location in block.locations
            if here and not (start + order.duration <= block.start or start >= block.end):
                return self._unblocked(order, block.end)
        return start

    def _routes(self, turn, yard):
        """{(orders served, end yard): [(value without links, stops)]}, best first."""
        resource, shift_index = self.turns[turn]
        if shift_index + 1 in resource.off:
            return {(frozenset(), yard): [(0.0, ())]}
        shift, weights = self.instance.shifts[shift_index], self.instance.weights
        kind = next(kind for kind in self.instance.resource_types if kind.id == resource.type)
        found = defaultdict(list)

        def legs(place, targets):
            for target, destination in targets:
                km = self.km[place, destination]
                if km < math.inf:
                    yield target, math.ceil(60 * km / kind.speed - 1e-6), weights.travel * kind.cost_per_km * km

        def walk(place, free_at, stops, value, room):
            served = frozenset(stop.order for stop in stops)
            if len(served & self.linked) > 1 and self.cost_of_links(frozenset([stops])) == math.inf:
                return
            busy = self.orders[stops[-1].order].duration if stops else None
            for end, minutes, cost in legs(place, ((end, end) for end in self.instance.yards)):
                if free_at + minutes <= shift.end:
                    last = [stop._replace(latest=min(stop.latest, shift.end - minutes - busy)) for stop in stops[-1:]]
                    found[served, end].append((value - cost, (*stops[:-1], *last)))
            for order, minutes, cost in legs(place, ((order, order.location) for order in able)):
                start = self._unblocked(order, max(order.requested, free_at + minutes))
                fits = start <= order.latest and start + order.duration <= shift.end and order.load <= room
                if fits and order.id not in served:
                    stop = Stop(order.id, start, order.latest, busy + minutes if stops else None)
                    gain = weights.priority * order.priority - weights.delay * (start - order.requested) / 60 - cost
                    walk(order.location, start + order.duration, (*stops, stop), value + gain, room - order.load)

        able = [
            order
            for order in self.instance.orders
            if order.service in kind.services and (order.resources is None or resource.id in order.resources)
        ]
        walk(yard, shift.start, (), 0.0, math.inf if kind.capacity is None else kind.capacity)
        return {key: sorted(routes, key=lambda route: -route[0]) for key, routes in found.items()}

    def _choices(self, turn, yard, served):
        """(outlook afterwards, end yard, orders served by then, routes) for each way to spend a turn, best first."""
        resource, shift_index = self.turns[turn]
        choices = []
        for (orders, end), routes in self.routes(turn, resource.yard if shift_index == 0 else yard).items():
            if orders.isdisjoint(served):
                parked = end if shift_index + 1 < len(self.instance.shifts) else None
                choices.append((self.outlook(turn + 1, parked, served | orders), parked, served | orders, routes))
        return sorted(choices, key=lambda choice: -choice[0] - choice[3][0][0])

    def _outlook(self, turn, yard, served):
        """The most that the remaining turns can add, if links cost no time."""
        if turn == len(self.turns):
            return 0.0 if self._may_end_with(served) else -math.inf
        later, _, _, routes = self.choices(turn, yard, served)[0]
        return later + routes[0][0]

    def _cost_of_links(self, routes):
        """The delay that links add to these routes; infinite if they cannot all hold."""
        stops = {stop.order: stop for route in routes for stop in route}
        lags = [lag for lag in self.lags if lag[0] in stops and lag[1] in stops]
        lags += [
            (one.order, two.order, two.after_previous) for route in routes for one, two in itertools.pairwise(route)
        ]
        start = {name: stop.earliest for name, stop in stops.items()}
        # Starts settle within one pass for each order, unless a block moves one or the lags form a positive cycle.
        for _ in range((len(stops) + 1) * (len(stops) * len(self.instance.blocks) + 1)):
            before = dict(start)
            for first, second, lag in lags:
                start[second] = self._unblocked(self.orders[second], max(start[second], start[first] + lag))
            if any(start[name] > stop.latest for name, stop in stops.items()):
                break
            if start == before:
                return self.instance.weights.delay * sum(start[name] - stops[name].earliest for name in stops) / 60
        return math.inf

    def _extend(self, turn, yard, served, linked_routes, value):
        worth = value - self.cost_of_links(linked_routes)
        hope = worth + self.outlook(turn, yard, served)
        state = turn, yard, served, linked_routes
        if hope <= self.best or self.seen.get(state, -math.inf) >= value:
            return
        self.seen[state] = value
        if turn == len(self.turns):
            self.best = hope
            return
        for later, parked, then_served, routes in self.choices(turn, yard, served):
            if worth + routes[0][0] + later <= self.best:
                break
            is_linked = not self.linked.isdisjoint(then_served - served)
            for gain, stops in routes:
                if worth + gain + later <= self.best:
                    break
                then_linked = linked_routes | {stops} if is_linked else linked_routes
                self._extend(turn + 1, parked, then_served, then_linked, value + gain)
