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
    """Tell what serving each of `orders` would cost, and which orders would give way; by default, all left out.

    Without a `plan`, the instance is solved first. Each order takes at most one more solve, and `time_limit` holds
    for each. For an infeasible instance, a small set of required orders that conflict is named.
    With `keep_through`, shifts 1 to that one stay as they are in `plan`.
    """
    inquiry = Inquiry(
        instance,
        orders,
        plan,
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
