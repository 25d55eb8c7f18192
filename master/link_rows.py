"""Link rows, which tie start times.

With `M_i(S)` the mass of routes that start i at a time in S, a link `t_j >= t_i + lag` gives, for any threshold T:

    M_j(< T + lag) <= M_i(< T)          if j needs i
    M_i(>= T) <= M_j(>= T + lag)        if i needs j
    M_j(< T + lag) + M_i(>= T) <= 1     in any case

Where a link speaks of an order's end, so do its terms.
"""

from typing import NamedTuple

import numpy as np

from master.cuts import Cut, EndTerm, VisitTerm
from master.problem import Links
from master.support import Visits
from pricing.arrays import NEVER, Floats, Ints, Ints2, empty_ints
from pricing.compiling import kernel


class Moments(NamedTuple):
    """The starts of the visits, by order and time; then their ends, as if of further orders."""

    first: Ints
    time: Ints
    weight: Floats
    shift_start: Ints


def needs_rows(links: Links) -> list[Cut]:
    """An order is served no more than one that it needs."""
    pairs = zip(
        links.source[links.target_needs_source].tolist(), links.target[links.target_needs_source].tolist(), strict=True
    )
    return [Cut(0, (VisitTerm(target), VisitTerm(source, -1.0))) for source, target in pairs]


def link_row(links: Links, link: int, threshold: int) -> Cut:
    source, target, shifted = int(links.source[link]), int(links.target[link]), threshold + int(links.least[link])
    before, after = (EndTerm if at_end[link] else VisitTerm for at_end in (links.from_end, links.to_end))
    if links.target_needs_source[link]:
        return Cut(0, (after(target, latest=shifted - 1), before(source, -1.0, latest=threshold - 1)))
    if links.source_needs_target[link]:
        return Cut(0, (before(source, earliest=threshold), after(target, -1.0, earliest=shifted)))
    return Cut(1, (after(target, latest=shifted - 1), before(source, earliest=threshold)))


def separate_link_rows(links: Links, visits: Visits, shift_start: Ints, least_violation: float) -> list[Cut]:
    """`shift_start` is by visit."""
    by_end = np.lexsort((visits.end, visits.order))
    pairs = (visits.start, visits.end), (visits.weight, visits.weight), (shift_start, shift_start)
    first = np.concatenate([visits.first[:-1], len(by_end) + visits.first])
    moments = Moments._make([first, *(np.concatenate([starts, ends[by_end]]) for starts, ends in pairs)])
    found = empty_ints(int(np.diff(visits.first)[links.source].sum()), 2)
    count = _find_violated(links, moments, least_violation, found)
    return [link_row(links, link, threshold) for link, threshold in found[:count].tolist()]


@kernel
def _find_violated(links: Links, visits: Moments, least_violation: float, found: Ints2) -> int:
    """Only the source's times matter as thresholds. Write (link, threshold) where the violation peaks."""
    orders, shift_start = len(links.first) - 1, visits.shift_start
    count = 0
    for link in range(len(links.source)):
        lag, source, target = links.least[link], links.source[link], links.target[link]
        source, target = source + orders * links.from_end[link], target + orders * links.to_end[link]
        if lag == -NEVER:
            continue
        first, end = visits.first[source], visits.first[source + 1]
        ahead, target_end = visits.first[target], visits.first[target + 1]
        slack = 0.0  # Of the row whose threshold lies before all times.
        if not links.target_needs_source[link]:
            if links.source_needs_target[link]:
                for visit in range(ahead, target_end):
                    slack += visits.weight[visit]
            else:
                slack = 1.0
            for visit in range(first, end):
                slack -= visits.weight[visit]
        for visit in range(first, end):
            threshold, lowest = visits.time[visit], NEVER
            while ahead < target_end and visits.time[ahead] < threshold + lag:
                slack -= visits.weight[ahead]
                ahead, lowest = ahead + 1, visits.time[ahead] - lag + 1
            if lowest != NEVER and slack < -least_violation:
                # The start of the shift cuts as deep here, and also bars the earlier starts in that shift.
                found[count, 0] = link
                found[count, 1] = shift_start[visit] if shift_start[visit] >= lowest else threshold
                count += 1
            slack += visits.weight[visit]
    return count
