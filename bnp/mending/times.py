"""Give orders and breaks their old start times back, where those are as good."""

from collections import defaultdict
from collections.abc import Mapping

from attrs import evolve

from bnp.checker import check
from bnp.model.instance import Instance
from bnp.model.plan import Plan, Route
from bnp.model.work import due_minute, owed_breaks
from bnp.remainder.settled import breaks_on

_MOST_VISITS_CHECKED = 100_000  # About a second. Each trial checks the whole plan.


_Breaks = Mapping[tuple[str, int], tuple[int, ...]]  # By resource and shift.


def keep_times(instance: Instance, routes: tuple[Route, ...], earlier: tuple[Route, ...]) -> tuple[Route, ...]:
    """The same routes, worth no less. Only an order on its old resource and in its old shift is moved."""
    before = {(route.resource, route.shift, visit.order): visit.start for route in earlier for visit in route.visits}
    job_of = {name: sync.orders[0] for sync in instance.syncs for name in sync.orders}
    jobs: dict[tuple[int, str], dict[str, int]] = defaultdict(dict)
    for route in routes:
        for visit in route.visits:
            order = instance.order_by_id[visit.order]
            old = before.get((route.resource, route.shift, order.id), visit.start)
            is_as_good = old <= max(visit.start, due_minute(order)) or not instance.weights.delay * order.urgency
            if old != visit.start and is_as_good:
                jobs[old, job_of.get(order.id, order.id)][order.id] = old
    breaks = _old_breaks(instance, routes, earlier)
    if not jobs and not breaks:
        return routes
    all_at_once = _retimed(routes, {name: old for job in jobs.values() for name, old in job.items()}, breaks)
    if not check(instance, Plan(all_at_once)):
        return all_at_once
    # The last first, since that makes room for those before it.
    steps: list[tuple[int, Mapping[str, int], _Breaks]] = [(key[0], jobs[key], {}) for key in sorted(jobs)]
    steps += [(starts[0], {}, {key: starts}) for key, starts in breaks.items()]
    steps.sort(key=lambda step: step[0])
    for _, starts, own in steps[::-1][: _MOST_VISITS_CHECKED // max(1, len(instance.orders))]:
        if not check(instance, Plan(trial := _retimed(routes, starts, own))):
            routes = trial
    return routes


def _old_breaks(instance: Instance, routes: tuple[Route, ...], earlier: tuple[Route, ...]) -> _Breaks:
    """Those that are still owed, of each route that now takes them at other minutes."""
    new, found = {(route.resource, route.shift): route.breaks for route in routes if route.breaks}, {}
    for route in earlier:
        if (key := (route.resource, route.shift)) in new:
            owed = owed_breaks(instance.resource_by_id[route.resource], instance.shifts[route.shift - 1])
            old = tuple(at for at, each in breaks_on(instance, route) if each in owed)
            if len(old) == len(owed) and old != new[key]:
                found[key] = old
    return found


def _retimed(routes: tuple[Route, ...], starts: Mapping[str, int], breaks: _Breaks) -> tuple[Route, ...]:
    return tuple(
        evolve(
            route,
            visits=tuple(evolve(each, start=starts.get(each.order, each.start)) for each in route.visits),
            breaks=breaks.get((route.resource, route.shift), route.breaks),
        )
        if (route.resource, route.shift) in breaks or any(visit.order in starts for visit in route.visits)
        else route
        for route in routes
    )
