"""Among resources that are alike, give each the work that it had before, so that a new plan moves no crew in vain."""

from collections import defaultdict
from collections.abc import Hashable, Iterable

from attrs import evolve

from bnp.compiled.problem import CompiledProblem
from bnp.model.instance import Instance
from bnp.model.plan import Route


def keep_resources(
    instance: Instance, routes: Iterable[Route], earlier: Iterable[Route], apart: Iterable[str] = ()
) -> tuple[Route, ...]:
    """The same routes, shared out afresh wherever resources of one class begin a shift in one yard."""
    served_by = {visit.order: route.resource for route in earlier for visit in route.visits}
    class_of = dict(zip(instance.resource_by_id, CompiledProblem(instance, apart=apart).class_of.tolist(), strict=True))
    # A roster is all that `routes` give to one resource. It may change hands at the start of any shift.
    rosters: dict[str, list[Route]] = {resource.id: [] for resource in instance.resources}
    for route in sorted(routes, key=lambda route: route.shift):
        rosters[route.resource].append(route)
    holder = {roster: roster for roster in rosters}
    parked = {resource.id: resource.yard for resource in instance.resources}

    shared_out = []
    for shift in sorted({route.shift for roster in rosters.values() for route in roster}):
        together: dict[Hashable, list[str]] = defaultdict(list)
        for roster in rosters:
            together[class_of[roster], parked[roster]].append(roster)
        for alike in together.values():
            if len(alike) > 1:
                holder |= _hand_over({roster: holder[roster] for roster in alike}, rosters, served_by)
        for roster, remaining in rosters.items():
            if remaining and remaining[0].shift == shift:
                shared_out.append(evolve(remaining.pop(0), resource=holder[roster]))
                parked[roster] = shared_out[-1].to_yard
    return tuple(shared_out)


def _hand_over(holder: dict[str, str], rosters: dict[str, list[Route]], served_by: dict[str, str]) -> dict[str, str]:
    """Give each roster to whoever had its orders before. The soonest claim wins, and then the one on most orders."""
    claims = []
    for roster in holder:
        for route in rosters[roster]:
            names = [served_by[visit.order] for visit in route.visits if visit.order in served_by]
            claims += [(route.shift, -names.count(name), roster, name) for name in dict.fromkeys(names)]
    free = dict.fromkeys(holder.values())
    taken: dict[str, str] = {}
    for roster, name in [*(claim[2:] for claim in sorted(claims)), *holder.items()]:
        if roster not in taken and name in free:
            taken[roster] = name
            del free[name]
    return taken | dict(zip([roster for roster in holder if roster not in taken], free, strict=True))
