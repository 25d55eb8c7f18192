"""Proofs, without solving, that no plan can serve an order."""

import graphlib
from collections.abc import Callable, Container, Iterable, Sequence
from functools import cached_property

import numpy as np

from bnp.compiled.classes import ResourceClass
from bnp.compiled.problem import CompiledProblem
from bnp.compiled.rows import Duty
from bnp.compiled.spans import Spans, union
from bnp.compiled.timing import earliest_starts
from bnp.model.grouping import grouped
from bnp.model.instance import Instance
from bnp.model.plan import Route
from bnp.model.score import visit_ends
from bnp.reasons.length import fits_no_shift
from bnp.reasons.lifting import Blame, lifted
from bnp.reasons.openings import Opening, Openings, clear_of
from bnp.reasons.wording import Reason

_PASSED_ON = ("predecessor", "partner", "timing", "needs_alternatives", "team", "same_way")
"""The kinds of reason that may stem from another order."""


class Obstacles:
    """Finds what stands in an order's way. Finding nothing proves nothing."""

    def __init__(self, instance: Instance) -> None:
        self.problem = problem = CompiledProblem(instance)
        self._links, self._index, self._in_reach = problem.link_graph, problem.order_index, Openings(problem)
        self._alone: dict[int, Reason | list[Opening]] = {}
        self._spans: dict[int, Spans] = {}
        self._found: dict[int, Reason | None] = {}
        self._anywhere = Openings(problem, bases=False)
        self._groups_of = grouped((order, at) for at, group in enumerate(problem.alternatives) for order in group)
        self._zones_of = grouped((order, at) for at, zone in enumerate(problem.zones) for order in zone.orders)
        self._teams_of = grouped((order, team) for team in problem.teams for order in team)
        self._taken = [zone.full() for zone in problem.zones]

    def of(self, name: str) -> Reason | None:
        """Why no plan serves the order, whichever others are required."""
        order = self._index[name]
        if order not in self._found:
            for other in sorted(self._links.with_needs([order]), key=self._rank.__getitem__):
                if other not in self._found:
                    self._found[other] = self._find(other)
        reason = self._found[order]
        if self.problem.instance.groups and (reason is None or reason.kind == "timing"):
            # A group has no first order, so what stops one of its orders is not passed on in their turn.
            for other in self._links.with_needs([order])[1:]:
                if (cause := self._found[other]) and cause.kind not in _PASSED_ON:
                    return Reason("group", order=self._names([other])[0])
        return reason

    def among_required(self, name: str) -> Reason | None:
        """As `of`, or else why the order does not go with the required orders that it is linked to."""
        if reason := self.of(name):
            return reason
        needed = self._links.with_needs([self._index[name]])
        if rivals := self._rivals(needed, self._always_served):
            return Reason("alternative_required", orders=self._names(rivals))
        if team := self._split_team(needed, self._always_served):
            return Reason("team_required", orders=self._names(team))
        tied = self._links.tied_to(needed, self._always_served)
        if tied and not any(map(self.of, self._names(tied))) and self._fit(tied) and not self._fit(needed + tied):
            return Reason("timing_required", orders=self._names(tied))
        return None

    def stranded(self) -> list[str]:
        """The resources that no plan brings to the yards that they must reach."""
        resources = () if self.problem.may_all_stay_put else self.problem.instance.resources
        return [each.id for index, each in enumerate(resources) if self._in_reach.is_stranded(index)]

    @cached_property
    def work_may_be_a_shortcut(self) -> bool:
        """Whether an order that nothing needs may still be the quick way to somewhere."""
        return any(map(self.problem.reach.shortcuts, self.problem.classes))

    def alternatives(self, name: str) -> list[str]:
        """The other orders of its at-most-one groups."""
        order, groups = self._index[name], self.problem.alternatives
        return self._names(other for group in self._groups_of[order] for other in groups[group] if other != order)

    def full_zones(self, routes: Iterable[Route]) -> Callable[[str], list[str]]:
        """For an order with no obstacle: the zones that leave it no start beside these routes, if any do."""
        problem, instance, work = self.problem, self.problem.instance, {}
        for route in routes if problem.zones else ():
            for visit, end in zip(route.visits, visit_ends(instance, route), strict=True):
                work[self._index[visit.order]] = visit.start, end
        begun, full = {problem.job[order] for order in work}, []
        for zone in problem.zones:
            # The orders of a job start together, so the longest stands for it.
            jobs = {
                problem.job[order]: work[order] for order in sorted(work.keys() & zone.orders, key=work.__getitem__)
            }
            full.append(zone._replace(taken=(*zone.taken, *jobs.values())).full())

        def of(name: str) -> list[str]:
            order = self._index[name]
            return [] if problem.job[order] in begun else self._closing(order, self._openings(order), full)

        return of

    def openings(self, name: str) -> list[Opening]:
        """Of the order on its own."""
        return self._openings(self._index[name])

    def team_mates(self, name: str) -> list[str]:
        """The other orders of its same-resource groups."""
        order = self._index[name]
        return self._names(other for team in self._teams_of[order] for other in team if other != order)

    def trip_gain(self, name: str) -> float:
        """At least what an order with no obstacle would add to the objective, on a trip made for it alone."""
        order = self._index[name]
        return float(self.problem.prize[order]) - min(opening.loss for opening in self._openings(order))

    def with_needs(self, names: Iterable[str]) -> list[str]:
        """These orders, and then all that they cannot do without."""
        return self._names(self._links.with_needs(self._index[name] for name in names))

    def partners(self, name: str) -> list[str]:
        """The other orders of its all-or-none sync."""
        return self._names(self._links.partners[self._index[name]])

    def _names(self, orders: Iterable[int]) -> list[str]:
        return [self.problem.instance.orders[order].id for order in orders]

    @cached_property
    def _always_served(self) -> set[int]:
        return set(self._links.with_needs(np.flatnonzero(self.problem.required).tolist()))

    @cached_property
    def _rank(self) -> dict[int, int]:
        """An order comes after its predecessors and those of its partners."""
        links = self._links
        earlier = {
            order: [before for member in (order, *links.partners[order]) for before in links.predecessors[member]]
            for order in self._index.values()
        }
        return {order: rank for rank, order in enumerate(graphlib.TopologicalSorter(earlier).static_order())}

    def _find(self, order: int) -> Reason | None:
        partners, predecessors = self._links.partners[order], self._links.predecessors
        if isinstance(own := self._on_its_own(order), Reason):
            return own
        if stuck := [before for before in predecessors[order] if self._found[before]]:
            return Reason("predecessor", order=self._names(stuck)[0])
        for partner, name in zip(partners, self._names(partners), strict=True):
            if not self._openings(partner) or any(self._found[before] for before in predecessors[partner]):
                return Reason("partner", order=name)
        if partners and not self._fit([order, *partners]):
            return Reason("no_common_start", orders=self._names(partners))
        if partners and not self._can_be_staffed([order, *partners]):
            return Reason("too_few_resources", orders=self._names(partners))
        needed = self._links.with_needs([order])
        if rivals := self._rivals(needed):
            return Reason("needs_alternatives", orders=self._names(rivals))
        if not self._fit(needed):
            return Reason("timing", orders=self._names(needed[1:]))
        if team := self._split_team(needed):
            return Reason("team", orders=self._names(team))
        opposed = next((pair for pair in self._always_opposed if set(pair).issubset(needed)), None)
        return Reason("same_way", orders=self._names(opposed)) if opposed else None

    def _split_team(self, orders: Sequence[int], beside: Container[int] = ()) -> list[int]:
        """Orders among `orders` and `beside` that one resource must serve and none can, though each can be served."""
        own = set(orders)
        for team in dict.fromkeys(team for order in orders for team in self._teams_of[order]):
            served = [order for order in team if order in own or order in beside]
            able = [{opening.resource for opening in self._openings(order)} for order in served]
            start_together = len({self.problem.job[order] for order in served}) < len(served)
            if all(able) and (start_together or not set.intersection(*able)):
                return served
        return []

    @cached_property
    def _always_opposed(self) -> list[list[int]]:
        """Partners that must go the same way, and may go only in opposite ways."""
        pairs = ([pair.one, pair.other] for pair in self.problem.same_ways if pair.are_opposed)
        return [pair for pair in pairs if not self.problem.travel.is_two_way[pair].any()]

    def _rivals(self, orders: Sequence[int], beside: Container[int] = ()) -> list[int]:
        """Two or more alternatives to each other, of which one is among `orders` and the rest there or in `beside`."""
        own = set(orders)
        groups = (self.problem.alternatives[group] for order in orders for group in self._groups_of[order])
        served = ([order for order in group if order in own or order in beside] for group in groups)
        return next((rivals for rivals in served if rivals[1:]), [])

    def _closing(self, order: int, openings: list[Opening], full: list[Spans]) -> list[str]:
        """The ids of one zone, or else of several, whose full minutes leave none of the openings."""
        zones = [zone for zone in self._zones_of[order] if full[zone]]
        for chosen in (*([zone] for zone in zones), zones):
            if not any(clear_of(union(span for zone in chosen for span in full[zone]), openings)):
                return [self.problem.instance.zones[zone].id for zone in chosen]
        return []

    def _fit(self, orders: Sequence[int]) -> bool:
        for order in orders:
            if order not in self._spans:
                self._spans[order] = union((opening.first, opening.last) for opening in self._openings(order))
        return earliest_starts({order: self._spans[order] for order in orders}, self._links.lags) is not None

    def _can_be_staffed(self, together: Sequence[int]) -> bool:
        """Whether at some minute each order has a resource of its own. If so, it is one at which an opening begins."""
        openings = [self._openings(order) for order in together]
        return any(
            _has_matching([[each.resource for each in own if each.first <= minute <= each.last] for own in openings])
            for minute in {opening.first for own in openings for opening in own}
        )

    def _openings(self, order: int) -> list[Opening]:
        own = self._on_its_own(order)
        return [] if isinstance(own, Reason) else own

    def _on_its_own(self, order: int) -> Reason | list[Opening]:
        if order not in self._alone:
            able = self._able_classes(order)
            if isinstance(able, Reason):
                self._alone[order] = able
            else:
                modes = self.problem.modes_among((duty, order) for duty in self._duties(able))
                taken = union(span for zone in self._zones_of[order] for span in self._taken[zone])
                in_reach = list(self._in_reach.of(modes))
                self._alone[order] = list(clear_of(taken, in_reach)) or self._why_no_start(order, able, in_reach)
        return self._alone[order]

    def _duties(self, classes: list[ResourceClass]) -> list[Duty]:
        return [duty for each in classes for duty in self.problem.duties_by_class[each]]

    def _able_classes(self, order: int) -> Reason | list[ResourceClass]:
        problem, record = self.problem, self.problem.instance.orders[order]
        if not (able := [each for each in problem.classes if each.offers[order]]):
            return Reason("no_service", service=record.service)
        if not (able := [each for each in able if each.is_allowed[order]]):
            return Reason("reserved", resources=record.resources, service=record.service)
        if not (able := [each for each in able if each.carries[order]]):
            return Reason("too_heavy", load=record.load)
        km = problem.reach.km_out[:, problem.travel.site[order]]
        return [each for each in able if km[list(each.homes)].min() < np.inf] or Reason(
            "no_track", place=record.location
        )

    @cached_property
    def _easier(self) -> "tuple[Obstacles, Blame] | None":
        """The same without one of the rules 16 to 18, and what to say if only that rule stands in an order's way."""
        found = lifted(self.problem.instance)
        return None if found is None else (Obstacles(found[0]), found[1])

    def _why_no_start(self, order: int, able: list[ResourceClass], in_reach: list[Opening]) -> Reason:
        """Adds the rules one by one, and names the first that leaves no start."""
        problem, instance = self.problem, self.problem.instance
        if in_reach:
            return Reason("zone_taken", zones=self._closing(order, in_reach, self._taken))
        if self._easier:
            easier, blame = self._easier
            own = easier._on_its_own(order)
            return own if isinstance(own, Reason) else blame(instance, instance.orders[order], own)
        if reason := fits_no_shift(problem, order, able):
            return reason
        record, work = instance.orders[order], {int(each.minutes[order]) for each in able}
        if all(
            max(record.requested, each.start) > min(record.latest, each.end - min(work)) for each in instance.shifts
        ):
            return Reason("outside_shifts")
        if not (modes := problem.modes_among(((duty, order) for duty in self._duties(able)), blocks=False)):
            resources = [instance.resources[member] for each in able for member in each.members]
            is_plain = len(work) == 1 and all(each.calendars is None and each.free_from is None for each in resources)
            return Reason("all_off" if is_plain else "no_own_shift")
        if any(self._in_reach.of(modes)):
            return Reason("blocked")
        return Reason("bases" if any(self._anywhere.of(modes)) else "out_of_reach")


def _has_matching(choices: Sequence[Sequence[int]]) -> bool:
    """Whether one resource can be taken from each list, and none twice."""
    if all(len(set(own)) >= len(choices) for own in choices):
        return True
    import networkx as nx

    # Lists count up from 0, and resources down from -1.
    graph = nx.Graph((index, ~resource) for index, own in enumerate(choices) for resource in own)
    return all(choices) and len(nx.bipartite.maximum_matching(graph, range(len(choices)))) == 2 * len(choices)
