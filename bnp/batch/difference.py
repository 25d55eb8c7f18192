"""What is proved about the difference between two scenarios."""

import math
from typing import Literal

import attrs

from bnp.model.plan import PROOF_TOLERANCE
from bnp.pools.task import Outcome

Verdict = Literal["baseline", "better", "worse", "same", "not proved"]


@attrs.frozen
class Difference:
    """`found` is between the two plans. The difference between the two optima lies from `least` to `most`."""

    verdict: Verdict
    found: float | None = None
    least: float | None = None
    most: float | None = None


def difference(outcome: Outcome, baseline: Outcome) -> Difference:
    if outcome.error is not None or baseline.error is not None:
        return Difference("not proved")
    if outcome.status == baseline.status == "infeasible":
        return Difference("same")
    if outcome is baseline:  # Scenarios that come to the same instance share one outcome, however wide its gap.
        return Difference("same") if outcome.objective is None else Difference("same", 0.0, 0.0, 0.0)
    (low, high), (base_low, base_high) = _range(outcome), _range(baseline)
    verdict: Verdict = "not proved"
    if low > base_high + PROOF_TOLERANCE:
        verdict = "better"
    elif high < base_low - PROOF_TOLERANCE:
        verdict = "worse"
    elif outcome.proved and baseline.proved:
        verdict = "same"
    spread = (low - base_low, low - base_high, high - base_low)
    return Difference(verdict, *(value if math.isfinite(value) else None for value in spread))


def _range(outcome: Outcome) -> tuple[float, float]:
    """Where the optimum lies. Having no plan is worse than having any."""
    low, high = (-math.inf if value is None else value for value in (outcome.objective, outcome.bound))
    return low, high
