"""The optimum of a small instance by trying every plan. It shares no code with a solver or the checker.

For each set of possessions that could be paid for, every route of every resource and shift is listed, with every place
for its breaks. A plan takes one route for each, and `exhaustive_timing` starts its orders. The only plans skipped are
those that could not beat the best one even if their links, their zones and their further possessions cost nothing.
"""

import functools
import itertools
import math
from collections import defaultdict
from typing import NamedTuple

from tests.exhaustive_timing import Stop, Timing


class Standing(NamedTuple):
    """A resource between two of its turns."""

    yard: str
    shifts: frozenset  # The numbers of those that it works, if a roster counts them.
    barred: frozenset  # Orders that go with one that another resource has served.


def best_objective(instance):
    """The optimum, or None if there is no plan."""
    booked = frozenset(each for each in instance.possessions if each.booked)
    if_granted = functools.cache(lambda granted: _Search(instance, booked | granted).run())

    def best_from(paid, undecided, best):
        if not _keeps_quotas(instance, {each.id for each in paid}, {each.id for each in booked}):
            return best
        hope = if_granted(frozenset((*paid, *undecided))) - instance.weights.travel * sum(each.cost for each in paid)
        if hope <= best or not undecided:
            return max(best, hope)
        return best_from(paid, undecided[1:], best_from((*paid, undecided[0]), undecided[1:], best))

    best = best_from((), [each for each in instance.possessions if not each.booked], -math.inf)
    return None if best == -math.inf else best


def _keeps_quotas(instance, paid, booked):
    return all(
        paid.isdisjoint(quota.possessions) or len((paid | booked).intersection(quota.possessions)) <= quota.most
        for quota in instance.quotas
    )


def _may_work(instance, resource, number, shifts):
    """Whether its roster lets it have a route in this shift, beside the `shifts` that it works."""
    if number in resource.worked:
        return True
    if resource.most_shifts is not None and len(shifts) + 1 > resource.most_shifts:
        return False
    pairs = ([instance.shifts[each - 1] for each in (number, other)] for other in shifts)
    return resource.rest is None or all(
        any(later.start - earlier.end >= resource.rest for earlier, later in (pair, pair[::-1])) for pair in pairs
    )


def _timings(order, work, arrival, owed):
    """(first start, last start, minutes of breaks on the way, minutes under way, breaks left) for each way to take the
    next of the `owed` breaks on the way to an order, and the next again while it has work left."""
    for before, by_end in itertools.combinations_with_replacement(range(len(owed) + 1), 2):
        if before < by_end and not (order.may_pause and work > 1):
            continue
        on_the_way = sum(pause.duration for pause in owed[:before])
        first = max(order.requested, arrival + on_the_way, *(each.earliest + each.duration for each in owed[:before]))
        last, minutes = order.latest, work
        for pause in owed[before:by_end]:
            first, last = max(first, pause.earliest - minutes + 1), min(last, pause.latest - 1)
            minutes += pause.duration
        yield (
            first,
            min([last, *(pause.latest - minutes for pause in owed[by_end:])]),
            on_the_way,
            minutes,
            owed[by_end:],
        )


