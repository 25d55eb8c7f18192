"""Branch-and-price as a method of `bnp.solve`."""

import contextlib
import functools
from collections.abc import Callable
from typing import Any

from bnp.search.encoding import Encoding
from bnp.search.incumbent import Incumbent
from bnp.search.planner import Planner
from bnp.search.settings import Settings
from bnp.search.tactics import choose_tactics
from bnp.search.tree import Tree
from bnp.search.warming import load_kernels
from bnp.solving.run import Run
from pricing.pricer import Pricer, Stopped


def load(settings: Settings, plugins: Any) -> Callable[[Run], None]:
    load_kernels()
    return functools.partial(_solve, settings)


def _solve(settings: Settings, run: Run) -> None:
    encoding = Encoding(run.instance)
    incumbent = Incumbent(run, encoding)
    memory = settings.memory_limit_gb * 1e9
    planner = Planner(run, encoding, incumbent, improves=settings.local_search is not False)
    with contextlib.suppress(Stopped), contextlib.closing(planner):
        planner.begin()
        problem = encoding.problem(memory, run.stop_flag)
        incumbent.learn(problem)
        tactics = choose_tactics(settings, problem)
        if tactics.heavy.any():
            planner.work(20 * len(problem.prize))
        pricer = Pricer(problem.graphs, tactics.heavy, two_way=tactics.two_way, threads=run.threads, memory_bytes=memory / 2, stop_flag=run.stop_flag)
        with contextlib.closing(pricer):
            Tree(run, encoding, problem, tactics, incumbent, planner, pricer).search()
