"""Each rule that joins open orders to settled ones."""

import itertools
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from typing import Any

from attrs import evolve

from bnp.compiled.link_graph import reached
from bnp.compiled.spans import FOREVER
from bnp.messages import Phrase, phrase
from bnp.model.instance import Instance
from bnp.model.records import Order, Resource, Span, Zone
from bnp.model.work import due_minute, work_minutes
from bnp.remainder.settled import Stint

_TOO_LATE = phrase("Its window has closed.")


class Remainder:
    """What the `settled` work leaves of `orders`, for `resources` to start from minute `first` on.

    Every other order of the `whole` instance stays unserved.

    Args:
        too_late: Why an order whose window ends sooner is closed.
        unbound: Orders that were worked out of turn. No sync holds for them, nor a precedence whose `after` is settled.
        served_by: The resource that each order has so far. An order that must end before settled work starts is then
            held to the pace of that resource, since a window is right for one pace only. Without this it gets the
            widest window of any pace, and the caller must add stand-ins.
        paused: With `served_by`, the minutes of the breaks that interrupt each order so far. They count in its pace.
    """

    def __init__(
        self,
        whole: Instance,
        settled: Mapping[str, Stint],
        orders: Iterable[Order],
        resources: Iterable[Resource],
        first: int,
        *,
        too_late: Phrase = _TOO_LATE,
        unbound: Container[str] = (),
        served_by: Mapping[str, str] | None = None,
        paused: Mapping[str, int] | None = None,
    ) -> None:
        self.whole, self.settled, self.resources = whole, settled, list(resources)
        self.types = list(whole.resource_types)
        self._first, self._unbound, self._served_by, self._paused = first, unbound, served_by, paused or {}
        self.orders = {order.id: order for order in for_resources(orders, self.resources) if order.id not in settled}
        """Those that are open, with what is left of their windows."""
        self.closed: dict[str, Phrase] = {}
        """Why each of the others can no longer be served."""
        self._windows = {name: (order.requested, order.latest) for name, order in self.orders.items()}
        self._job: dict[str, str] = {}  # By order in a sync: the first of that sync.
        self._needs, self._needed_by = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
        self._ties: list[tuple[str, str]] = []  # An order, and a settled one that it starts with or comes before.
        for name in self.orders:
            self._narrow(name, first, FOREVER, too_late)
        self._follow_teams()
        self._follow_syncs()
        self._follow_precedences()
        self._follow_groups()
        self._close_dependents()
        self.orders = {name: self._in_window(order) for name, order in self.orders.items() if name not in self.closed}

    def require_what_is_needed(self) -> None:
        """Make an order required if the settled work would not be valid without it."""
        for name in self.orders.keys() & reached(self.settled, self._needs):
            self.orders[name] = evolve(self.orders[name], required=True)

    def tied(self) -> set[str]:
        """The settled orders of each job that an open order starts with or comes before."""
        jobs = {self._job_of(settled) for name, settled in self._ties if name in self.orders}
        return {name for name in self.settled if self._job_of(name) in jobs}

    def paced(self) -> list[tuple[str, str]]:
        """Each open order whose window is right only with its `paused` minutes, and the settled one that follows it."""
        return [
            (name, after)
            for name, after in self._ties
            if name in self.orders and self._paused.get(name) and self._job_of(name) != self._job_of(after)
        ]

    def fields(self) -> dict[str, Any]:
        """The fields in which the smaller instance differs from the whole."""
        used = {work.possession for work in self.settled.values()}
        return {
            "resource_types": self.types,
            "resources": self.resources,
            "orders": list(self.orders.values()),
            "zones": self._zones(),
            "possessions": [evolve(each, booked=True) if each.id in used else each for each in self.whole.possessions],
            **links_among(self.whole, self.orders),
            "groups": links_among(self.whole, self.orders.keys() - self.settled.keys())["groups"],  # No stand-ins.
        }

    def _follow_teams(self) -> None:
        """If the facts have several resources in one group, the last to work goes on."""
        present = {resource.id for resource in self.resources}
        for group in (group for group in self.whole.groups if group.rule == "same_resource"):
            known = [name for name in group.orders if name in self.settled and self.settled[name].resource is not None]
            if not known:
                continue
            done = max(known, key=lambda name: self.settled[name].end)
            resource = str(self.settled[done].resource)
            for order in (self.orders[name] for name in group.orders if name in self.orders):
                if resource in (order.resources or present):
                    self.orders[order.id] = evolve(order, resources=(resource,))
                else:
                    why = phrase("It needs {resource}, which did {order}.", resource=resource, order=done)
                    self._narrow(order.id, FOREVER, FOREVER, why)

    def _follow_syncs(self) -> None:
        for sync in self.whole.syncs:
            self._job |= dict.fromkeys(sync.orders, sync.orders[0])
            if sync.all_or_none:
                self._need_each_other(itertools.combinations(sync.orders, 2))
            bound = [name for name in sync.orders if name not in self._unbound]
            if partner := next((name for name in bound if name in self.settled), None):
                for name in bound:
                    why = phrase("It had to start with {order}, which is done.", order=partner)
                    self._narrow(name, self.settled[partner].start, self.settled[partner].start, why)
                    self._ties.append((name, partner))

    def _follow_precedences(self) -> None:
        for link in self.whole.precedences:
            before, after = link.before, link.after
            least, most = self.whole.min_gap(link), FOREVER if link.max_gap is None else link.max_gap
            if link.needs_before:
                self._need(after, before)
            if before in self.settled:
                why = phrase("No time is left at the right gap after {order}, which is done.", order=before)
                self._narrow(after, self.settled[before].end + least, self.settled[before].end + most, why)
            elif after in self.settled and before in self.orders:
                if before in self._unbound or after in self._unbound:
                    continue
                start, minutes = self.settled[after].start, self._minutes_allowed(self.orders[before])
                why = phrase("It had to come before {order}, which is done.", order=after)
                self._narrow(before, start - most - max(minutes), start - least - min(minutes), why)
                self._ties.append((before, after))

    def _follow_groups(self) -> None:
        for group in (group for group in self.whole.groups if group.rule != "same_resource"):
            settled = [name for name in group.orders if name in self.settled]
            others = [name for name in group.orders if name not in self.settled]
            if group.rule == "all_or_none":
                self._need_each_other(itertools.pairwise(settled + others))
            elif settled:
                for name in others:
                    self._narrow(name, FOREVER, FOREVER, phrase("Its alternative {order} is done.", order=settled[0]))

    def _zones(self) -> list[Zone]:
        """A settled job becomes a taken span. One that has an open order in the zone counts by that order alone."""
        if not self.whole.zones:
            return []
        network, unbound = self.whole.network, self._unbound
        under_way = {name: at for name, at in self.settled.items() if at.end > self._first and not at.off_track}
        covered = {name: network.between(at.entry, at.exit) for name, at in under_way.items()}
        covered |= {name: network.covered(order) for name, order in self.orders.items() if not order.off_track}
        zones = []
        for zone in self.whole.zones:
            inside = [name for name, own in covered.items() if not own.isdisjoint(zone.locations or own)]
            open_jobs = {self._job_of(name) for name in inside if name in self.orders and name not in unbound}
            jobs = defaultdict(list)
            for name in inside:
                if name in under_way and (name in unbound or self._job_of(name) not in open_jobs):
                    jobs[self._job_of(name)].append(under_way[name])
            spans = (Span(min(at.start for at in job), max(at.end for at in job)) for job in jobs.values())
            zones.append(evolve(zone, taken=(*zone.taken, *spans)))
        return zones

    def _minutes_allowed(self, order: Order) -> Sequence[int]:
        """How long the order may take. With `served_by`, it is held to one pace: some resources, and its pauses."""
        kinds = {each.id: self.whole.type_by_id[each.type] for each in self.resources}
        minutes = {
            name: work_minutes(order, kind)
            for name, kind in kinds.items()
            if order.service in kind.services and name in (order.resources or kinds)
            if kind.capacity is None or order.load <= kind.capacity
        }
        if self._served_by is not None and len(set(minutes.values())) > 1:
            pace = minutes.get(self._served_by.get(order.id, ""), min(minutes.values()))
            minutes = {name: own for name, own in minutes.items() if own == pace}
            order = self.orders[order.id] = evolve(order, resources=tuple(minutes))
        pauses = [0]
        if order.may_pause and self._served_by is None:
            pauses += (sum(each.duration for each in shift.breaks) for shift in self.whole.shifts)
        elif order.may_pause and self._paused.get(order.id):
            pauses = [self._paused[order.id]]
        elif order.may_pause:
            self.orders[order.id] = evolve(order, may_pause=False)
        return [own + pause for own in minutes.values() or [order.duration] for pause in (min(pauses), max(pauses))]

    def _job_of(self, name: str) -> str:
        return self._job.get(name, name)

    def _need(self, name: str, needed: str) -> None:
        self._needs[name].append(needed)
        self._needed_by[needed].append(name)

    def _need_each_other(self, pairs: Iterable[tuple[str, str]]) -> None:
        for one, other in pairs:
            self._need(one, other)
            self._need(other, one)

    def _close_dependents(self) -> None:
        left_out = [name for name in self._needed_by if name not in self.orders and name not in self.settled]
        for name, needed in reached([*self.closed, *left_out], self._needed_by, among=self.orders).items():
            if name != needed:
                self.closed[name] = phrase("It needs {order}, which can no longer be served.", order=needed)

    def _narrow(self, name: str, first: int, last: int, otherwise: Phrase) -> None:
        if name in self._windows:
            first, last = self._windows[name] = max(first, self._windows[name][0]), min(last, self._windows[name][1])
            if last < first:
                self.closed.setdefault(name, otherwise)

    def _in_window(self, order: Order) -> Order:
        """Delay still counts from where it did."""
        first, last = self._windows[order.id]
        due = order.due if first == order.requested else due_minute(order)
        return evolve(order, requested=first, latest=last, due=due)


def for_resources(orders: Iterable[Order], resources: Iterable[Resource]) -> Iterator[Order]:
    """Those that are not reserved for others, with no word of other resources."""
    names = {resource.id for resource in resources}
    for order in orders:
        allowed = order.resources and tuple(name for name in order.resources if name in names)
        planned = order.planned if order.planned and order.planned.resource in names else None
        if allowed != ():
            yield evolve(order, resources=allowed, planned=planned) if order.resources or order.planned else order


def links_among(instance: Instance, kept: Container[str]) -> dict[str, Any]:
    """The instance's `syncs`, `precedences` and `groups`, cut down to these orders."""

    def cut_down(records: Iterable[Any]) -> list[Any]:
        members = ((record, [name for name in record.orders if name in kept]) for record in records)
        return [evolve(record, orders=names) for record, names in members if len(names) > 1]

    precedences = [link for link in instance.precedences if link.before in kept and link.after in kept]
    return {"syncs": cut_down(instance.syncs), "precedences": precedences, "groups": cut_down(instance.groups)}
