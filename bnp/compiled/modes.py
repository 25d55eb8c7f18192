"""Modes: the ways to serve orders."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from bnp.compiled.classes import Duties, ResourceClass
from bnp.compiled.phases import phases_of
from bnp.compiled.possessions import Possessions
from bnp.compiled.spans import Spans, within
from bnp.compiled.starts import unblocked_starts
from bnp.compiled.tables import Bools, Floats, Ints
from bnp.compiled.travel import Travel
from bnp.model.instance import Instance
from bnp.model.work import due_minute

_BYTES_PER_MODE = 200  # With the copies made while the table is built.


class Modes(NamedTuple):
    """A mode is one way to serve one order in one duty. Modes are sorted by duty, order and direction.

    An order has one for each direction of work, each phase of the breaks and each possession that can hold it.

    Its work may start from `earliest` to `latest`, within one of its spans. Both ends are such starts, and keep the
    work inside the duty's hours; travel is not considered. It costs `cost + delay_rate * max(0, start - due)`.
    """

    first: Ints  # By duty: it has the modes from `first[k]` to `first[k + 1]`.
    duty: Ints
    order: Ints
    is_reversed: Bools
    entry: Ints  # The place where the work begins.
    exit: Ints  # The place where it ends.
    minutes: Ints  # With its pauses.
    load: Ints
    earliest: Ints
    latest: Ints
    cost: Floats  # Of a change, unless the order was planned so or not at all.
    due: Ints
    delay_rate: Floats
    first_span: Ints  # Its spans are those from `first_span` up to `end_span`; modes may share them.
    end_span: Ints
    span_from: Ints  # By span.
    span_to: Ints
    rested: Ints  # The minutes of the breaks before it,
    paused: Ints  # and of those within it.
    possession: Ints  # Or NO_POSSESSION.


def starts_of(modes: Modes, mode: int) -> Spans:
    """The minutes at which the mode's work may start."""
    own = slice(modes.first_span[mode], modes.end_span[mode])
    spans = list(zip(modes.span_from[own].tolist(), modes.span_to[own].tolist(), strict=True))
    return within(spans, int(modes.earliest[mode]), int(modes.latest[mode]))


