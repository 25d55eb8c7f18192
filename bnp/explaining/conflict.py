"""A small set of required orders that no plan can serve together."""

import math
import time
from collections.abc import Collection, Sequence
from typing import Any

import attrs

from bnp.model.instance import Instance
from bnp.model.records import Weights
from bnp.model.work import must_reach_yards
from bnp.reasons.obstacles import Obstacles
from bnp.remainder.builder import links_among
from bnp.solving.api import solve

_TRIAL_SHARE = 0.25  # Of the time left, so that one hard trial leaves some for the others.


@attrs.frozen
class Conflict:
    """Orders proved not to fit in one plan; `minimal` if it is also proved that they do without any one of them.

    There are none if the resources cannot reach their yards, whatever is required.
    """

    orders: tuple[str, ...]
    minimal: bool


def find_conflict(instance: Instance, *, time_limit: float | None = None, **options: Any) -> Conflict | None:
    """Required orders that are proved not to fit in one plan, as few as `time_limit` seconds allow.

    None if the instance has a plan, or if time runs out before any proof. `options` go to `solve`.
    """
    search = ConflictSearch(instance, time_limit, options)
    required = [order.id for order in instance.orders if order.required]
    is_proved = any(map(search.obstacles.of, required)) or search.can_serve(required, share=1) is False
    return search.shrink(required) if is_proved else None


class ConflictSearch:
    def __init__(self, instance: Instance, time_limit: float | None, options: dict[str, Any]) -> None:
        self._instance = instance
        self._options = options
        self._seconds_left = time_limit
        self.obstacles = Obstacles(instance)

    def shrink(self, conflicting: Sequence[str]) -> Conflict:
        """Drop orders from a proved conflict, in ever smaller runs, whenever the rest is proved to conflict too."""
        has_a_plan = bool(conflicting) and self.can_serve((), _TRIAL_SHARE)
        if has_a_plan is False:
            return Conflict((), minimal=True)
        kept, size, minimal = list(conflicting), len(conflicting), has_a_plan is True
        for name in conflicting:
            if self.obstacles.of(name):
                return Conflict((name,), minimal)
        while size > 1:
            size, at = math.ceil(min(size, len(kept)) / 2), 0
            while at < len(kept):
                rest = kept[:at] + kept[at + size :]
                answer = self.can_serve(rest, _TRIAL_SHARE)
                if answer is False:
                    kept = rest
                else:
                    at += size
                    minimal &= answer is True or size > 1
        return Conflict(tuple(kept), minimal)

    def can_serve(self, names: Collection[str], share: float) -> bool | None:
        """Whether some plan serves these, with no other order required. None if `share` of the time is too short."""
        if not names and not must_reach_yards(self._instance.resources, self._instance.yards):
            return True
        if self._seconds_left is not None and self._seconds_left <= 0:
            return None
        began, limit = time.perf_counter(), self._seconds_left and self._seconds_left * share
        question = self._question(set(names))
        building = time.perf_counter() - began
        result = solve(question, time_limit=limit, **self._options)
        if self._seconds_left is not None:
            self._seconds_left -= building + result.statistics.seconds
        return None if result.status == "unknown" else result.status != "infeasible"

    def _question(self, required: set[str]) -> Instance:
        """With no weights, the first plan found is optimal and ends the search."""
        instance = self._instance
        kept = set(
            instance.order_by_id if self.obstacles.work_may_be_a_shortcut else self.obstacles.with_needs(required)
        )
        orders = (order for order in instance.orders if order.id in kept)
        return attrs.evolve(
            instance,
            weights=Weights(0, 0, 0, 0),
            orders=tuple(attrs.evolve(each, required=each.id in required) for each in orders),
            **links_among(instance, kept),
        )
