"""Modes: the ways to serve orders."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bnp.compiled.classes import Duties, ResourceClass
from bnp.compiled.spans import Spans, within
from bnp.compiled.starts import unblocked_starts
from bnp.compiled.tables import Bools, Floats, Ints
from bnp.compiled.travel import Travel
from bnp.model.instance import Instance
from bnp.model.work import due_minute

_BYTES_PER_MODE = 200  # With the copies made while the table is built.


class Modes(NamedTuple):
    """A mode is one way to serve one order in one duty. Modes are sorted by duty, order and direction.

    Its work may start from `earliest` to `latest`, within one of its spans. Both ends are such starts, and keep the
    work inside the duty's hours; travel is not considered. It costs `cost + delay_rate * max(0, start - due)`.
    """

    first: Ints  # By duty: it has the modes from `first[k]` to `first[k + 1]`.
    duty: Ints
    order: Ints
    is_reversed: Bools
    entry: Ints  # The place where the work begins.
    exit: Ints  # The place where it ends.
    minutes: Ints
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
        # What a block forbids depends on how long the work takes, so each productivity has spans of its own.
        paces = {each.type.productivity: each.minutes.tolist() for each in classes}
        self._pace = np.array([list(paces).index(each.type.productivity) for each in classes], dtype=np.int64)
        windows = [[(order.requested, order.latest)] for order in orders]
        spans = [
            (pace, order, minutes[order], *span)
            for pace, minutes in enumerate(paces.values())
            for order, own in enumerate(unblocked_starts(instance, minutes) if blocks else windows)
            for span in own
        ]
        table = np.array(spans, dtype=np.int64).reshape(-1, 5).T.copy()
        self._span_pace, self._span_order, self._minutes, self._span_from, self._span_to = table
        keys = self._span_pace * len(orders) + self._span_order
        self._first_span = np.searchsorted(keys, np.arange(len(paces) * len(orders) + 1))

    def all(self, require_memory: Callable[[int], None]) -> Modes:
        """Each order in each duty whose class may serve it and whose hours hold one of its starts."""
        duties, usable, count = self._duties, [np.zeros(0, dtype=np.int64)], 0
        for index, resource_class in enumerate(self._classes):
            own = np.flatnonzero(resource_class.serves[self._span_order] & (self._span_pace == self._pace[index]))
            for each in range(duties.first[index], duties.first[index + 1]):
                usable.append(own[self._fits(each, own)])
                count += len(usable[-1])
                require_memory(_BYTES_PER_MODE * count)
        duty = np.repeat(np.arange(len(duties.shift), dtype=np.int64), [len(own) for own in usable[1:]])
        return self._table(duty, np.concatenate(usable))

    def among(self, duty: Ints, order: Ints) -> Modes:
        """The modes of these pairs of a duty and an order, which are distinct and sorted."""
        key = self._pace[self._duties.resource_class[duty]] * len(self._load) + order
        counts = self._first_span[key + 1] - self._first_span[key]
        span = np.repeat(self._first_span[key + 1] - counts.cumsum(), counts) + np.arange(counts.sum())
        duty, order = np.repeat(duty, counts), self._span_order[span]
        fits = self._fits(duty, span)
        pairs = zip(self._duties.resource_class[duty[fits]].tolist(), order[fits].tolist(), strict=True)
        fits[fits] = [self._classes[owner].serves[each] for owner, each in pairs]
        return self._table(duty[fits], span[fits])

    def _fits(self, duty: int | Ints, span: Ints) -> Bools:
        """Whether work that starts in the span can lie within the duty's hours."""
        duties = self._duties
        latest = np.minimum(self._span_to[span], duties.end[duty] - self._minutes[span])
        return np.asarray((np.maximum(self._span_from[span], duties.start[duty]) <= latest) & ~duties.is_off[duty])

    def _table(self, duty: Ints, span: Ints) -> Modes:
        """From the sorted pairs of a duty and a span that is usable in it.

        A run of one order's spans makes a mode for each direction of work.
        """
        duties, travel, key = self._duties, self._travel, duty * len(self._load) + self._span_order[span]
        begins, finishes = np.flatnonzero(np.diff(key, prepend=-1)), np.flatnonzero(np.diff(key, append=-1))
        directions = 1 + travel.is_two_way[self._span_order[span[begins]]]
        begins, finishes = np.repeat(begins, directions), np.repeat(finishes, directions)
        duty, order, first_span, last_span = duty[begins], self._span_order[span[begins]], span[begins], span[finishes]
        is_reversed, minutes = np.diff(begins, prepend=-1) == 0, self._minutes[first_span]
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
            minutes=minutes,
            load=self._load[order],
            earliest=np.maximum(self._span_from[first_span], duties.start[duty]),
            latest=np.minimum(self._span_to[last_span], duties.end[duty] - minutes),
            cost=self._change[order] * ~np.isin(key[begins], as_planned) if as_planned else self._change[order],
            due=self._due[order],
            delay_rate=self._delay_rate[order],
            first_span=first_span,
            end_span=last_span + 1,
            span_from=self._span_from,
            span_to=self._span_to,
        )


def change_costs(instance: Instance) -> Floats:
    """By order: the cost of not serving it as planned."""
    return np.array([instance.weights.change * bool(order.planned) for order in instance.orders], dtype=np.float64)
