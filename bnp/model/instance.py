"""A whole problem."""

import os
from datetime import datetime
from functools import cached_property, partial

from attrs import evolve, frozen

from bnp.model import consistency
from bnp.model.fields import documented, field, id_in, local_time, many, optional, real, record, span, text
from bnp.model.limits import COUNTS, LARGEST_REAL, require_count
from bnp.model.network import Network
from bnp.model.records import (
    Block,
    Group,
    Location,
    Order,
    Possession,
    Precedence,
    Quota,
    Resource,
    ResourceType,
    Shift,
    Sync,
    Track,
    Weights,
    Zone,
)
from bnp.model.wall_clock import when, zone_name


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


@documented
@frozen(kw_only=True, repr=False)
class Instance:
    """A network, a fleet, shifts and orders. Making one checks it; `attrs.evolve` gives a changed copy."""

    name: str = field(text, "instance", about="The name in reports.", cosmetic=True)
    origin: datetime | None = field(
        optional(local_time),
        None,
        about="The local date and time of minute 0. Without it, all times are minutes.",
        cosmetic=True,
    )
    weights: Weights = field(record(Weights), Weights(), about="The objective's weights.", columns="{}_weight")
    release: int = field(span(), 0, about="The min_gap of a precedence that gives none.")
    shifts: tuple[Shift, ...] = field(
        many(record(Shift), at_least=1), about="Working time, in order of start; numbered from 1."
    )
    locations: tuple[Location, ...] = field(many(record(Location)), about="Yards and places of work.")
    yards: tuple[str, ...] = field(
        many(id_in("locations"), at_least=1), about="The locations where resources park between shifts."
    )
    tracks: tuple[Track, ...] | None = field(
        optional(many(record(Track), at_least=1)),
        None,
        about="For a network with branches: its stretches, usable both ways. Not needed for a single line.",
    )
    distances: tuple[tuple[float, ...], ...] | None = field(
        optional(evolve(many(many(real(0))), parse=_matrix)),
        None,
        about="In place of tracks: the km from row to column, in the order of the locations, with a zero diagonal.",
    )
    resource_types: tuple[ResourceType, ...] = field(
        many(record(ResourceType)), about="What each kind of resource does and costs."
    )
    resources: tuple[Resource, ...] = field(many(record(Resource)), about="Machines and crews.")
    orders: tuple[Order, ...] = field(many(record(Order)), (), about="The work to plan.")
    syncs: tuple[Sync, ...] = field(many(record(Sync)), (), about="Orders that start at the same minute.")
    precedences: tuple[Precedence, ...] = field(
        many(record(Precedence)), (), about="Orders that follow others, without cycles."
    )
    blocks: tuple[Block, ...] = field(
        many(record(Block)), (), about="When trains have the track, and no work is under way."
    )
    zones: tuple[Zone, ...] = field(
        many(record(Zone)), (), about="Parts of the railway that hold only so many jobs at once.", since=2
    )
    groups: tuple[Group, ...] = field(
        many(record(Group)), (), about="Orders served all or none, at most one, or by one resource.", since=2
    )
    time_zone: str | None = field(
        optional(zone_name),
        None,
        about="An IANA name, such as Europe/Lisbon. Dates then follow its clock changes; minutes are elapsed time.",
        since=2,
        cosmetic=True,
    )
    possessions: tuple[Possession, ...] = field(
        many(record(Possession)), (), about="When the track is given to maintenance. By default, always.", since=3
    )
    quotas: tuple[Quota, ...] = field(many(record(Quota)), (), about="Limits on the possessions used.", since=3)

    def __attrs_post_init__(self) -> None:
        for key in COUNTS:
            require_count(key, len(getattr(self, key) or ()))
        consistency.check_references(self, self.yards)
        consistency.check_dates(self, self.origin, self.time_zone)
        at = partial(when, origin=self.origin, time_zone=self.time_zone)
        consistency.check_shifts(self.shifts, self.resources, self.orders, at)
        consistency.check_calendars(self.shifts, self.resources, at)
        consistency.check_network(self.locations, self.tracks, self.distances)
        consistency.check_stretches(self.orders, self.network)
        consistency.check_gaps(self.precedences, self.min_gap)
        consistency.check_links(self.syncs, self.precedences)

    def __repr__(self) -> str:
        sizes = f"{len(self.orders)} orders, {len(self.resources)} resources, {len(self.shifts)} shifts"
        return f"<Instance {self.name!r}: {sizes}>"

    @cached_property
    def network(self) -> Network:
        """The distances: `network.km(origin, destination)` takes the ids of two locations."""
        return Network(self.locations, self.tracks, self.distances)

    @cached_property
    def order_by_id(self) -> dict[str, Order]:
        """The orders, by id."""
        return {order.id: order for order in self.orders}

    @cached_property
    def resource_by_id(self) -> dict[str, Resource]:
        """The resources, by id."""
        return {resource.id: resource for resource in self.resources}

    @cached_property
    def type_by_id(self) -> dict[str, ResourceType]:
        """The resource types, by id."""
        return {kind.id: kind for kind in self.resource_types}

    @cached_property
    def possession_by_id(self) -> dict[str, Possession]:
        """The possessions, by id."""
        return {possession.id: possession for possession in self.possessions}

    def min_gap(self, precedence: Precedence) -> int:
        """The least gap that a precedence asks for, in minutes: its own, or the instance's release.

        Args:
            precedence: One of the instance's precedences.
        """
        return self.release if precedence.min_gap is None else precedence.min_gap

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save in the format that the extension names.

        Args:
            path: The file: .json or .xlsx for the whole instance, .csv for its orders.

        Raises:
            InputError: The format cannot hold the instance, or the file cannot be written.
        """
        from bnp.files.formats import write_instance

        write_instance(self, path)
