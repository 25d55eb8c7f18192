"""The built-in separators."""

from bnp.search.relaxation import Relaxation
from master.cuts import Cut
from master.cycle_cuts import separate_cycle_cuts
from master.link_rows import separate_link_rows
from master.reach_cuts import separate_reach_cuts
from master.subset_rows import separate_subset_rows
from master.zero_half import separate_zero_half

_MOST_PER_ROUND = 50


def link_rows(relaxation: Relaxation) -> list[Cut]:
    return separate_link_rows(relaxation._problem, relaxation._support)


def cycle_cuts(relaxation: Relaxation) -> list[Cut]:
    return separate_cycle_cuts(relaxation._problem, relaxation._support) if relaxation._is_whole else []


def reach_cuts(relaxation: Relaxation) -> list[Cut]:
    return separate_reach_cuts(relaxation._problem, relaxation._support)


def subset_row_cuts(relaxation: Relaxation) -> list[Cut]:
    return separate_subset_rows(relaxation._problem, relaxation._support, _MOST_PER_ROUND)


def zero_half_cuts(relaxation: Relaxation) -> list[Cut]:
    return separate_zero_half(relaxation._context.master.rows, relaxation._support, _MOST_PER_ROUND)
