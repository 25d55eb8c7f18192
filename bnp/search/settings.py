"""The techniques of branch-and-price, each of which can be switched off."""

from typing import Any

import attrs

from bnp.errors import InputError, did_you_mean
from bnp.model.fields import field, flag, optional, real


def _switch() -> Any:
    return field(optional(flag), None)


@attrs.frozen(kw_only=True)
class Settings:
    """The techniques of branch-and-price. None leaves one to the search, False switches it off and True forces it on.

    Attributes:
        reach_cuts: Cuts that stop a fraction of a resource from serving one order in several shifts.
        subset_row_cuts: Rank-1 cuts on a few orders.
        zero_half_cuts: Rank-1 cuts on sums of any rows.
        heuristic_pricing: Quick labeling before the exact one.
        ng_routes: Labels remember only the orders nearby.
        two_way_labeling: Bidirectional labeling.
        dual_box: Stabilisation of the duals at the root.
        purging: Idle columns and cuts leave the LP.
        fixing: Reduced-cost fixing.
        strong_branching: Splits are tried before one is chosen.
        diving: Dives on a rough LP, for large instances.
        local_search: The large-neighbourhood search.
        k_path_cuts: Cuts that say how often routes must enter a set of orders.
        parts: Accepted, and without effect: solving parts of the best plan exactly did not pay.
        first_order: The root is first solved roughly, by a first-order method.
        leg_bound: A bound from an LP over legs, where pricing is slow to give one.
        enumeration: Once the gap allows it, all routes that a better plan could use are listed.
        sequencing: Dynamic programming over whole plans, for a few orders in zones or precedences.
        trades: Parts that share no resource are solved by themselves, for bounds and plans.
        parallel_tree: Further threads take nodes of the tree.
        memory_limit_gb: The most memory that the search may plan to use.
    """

    reach_cuts: bool | None = _switch()
    subset_row_cuts: bool | None = _switch()
    zero_half_cuts: bool | None = _switch()
    heuristic_pricing: bool | None = _switch()
    ng_routes: bool | None = _switch()
    two_way_labeling: bool | None = _switch()
    dual_box: bool | None = _switch()
    purging: bool | None = _switch()
    fixing: bool | None = _switch()
    strong_branching: bool | None = _switch()
    diving: bool | None = _switch()
    local_search: bool | None = _switch()
    k_path_cuts: bool | None = _switch()
    parts: bool | None = _switch()
    first_order: bool | None = _switch()
    leg_bound: bool | None = _switch()
    enumeration: bool | None = _switch()
    sequencing: bool | None = _switch()
    trades: bool | None = _switch()
    parallel_tree: bool | None = _switch()
    memory_limit_gb: float = field(real(1e-3), 4.0)

    @classmethod
    def techniques(cls) -> tuple[str, ...]:
        """The names of the techniques."""
        return tuple(attribute.name for attribute in attrs.fields(cls) if attribute.default is None)

    def without(self, *techniques: str) -> "Settings":
        """A copy with some techniques switched off.

        Args:
            *techniques: Their names; `reach-cuts` and `reach_cuts` are the same.
        """
        names = [technique.replace("-", "_") for technique in techniques]
        for name in names:
            if name not in self.techniques():
                raise InputError(f"unknown technique {name!r}{did_you_mean(name, self.techniques())}")
        return attrs.evolve(self, **dict.fromkeys(names, False))
