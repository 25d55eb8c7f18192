"""`bnp.explain`."""

from collections.abc import Iterable

from bnp.explaining.answers import Explanation
from bnp.explaining.inquiry import Inquiry
from bnp.model.instance import Instance
from bnp.model.plan import Plan
from bnp.model.result import Result


def explain(
    instance: Instance,
    orders: str | Iterable[str] | None = None,
    *,
    plan: Plan | Result | None = None,
    keep_through: int | None = None,
    time_limit: float | None = None,
    gap: float = 0.0,
    threads: int | None = None,
    method: str = "bnp",
    engine: str = "scip",
    language: str = "en",
) -> Explanation:
    """Tell what serving an order would cost, and which orders would give way. Each takes at most one more solve.

    Args:
        instance: The instance.
        orders: The ids to ask about; by default, all that the plan leaves out.
        plan: The plan to compare with. Without one, the instance is solved first.
            A user's own constraints that it was solved under do not bind the answers.
        keep_through: Shifts 1 to this one stay as they are in `plan`.
        time_limit: Seconds for each solve.
        gap: As in `solve`.
        threads: As in `solve`.
        method: As in `solve`.
        engine: As in `solve`.
        language: Of the answers: "en" or "pt".

    Returns:
        The `answers` by order id or, for an infeasible instance, a small `conflict` of required orders.
        Printing it gives the whole in words.
    """
    inquiry = Inquiry(
        instance,
        orders,
        plan,
        made_under=plan.statistics.constraints if isinstance(plan, Result) else (),
        language=language,
        keep_through=keep_through,
        time_limit=time_limit,
        gap=gap,
        threads=threads,
        method=method,
        engine=engine,
    )
    answers = {name: inquiry.answer(name) for name in inquiry.orders}
    conflict = inquiry.conflict.orders if inquiry.conflict else ()
    return Explanation(result=inquiry.result, summary=inquiry.summary(), answers=answers, conflict=conflict)
