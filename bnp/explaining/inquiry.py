"""Questions put to one plan, each answered by a proof or by solving with the order required."""

import logging
import math
from collections.abc import Iterable
from typing import Any

import attrs

from bnp.checker import check
from bnp.errors import InputError, did_you_mean
from bnp.explaining.answers import Answer, Verdict
from bnp.explaining.conflict import Conflict, ConflictSearch
from bnp.language import Language
from bnp.messages import phrase
from bnp.model.fields import many, optional, record, text, whole
from bnp.model.instance import Instance
from bnp.model.plan import PROOF_TOLERANCE, Plan
from bnp.model.result import Result
from bnp.model.score import score
from bnp.reasons.obstacles import Obstacles
from bnp.reasons.wording import ALONE, MINIMAL, NOT_MINIMAL, YARDS_ALONE
from bnp.solving.api import solve
from bnp.solving.reading import read_start
from bnp.solving.request import Listener, Request


class Inquiry:
    """Making one checks the plan, or solves the instance if there is none. `options` go to every solve.

    The plan was `made_under` the user's constraints of these names.
    """

    def __init__(
        self,
        instance: Instance,
        orders: str | Iterable[str] | None,
        plan: Plan | Result | None,
        *,
        language: str,
        keep_through: int | None,
        time_limit: float | None,
        listener: Listener | None = None,
        made_under: Iterable[str] = (),
        **options: Any,
    ) -> None:
        # What a solve would refuse is refused before the first answer, which may need no solve.
        Request(time_limit=time_limit, without=(), memory_limit=None, **options)
        self._instance = record(Instance)(instance, "instance")
        self._language = Language(language)
        self._time_limit, self._options = time_limit, {"listener": listener, **options}
        self._obstacles = Obstacles(instance)
        self._solved: dict[frozenset[str], Result] = {}
        asked = None if orders is None else _known_orders(instance, orders)
        self._given = _checked(instance, plan)
        self._keep_through = optional(whole(0))(keep_through, "keep_through")
        if keep_through and not self._given:
            raise InputError("keep_through needs a plan whose shifts can be kept")
        if keep_through:
            read_start(instance, self._given, keep_through)
        for name in made_under:
            notice = phrase('The plan was made under the constraint "{name}", which these answers do not obey.')
            logging.getLogger("bnp").warning("%s", self._language.say(notice, name=name))
        self.result = self._given or solve(instance, time_limit=time_limit, **self._options)
        self.conflict = self._conflict(instance) if self.result.status == "infeasible" else None
        has_plan = self.result.objective is not None
        self.orders = asked if asked is not None else self.result.unserved if has_plan else ()

    def summary(self) -> str:
        result, say = self.result, self._language
        if self.conflict:
            return say("The instance has no plan.") + " " + self._describe(self.conflict)
        if result.objective is None:
            return say("The search stopped before it found a plan.")
        counts = {"served": say.number(result.score.served), "total": say.number(len(self._instance.orders))}
        value = say.number(result.objective, 2)
        facts = say("The plan serves {served} of {total} orders and is worth {value}.", value=value, **counts) + " "
        if kept := self._keep_through:
            return facts + say(
                "It is compared only with plans that keep the work up to shift {shift} as it was done.", shift=kept
            )
        if self._given or result.bound is None:
            return facts.rstrip()
        if result.status == "optimal":
            return facts + say("It is proved optimal.")
        return facts + say(
            "It is not proved optimal; no plan is worth more than {bound}.", bound=say.number(result.bound, 2)
        )

    def answer(self, name: str) -> Answer:
        say, kept = self._language, self._keep_through
        if name not in self.result.unserved:
            return self._reply(
                "served", say("It is served, by {resource} in shift {shift}.", **_where(self.result, name))
            )
        if reason := self._obstacles.among_required(name):
            return self._reply("impossible", say("No plan can serve it."), reason.sentence(say))
        if self.result.objective is None:
            verdict: Verdict = "impossible" if self.conflict else "unknown"
            return self._reply(verdict, say("There is no plan to add it to."))
        forced = self._solve_requiring(name)
        if forced.status == "infeasible" and kept:
            detail = say("No plan that keeps the work up to shift {shift} can serve it.", shift=kept)
            return self._reply("impossible", detail)
        if forced.status == "infeasible":
            conflict = self._conflict(forced.instance)
            others = say.listing([other for other in conflict.orders if other != name], most=20)
            detail = say("It conflicts with what is required: {orders}.", orders=others) if others else say(ALONE)
            return self._reply("impossible", say("No plan can serve it."), detail)
        assert forced.bound is not None
        least = self.result.objective - forced.bound
        if forced.objective is None:
            said = [say("The search stopped before it found a plan that serves it, or proved that there is none.")]
            if least > PROOF_TOLERANCE:
                said.append(say("Serving it would cost at least {least}.", least=self._rounded(least, math.floor)))
            return attrs.evolve(self._reply("unknown", *said), cost=(least, math.inf))
        most = self.result.objective - forced.objective
        return self._compare(name, forced, most if forced.status == "optimal" else least, most)

    def _solve_requiring(self, name: str) -> Result:
        """The orders of an all-or-none sync ask the same question, so they share one solve."""
        together = frozenset([name, *self._obstacles.partners(name)])
        if together not in self._solved:
            orders = [attrs.evolve(each, required=True) if each.id == name else each for each in self._instance.orders]
            forced = attrs.evolve(self._instance, orders=tuple(orders))
            self._solved[together] = solve(
                forced, start=self.result, keep_through=self._keep_through, time_limit=self._time_limit, **self._options
            )
            if self._solved[together].status == "infeasible":
                return self._solved.pop(together)
        return self._solved[together]

    def _compare(self, name: str, forced: Result, least: float, most: float) -> Answer:
        say, before, after = self._language, self.result.score, forced.score
        left_before, left_after = set(self.result.unserved), set(forced.unserved)
        displaced = tuple(other for other in forced.unserved if other not in left_before)
        added = tuple(other for other in self.result.unserved if other not in left_after and other != name)
        changes = {
            "priority": self._signed(after.priority - before.priority),
            "cost": self._signed(after.cost - before.cost),
            "hours": self._signed(after.delay_hours - before.delay_hours),
        }
        further = {
            phrase("Cost of shifts: {change}."): after.shift_cost - before.shift_cost,
            phrase("Cost of possessions: {change}."): after.possession_cost - before.possession_cost,
            phrase("Orders not served as planned: {change}."): after.changes - before.changes,
        }
        lines = [
            self._price(least, most),
            say("{resource} would serve it in shift {shift}.", **_where(forced, name)),
            say("Giving way: {orders}.", orders=say.listing(displaced, most=20))
            if displaced
            else say("No order gives way."),
            *([say("Also served then: {orders}.", orders=say.listing(added, most=20))] if added else []),
            say("Changes: priority {priority}; travel cost {cost}; delay {hours} h.", **changes),
            *(say(term, change=self._signed(change)) for term, change in further.items() if round(change, 2)),
        ]
        said = "\n  ".join(lines)
        return Answer(
            verdict="possible", text=said, cost=(least, most), result=forced, displaced=displaced, added=added
        )

    def _price(self, least: float, most: float) -> str:
        say = self._language
        if least == most:
            amount = say.number(abs(most), 2)
            if abs(most) <= PROOF_TOLERANCE:
                return say("Serving it costs nothing: the best plan that serves it is worth the same.")
            if most > 0:
                return say("Serving it lowers the plan's value by {amount}.", amount=amount)
            return say("The best plan that serves it is worth {amount} more than this one.", amount=amount)
        if most < -PROOF_TOLERANCE:
            amount = self._rounded(-most, math.floor)
            return say("The best plan that serves it is worth at least {amount} more than this one.", amount=amount)
        if least > 0:
            price = phrase("Serving it lowers the plan's value by between {least} and {most}")
        else:
            price = phrase("Serving it lowers the plan's value by at most {most}, and perhaps not at all")
        ends = {"least": self._rounded(least, math.floor), "most": self._rounded(most, math.ceil)}
        return say(price, **ends) + say("; the search stopped with a gap.")

    def _conflict(self, infeasible: Instance) -> Conflict:
        search = ConflictSearch(infeasible, self._time_limit, self._options)
        return search.shrink([order.id for order in infeasible.orders if order.required])

    def _describe(self, conflict: Conflict) -> str:
        say = self._language
        if not conflict.orders:
            if stranded := say.listing(self._obstacles.stranded(), most=20):
                return say("These resources cannot reach the yards that they must: {resources}.", resources=stranded)
            return say(YARDS_ALONE)
        first = conflict.orders[0]
        if len(conflict.orders) == 1:
            reason = self._obstacles.of(first)
            detail = reason.sentence(say) if reason else say(ALONE)
            return say("{order} is required and cannot be served.", order=first) + f" {detail}"
        orders = say.listing(conflict.orders, most=len(conflict.orders))
        remark = say(MINIMAL if conflict.minimal else NOT_MINIMAL)
        return say("These required orders cannot all be served: {orders}.", orders=orders) + f" {remark}"

    def _reply(self, verdict: Verdict, *sentences: str) -> Answer:
        return Answer(verdict=verdict, text=" ".join(sentences))

    def _signed(self, change: float) -> str:
        return "+" * (change >= 0.005) + self._language.brief(round(change, 2))

    def _rounded(self, value: float, direction: Any) -> str:
        """To the cent and outwards, so that a range stays true."""
        return self._language.number(direction(round(value * 100, 4)) / 100, 2)


def _where(result: Result, name: str) -> dict[str, Any]:
    route = next(route for route in result.routes if any(visit.order == name for visit in route.visits))
    return {"resource": route.resource, "shift": route.shift}


def _known_orders(instance: Instance, orders: str | Iterable[str]) -> tuple[str, ...]:
    names = many(text)([orders] if isinstance(orders, str) else orders, "orders")
    for name in names:
        if name not in instance.order_by_id:
            raise InputError(f"there is no order {name!r}{did_you_mean(name, instance.order_by_id)}")
    return tuple(dict.fromkeys(names))


def _checked(instance: Instance, plan: Plan | Result | None) -> Result | None:
    """The routes of a given plan. Its claims may stem from another version of the instance, so none is relied on."""
    if plan is not None and not isinstance(plan, Plan | Result):
        raise InputError(f"plan must be a bnp.Plan or a bnp.Result, not {plan!r}")
    if plan is None or plan.status in ("infeasible", "unknown"):
        return None
    if broken := check(instance, Plan(plan.routes)):
        raise InputError(f"the plan is not valid for this instance: {'; '.join(map(str, broken[:3]))}")
    worth = score(instance, plan.routes).objective
    return Result(instance=instance, status="feasible", objective=worth, bound=None, routes=plan.routes)
