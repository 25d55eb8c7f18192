"""Syncs and precedences in the tight model."""

from bnp.compact.milp import Milp, Terms, total
from bnp.compact.problem import Link, Problem
from bnp.compact.slots import Slot, Slots
from bnp.compact.spans import FOREVER


def add_link_rows(milp: Milp, problem: Problem, slots: Slots, served: list[int]) -> None:
    for link in problem.links:
        if link.first_needed and link.second_needed:
            _start_together(milp, slots[link.first], slots[link.second])
            continue
        if link.first_needed:
            milp.at_most([(served[link.second], 1), (served[link.first], -1)])
        for one_way in (link, link.reversed()):
            if one_way.least > -FOREVER:
                _keep_lag(milp, one_way, slots, served)


def _start_together(milp: Milp, ones: dict[int, Slot], others: dict[int, Slot]) -> None:
    for shift in sorted(ones.keys() | others.keys()):
        if shift in ones and shift in others:
            one, other = ones[shift], others[shift]
            milp.equal([(one.used, 1), (other.used, -1)])
            milp.equal([(one.wait, 1), (other.wait, -1), (one.used, one.first - other.first)])
        else:
            milp.equal([((ones.get(shift) or others[shift]).used, 1)])


def _keep_lag(milp: Milp, link: Link, slots: Slots, served: list[int]) -> None:
    """The second order starts at least `link.least` after the first, if both are served."""
    # What either order being served cannot exceed: 1, or better, the serving of the one that the other needs.
    needed = link.first if link.first_needed else link.second if link.second_needed else None

    def at_most_either(terms: Terms, times: int) -> None:
        if needed is None:
            milp.at_most(terms, times)
        else:
            milp.at_most([*terms, (served[needed], -times)])

    firsts, seconds = slots[link.first].values(), slots[link.second].values()
    too_early: list[int] = []
    for slot in firsts:
        ruled_out = [other.used for other in seconds if other.last < slot.first + link.least]
        if len(ruled_out) > len(too_early):
            too_early = ruled_out
            at_most_either(total(too_early + [later.used for later in firsts if later.first >= slot.first]), 1)
        for other in seconds:
            lag = slot.first + link.least - other.first
            if -slot.width < lag <= other.width:
                big = lag + slot.width
                at_most_either([(slot.wait, 1), (other.wait, -1), (slot.used, lag), (other.used, big)], big)
