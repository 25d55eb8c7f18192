"""The root relaxation alone."""

from contextlib import closing

from bnp.compiled.problem import CompiledProblem
from bnp.model.fields import flag, record
from bnp.model.instance import Instance
from bnp.run import Run
from bnp.search.context import Context
from bnp.search.generating import ColumnGeneration
from bnp.search.incumbent import Incumbent
from bnp.search.loading import load_kernels
from bnp.search.local_search import LocalSearch
from bnp.search.node import Node
from bnp.search.parameters import choose_parameters
from bnp.search.protocols import Plugins
from bnp.search.relaxation import Relaxation
from bnp.search.rulebook import Rulebook
from bnp.search.settings import Settings
from bnp.search.techniques import Techniques

_MOST_CUT_ROUNDS = 200
_PLAIN = Settings(first_order=False, enumeration=False, sequencing=False, leg_bound=False)
_NEIGHBOURS = 8  # They do not grow here, so there are as many on a small instance as on a large one.


def relax(instance: Instance, *, cuts: bool = True) -> Relaxation | None:
    """The LP over all routes. None proves that there is no plan.

    Args:
        instance: What to relax.
        cuts: Add link rows and reach cuts too, until none is broken.
    """
    run, settings = Run(record(Instance)(instance, "instance")), _PLAIN
    rounds = _MOST_CUT_ROUNDS if flag(cuts, "cuts") else 0
    load_kernels()
    compiled = CompiledProblem(instance, settings.memory_limit_gb * 1e9 / 2)
    incumbent = Incumbent(run, compiled)
    local_search = LocalSearch(run, compiled, incumbent, improves=False)
    parameters = choose_parameters(settings)._replace(first_neighbours=(_NEIGHBOURS, _NEIGHBOURS))
    with closing(Context(run, settings, compiled, incumbent, local_search, parameters)) as context:
        rules, node = Rulebook(context, Plugins()), Node(incumbent, 0, 0.0)
        generation = ColumnGeneration(context, rules, Techniques(context, rules))
        while generation.converge(node, 0.0) and rounds:
            if not context.master.add_cuts(Relaxation(context, node)._ask([*context.constraints, rules.reach_cuts])):
                break
            rounds -= 1
        return None if node.is_pruned else Relaxation(context, node)
