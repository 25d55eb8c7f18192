"""The best plan at a few costs of a change."""

from collections.abc import Iterator

from attrs import evolve

from bnp.mending.restart import Restart
from bnp.model.limits import LARGEST_REAL
from bnp.model.plan import Plan
from bnp.model.records import Weights
from bnp.model.result import Result
from bnp.report.wording import STATUSES
from bnp.solving.request import Request
from bnp.terminal.voice import Section, Voice

_FACTORS = (0, 0.01, 0.1, 1, 10, 100)


def at_other_costs(request: Request, result: Result, restart: Restart) -> Iterator[Result]:
    """Each solve has the limits of the first, and begins from the same plan."""
    weights = result.instance.weights
    for cost in dict.fromkeys(min(factor * (weights.change or Weights().change), LARGEST_REAL) for factor in _FACTORS):
        if cost == weights.change:
            yield result
        else:
            instance = evolve(result.instance, weights=evolve(weights, change=cost))
            yield request.solve(instance, Restart(instance, Plan(restart.earlier), is_replan=True), [])


def trade_off_table(results: list[Result], chosen: Result, say: Voice) -> Section:
    rows = [say("change costs|changes|served|priority|worth|status").split("|")]
    for result in results:
        cost, score = result.instance.weights.change, result.score
        figures = ["", "", "", ""]
        if result.objective is not None:
            worth = say.figure(result.objective + cost * score.changes)
            figures = [say.number(score.changes), say.number(score.served), say.short(score.priority), worth]
        status = say(STATUSES[result.status]) + say(" (this plan)") * (result is chosen)
        rows.append([say.short(cost), *figures, status])
    return Section(say("Trade-off; worth is before the cost of changes"), say.table(rows, right=range(5)))
