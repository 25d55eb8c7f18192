"""The rules of one search: the user's first, then the built-in ones that the settings leave on."""

import functools
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from bnp.model.plan import Route
from bnp.search import branching, heuristics, separators
from bnp.search.constraints import built_in_constraints
from bnp.search.context import Context
from bnp.search.protocols import Constraint, Plugins
from bnp.search.rules import Rule
from bnp.search.splits import Split

T = TypeVar("T")


class Rulebook:
    def __init__(self, context: Context, plugins: Plugins) -> None:
        run, compiled = context.run, context.compiled

        def rules(kind: str, functions: Iterable[Callable[[Any], T]], *, is_plugged_in: bool = False) -> list[Rule[T]]:
            return [Rule(run, kind, function, is_plugged_in=is_plugged_in) for function in functions]

        self.constraints: list[Constraint] = [*plugins.constraints, *built_in_constraints(compiled, context.problem)]
        context.constraints = [
            Rule(run, "constraint", each.rows, name=each.name, is_plugged_in=index < len(tuple(plugins.constraints)))
            for index, each in enumerate(self.constraints)
        ]
        self.separators = rules("separator", plugins.separators, is_plugged_in=True)
        self.reach_cuts, self.zero_half_cuts = rules("separator", (separators.reach_cuts, separators.zero_half_cuts))
        clusters = context.clusters
        self.k_path_cuts = Rule(run, "separator", functools.partial(separators.k_path_cuts, clusters))
        self.subset_row_cuts = Rule(run, "separator", functools.partial(separators.subset_row_cuts, context.master))
        by_cluster = Rule(run, "branching rule", functools.partial(branching.by_cluster, clusters))
        self.branching: list[list[Rule[Iterable[Split]]]] = [
            rules("branching rule", plugins.branching_rules, is_plugged_in=True),
            [by_cluster, *rules("branching rule", branching.MAIN_RULES)],
            rules("branching rule", branching.LAST_RULES),
        ]
        """In tiers. A tier is asked only if those before it have no split."""
        self.heuristics: list[Rule[Iterable[Route] | None]] = rules("heuristic", plugins.heuristics, is_plugged_in=True)
        self.rounding = Rule(run, "heuristic", heuristics.rounding)
        self.pricers = rules("pricer", plugins.pricers, is_plugged_in=True)
