"""Checks across the records of an instance: ids, references, the network and the links."""

from __future__ import annotations

import graphlib
import itertools
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from bnp.errors import InputError, did_you_mean
from bnp.model import limits

if TYPE_CHECKING:
    from bnp.model.instance import Instance


def require_consistent(instance: Instance) -> None:
    for key in limits.COUNTS:
        limits.require_count(key, len(getattr(instance, key) or ()))
    _check_references(instance)
    _check_shifts(instance)
    _check_dates(instance)
    _check_network(instance)
    _check_gaps(instance)
    _check_no_cycle(instance)


def _distinct(where: str, ids: Iterable[str]) -> set[str]:
    seen: set[str] = set()
    for name in ids:
        if name in seen:
            raise InputError(f"{where}: {name!r} is listed twice")
        seen.add(name)
    return seen


def _require_known(where: str, kind: str, names: Iterable[str] | None, known: Collection[str]) -> None:
    for name in names or ():
        if name not in known:
            raise InputError(f"{where}: unknown {kind} {name!r}{did_you_mean(name, sorted(known))}")


def _check_references(instance: Instance) -> None:
    locations = _distinct("locations", (location.id for location in instance.locations))
    yards = _distinct("yards", instance.yards)
    types = _distinct("resource_types", (kind.id for kind in instance.resource_types))
    resources = _distinct("resources", (resource.id for resource in instance.resources))
    orders = _distinct("orders", (order.id for order in instance.orders))
    _require_known("yards", "location", instance.yards, locations)
    for number, track in enumerate(instance.tracks or (), 1):
        _require_known(f"track {number}", "location", (track.from_location, track.to_location), locations)
    for resource in instance.resources:
        _require_known(f"resource {resource.id!r}", "type", [resource.type], types)
        _require_known(f"resource {resource.id!r}", "yard", [resource.yard], yards)
    for order in instance.orders:
        _require_known(f"order {order.id!r}", "location", [order.location], locations)
        _require_known(f"order {order.id!r}", "resource", order.resources, resources)
    for number, sync in enumerate(instance.syncs, 1):
        _require_known(f"sync {number}", "order", sync.orders, orders)
    _distinct("syncs (an order is in at most one)", (name for sync in instance.syncs for name in sync.orders))
    for number, precedence in enumerate(instance.precedences, 1):
        _require_known(f"precedence {number}", "order", (precedence.before, precedence.after), orders)
    for number, block in enumerate(instance.blocks, 1):
        _require_known(f"block {number}", "location", block.locations, locations)


def _check_shifts(instance: Instance) -> None:
    for number, (first, second) in enumerate(itertools.pairwise(instance.shifts), 1):
        if second.start < first.end:
            raise InputError(f"shift {number + 1}: starts at {second.start}, before shift {number} ends at {first.end}")
    last = len(instance.shifts)
    for resource in instance.resources:
        if resource.off and max(resource.off) > last:
            raise InputError(f"resource {resource.id!r}: is off in shift {max(resource.off)}, but the last is {last}")


def _check_dates(instance: Instance) -> None:
    """With an origin, every time is shown as a date, and dates end with the year 9999."""
    if instance.origin is None:
        return
    minute = timedelta(minutes=1)
    first, last = -((instance.origin - datetime.min) // minute), (datetime.max - instance.origin) // minute
    spans = itertools.chain(
        ((f"shift {number}", shift.start, shift.end) for number, shift in enumerate(instance.shifts, 1)),
        ((f"order {order.id!r}", order.requested, order.latest) for order in instance.orders),
        ((f"block {number}", block.start, block.end) for number, block in enumerate(instance.blocks, 1)),
    )
    for where, start, end in spans:
        if start < first or end > last:
            outside = start if start < first else end
            raise InputError(f"{where}: minute {outside} from the origin is outside the years 1 to 9999")


def _check_network(instance: Instance) -> None:
    if instance.distances is not None:
        if instance.tracks is not None:
            raise InputError("give tracks or distances, not both")
        size = len(instance.locations)
        if len(instance.distances) != size:
            raise InputError(f"distances: has {len(instance.distances)} rows for {size} locations")
        for index, (location, row) in enumerate(zip(instance.locations, instance.distances, strict=True)):
            if len(row) != size:
                raise InputError(f"distances: the row of {location.id!r} has {len(row)} entries for {size} locations")
            if row[index] != 0:
                raise InputError(f"distances: from {location.id!r} to itself must be 0, not {row[index]}")
    elif instance.tracks is None:
        for location in instance.locations:
            if location.km is None:
                raise InputError(f"location {location.id!r}: needs a km post, as there are no tracks or distances")


def _check_gaps(instance: Instance) -> None:
    for number, precedence in enumerate(instance.precedences, 1):
        where = f"precedence {number} ({precedence.before!r} before {precedence.after!r})"
        least, duration = instance.min_gap(precedence), instance.order_by_id[precedence.before].duration
        source = "release" if precedence.min_gap is None else "min_gap"
        if least < -duration:
            raise InputError(f"{where}: {source} ({least}) is below minus the duration of the first ({-duration})")
        if precedence.max_gap is not None and precedence.max_gap < least:
            raise InputError(f"{where}: max_gap ({precedence.max_gap}) is less than {source} ({least})")


def _check_no_cycle(instance: Instance) -> None:
    """The orders of a sync count as one, under the name of the first."""
    members = {sync.orders[0]: sync.orders for sync in instance.syncs}
    leader = {name: first for first, names in members.items() for name in names}
    sorter: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter()
    for precedence in instance.precedences:
        before, after = precedence.before, precedence.after
        sorter.add(leader.get(after, after), leader.get(before, before))
    try:
        sorter.prepare()
    except graphlib.CycleError as error:
        steps = [" with ".join(_abridged(members.get(name, [name]))) for name in error.args[1]]
        raise InputError(f"precedences: they form a cycle: {' -> '.join(_abridged(steps))}") from None


def _abridged(names: Sequence[str]) -> Sequence[str]:
    return names if len(names) <= 12 else [*names[:10], "...", names[-1]]
