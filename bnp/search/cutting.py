"""One round of strengthening a relaxation, and when to give up such rounds."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bnp.search import separators
from bnp.search.context import Context
from bnp.search.protocols import Separator
from bnp.search.relaxation import Relaxation
from bnp.search.vetting import vetted_cuts
from master.cuts import Cut
from master.rows import Kind
from master.tolerances import PRUNING
from pricing import neighbourhoods

_MOST_LABELS = 400_000
_IDLE_ROUNDS = 3


class Strengthening(NamedTuple):
    cuts: list[Cut]
    general: list[Cut]
    forbids_cycles: bool
    is_late: bool  # The cheap cuts have all but run out.


def find_strengthening(
    context: Context, relaxation: Relaxation, plugged_in: Iterable[Separator]
) -> Strengthening | None:
    """Link rows and reach cuts first; those that slow pricing only once few of these are left."""
    tactics, support, generation = context.tactics, relaxation._support, context.generation
    own = [cut for separator in plugged_in for cut in vetted_cuts(context, support, separator(relaxation))]
    cuts = separators.link_rows(relaxation)
    if relaxation._is_whole:
        return Strengthening(cuts, own + separators.cycle_cuts(relaxation), False, False) if cuts else None
    if tactics.reach_cuts:
        cuts += separators.reach_cuts(relaxation)
    is_late = len(cuts) < 10 + len(support.weight) // 20
    if is_late and _can_afford_halved_cuts(context):
        cuts += separators.subset_row_cuts(relaxation) if tactics.subset_row_cuts else []
        cuts += separators.zero_half_cuts(relaxation) if tactics.zero_half_cuts else []
    grew = neighbourhoods.forbid_cycles(
        context.problem.graphs, generation.near, support.routes, tactics.most_neighbours
    )
    return Strengthening(cuts, own, grew, is_late) if cuts or own or grew else None


def _can_afford_halved_cuts(context: Context) -> bool:
    """They weaken dominance. With short routes, branching is the better buy as soon as that shows."""
    labels = context.generation.exact_labels
    if not context.master.rows.terms.halved.any():
        context.plain_labels = labels
    return labels < (_MOST_LABELS if context.tactics.has_long_routes else 2 * context.plain_labels + 1000)


def apply_strengthening(context: Context, found: Strengthening) -> bool:
    """False if the master is as it was."""
    master, cuts = context.master, context.master.rows.cuts
    if context.tactics.purging and sum(row.idle > _IDLE_ROUNDS for row in cuts) > 50 + len(cuts) // 3:
        master.solve()
        master.purge(len(master.routes.graph), _IDLE_ROUNDS)
    if found.forbids_cycles:
        master.forbid(~neighbourhoods.allowed(context.problem.graphs, context.generation.near, master.routes))
    added = master.add_cuts(found.cuts) + master.add_cuts(found.general, Kind.GENERAL)
    return added > 0 or found.forbids_cycles


def has_stalled(context: Context, values: Sequence[float], depth: int) -> bool:
    """Whether the last rounds, with these LP values, closed too little of the gap."""
    orders = len(context.problem.prize)
    # A tree over few orders is small, so there branching soon beats cuts that creep along a window.
    span, share, most = (3, 0.02, 8 + orders // 3) if depth == 0 else (2, 0.05, 2 + orders // 12)
    gap = min(context.incumbent.cutoff - values[-1], 0.02 * abs(values[-1]))
    return len(values) > most or (len(values) > span and values[-1] - values[-1 - span] < share * gap + PRUNING)
