"""Branch-and-price as a method of `bnp.solve`."""

import functools
import logging
from collections.abc import Callable
from contextlib import closing, suppress

from bnp.compiled.problem import CompiledProblem
from bnp.model.score import score
from bnp.run import Run
from bnp.search.context import Context
from bnp.search.incumbent import Incumbent
from bnp.search.loading import load_kernels
from bnp.search.local_search import LocalSearch
from bnp.search.parameters import is_on
from bnp.search.parts.turns import PARTS, Outcome, Task
from bnp.search.protocols import Plugins
from bnp.search.rulebook import Rulebook
from bnp.search.settings import Settings
from bnp.search.tree import Tree
from bnp.solver_log import SolverLog
from pricing.pricer import Stopped


def load(settings: Settings, plugins: Plugins | None) -> Callable[[Run], None]:
    load_kernels()
    return functools.partial(_solve, settings, plugins or Plugins())


def _solve(settings: Settings, plugins: Plugins, run: Run) -> None:
    """A first plan, then the tree. If memory runs short, the local search goes on alone."""
    solve = _solve_part if is_on(settings.parts) and not run.constraints else None
    with run.phase("setup"):
        compiled = CompiledProblem(run.instance, settings.memory_limit_gb * 1e9 / 2)
        incumbent = Incumbent(run, compiled)
        search = LocalSearch(run, compiled, incumbent, is_on(settings.local_search), solve)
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


def _solve_part(whole: Run | None, task: Task) -> Outcome:
    run = Run(task.instance, start=task.start, log=SolverLog(is_silent=True))
    settings, work = Settings(memory_limit_gb=PARTS.memory_gb), task.most_work
    with suppress(MemoryError):
        compiled = CompiledProblem(task.instance, PARTS.memory_gb * 1e9 / 2)
        incumbent = Incumbent(run, compiled)
        with closing(LocalSearch(run, compiled, incumbent, improves=True)) as search:
            search.begin()
            with closing(Context(run, settings, compiled, incumbent, search)) as context, suppress(Stopped):
                scheduler = context.scheduler
                context.is_over = lambda: scheduler.all_work > task.most_work or bool(whole and whole.stop_requested)
                Tree(context, Rulebook(context, Plugins())).search()
            work = context.scheduler.all_work
    is_better = run.objective is not None and run.objective > score(task.instance, task.start).objective + 1e-6
    return Outcome(run.routes if is_better else None, work)