class ModeMaker:
    """The orders as arrays, from which to make all modes or only a few. Without `blocks`, no track is ever blocked."""

    def __init__(
        self, instance: Instance, classes: tuple[ResourceClass, ...], duties: Duties, travel: Travel, *, blocks: bool
    ) -> None:
        self._classes, self._duties, self._travel, orders = classes, duties, travel, instance.orders
        self._load = np.array([order.load for order in orders], dtype=np.int64)
        self._due = np.array([due_minute(order) for order in orders], dtype=np.int64)
        self._delay_rate = np.array([instance.weights.delay * order.urgency / 60 for order in orders], dtype=np.float64)
        self._change = change_costs(instance)
        # What a block or a possession allows depends on how long the work takes. So each *length*, which is a
        # productivity and the minutes of some breaks, has spans of its own.
        lengths: dict[tuple[float, int], int] = {}
        phases = [
            (duty, lengths.setdefault((classes[owner].type.productivity, phase.paused), len(lengths)), *phase)
            for duty, (owner, shift, start, end, is_off) in enumerate(
                zip(*(each.tolist() for each in duties[1:6]), strict=True)
            )
            for phase in (() if is_off else phases_of(classes[owner].breaks.get(shift, ()), start, end))
        ]
        self._phase_duty, self._phase_length, *limits = np.array(phases, dtype=np.int64).reshape(-1, 8).T.copy()
        self._phases, self._first_phase = (
            _Phases(*limits),
            np.searchsorted(self._phase_duty, np.arange(len(duties.shift) + 1)),
        )
        work = {each.type.productivity: each.minutes.tolist() for each in classes}
        holding = list(map(Possessions(instance).holding, orders))
        spans = [
            (length, *span)
            for (productivity, paused), length in lengths.items()
            for span in _spans(instance, holding, work[productivity], paused, blocks=blocks)
        ]
        table = np.array(spans, dtype=np.int64).reshape(-1, 6).T.copy()
        span_length, self._span_order, self._possession, self._minutes, self._span_from, self._span_to = table
        keys = span_length * len(orders) + self._span_order
        self._first_span = np.searchsorted(keys, np.arange(len(lengths) * len(orders) + 1))

    def all(self, require_memory: Callable[[int], None]) -> Modes:
        """Each order in each duty whose class may serve it and whose hours hold one of its starts."""
        usable, count, orders = [np.zeros(0, dtype=np.int64)], 0, len(self._load)
        owners, served = self._duties.resource_class[self._phase_duty].tolist(), dict[tuple[int, int], Ints]()
        for phase, key in enumerate(zip(owners, self._phase_length.tolist(), strict=True)):
            if key not in served:
                own = np.arange(self._first_span[key[1] * orders], self._first_span[(key[1] + 1) * orders])
                served[key] = own[self._classes[key[0]].serves[self._span_order[own]]]
            usable.append(served[key][np.less_equal(*self._window(phase, served[key]))])
            count += len(usable[-1])
            require_memory(_BYTES_PER_MODE * count)
        phases = np.repeat(np.arange(len(owners), dtype=np.int64), [len(own) for own in usable[1:]])
        return self._table(phases, np.concatenate(usable))

    def among(self, duty: Ints, order: Ints) -> Modes:
        """The modes of these pairs of a duty and an order, which are distinct and sorted."""
        pair, phase = _members(self._first_phase, duty)
        pair, span = _members(self._first_span, self._phase_length[phase] * len(self._load) + order[pair])
        phase = phase[pair]
        fits = np.less_equal(*self._window(phase, span))
        owners = self._duties.resource_class[self._phase_duty[phase[fits]]].tolist()
        pairs = zip(owners, self._span_order[span[fits]].tolist(), strict=True)
        fits[fits] = [self._classes[owner].serves[each] for owner, each in pairs]
        return self._table(phase[fits], span[fits])

    def _window(self, phase: int | Ints, span: Ints) -> tuple[Ints, Ints]:
        """The first and the last start in the span that the phase allows."""
        phases, minutes = self._phases, self._minutes[span]
        first = np.maximum(phases.first_start[phase], phases.first_end[phase] - minutes)
        last = np.minimum(phases.last_start[phase], phases.last_end[phase] - minutes)
        return np.maximum(self._span_from[span], first), np.minimum(self._span_to[span], last)

    def _table(self, phase: Ints, span: Ints) -> Modes:
        """From the pairs of a phase and a span that is usable in it, in which the spans of each phase are sorted.

        A run of one order's spans in one possession makes a mode for each direction of work.
        """
        duties, travel = self._duties, self._travel
        runs = np.stack([phase, self._span_order[span], self._possession[span]])
        is_new = np.asarray(np.diff(runs, prepend=-2, append=-2).any(axis=0))
        begins, finishes = np.flatnonzero(is_new[:-1]), np.flatnonzero(is_new[1:])
        directions = 1 + travel.is_two_way[self._span_order[span[begins]]]
        begins, finishes = np.repeat(begins, directions), np.repeat(finishes, directions)
        key = self._phase_duty[phase[begins]] * len(self._load) + self._span_order[span[begins]]
        is_reversed = np.diff(begins, prepend=-1) == 0
        by_key = np.argsort(2 * key + is_reversed, kind="stable")
        key, is_reversed, phase = key[by_key], is_reversed[by_key], phase[begins[by_key]]
        first_span, last_span = span[begins[by_key]], span[finishes[by_key]]
        duty, order = self._phase_duty[phase], self._span_order[first_span]
        as_planned = [
            (duties.first[index] + shift) * len(self._load) + planned
            for index, each in enumerate(self._classes)
            for planned, shift in each.planned.items()
        ]
        return Modes(
            first=np.searchsorted(duty, np.arange(len(duties.shift) + 1)).astype(np.int64),
            duty=duty,
            order=order,
            is_reversed=is_reversed,
            entry=np.where(is_reversed, travel.far_end[order], travel.site[order]),
            exit=np.where(is_reversed, travel.site[order], travel.far_end[order]),
            minutes=self._minutes[first_span],
            load=self._load[order],
            earliest=self._window(phase, first_span)[0],
            latest=self._window(phase, last_span)[1],
            cost=self._change[order] * ~np.isin(key, as_planned) if as_planned else self._change[order],
            due=self._due[order],
            delay_rate=self._delay_rate[order],
            first_span=first_span,
            end_span=last_span + 1,
            span_from=self._span_from,
            span_to=self._span_to,
            rested=self._phases.rested[phase],
            paused=self._phases.paused[phase],
            possession=self._possession[first_span],
        )


class _Phases(NamedTuple):
    """The fields of `Phase`, as arrays."""

    rested: Ints
    paused: Ints
    first_start: Ints
    last_start: Ints
    first_end: Ints
    last_end: Ints


def _members(first: Ints, owners: Ints) -> tuple[Ints, Ints]:
    """All numbers from `first[k]` to `first[k + 1]` for each of the owners, after the positions of their owners."""
    counts = first[owners + 1] - first[owners]
    return np.repeat(np.arange(len(owners)), counts), np.repeat(
        first[owners + 1] - counts.cumsum(), counts
    ) + np.arange(counts.sum())


def _spans(
    instance: Instance, holding: list[list[tuple[int, int, int]]], work: list[int], paused: int, *, blocks: bool
) -> Iterator[tuple[int, int, int, int, int]]:
    """Each is an order, a possession, the minutes, and a first and a last start. One minute of work cannot pause."""
    minutes, orders = [each + paused for each in work], instance.orders
    starts = unblocked_starts(instance, minutes) if blocks else [[(order.requested, order.latest)] for order in orders]
    for order, (own, length) in enumerate(zip(starts, minutes, strict=True)):
        if not paused or (orders[order].may_pause and work[order] > 1):
            for possession, opens, closes in holding[order]:
                yield from ((order, possession, length, *span) for span in within(own, opens, closes - length))


def change_costs(instance: Instance) -> Floats:
    """By order: the cost of not serving it as planned."""
    return np.array([instance.weights.change * bool(order.planned) for order in instance.orders], dtype=np.float64)
