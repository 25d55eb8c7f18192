"""Branch-and-price as a method of `bnp.solve`."""

import functools
import logging
from collections.abc import Callable
from contextlib import closing, suppress

from bnp.compiled.problem import CompiledProblem
from bnp.run import Run
from bnp.search.context import Context
from bnp.search.incumbent import Incumbent
from bnp.search.loading import load_kernels
from bnp.search.local_search import LocalSearch
from bnp.search.parameters import is_on
from bnp.search.protocols import Plugins
from bnp.search.rulebook import Rulebook
from bnp.search.settings import Settings
from bnp.search.tree import Tree
from pricing.pricer import Stopped


def load(settings: Settings, plugins: Plugins | None) -> Callable[[Run], None]:
    load_kernels()
    return functools.partial(_solve, settings, plugins or Plugins())


def _solve(settings: Settings, plugins: Plugins, run: Run) -> None:
    """A first plan, then the tree. If memory runs short, the local search goes on alone."""
    with run.phase("setup"):
        compiled = CompiledProblem(run.instance, settings.memory_limit_gb * 1e9 / 2)
        incumbent = Incumbent(run, compiled)
        search = LocalSearch(run, compiled, incumbent, is_on(settings.local_search))
    with closing(search):
        search.begin()
        try:
            with run.phase("setup"):
                context = Context(run, settings, compiled, incumbent, search)
            with suppress(Stopped), closing(context):
                Tree(context, Rulebook(context, plugins)).search()
        except MemoryError:
            if run.time_limit is not None:
                logging.getLogger("bnp").warning("The proof would outgrow the memory limit. Only the plan can improve.")
            search.finish()
            raise
