"""A whole problem."""

import os
from datetime import datetime
from functools import cached_property

from attrs import frozen

from bnp.model.consistency import require_consistent
from bnp.model.fields import field, local_time, many, optional, real, record, text, whole
from bnp.model.limits import LARGEST_REAL
from bnp.model.network import Network
from bnp.model.records import Block, Location, Order, Precedence, Resource, ResourceType, Shift, Sync, Track, Weights


def _matrix(value: object, name: str) -> tuple[tuple[float, ...], ...]:
    rows = many(lambda row, _: row)(value, name)
    return tuple(_row_of_km(row, f"{name}, row {number}") for number, row in enumerate(rows, 1))


def _row_of_km(row: object, name: str) -> tuple[float, ...]:
    """A matrix has millions of entries, so a row of plain numbers is passed whole. A NaN fails the test of the sum."""
    if (
        isinstance(row, list | tuple)
        and {*map(type, row)} <= {int, float}
        and 0 <= min(row, default=0) <= max(row, default=0) <= LARGEST_REAL
        and sum(row) >= 0
    ):
        return tuple(row)
    return many(real(0))(row, name)


@frozen(kw_only=True, repr=False)
class Instance:
    """A network, a fleet, shifts and orders. Making one checks it; `attrs.evolve` gives a changed copy."""

    name: str = field(text, "instance")
    origin: datetime | None = field(optional(local_time), None)
    weights: Weights = field(record(Weights), Weights())
    release: int = field(whole(), 0)
    shifts: tuple[Shift, ...] = field(many(record(Shift), at_least=1))
    locations: tuple[Location, ...] = field(many(record(Location)))
    yards: tuple[str, ...] = field(many(text, at_least=1))
    tracks: tuple[Track, ...] | None = field(optional(many(record(Track), at_least=1)), None)
    distances: tuple[tuple[float, ...], ...] | None = field(optional(_matrix), None)
    resource_types: tuple[ResourceType, ...] = field(many(record(ResourceType)))
    resources: tuple[Resource, ...] = field(many(record(Resource)))
    orders: tuple[Order, ...] = field(many(record(Order)), ())
    syncs: tuple[Sync, ...] = field(many(record(Sync)), ())
    precedences: tuple[Precedence, ...] = field(many(record(Precedence)), ())
    blocks: tuple[Block, ...] = field(many(record(Block)), ())

    def __attrs_post_init__(self) -> None:
        require_consistent(self)

    def __repr__(self) -> str:
        sizes = f"{len(self.orders)} orders, {len(self.resources)} resources, {len(self.shifts)} shifts"
        return f"<Instance {self.name!r}: {sizes}>"

    @cached_property
    def network(self) -> Network:
        return Network(self.locations, self.tracks, self.distances)

    @cached_property
    def order_by_id(self) -> dict[str, Order]:
        return {order.id: order for order in self.orders}

    @cached_property
    def resource_by_id(self) -> dict[str, Resource]:
        return {resource.id: resource for resource in self.resources}

    @cached_property
    def type_by_id(self) -> dict[str, ResourceType]:
        return {kind.id: kind for kind in self.resource_types}

    def min_gap(self, precedence: Precedence) -> int:
        """The least gap that a precedence asks for, its own or the instance's release."""
        return self.release if precedence.min_gap is None else precedence.min_gap

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save in the format that the extension names."""
        from bnp.files.formats import write_instance

        write_instance(self, path)
