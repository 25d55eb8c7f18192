"""What an open gap leaves for a better plan to gain, in priority and in cost.

A plan is worth `weight * priority - cost`, where the cost is all that the objective subtracts, and is never negative.
So against any plan that the bound speaks of: `weight * more priority + cost saved <= bound - objective`.
"""

import math
from fractions import Fraction

from bnp.language import Language
from bnp.messages import phrase
from bnp.model.plan import PROOF_TOLERANCE
from bnp.model.result import Result
from bnp.text import rounded_up

_ROUNDING = 1e-12  # Relative, of the sums behind an objective and a bound.


def prospects(result: Result, language: Language) -> str:
    """Sentences on a plan with an open gap; empty for any other result. They hold only within `proof_scope`."""
    if result.status != "feasible" or result.objective is None or result.bound is None:
        return ""
    room = max(0.0, result.bound - result.objective)
    cost = result.instance.weights.priority * result.score.priority - result.objective
    allowance = PROOF_TOLERANCE + _ROUNDING * (abs(result.bound) + abs(result.objective) + abs(cost))
    sentences = [_on_priority(result, room + allowance, language)]
    if cost > PROOF_TOLERANCE:
        saving, whole = (language.number(rounded_up(value, 2), 2) for value in (min(room, cost), cost))
        claim = phrase(
            "A plan of the same priority could save at most {saving} of this plan's weighted cost of {cost}."
        )
        sentences.append(language.say(claim, saving=saving, cost=whole))
    return " ".join(filter(None, sentences))


def _on_priority(result: Result, room: float, language: Language) -> str:
    instance = result.instance
    left_out = sum(_as_written(instance.order_by_id[name].priority) for name in result.unserved)
    if not left_out:
        return language.say("No plan serves more priority.")
    if not instance.weights.priority or not math.isfinite(room):
        return ""
    # A plan may swap orders, so it can gain less than the least priority: any multiple of their common divisor.
    step = _common_divisor({_as_written(order.priority) for order in instance.orders if not order.required})
    more = min(left_out, Fraction(room) / Fraction(instance.weights.priority) // step * step)
    if not more:
        return language.say("No plan serves more priority at no greater cost.")
    most = language.brief(rounded_up(float(more), 3))
    return language.say("At no greater cost, a plan could serve at most {more} more priority.", more=most)


def _as_written(priority: float) -> Fraction:
    """In decimals, so that 0.1 and 0.2 together are as much as 0.3."""
    return Fraction(str(priority))


def _common_divisor(values: set[Fraction]) -> Fraction:
    numerators, denominators = (value.numerator for value in values), (value.denominator for value in values)
    return Fraction(math.gcd(*numerators), math.lcm(*denominators))
