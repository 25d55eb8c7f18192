"""An instance as numbers: resource classes, travel tables, links and the routing graphs."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from attrs import frozen

from bnp.model.instance import Instance
from bnp.model.records import Block, ResourceType
from master.problem import Links, Problem
from master.propagation import propagate
from pricing.arrays import NEVER, NONE, Bools2, Ints, Ints2, bools, first_from_sizes, floats, group_by, ints
from pricing.graphs import Graph, Orders, connect, join
from pricing.pricer import Stopped

_BYTES_PER_ARC = 120  # With the copies that building and pricing make.
_BYTES_PER_LINK = 250
_NO_WAY = NEVER // 4  # Minutes between places that no track connects.


@frozen
class ResourceClass:
    """Resources that can stand in for each other. `members` are positions in the instance's resources."""

    kind: ResourceType
    members: tuple[int, ...]
    off: frozenset[int]
    reserved: tuple[int, ...]


class Encoding:
    """Orders, yards, shifts and resources are numbered by position, from 0. Places are the yards, then the others."""

    def __init__(self, instance: Instance, memory_bytes: float) -> None:
        self._memory_bytes = memory_bytes
        self.instance = instance
        orders, weights = instance.orders, instance.weights
        self.order_index = {order.id: index for index, order in enumerate(orders)}
        self.yard_index = {yard: index for index, yard in enumerate(instance.yards)}
        places = list(dict.fromkeys([*instance.yards, *(order.location for order in orders)]))
        place_index = {place: index for index, place in enumerate(places)}
        self.place = ints([place_index[order.location] for order in orders])
        self.duration = ints([order.duration for order in orders])
        # People write huge numbers for "no deadline", which would swamp the penalties that are worked out from these.
        self.latest = ints([min(order.latest, max(order.requested, instance.shifts[-1].end)) for order in orders])
        self.prize = floats([weights.priority * order.priority for order in orders])
        self.required = bools([order.required for order in orders])
        self.total_prize = weights.priority * math.fsum(order.priority for order in orders)
        self.shift_start = ints([shift.start for shift in instance.shifts])
        self.shift_end = ints([shift.end for shift in instance.shifts])
        self.orders = _orders(instance)
        self._require_room(_BYTES_PER_LINK * sum(len(sync.orders) ** 2 for sync in instance.syncs))
        self.links = _links(instance, self.order_index)
        self._sync_of = {self.order_index[name]: sync for sync in instance.syncs for name in sync.orders}

        self.classes = _classes(instance)
        self.capacity = ints([NEVER if group.kind.capacity is None else group.kind.capacity for group in self.classes])
        self.rate = floats([weights.travel * group.kind.cost_per_km for group in self.classes])
        self.home = ints([self.yard_index[resource.yard] for resource in instance.resources])
        self.class_of = np.empty(len(self.home), dtype=np.int64)
        for index, group in enumerate(self.classes):
            self.class_of[list(group.members)] = index
        self.serves = self._serves()

        speeds = sorted({group.kind.speed for group in self.classes})
        self.speed = ints([speeds.index(group.kind.speed) for group in self.classes])
        self._require_room(8 * (len(speeds) + 3) * len(places) ** 2)
        km = instance.network.matrix(places)
        self.minutes = np.empty((len(speeds), *km.shape), dtype=np.int64)
        for index, speed in enumerate(speeds):
            self.minutes[index] = np.minimum(np.ceil(60 * km / speed - 1e-6), _NO_WAY)
        km[np.isinf(km)] = 0.0
        self.km = km

    def _serves(self) -> Bools2:
        by_service = defaultdict(list)
        for index, order in enumerate(self.instance.orders):
            by_service[order.service].append(index)
        is_open = bools([order.resources is None for order in self.instance.orders])
        serves = np.zeros((len(self.classes), len(is_open)), dtype=np.bool_)
        for row, group, capacity in zip(serves, self.classes, self.capacity, strict=True):
            allowed = is_open.copy()
            allowed[list(group.reserved)] = True
            row[[index for service in group.kind.services for index in by_service[service]]] = True
            row &= allowed & (self.orders.load <= capacity)
        return serves

    def problem(self, stop_flag: Ints) -> Problem:
        """Build the graphs. Raises MemoryError if they would not fit."""
        supply = np.zeros((len(self.classes), len(self.yard_index)), dtype=np.int64)
        parts, arcs = [], 0
        for index, group in enumerate(self.classes):
            np.add.at(supply[index], self.home[list(group.members)], 1)
            for graph in self._graphs_of(index):
                parts.append(graph)
                arcs += len(graph.tail) + len(graph.order) ** 2 // _BYTES_PER_ARC
                self._require_room(arcs * _BYTES_PER_ARC)
                if stop_flag[0]:
                    raise Stopped
        graphs, domain = join(parts, supply, self.capacity, len(self.shift_start))
        problem = Problem(
            self.orders, self.prize, self.required, self.links, self.shift_start, self.shift_end, graphs, domain
        )
        propagate(problem, domain, self.required)
        return problem

    def _graphs_of(self, group: int) -> Iterator[Graph]:
        yards = np.arange(len(self.yard_index))
        none, zeros = np.full(len(yards), NONE), np.zeros(len(yards), dtype=np.int64)
        minutes = self.minutes[self.speed[group]]
        for shift, (start, end) in enumerate(zip(self.shift_start, self.shift_end, strict=True)):
            earliest, latest = np.maximum(self.orders.requested, start), np.minimum(self.latest, end - self.duration)
            is_off = shift in self.classes[group].off
            stops = np.flatnonzero(self.serves[group] & (earliest <= latest) & (not is_off))
            place = np.concatenate([yards, self.place[stops], yards])
            self._require_room(40 * len(place) ** 2)
            table = place[:, None], place
            step = minutes[table] + np.concatenate([zeros, self.duration[stops], zeros])[:, None]
            if is_off:
                step[table[0] != place] = _NO_WAY
            twin = np.arange(len(place))
            self._apply_links(stops, step[len(yards) :, len(yards) :], twin[len(yards) :])
            yield connect(
                np.concatenate([none, stops, none]),
                twin,
                np.concatenate([zeros + start, earliest[stops], zeros + start]),
                np.concatenate([zeros + start, latest[stops], zeros + end]),
                step,
                self.rate[group] * self.km[table],
                len(yards),
            )

    def _apply_links(self, stops: Ints, step: Ints2, twin: Ints) -> None:
        """Drop the legs that a link rules out, and join the stops of each sync in a ring."""
        links, position = self.links, np.full(len(self.prize), NONE)
        position[stops] = np.arange(len(stops))
        source, target = position[links.source], position[links.target]
        joined = set()
        for link in np.flatnonzero((source != NONE) & (target != NONE)).tolist():
            one, other = source[link], target[link]
            if step[one, other] > links.most[link]:
                step[one, other] = _NO_WAY
            sync = self._sync_of.get(links.source[link])
            if (
                sync is not None
                and sync == self._sync_of.get(links.target[link])
                and one < other
                and other not in joined
            ):
                twin[one], twin[other] = twin[other], twin[one]
                joined.add(other)

    def _require_room(self, size: int) -> None:
        if size > self._memory_bytes:
            raise MemoryError("the instance as arrays would outgrow the memory limit")


