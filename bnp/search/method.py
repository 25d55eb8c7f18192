"""Branch-and-price as a method of `bnp.solve`."""

import functools
import logging
import math
from collections.abc import Callable
from contextlib import closing

from bnp.compiled.problem import CompiledProblem
from bnp.run import Run
from bnp.search.context import Context
from bnp.search.incumbent import Incumbent
from bnp.search.loading import load_kernels
from bnp.search.local_search import LocalSearch
from bnp.search.parameters import is_on
from bnp.search.protocols import Plugins, variables_of
from bnp.search.settings import Settings
from bnp.search.trade_solver import InTurn, TradeSolver
from bnp.search.tree import search_tree


def load(settings: Settings, plugins: Plugins | None, elsewhere: TradeSolver | None) -> Callable[[Run], None]:
    """Trades are solved `elsewhere`, or else in turn with the search."""
    load_kernels()
    return functools.partial(_solve, settings, plugins or Plugins(), elsewhere)


def _solve(settings: Settings, plugins: Plugins, elsewhere: TradeSolver | None, run: Run) -> None:
    """A first plan, then the tree. If memory runs short, the local search goes on alone."""
    apart = [name for constraint in plugins.constraints for name in getattr(constraint, "apart", ())]
    variables = tuple(dict.fromkeys(each for constraint in plugins.constraints for each in variables_of(constraint)))
    with run.phase("setup"):
        compiled = CompiledProblem(run.instance, settings.memory_limit_gb * 1e9 / 2, apart)
        incumbent = Incumbent(run, compiled)
        search = LocalSearch(run, compiled, incumbent, is_on(settings.local_search))
    with closing(search):
        search.begin()
        try:
            with run.phase("setup"):
                context = Context(run, settings, compiled, incumbent, search, variables=variables)
            with closing(context):
                alone = functools.partial(_solve, settings.without("trades"), Plugins(), None)
                context.trade_solver = elsewhere or InTurn(run, alone)
                search_tree(context, plugins)
        except MemoryError:
            if run.most_work < math.inf:
                return
            if run.time_limit is not None:
                logging.getLogger("bnp").warning("The proof would outgrow the memory limit. Only the plan can improve.")
            search.finish()
            raise
