"""One sentence for each order that a plan leaves out."""

from collections.abc import Iterable

from bnp.language import Language
from bnp.model.result import Result
from bnp.model.work import must_reach_yards
from bnp.reasons.commitments import Commitments
from bnp.reasons.obstacles import Obstacles
from bnp.reasons.wording import Reason


def unserved_reasons(result: Result, orders: Iterable[str] | None = None, *, language: str = "en") -> dict[str, str]:
    """By order id, why it was left out: for these `orders`, or for all. Quick: nothing is solved."""
    voice = Language(language)
    return {name: reason.sentence(voice) for name, reason in find_reasons(result, orders).items()}


def find_reasons(result: Result, orders: Iterable[str] | None = None) -> dict[str, Reason]:
    unserved = dict.fromkeys(result.unserved)
    if not unserved:
        return {}
    obstacles = Obstacles(result.instance)
    statistics = result.statistics
    scope = "_constrained" if statistics.constraints else "_kept" if statistics.kept_through else ""
    proof = scope if result.status == "optimal" else "_unproved"

    instance, full_zones = result.instance, obstacles.full_zones(result.routes)
    commitments = Commitments(obstacles, result.routes)
    group_of = {name: group.orders for group in instance.groups if group.rule == "all_or_none" for name in group.orders}

    def remainder(name: str) -> Reason:
        if result.status == "infeasible":
            yards = "_yards" if must_reach_yards(instance.resources, instance.yards) else ""
            return Reason("infeasible" + yards + ("_in_scope" if scope else ""), scope=statistics)
        if result.objective is None:
            return Reason("unknown")
        if chosen := [other for other in obstacles.alternatives(name) if other not in unserved]:
            return judgement("alternative", order=chosen[0])
        needed = [other for other in obstacles.with_needs([name]) if other in unserved]
        if sum(map(obstacles.trip_gain, needed)) <= 0:
            return judgement("group_not_worth" if needed[1:] else "not_worth", orders=needed[1:])
        if reason := commitments.against(name, is_alone=not needed[1:]):
            return judgement(reason.kind, **reason.facts)
        if zones := full_zones(name):
            return judgement("zone_full", zones=zones)
        if name in group_of:
            return judgement("group_left", orders=[other for other in group_of[name] if other != name])
        # A user's constraint may forbid the order outright, so other work cannot be blamed.
        return judgement("lost" if result.score.served and not statistics.constraints else "left")

    def judgement(kind: str, **facts: object) -> Reason:
        return Reason(kind + proof, scope=statistics, **facts)

    asked = unserved if orders is None else orders
    return {name: obstacles.among_required(name) or remainder(name) for name in asked}
