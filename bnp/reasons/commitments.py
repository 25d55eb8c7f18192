"""What a plan's other work has settled under the rules 17 to 19: its teams, quotas, rosters and possessions."""

from collections.abc import Sequence

from bnp.compiled.possessions import NO_POSSESSION
from bnp.model.grouping import grouped
from bnp.model.plan import Route
from bnp.reasons.obstacles import Obstacles
from bnp.reasons.openings import Opening
from bnp.reasons.wording import Reason


class Commitments:
    def __init__(self, obstacles: Obstacles, routes: Sequence[Route]) -> None:
        self._obstacles, self._problem = obstacles, obstacles.problem
        possessions, index = self._problem.possessions, self._problem.resource_index
        self._server = {visit.order: route.resource for route in routes for visit in route.visits}
        used = {possessions.number[visit.possession] for route in routes for visit in route.visits if visit.possession}
        full = (quota for quota in possessions.quotas if len(used.intersection(quota.possessions)) >= quota.room)
        self._barred = {each for quota in full for each in quota.possessions} - used
        self._further_cost = {NO_POSSESSION: 0.0, **dict(enumerate(possessions.cost)), **dict.fromkeys(used, 0.0)}
        moving = (route for route in routes if route.visits or route.from_yard != route.to_yard)
        self._shifts_out = grouped((index[route.resource], route.shift - 1) for route in moving)

    def against(self, name: str, *, is_alone: bool) -> Reason | None:
        """Which of them keeps out an order that has no obstacle. It `is_alone` if all that it needs is served."""
        problem, openings = self._problem, self._obstacles.openings(name)
        for mate in filter(self._server.__contains__, self._obstacles.team_mates(name)):
            if all(each.resource != problem.resource_index[self._server[mate]] for each in openings):
                return Reason("team_taken", order=mate, resource=self._server[mate])
        if all(each.possession in self._barred for each in openings):
            return Reason("quota_full")
        if all(map(self._breaks_roster, openings)):
            return Reason("roster_full")
        least = min(each.loss + self._further_cost[each.possession] for each in openings)
        is_further = all(self._further_cost[each.possession] for each in openings)
        if is_alone and is_further and problem.prize[problem.order_index[name]] <= least:
            return Reason("possession_not_worth")
        return None

    def _breaks_roster(self, opening: Opening) -> bool:
        out = set(self._shifts_out[opening.resource])
        return opening.shift not in out and any(
            opening.shift in limit.shifts and len(out.intersection(limit.shifts)) >= limit.most
            for limit in self._problem.classes[self._problem.class_of[opening.resource]].roster
        )
