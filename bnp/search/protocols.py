"""What can be plugged into the search. The built-in rules have the same signatures."""

from collections.abc import Iterable
from typing import Any, Protocol

from attrs import frozen

from bnp.errors import InputError
from bnp.model.fields import field, many
from bnp.model.plan import Route
from bnp.search.columns import Column
from bnp.search.relaxation import Relaxation
from bnp.search.splits import Split
from master.cuts import Cut


class BranchingRule(Protocol):
    """Proposes splits, the best first. Those that leave the solution standing in one half are passed over."""

    def __call__(self, relaxation: Relaxation, /) -> Iterable[Split]: ...


class Separator(Protocol):
    """Finds cuts that the solution breaks. Each must hold for every plan, at every node."""

    def __call__(self, relaxation: Relaxation, /) -> Iterable[Cut]: ...


class Heuristic(Protocol):
    """Makes a whole plan, or gives None. The plan is checked before it counts."""

    def __call__(self, relaxation: Relaxation, /) -> Iterable[Route] | None: ...


class HeuristicPricer(Protocol):
    """Looks for columns with a positive gain. Exact pricing still has the last word, so bounds stay proofs."""

    def __call__(self, relaxation: Relaxation, /) -> Iterable[Column]: ...


def _function(value: Any, name: str) -> Any:
    if not callable(value):
        raise InputError(f"{name} must be a function of one relaxation, not {value!r}")
    return value


@frozen(kw_only=True)
class Plugins:
    """Each is asked before the built-in ones of its kind, on the search's own thread."""

    branching_rules: Iterable[BranchingRule] = field(many(_function), ())
    separators: Iterable[Separator] = field(many(_function), ())
    heuristics: Iterable[Heuristic] = field(many(_function), ())
    pricers: Iterable[HeuristicPricer] = field(many(_function), ())