class _Search:
    """For the best plan whose possessions are all `granted`, and cost nothing."""

    def __init__(self, instance, granted):
        self.instance = instance
        self.timing = Timing(instance, granted)
        self.linked = self.timing.linked
        self.turns = list(itertools.product(instance.resources, range(len(instance.shifts))))
        self.routes = functools.cache(self._routes)
        self.outlook = functools.cache(self._outlook)
        self.choices = functools.cache(self._choices)
        self.cost_of_links = functools.cache(self.timing.cost_of_links)
        self.seen = {}
        self.best = -math.inf

    def run(self):
        """Every planned order counts as changed, until a route serves it as planned."""
        changes = sum(order.planned is not None for order in self.instance.orders)
        self._extend(0, None, frozenset(), frozenset(), -self.instance.weights.change * changes)
        return self.best

    def _may_end_with(self, served):
        instance = self.instance
        return (
            all(order.id in served for order in instance.orders if order.required)
            and all(len({name in served for name in sync.orders}) == 1 for sync in instance.syncs if sync.all_or_none)
            and all(
                link.before in served for link in instance.precedences if link.needs_before and link.after in served
            )
            and all(
                len(served.intersection(group.orders)) in (0, len(group.orders) if group.rule == "all_or_none" else 1)
                for group in instance.groups
                if group.rule != "same_resource"
            )
        )

    def _routes(self, turn, yard):
        """{(orders served, end yard): [(value without links, stops)]}, best first."""
        resource, shift_index = self.turns[turn]
        shift, weights = self.instance.shifts[shift_index], self.instance.weights
        free_from, breaks_from = (-math.inf if at is None else at for at in (resource.free_from, resource.breaks_from))
        staying = {(frozenset(), yard): [(0.0, ())]}
        is_in_calendar = resource.calendars is None or shift.calendar in resource.calendars
        is_left = _may_work(self.instance, resource, shift_index + 1, resource.worked)
        if shift_index + 1 in resource.off or not is_in_calendar or shift.end <= free_from or not is_left:
            return staying
        kind = next(kind for kind in self.instance.resource_types if kind.id == resource.type)
        found = defaultdict(list, staying if yard in self.instance.yards else {})

        def legs(place, targets):
            for target, destination in targets:
                km = self.timing.km[place, destination]
                if km < math.inf:
                    yield target, math.ceil(60 * km / kind.speed - 1e-6), weights.travel * kind.cost_per_km * km

        def ways(order):
            """((order, minutes, prize, entry, exit), entry) for each direction."""
            minutes = max(1, math.ceil(order.duration / kind.productivity - 1e-6))
            planned = order.planned and (order.planned.resource, order.planned.shift)
            prize = weights.priority * order.priority + weights.change * (planned == (resource.id, shift_index + 1))
            first, last = order.location, order.to or order.location
            yield (order, minutes, prize, first, last), first
            if first != last and not order.one_way:
                yield (order, minutes, prize, last, first), last

        def walk(place, free_at, stops, value, room, owed):
            served = frozenset(stop.order for stop in stops)
            if len(served & self.linked) > 1 and self.cost_of_links(frozenset([stops])) == math.inf:
                return
            busy = stops[-1].minutes if stops else None
            for end, minutes, cost in legs(place, ((end, end) for end in resource.yards or self.instance.yards)):
                leave_by = shift.end - minutes - sum(pause.duration for pause in owed)
                if free_at <= leave_by and (stops or end != yard):
                    last = [stop._replace(latest=min(stop.latest, leave_by - busy)) for stop in stops[-1:]]
                    found[served, end].append((value - cost, (*stops[:-1], *last)))
            for (order, work, prize, entry, then_at), minutes, cost in legs(place, able):
                if order.id in served or order.load > room:
                    continue
                for first, last, resting, length, left in _timings(order, work, free_at + minutes, owed):
                    start = self.timing.first_start(order.id, first, length)
                    if start <= last and start + length <= shift.end:
                        stop = Stop(order.id, entry, start, last, length, busy + minutes + resting if stops else None)
                        gain = prize - self.timing.delay(order.id, start) - cost
                        walk(then_at, start + length, (*stops, stop), value + gain, room - order.load, left)

        able = [
            way
            for order in self.instance.orders
            if order.service in kind.services and (order.resources is None or resource.id in order.resources)
            for way in ways(order)
        ]
        room = math.inf if kind.capacity is None else kind.capacity
        owed = [pause for pause in shift.breaks if not (pause.latest < free_from or pause.earliest < breaks_from)]
        walk(yard, max(shift.start, free_from), (), -weights.travel * kind.cost_per_shift, room, owed)
        return {key: sorted(routes, key=lambda route: -route[0]) for key, routes in found.items()}

    def _at_first(self, resource, served):
        teams = (group.orders for group in self.instance.groups if group.rule == "same_resource")
        barred = frozenset(name for team in teams if not served.isdisjoint(team) for name in team)
        return Standing(resource.yard, frozenset(resource.worked), barred)

    def _choices(self, turn, standing, served):
        """(outlook afterwards, standing, orders served by then, routes) for each way to spend a turn, best first."""
        resource, shift_index = self.turns[turn]
        yard, shifts, barred = standing or self._at_first(resource, served)
        is_last, choices = shift_index + 1 == len(self.instance.shifts), []
        may_work = _may_work(self.instance, resource, shift_index + 1, shifts)
        has_roster = (resource.rest, resource.most_shifts) != (None, None)
        for (orders, end), routes in self.routes(turn, yard).items():
            works = bool(orders) or end != yard
            if not (orders.isdisjoint(served) and orders.isdisjoint(barred)) or (works and not may_work):
                continue
            if not (is_last and resource.end_yard not in (None, end)):
                then_shifts = shifts | {shift_index + 1} if works and has_roster else shifts
                then = None if is_last else Standing(end, then_shifts, barred)
                choices.append((self.outlook(turn + 1, then, served | orders), then, served | orders, routes))
        return sorted(choices, key=lambda choice: -choice[0] - choice[3][0][0])

    def _outlook(self, turn, standing, served):
        """The most that the remaining turns can add, if links cost no time."""
        if turn == len(self.turns):
            return 0.0 if self._may_end_with(served) else -math.inf
        return max(
            (later + routes[0][0] for later, _, _, routes in self.choices(turn, standing, served)), default=-math.inf
        )

    def _extend(self, turn, standing, served, linked_routes, value):
        worth = value - self.cost_of_links(linked_routes)
        hope = worth + self.outlook(turn, standing, served)
        state = turn, standing, served, linked_routes
        if hope <= self.best or self.seen.get(state, -math.inf) >= value:
            return
        self.seen[state] = value
        if turn == len(self.turns):
            self.best = hope
            return
        for later, then, then_served, routes in self.choices(turn, standing, served):
            if worth + routes[0][0] + later <= self.best:
                break
            is_linked = not self.linked.isdisjoint(then_served - served)
            for gain, stops in routes:
                if worth + gain + later <= self.best:
                    break
                then_linked = linked_routes | {stops} if is_linked else linked_routes
                self._extend(turn + 1, then, then_served, then_linked, value + gain)
