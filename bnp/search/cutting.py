"""One round of strengthening a relaxation, and when to give up such rounds."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from bnp.search.context import Context
from bnp.search.node import Node, Retreat
from bnp.search.parameters import is_on
from bnp.search.relaxation import Relaxation
from bnp.search.rulebook import Rulebook
from bnp.search.rules import Rule
from master.cuts import Cut
from master.tolerances import PRUNING
from pricing.neighbourhoods import Neighbourhoods, forbid_cycles


class Patience(NamedTuple):
    """Cuts have stalled when so many `rounds` close less than this `share` of the gap, or when the rounds run out."""

    rounds: int
    share: float
    most_rounds: int
    orders_per_round: int  # One more for so many orders. With few the tree is small, and branching soon wins.


class CuttingParameters(NamedTuple):
    at_root: Patience = Patience(3, 0.02, 8, 3)
    below_root: Patience = Patience(1, 0.05, 2, 12)
    widest_gap: float = 0.2  # Of the LP's value. A wider gap says more about the best plan than about the cuts.
    few_cuts: tuple[int, float] = 4, 0.03  # The cheap cuts have run out below so many, and this share of the routes.
    few_k_path_cuts: int = 4  # Waiting for the last of them would stall the rounds before dearer means are tried.
    # Rank-1 cuts weaken dominance. None are added once exact pricing takes:
    most_work: float = 0.4  # this much, with long routes;
    most_slowdown: tuple[float, float] = 2.0, 2e-4  # with short ones, so many times its work without them, and this.
    # They, and larger neighbourhoods, are taken back if it then takes more than so many times as long,
    retreat_work: tuple[float, float] = 10.0, 0.5  # and more than this share of all the work so far.
    pause: float = 2.0  # No more are added until that work has grown to so many times as much.
    # Cuts without a dual are purged once many have had none for long. Sooner keeps the LP small, but cuts come back.
    long_idle: int = 1  # Rounds.
    many_idle: tuple[int, float] = 10, 0.05  # More than so many, and this share of the rows.


CUTTING = CuttingParameters()


class Strengthening(NamedTuple):
    cuts: list[Cut]
    neighbourhoods: Neighbourhoods
    is_late: bool  # The cheap cuts have all but run out.


class Cutter:
    def __init__(self, context: Context, rules: Rulebook) -> None:
        self._context, self._rules = context, rules
        self._plain_work = math.inf  # What exact pricing took when there were last no rank-1 cuts.

    def separate(self, node: Node, relaxation: Relaxation) -> Strengthening | None:
        """The constraints' rows and the cheap cuts first; what slows pricing only once few of these are left."""
        context, rules, settings = self._context, self._rules, self._context.settings
        is_long = context.has_long_routes

        def ask(rule: Rule[Iterable[Cut]], setting: bool | None, by_default: bool) -> list[Cut]:
            return relaxation._ask([rule]) if is_on(setting, by_default) else []

        own, cuts = relaxation._ask(rules.separators), relaxation._ask(context.constraints)
        if relaxation.is_integral:
            return Strengthening(own + cuts, context.master.neighbourhoods, False) if cuts else None
        if context.compiled.shifts > 1:
            cuts += ask(rules.reach_cuts, settings.reach_cuts, True)
        k_path_cuts = ask(rules.k_path_cuts, settings.k_path_cuts, is_long)
        cuts += k_path_cuts
        is_late = len(cuts) < CUTTING.few_cuts[0] + int(CUTTING.few_cuts[1] * len(relaxation.moves.weight))
        near = context.master.neighbourhoods
        if len(k_path_cuts) <= CUTTING.few_k_path_cuts:
            if is_late and self._can_afford_rank1_cuts(node):
                cuts += ask(rules.subset_row_cuts, settings.subset_row_cuts, is_long)
                cuts += ask(rules.zero_half_cuts, settings.zero_half_cuts, not is_long)
            if context.meter.work >= context.pauses_until:
                near = self._grown_neighbourhoods(relaxation)
        has_grown = near is not context.master.neighbourhoods
        if is_long and (has_grown or any(cut.halved for cut in cuts)):
            self._prepare_retreat(node)
        return Strengthening(own + cuts, near, is_late) if own or cuts or has_grown else None

    def add(self, node: Node, found: Strengthening) -> bool:
        """False if the master is as it was."""
        context, master = self._context, self._context.master
        idle = sum(row.idle >= CUTTING.long_idle for row in master.rows.cuts)
        if context.purges and idle > CUTTING.many_idle[0] + int(CUTTING.many_idle[1] * len(master.rows)):
            master.purge(len(master.routes.graph), most_idle=0)
        has_grown, master.neighbourhoods = found.neighbourhoods is not master.neighbourhoods, found.neighbourhoods
        with context.meter.phase("lp_changes"):
            if has_grown:
                master.review_routes()
            added = master.add_cuts(found.cuts)
        context.log(node, f"{added} cuts" + (", larger neighbourhoods" if has_grown else ""))
        return added > 0 or has_grown

    def has_stalled(self, node: Node, relaxation: Relaxation) -> bool:
        context, value = self._context, relaxation._loss
        patience = CUTTING.at_root if node.depth == 0 else CUTTING.below_root
        if len(node.values) >= patience.most_rounds + len(context.problem.prize) // patience.orders_per_round:
            return True
        gap = min(context.incumbent.cutoff - value, CUTTING.widest_gap * abs(value))
        return (
            len(node.values) >= patience.rounds
            and value - node.values[-patience.rounds] < patience.share * gap + PRUNING
        )

    def _prepare_retreat(self, node: Node) -> None:
        context, (factor, share) = self._context, CUTTING.retreat_work
        if node.certificate is not None and context.master.restrictions.listed is None:
            most_work = max(factor * context.oracle.exact_work, share * context.meter.work)
            node.retreat = Retreat(most_work, context.master.neighbourhoods, context.master.save_basis())

    def _can_afford_rank1_cuts(self, node: Node) -> bool:
        context, work = self._context, self._context.oracle.exact_work
        if not context.master.rows.terms.is_rank1.any():
            self._plain_work = work
        if context.master.is_rough or node.certificate is None:
            return False
        factor, extra = CUTTING.most_slowdown
        if context.master.restrictions.listed is not None:
            return True
        if context.meter.work < context.pauses_until:
            return False
        return work < (CUTTING.most_work if context.has_long_routes else factor * self._plain_work + extra)

    def _grown_neighbourhoods(self, relaxation: Relaxation) -> Neighbourhoods:
        context = self._context
        with context.meter.phase("neighbourhoods"):
            near, most = context.master.neighbourhoods, context.parameters.most_neighbours
            return forbid_cycles(context.problem.graphs, near, relaxation._support.routes, most)
