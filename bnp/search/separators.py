"""The built-in separators."""

from bnp.search.relaxation import Relaxation
from master.clusters import Clusters
from master.cuts import Cut
from master.reach_cuts import separate_reach_cuts
from master.restricted import RestrictedMaster
from master.subset_rows import separate_subset_rows
from master.zero_half import separate_zero_half

_MOST_PER_ROUND = 50  # Of each family of cuts. More save rounds, but many of them slow pricing for nothing.


def reach_cuts(relaxation: Relaxation) -> list[Cut]:
    shifts = len(relaxation.instance.shifts)
    return separate_reach_cuts(relaxation.moves, relaxation.visits, shifts, len(relaxation.yards))


def k_path_cuts(clusters: Clusters, relaxation: Relaxation) -> list[Cut]:
    return clusters.cuts(relaxation.legs, relaxation.visits, _MOST_PER_ROUND)


def subset_row_cuts(master: RestrictedMaster, relaxation: Relaxation) -> list[Cut]:
    """Listed routes need no labeling, so there a full memory costs nothing."""
    known = (row.cut for row in master.rows.cuts if row.cut.forgets) if master.restrictions.listed is None else None
    return separate_subset_rows(relaxation.legs, relaxation.visits, _MOST_PER_ROUND, known)


def zero_half_cuts(relaxation: Relaxation) -> list[Cut]:
    return separate_zero_half(relaxation.matrix, relaxation.moves.weight, _MOST_PER_ROUND)
