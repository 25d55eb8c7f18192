"""Among resources that are alike, give each the work that it had before, so that a new plan moves no crew in vain."""

from collections import defaultdict
from collections.abc import Hashable, Iterable

from attrs import evolve

from bnp.model.instance import Instance
from bnp.model.plan import Route


def keep_resources(instance: Instance, routes: Iterable[Route], earlier: Iterable[Route]) -> tuple[Route, ...]:
    """The same routes, shared out afresh wherever resources that are alike begin a shift in one yard."""
    served_by = {visit.order: route.resource for route in earlier for visit in route.visits}
    reserved = defaultdict(set)
    for order in instance.orders:
        for name in order.resources or ():
            reserved[name].add(order.id)
    likeness = {
        resource.id: (resource.type, frozenset(resource.off), frozenset(reserved[resource.id]))
        for resource in instance.resources
    }
    # A duty is all that `routes` give to one resource. It may change hands at the start of any shift.
    duties: dict[str, list[Route]] = {resource.id: [] for resource in instance.resources}
    for route in sorted(routes, key=lambda route: route.shift):
        duties[route.resource].append(route)
    holder = {duty: duty for duty in duties}
    parked = {resource.id: resource.yard for resource in instance.resources}

    shared_out = []
    for shift in sorted({route.shift for duty in duties.values() for route in duty}):
        together: dict[Hashable, list[str]] = defaultdict(list)
        for duty in duties:
            together[likeness[duty], parked[duty]].append(duty)
        for group in together.values():
            if len(group) > 1:
                holder |= _hand_over({duty: holder[duty] for duty in group}, duties, served_by)
        for duty, remaining in duties.items():
            if remaining and remaining[0].shift == shift:
                shared_out.append(evolve(remaining.pop(0), resource=holder[duty]))
                parked[duty] = shared_out[-1].to_yard
    return tuple(shared_out)


def _hand_over(holder: dict[str, str], duties: dict[str, list[Route]], served_by: dict[str, str]) -> dict[str, str]:
    """Give each duty to whoever had its orders before. The soonest claim wins, and then the one on most orders."""
    claims = []
    for duty in holder:
        for route in duties[duty]:
            names = [served_by[visit.order] for visit in route.visits if visit.order in served_by]
            claims += [(route.shift, -names.count(name), duty, name) for name in dict.fromkeys(names)]
    free = dict.fromkeys(holder.values())
    taken: dict[str, str] = {}
    for duty, name in [*(claim[2:] for claim in sorted(claims)), *holder.items()]:
        if duty not in taken and name in free:
            taken[duty] = name
            del free[name]
    return taken | dict(zip([duty for duty in holder if duty not in taken], free, strict=True))
