"""The parts of the compiled problem, each made when it is first read."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from bnp.compiled.classes import Duties, ResourceClass, duties_of, minutes_range, resource_classes
from bnp.compiled.crews import SameWay, same_ways
from bnp.compiled.link_graph import LinkGraph
from bnp.compiled.links import Link, links_of, loosest
from bnp.compiled.modes import ModeMaker, Modes, change_costs
from bnp.compiled.possessions import Possessions
from bnp.compiled.reach import Minutes, Reach
from bnp.compiled.rows import Duty, Mode, duty_rows, mode_rows
from bnp.compiled.spans import FOREVER
from bnp.compiled.tables import Bools, Ints
from bnp.compiled.travel import LegTables, Travel, leg_minutes, leg_tables
from bnp.compiled.zones import Zone, zones_of
from bnp.model.instance import Instance

_BYTES_PER_LINK = 500  # With the tables that solvers make of it.


class CompiledProblem:
    """Orders, yards, shifts and resources are numbered by their position in the instance, from 0.

    A plan's *loss* is `total_prize` less its objective: the prizes that it forgoes, its routes' costs, its delay, its
    changes and its possessions. The resources to tell `apart`, by their ids, each get a class of their own.
    A part that would outgrow `memory_bytes` raises MemoryError.
    """

    def __init__(self, instance: Instance, memory_bytes: float = math.inf, apart: Iterable[str] = ()) -> None:
        self.memory_bytes = memory_bytes
        self._mode_makers: dict[bool, ModeMaker] = {}
        self.instance = instance
        self.order_index = {order.id: index for index, order in enumerate(instance.orders)}
        self.resource_index = {resource.id: index for index, resource in enumerate(instance.resources)}
        self.prize = np.array([instance.weights.priority * order.priority for order in instance.orders], dtype=float)
        self.prize += change_costs(instance)
        """By order: what a plan loses by leaving it out."""
        self.total_prize = instance.weights.priority * math.fsum(order.priority for order in instance.orders)
        self.required = np.array([order.required for order in instance.orders], dtype=np.bool_)
        self.travel = Travel(instance)
        self.yards, self.shifts = self.travel.yards, len(instance.shifts)
        self.classes = resource_classes(instance, self.travel, apart)
        self.class_of = np.empty(len(instance.resources), dtype=np.int64)
        """By resource."""
        self.home = np.empty_like(self.class_of)
        """By resource: its yard before the first shift."""
        for index, resource_class in enumerate(self.classes):
            self.class_of[list(resource_class.members)] = index
            self.home[list(resource_class.members)] = resource_class.homes
        self.duty_at = self.class_of[:, None] * self.shifts + np.arange(self.shifts)
        """By resource and shift."""

    @cached_property
    def duties(self) -> Duties:
        return duties_of(self.instance, self.classes, self.yards)

    @cached_property
    def may_all_stay_put(self) -> bool:
        """Whether the plan without routes is valid."""
        return bool(self.duties.may_stay[self.duty_at, self.home[:, None]].all() and not self.required.any())

    @cached_property
    def modes(self) -> Modes:
        return self._mode_maker(blocks=True).all(self.require_memory)

    @cached_property
    def links(self) -> list[Link]:
        self.require_memory(_BYTES_PER_LINK * sum(len(sync.orders) ** 2 for sync in self.instance.syncs) // 2)
        return links_of(self.instance, self.order_index, self.minutes_range)

    @cached_property
    def minutes_range(self) -> list[tuple[int, int]]:
        """By order: the fewest and the most minutes that it takes any class that serves it."""
        return minutes_range(self.instance, self.classes)

    @cached_property
    def zones(self) -> list[Zone]:
        return zones_of(self.instance)

    @cached_property
    def is_timed(self) -> Bools:
        """By order: a link or a zone ties its start to those of others."""
        is_timed = np.zeros(len(self.prize), dtype=np.bool_)
        timing = [link for link in self.links if link.least > -FOREVER or link.most < FOREVER]
        is_timed[[order for link in timing for order in (link.source, link.target)]] = True
        is_timed[[order for zone in self.zones for order in zone.orders]] = True
        return is_timed

    @cached_property
    def alternatives(self) -> list[tuple[int, ...]]:
        """Rule 15: sets of orders of which at most one is served."""
        groups = (group for group in self.instance.groups if group.rule == "at_most_one")
        return [tuple(self.order_index[name] for name in group.orders) for group in groups]

    @cached_property
    def teams(self) -> list[tuple[int, ...]]:
        """Rule 19: sets of orders of which those served have one resource."""
        groups = (group for group in self.instance.groups if group.rule == "same_resource")
        return [tuple(self.order_index[name] for name in group.orders) for group in groups]

    @cached_property
    def same_ways(self) -> list[SameWay]:
        return same_ways(self.instance, self.order_index)

    @cached_property
    def possessions(self) -> Possessions:
        return Possessions(self.instance)

    @cached_property
    def has_variants(self) -> bool:
        """Whether an order may have several modes in one duty and direction."""
        return bool(self.instance.possessions or self.duties.break_minutes.any())

    @cached_property
    def rivals(self) -> list[tuple[int, ...]]:
        """The alternatives, and each two jobs that a precedence makes overlap in a zone that holds only one."""
        narrow = [set(zone.orders) for zone in self.zones if zone.most == 1]
        rivals = list(self.alternatives)
        for link in self.links if narrow else ():
            one, other = pair = link.source, link.target
            if self.job[one] == self.job[other] or not link.forces_overlap(self.minutes_range):
                continue
            if any(zone.issuperset(pair) for zone in narrow):
                rivals.append(pair)
        return rivals

    @cached_property
    def job(self) -> Ints:
        """By order: the first order of its sync, or itself. The orders of one job start together."""
        job = np.arange(len(self.prize), dtype=np.int64)
        for sync in self.instance.syncs:
            job[[self.order_index[name] for name in sync.orders]] = self.order_index[sync.orders[0]]
        return job

    @cached_property
    def leg_tables(self) -> LegTables:
        return leg_tables(self.travel, [each.type.speed for each in self.classes], self.require_memory)

    @cached_property
    def link_graph(self) -> LinkGraph:
        return LinkGraph([loosest(link, self.minutes_range) for link in self.links])

    @cached_property
    def reach(self) -> Reach:
        return Reach(self.instance, self.travel)

    @cached_property
    def duties_by_class(self) -> dict[ResourceClass, list[Duty]]:
        first = self.duties.first
        return {each: self._duty_rows[first[index] : first[index + 1]] for index, each in enumerate(self.classes)}

    @cached_property
    def modes_by_duty(self) -> dict[Duty, list[Mode]]:
        rows, first = mode_rows(self.modes, self._duty_rows), self.modes.first
        return {duty: rows[first[duty.number] : first[duty.number + 1]] for duty in self._duty_rows}

    def mode_at(self, duty: Ints, order: Ints, is_reversed: Bools | bool = False) -> Ints:
        """The first mode of each of these, or -1 where there is none. Work at a point has no direction."""
        is_stretch = self.travel.site[order] != self.travel.far_end[order]
        keys, wanted = self._mode_keys, 2 * (duty * len(self.prize) + order) + (is_stretch & is_reversed)
        found = np.searchsorted(keys, wanted)
        return np.where(keys[found] == wanted, found, -1)

    def modes_of(self, duty: int, order: int) -> range:
        key = 2 * (duty * len(self.prize) + order)
        return range(*np.searchsorted(self._mode_keys, (key, key + 2)))

    @cached_property
    def _mode_keys(self) -> Ints:
        modes = self.modes
        return np.append(2 * (modes.duty * len(self.prize) + modes.order) + modes.is_reversed, FOREVER)

    def modes_among(self, pairs: Iterable[tuple[Duty, int]], *, blocks: bool = True) -> list[Mode]:
        """The modes of these pairs of a duty and an order, sorted, without making the table of all modes.

        Without `blocks`, the modes that there would be if no track were ever blocked.
        """
        numbers = np.array(sorted({(duty.number, order) for duty, order in pairs}), dtype=np.int64).reshape(-1, 2)
        return mode_rows(self._mode_maker(blocks=blocks).among(*numbers.T), self._duty_rows)

    def _mode_maker(self, *, blocks: bool) -> ModeMaker:
        if blocks not in self._mode_makers:
            self._mode_makers[blocks] = ModeMaker(self.instance, self.classes, self.duties, self.travel, blocks=blocks)
        return self._mode_makers[blocks]

    def leg_minutes(self, duty: Duty, origins: Any, destinations: Any) -> Minutes:
        """Between places, given as numpy indices into the km of all places."""
        return leg_minutes(self.travel.km[origins, destinations], duty.resource_class.type.speed)

    @cached_property
    def _duty_rows(self) -> list[Duty]:
        return duty_rows(self.duties, self.classes)

    def require_memory(self, size: int) -> None:
        """Call before making something of this many bytes."""
        if size > self.memory_bytes:
            raise MemoryError("the instance as arrays would outgrow the memory limit")