def _classes(instance: Instance) -> tuple[ResourceClass, ...]:
    reserved = defaultdict(list)
    for index, order in enumerate(instance.orders):
        for name in set(order.resources or ()):
            reserved[name].append(index)
    members = defaultdict(list)
    for index, resource in enumerate(instance.resources):
        off = frozenset(number - 1 for number in resource.off)
        members[resource.type, off, tuple(reserved[resource.id])].append(index)
    return tuple(
        ResourceClass(instance.type_by_id[kind], tuple(indices), off, orders)
        for (kind, off, orders), indices in members.items()
    )


def _orders(instance: Instance) -> Orders:
    blocks_at: dict[str | None, list[Block]] = defaultdict(list)
    for block in instance.blocks:
        for place in block.locations or [None]:
            blocks_at[place].append(block)
    barred = []
    hours = {place: ints([(block.start, block.end) for block in blocks]).T for place, blocks in blocks_at.items()}
    for order in instance.orders:
        near = [
            blocks_at[place][index]
            for place in hours.keys() & {None, order.location}
            for index in np.flatnonzero(
                (hours[place][1] > order.requested) & (hours[place][0] - order.duration < order.latest)
            )
        ]
        ranges: list[list[int]] = []
        for low, high in sorted((block.start - order.duration + 1, block.end - 1) for block in near):
            if ranges and low <= ranges[-1][1] + 1:
                ranges[-1][1] = max(ranges[-1][1], high)
            elif low <= high:
                ranges.append([low, high])
        barred.append(ranges)
    return Orders(
        ints([order.requested for order in instance.orders]),
        ints([order.load for order in instance.orders]),
        first_from_sizes([len(ranges) for ranges in barred]),
        ints([low for ranges in barred for low, _ in ranges]),
        ints([high for ranges in barred for _, high in ranges]),
        instance.weights.delay / 60,
    )


def _links(instance: Instance, index: dict[str, int]) -> Links:
    pairs = [
        (index[one], index[other], 0, 0, sync.all_or_none, sync.all_or_none)
        for sync in instance.syncs
        for one, other in itertools.combinations(sync.orders, 2)
    ]
    for precedence in instance.precedences:
        duration = instance.order_by_id[precedence.before].duration
        most = NEVER if precedence.max_gap is None else duration + precedence.max_gap
        least = duration + instance.min_gap(precedence)
        pairs.append((index[precedence.before], index[precedence.after], least, most, precedence.needs_before, False))
    pairs += [(other, one, -most, -least, needed, needs) for one, other, least, most, needs, needed in pairs]
    table = ints(pairs).reshape(-1, 6)
    first, by_source = group_by(table[:, 0], len(index))
    source, target, lows, highs, needs_source, needs_target = (ints(column) for column in table[by_source].T)
    return Links(first, source, target, lows, highs, bools(needs_source), bools(needs_target))
