"""For researchers: plug ideas into the search, or use its parts alone. See docs/plugins.md."""

# ruff: noqa: E402
from bnp.shadowing import require_own_packages

require_own_packages()

from bnp.search.columns import Column
from bnp.search.paths import Leg, Path, Stop, cheapest_path
from bnp.search.protocols import BranchingRule, Constraint, Heuristic, HeuristicPricer, Plugins, Separator
from bnp.search.relaxation import Relaxation
from bnp.search.root import relax
from bnp.search.splits import (
    ClassSplit,
    CountSplit,
    FlowSplit,
    LegSplit,
    ModeSplit,
    ServedSplit,
    Split,
    TimeSplit,
    VariableSplit,
)
from bnp.solving.request import Listener
from master.cuts import Cut, EndTerm, LegTerm, ModeTerm, MoveTerm, RouteTerm, Variable, VariableTerm, VisitTerm
from master.rows import Matrix
from master.support import Legs, Moves, Visits

__all__ = [
    "BranchingRule",
    "ClassSplit",
    "Column",
    "Constraint",
    "CountSplit",
    "Cut",
    "EndTerm",
    "FlowSplit",
    "Heuristic",
    "HeuristicPricer",
    "Leg",
    "LegSplit",
    "LegTerm",
    "Legs",
    "Listener",
    "Matrix",
    "ModeSplit",
    "ModeTerm",
    "MoveTerm",
    "Moves",
    "Path",
    "Plugins",
    "Relaxation",
    "RouteTerm",
    "Separator",
    "ServedSplit",
    "Split",
    "Stop",
    "TimeSplit",
    "Variable",
    "VariableSplit",
    "VariableTerm",
    "VisitTerm",
    "Visits",
    "cheapest_path",
    "relax",
]
