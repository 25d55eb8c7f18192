"""What can be plugged into the search. The built-in rules have the same signatures."""

import math
from collections.abc import Iterable
from typing import Any, Protocol

from attrs import frozen

from bnp.errors import InputError
from bnp.model.fields import field, many, real, text
from bnp.model.instance import Instance
from bnp.model.plan import Plan, Route
from bnp.search.columns import Column
from bnp.search.relaxation import Relaxation
from bnp.search.splits import Split
from master.cuts import Cut, Variable


class Constraint(Protocol):
    """A further rule of the problem. Plans, bounds and proofs then speak only of plans that obey it.

    Its two methods must agree, and must treat the resources of one class alike. It may also have these members:

    - `apart`: the ids of resources that must be told apart. Each gets a class of its own.
    - `variables`: each a `Variable`, which its rows may count.
    - `uses(instance, plan)`: if any variable has a cost, the cheapest of them that a plan needs to keep the rows.
    """

    @property
    def name(self) -> str:
        """What results and saved plans call it."""

    def rows(self, relaxation: Relaxation, /) -> Iterable[Cut]:
        """Rows that hold for every plan that it allows. An integral solution that it does not allow must break one.

        Args:
            relaxation: The solution at hand. Rows that it does not break are passed over.
        """

    def allows(self, instance: Instance, plan: Plan, /) -> bool:
        """The test that every plan must pass, whichever heuristic made it.

        Args:
            instance: What is being solved.
            plan: A plan that obeys the instance's own rules.
        """


class BranchingRule(Protocol):
    """Proposes splits, the best first. Those that leave the solution standing in one branch are passed over."""

    def __call__(self, relaxation: Relaxation, /) -> Iterable[Split]:
        """Called by the search.

        Args:
            relaxation: The fractional solution of the node to split.
        """


class Separator(Protocol):
    """Finds cuts that the solution breaks. Each must hold for every plan, at every node."""

    def __call__(self, relaxation: Relaxation, /) -> Iterable[Cut]:
        """Called by the search.

        Args:
            relaxation: The solution to cut off.
        """


class Heuristic(Protocol):
    """Makes a complete plan, or gives None. The plan is checked before it counts."""

    def __call__(self, relaxation: Relaxation, /) -> Iterable[Route] | None:
        """Called by the search.

        Args:
            relaxation: The fractional solution of a node.
        """


class HeuristicPricer(Protocol):
    """Looks for columns of negative reduced cost. Exact pricing still has the last word, so bounds stay proofs."""

    def __call__(self, relaxation: Relaxation, /) -> Iterable[Column]:
        """Called by the search.

        Args:
            relaxation: The LP of this round, with its duals.
        """


def _function(value: Any, name: str) -> Any:
    if not callable(value):
        raise InputError(f"{name} must be a function of one relaxation, not {value!r}")
    return value


def _constraint(value: Any, name: str) -> Any:
    has_methods = not isinstance(value, type) and all(
        callable(getattr(value, each, None)) for each in ("rows", "allows")
    )
    if not has_methods or not isinstance(getattr(value, "name", None), str) or not value.name.strip():
        raise InputError(f"{name} must be an object with a `name` and the methods `rows` and `allows`, not {value!r}")
    many(text)(getattr(value, "apart", ()), f"apart, of the constraint {value.name!r},")
    for variable in (variables := variables_of(value)):
        if not isinstance(variable, Variable):
            raise InputError(f"the constraint {value.name!r} must list each variable as a Variable, not {variable!r}")
        real(0)(variable.cost, f"the cost of the variable {variable.name!r}")
    if any(variable.cost for variable in variables) and not callable(getattr(value, "uses", None)):
        raise InputError(f"the constraint {value.name!r} has variables with a cost, so it needs the method `uses`")
    return value


def variables_of(constraint: Constraint) -> tuple[Variable, ...]:
    return tuple(getattr(constraint, "variables", ()))


def cost_of_variables(constraints: Iterable[Constraint], instance: Instance, plan: Plan) -> float:
    """Of those that the plan uses."""
    used = set[Variable]()
    for constraint in constraints:
        own = set(getattr(constraint, "uses", lambda *_: ())(instance, plan))
        if unknown := own.difference(variables_of(constraint)):
            raise InputError(f"the constraint {constraint.name!r} uses {unknown.pop()!r}, which it does not list")
        used |= own
    return math.fsum(variable.cost for variable in used)


@frozen(kw_only=True)
class Plugins:
    """What to add to the search. Each is asked before the built-in ones of its kind, on the search's own thread.

    Attributes:
        branching_rules: Each a `BranchingRule`.
        separators: Each a `Separator`.
        heuristics: Each a `Heuristic`.
        pricers: Each a `HeuristicPricer`.
        constraints: Each a `Constraint`. Its `allows` may also be called from the local search's thread.
    """

    branching_rules: Iterable[BranchingRule] = field(many(_function), ())
    separators: Iterable[Separator] = field(many(_function), ())
    heuristics: Iterable[Heuristic] = field(many(_function), ())
    pricers: Iterable[HeuristicPricer] = field(many(_function), ())
    constraints: Iterable[Constraint] = field(many(_constraint), ())
