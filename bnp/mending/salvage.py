"""Keep what still holds of routes that were made for another version of the instance."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bnp.compiled.links import Link
from bnp.compiled.problem import CompiledProblem
from bnp.compiled.tables import Ints
from bnp.compiled.zones import Zone
from bnp.mending.layout import Layout
from bnp.model.instance import Instance
from bnp.model.plan import Route, Visit
from bnp.model.score import visit_ends

_ROUNDS_OF_DELAY = 10  # Links can push each other later for ever; after so many rounds an order gives way instead.


class _Clash(NamedTuple):
    """An order is too early, and should wait for this minute. If it cannot, `giving_way` is dropped."""

    early: int
    minute: int
    giving_way: int


class _Served(NamedTuple):
    resource: str
    visit: Visit
    end: int


def salvage(instance: Instance, routes: Iterable[Route]) -> tuple[Route, ...]:
    """Routes that obey every rule, but may leave required orders out; none at all if some resource is `stranded`.

    An order keeps its resource, shift and turn, or is dropped. It keeps its minute and its possession too, and a route
    its breaks, unless that no longer works.
    """
    laid = _salvaged(instance, routes).values()
    return () if None in laid else tuple(route for own in laid for route in own or ())


def stranded(instance: Instance, routes: Iterable[Route]) -> list[str]:
    """The resources that neither these routes nor empty moves bring to the yards that they must reach."""
    return [resource for resource, own in _salvaged(instance, routes).items() if own is None]


def _salvaged(instance: Instance, routes: Iterable[Route]) -> dict[str, list[Route] | None]:
    problem = CompiledProblem(instance)
    layout = Layout(problem, routes)
    for round_number in itertools.count():
        laid = layout.routes()
        served = {
            problem.order_index[visit.order]: _Served(route.resource, visit, end)
            for route in itertools.chain.from_iterable(filter(None, laid.values()))
            for visit, end in zip(route.visits, visit_ends(instance, route), strict=True)
        }
        starts = {order: each.visit.start for order, each in served.items()}
        minutes = {order: each.end - each.visit.start for order, each in served.items()}
        surplus = [
            *problem.link_graph.dependents(order for order in range(len(instance.orders)) if order not in starts),
            *(order for group in problem.alternatives for order in [each for each in group if each in starts][1:]),
            *_out_of_team(problem, served),
        ]
        if not surplus and (over_quota := _over_quota(problem, served)):
            layout.closed.update(over_quota)
            continue
        clashes = [
            *_mistimed(problem.links, starts, minutes),
            *(clash for zone in problem.zones for clash in _crowded(zone, problem.job, starts, minutes)),
        ]
        if not surplus and not clashes:
            break
        layout.dropped.update(surplus)
        for early, minute, giving_way in () if surplus else clashes:
            if round_number < _ROUNDS_OF_DELAY and minute <= instance.orders[early].latest:
                layout.not_before[early] = max(minute, layout.not_before[early])
            else:
                layout.dropped.add(giving_way)
    return laid


def _out_of_team(problem: CompiledProblem, served: dict[int, _Served]) -> Iterator[int]:
    """Rule 19. The resource with most of a group keeps it, and the first of a sync sets the direction."""
    for team in problem.teams:
        resources = {order: served[order].resource for order in team if order in served}
        for most, _ in Counter(resources.values()).most_common(1):
            yield from (order for order, resource in resources.items() if resource != most)
    for one, other, are_opposed in problem.same_ways:
        if (
            one in served
            and other in served
            and (served[one].visit.reversed != served[other].visit.reversed) != are_opposed
        ):
            yield other


def _over_quota(problem: CompiledProblem, served: dict[int, _Served]) -> set[int]:
    """The possessions to close: all of a quota that is exceeded, but for those in which most is earned."""
    earned = defaultdict[int, float](float)
    for order, each in served.items():
        if each.visit.possession is not None:
            earned[problem.possessions.number[each.visit.possession]] += problem.prize[order]
    closed: set[int] = set()
    for quota in problem.possessions.quotas:
        used = [each for each in quota.possessions if each in earned and each not in closed]
        if len(used) > quota.room:
            closed |= set(quota.possessions).difference(sorted(used, key=lambda each: -earned[each])[: quota.room])
    return closed


def _mistimed(links: list[Link], starts: dict[int, int], minutes: dict[int, int]) -> Iterator[_Clash]:
    for link in (link for link in links if link.source in starts and link.target in starts):
        source, target, least, most, *_ = link.between_starts(minutes[link.source], minutes[link.target])
        if starts[target] < starts[source] + least:
            yield _Clash(target, starts[source] + least, target)
        elif starts[target] > starts[source] + most:
            yield _Clash(source, starts[target] - most, source if link.is_sync else target)


def _crowded(zone: Zone, job: Ints, starts: dict[int, int], minutes: dict[int, int]) -> Iterator[_Clash]:
    """Where the zone is too full, the order that began last waits for the first other work to end."""
    beginning: dict[int, list[int]] = defaultdict(list, {start: [] for start, _ in zone.taken})
    for order in (order for order in zone.orders if order in starts):
        beginning[starts[order]].append(order)
    ends: dict[int, int] = {}
    for minute, orders in sorted(beginning.items()):
        ends = {order: end for order, end in ends.items() if end > minute}
        ends |= {order: minute + minutes[order] for order in orders}
        while len({job[order] for order in ends}) > zone.room_at(minute):
            last, _ = ends.popitem()
            others = [end for order, end in ends.items() if job[order] != job[last]]
            yield _Clash(last, min(others + [end for start, end in zone.taken if start <= minute < end]), last)
