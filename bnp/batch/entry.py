"""One run of a comparison, and its row in the tables."""

from typing import Any

import attrs

from bnp.model.instance import Instance
from bnp.pools.task import Options, Outcome

_SHORTEST_SECONDS = 1e-3  # Below this a time is noise, and would swamp a ratio.


@attrs.frozen
class Entry:
    """One method on one instance."""

    instance: Instance
    method: str
    options: Options
    outcome: Outcome
    lp_bound: float | None = None

    @property
    def seconds(self) -> float:
        return max(self.outcome.statistics.seconds, _SHORTEST_SECONDS)

    def row(self) -> dict[str, Any]:
        outcome, counts = self.outcome, self.outcome.statistics
        result = outcome.result(self.instance)
        # The empty plan, worth 0, is there from the start; it counts only where nothing is better.
        no_plan = (None,) if outcome.proved and outcome.objective == 0 else (None, 0)
        first_plan = next((moment.seconds for moment in counts.history if moment.objective not in no_plan), None)
        measured = {
            "root_bound": counts.root_bound,
            "nodes": counts.nodes,
            "columns": counts.columns,
            "seconds": counts.seconds,
            "first_plan_seconds": first_plan,
            "peak_memory_mb": outcome.peak_memory_mb,
        }
        return {
            "instance": self.instance.name,
            "orders": len(self.instance.orders),
            "method": self.method,
            "status": outcome.status,
            "objective": outcome.objective,
            "bound": outcome.bound,
            "gap": None if result is None else result.gap,
            "lp_bound": self.lp_bound,
            **(dict.fromkeys(measured) if result is None else measured),
            "stopped": outcome.stopped,
            "engine": self.options.engine,
            "time_limit": self.options.time_limit,
            "threads": self.options.threads,
            "versions": ", ".join(f"{name} {version}" for name, version in outcome.versions.items()) or None,
            "hardware": outcome.hardware,
            "error": outcome.error,
            "loss_gap": None if result is None else result.loss_gap,
        }
