"""When orders start in the tight model: time is kept by shift, so no big-M is longer than a shift."""

import itertools
from collections import defaultdict
from collections.abc import Iterator

from bnp.compact.flows import Layer
from bnp.compact.graphs import Arc
from bnp.compact.milp import Milp, Terms, total
from bnp.compiled.problem import CompiledProblem
from bnp.compiled.rows import Mode
from bnp.compiled.spans import union

_MOST_CLASHES = 8  # Rows for each two slots: more tighten the LP and slow it.


class Slot:
    """An order in one shift, at one productivity and with so many minutes of pauses.

    `used` is 1 if it is served so. It then starts at `first + wait`, and takes `minutes`.
    """

    def __init__(self, milp: Milp, name: str, modes: list[tuple[Layer, Mode]]) -> None:
        self.modes = [mode for _, mode in modes]
        pieces = union(span for layer, mode in modes for span in layer.graph.starts[mode])
        self.first, self.last = pieces[0][0], pieces[-1][1]
        self.width = self.last - self.first
        self.entering = {arc: layer.arcs[arc] for layer, mode in modes for arc in layer.entering[mode].values()}
        self.leaving = {arc: layer.arcs[arc] for layer, mode in modes for arc in layer.leaving[mode].values()}
        self.name = name
        [(self.minutes, due, rate)] = {(mode.minutes, mode.due, mode.delay_rate) for _, mode in modes}
        grace = max(0, due - self.first)
        self.used = milp.variable(f"in_{name}", gain=-rate * max(0, self.first - due))
        self.wait = milp.variable(f"wait_{name}", self.width, gain=0.0 if grace else -rate, integer=False)
        if 0 < grace < self.width:
            late = milp.variable(f"late_{name}", self.width - grace, gain=-rate, integer=False)
            milp.at_most([(self.wait, 1), (self.used, -grace), (late, -1)])
        milp.equal([(self.used, -1), *total(self.entering)])
        self._start_between(
            milp,
            [(variable, arc.head_earliest) for variable, arc in self.entering.items()],
            [(variable, arc.tail_latest) for variable, arc in self.leaving.items()],
        )
        for arcs in clashes(self, self, 0):
            milp.at_most([(self.used, -1), *total(arcs)])
        if len(pieces) > 1:
            chosen = {milp.variable(f"piece{number}_{name}"): piece for number, piece in enumerate(pieces, 1)}
            milp.equal([(self.used, -1), *total(chosen)])
            self._start_between(
                milp,
                [(variable, first) for variable, (first, _) in chosen.items()],
                [(variable, last) for variable, (_, last) in chosen.items()],
            )

    def _start_between(self, milp: Milp, earliest: Terms, latest: Terms) -> None:
        milp.at_least([(self.wait, 1), *((variable, self.first - minute) for variable, minute in earliest)])
        milp.at_most([(self.wait, 1), *((variable, self.first - minute) for variable, minute in latest)])


def clashes(one: Slot, other: Slot, lag: int) -> Iterator[list[int]]:
    """Sets of arcs of which a plan takes one at most, if `other` starts at least `lag` after `one`.

    For some minute, they are the arcs that bring `one` in too late for it and those that make `other` start before it.
    """
    from_minute = {variable: arc.head_earliest + lag for variable, arc in one.entering.items()}
    by_minute = {variable: arc.tail_latest for variable, arc in other.leaving.items()}
    marks = sorted(
        [(minute, "from") for minute in from_minute.values()] + [(minute, "until") for minute in by_minute.values()]
    )
    minutes = [minute for (_, last), (minute, kind) in itertools.pairwise(marks) if (last, kind) == ("until", "from")]
    for minute in minutes[:: 1 + len(minutes) // (_MOST_CLASHES + 1)]:
        late = [variable for variable, earliest in from_minute.items() if earliest >= minute]
        yield late + [variable for variable, latest in by_minute.items() if latest < minute]


Slots = list[dict[tuple[int, int, int], Slot]]
"""By order, and then by the numbers of a shift and a productivity, and the minutes paused."""


def add_slots(milp: Milp, problem: CompiledProblem, layers: list[Layer]) -> Slots:
    paces = list(dict.fromkeys(each.type.productivity for each in problem.classes))
    serving: list[dict[tuple[int, int, int], list[tuple[Layer, Mode]]]] = [defaultdict(list) for _ in problem.prize]
    for layer in layers:
        pace = paces.index(layer.duty.resource_class.type.productivity)
        for mode in layer.graph.starts:
            serving[mode.order][layer.duty.shift, pace, mode.paused].append((layer, mode))

    def name(order: int, shift: int, pace: int, paused: int) -> str:
        return f"o{order + 1}_s{shift + 1}" + f"_p{pace + 1}" * (len(paces) > 1) + f"_b{paused}" * bool(paused)

    return [{key: Slot(milp, name(order, *key), own[key]) for key in sorted(own)} for order, own in enumerate(serving)]


def add_sequence_rows(milp: Milp, slots: Slots) -> None:
    """An order starts after the one before it on its route, and two orders do not follow each other."""
    slot_of = {mode: slot for own in slots for slot in own.values() for mode in slot.modes}
    for slot in (slot for own in slots for slot in own.values()):
        onward, back = _by_neighbour(slot.leaving, slot, slot_of), _by_neighbour(slot.entering, slot, slot_of)
        for following, arcs in onward.items():
            # With an arc, following.wait - slot.wait is at least its lag; with none, at least -width * used.
            lags = [(arc, slot.first + slot.leaving[arc].step - following.first) for arc in arcs]
            if any(slot.leaving[arc].tail_latest + slot.leaving[arc].step > following.first for arc in arcs):
                switched = [(arc, -max(0, lag + slot.width)) for arc, lag in lags]
                milp.at_least([(following.wait, 1), (slot.wait, -1), (slot.used, slot.width), *switched])
            if following in back:
                milp.at_most([(slot.used, -1), *total(arcs + back[following])])


def _by_neighbour(arcs: dict[int, Arc], slot: Slot, slot_of: dict[Mode, Slot]) -> dict[Slot, list[int]]:
    """The arcs that join the slot to each other slot."""
    variables = defaultdict(list)
    for variable, arc in arcs.items():
        for end in (arc.tail, arc.head):
            if isinstance(end, Mode) and slot_of[end] is not slot:
                variables[slot_of[end]].append(variable)
    return variables
