"""When the stops of given routes start, for the exhaustive search. It shares no code with a solver or the checker.

Every order starts as early as its links allow, which is best because no weight is negative. Where that overfills a
zone, every way to let one job wait for another is tried.
"""

import itertools
import math
from typing import NamedTuple


class Stop(NamedTuple):
    order: str
    entry: str
    earliest: int  # On its route, before any link has pushed it.
    latest: int
    minutes: int  # With the breaks that interrupt it.
    after_previous: int | None  # Least minutes from the start of the stop before.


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


class Timing:
    """Work on the track may use only the `granted` possessions."""

    def __init__(self, instance, granted):
        self.instance = instance
        self.km = _distances(instance)
        self.orders = {order.id: order for order in instance.orders}
        self.covered = {order.id: self._covered(order) for order in instance.orders}
        self.blocks = {name: [block for block in instance.blocks if self._is_in(name, block)] for name in self.orders}
        self.inside = [(zone, [name for name in self.orders if self._is_in(name, zone)]) for zone in instance.zones]
        self.holding = {
            name: [each for each in granted if self.covered[name] <= set(each.locations or self.covered[name])]
            for name, order in self.orders.items()
            if instance.possessions and not order.off_track
        }
        self.job = {name: sync.orders[0] for sync in instance.syncs for name in sync.orders}
        self.linked = {
            *self.job,
            *(name for link in instance.precedences for name in (link.before, link.after)),
            *(name for _, names in self.inside for name in names),
        }

    def _covered(self, order):
        first, last, km = order.location, order.to or order.location, self.km
        if first == last or self.instance.distances is not None:
            return {first, last}
        places = (location.id for location in self.instance.locations)
        return {place for place in places if km[first, place] + km[place, last] <= km[first, last] + 1e-6}

    def _is_in(self, name, area):
        is_there = area.locations is None or not self.covered[name].isdisjoint(area.locations)
        return is_there and not self.orders[name].off_track

    def delay(self, name, start):
        order = self.orders[name]
        due = order.requested if order.due is None else order.due
        return self.instance.weights.delay * order.urgency * max(0, start - due) / 60

    def _lags(self, stops):
        """(first, second, lag) among these stops: second starts at least lag after first starts."""
        for sync in self.instance.syncs:
            for first, second in itertools.permutations([name for name in sync.orders if name in stops], 2):
                yield first, second, 0
        for link in self.instance.precedences:
            if link.before not in stops or link.after not in stops:
                continue
            duration = stops[link.before].minutes
            yield link.before, link.after, duration + (self.instance.release if link.min_gap is None else link.min_gap)
            if link.max_gap is not None:
                yield link.after, link.before, -duration - link.max_gap

    def first_start(self, name, start, minutes):
        """The first from this one on that lies in a possession and in no block; infinite if there is none."""
        if name in self.holding:
            tries = ((max(start, each.start), each.end - each.handback) for each in self.holding[name])
            start = min((at for at, end in tries if at + minutes <= end), default=math.inf)
        for block in self.blocks[name]:
            if not (start + minutes <= block.start or start >= block.end):
                return self.first_start(name, block.end, minutes)
        return start

    def _are_opposed(self, one, other):
        ends = [
            {order.location, order.to or order.location} for order in map(self.orders.get, (one.order, other.order))
        ]
        return ends[0] == ends[1] and one.entry != other.entry

    def cost_of_links(self, routes):
        """The delay that links and zones add to these routes; infinite if they cannot all hold."""
        stops = {stop.order: stop for route in routes for stop in route}
        teams = (
            [stops[name] for name in sync.orders if name in stops] for sync in self.instance.syncs if sync.same_way
        )
        if any(self._are_opposed(*pair) for team in teams for pair in itertools.combinations(team, 2)):
            return math.inf
        lags = list(self._lags(stops))
        lags += [
            (one.order, two.order, two.after_previous) for route in routes for one, two in itertools.pairwise(route)
        ]
        return self._least_delay(stops, lags, {name: stop.earliest for name, stop in stops.items()}, math.inf)

    def _least_delay(self, stops, lags, floor, best):
        """The least delay added by starts from `floor` on, or `best` if that is no more."""
        start = self._earliest(stops, lags, floor)
        if start is None:
            return best
        delay = sum(self.delay(name, start[name]) - self.delay(name, stop.earliest) for name, stop in stops.items())
        if delay >= best:
            return best
        crowd = self._crowd(stops, start)
        if crowd is None:
            return delay
        # Intervals with no minute common to all include two that are apart. No job can move to before a taken span.
        jobs, spans = crowd
        for first, second in itertools.permutations(jobs, 2):
            best = self._least_delay(stops, [*lags, (first, second, stops[first].minutes)], start, best)
        for name in jobs if spans else ():
            best = self._least_delay(stops, lags, start | {name: min(span.end for span in spans)}, best)
        return best

    def _earliest(self, stops, lags, floor):
        """The earliest starts from `floor` on, or None if there are none."""
        start = {name: self.first_start(name, floor[name], stop.minutes) for name, stop in stops.items()}
        # Starts settle within one pass for each order, unless one jumps or the lags form a positive cycle.
        jumps = len(self.instance.blocks) + len(self.instance.possessions)
        for _ in range((len(stops) + 1) * (len(stops) * jumps + 1)):
            before = dict(start)
            for first, second, lag in lags:
                start[second] = self.first_start(second, max(start[second], start[first] + lag), stops[second].minutes)
            if any(start[name] > stop.latest for name, stop in stops.items()):
                break
            if start == before:
                return start
        return None

    def _crowd(self, stops, start):
        """(an order of each job, taken spans) that are too many for a zone at one minute; None if there are none."""
        for zone, names in self.inside:
            served = [name for name in names if name in stops]
            for minute in sorted({start[name] for name in served} | {span.start for span in zone.taken}):
                under_way = (name for name in served if start[name] <= minute < start[name] + stops[name].minutes)
                jobs = list({self.job.get(name, name): name for name in under_way}.values())
                spans = [span for span in zone.taken if span.start <= minute < span.end]
                if jobs and len(jobs) + len(spans) > zone.most:
                    return jobs[: max(1, zone.most + 1 - len(spans))], spans
        return None
