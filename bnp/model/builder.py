"""Build an instance one record at a time."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import Any, TypeVar

from bnp.errors import InputError, within
from bnp.model.fields import local_time, optional
from bnp.model.instance import Instance
from bnp.model.records import Block, Location, Order, Precedence, Resource, ResourceType, Shift, Sync, Track, Weights

Moment = int | datetime
"""Minutes from minute 0, or a date and time if the model has an origin."""
Minutes = int | timedelta

T = TypeVar("T")
_MINUTE = timedelta(minutes=1)


class Model:
    """Each `add_` method checks and returns a record, which later calls take in place of its id.

    `build` checks how the records refer to each other, so they may be added in any order.
    """

    def __init__(
        self,
        name: str = "instance",
        *,
        origin: datetime | str | None = None,
        weights: Weights = Weights(),  # noqa: B008 - immutable
        release: Minutes = 0,
    ) -> None:
        self._origin = optional(local_time)(origin, "origin")
        self._settings = {"name": name, "origin": self._origin, "weights": weights, "release": _minutes(release)}
        self._lists: dict[str, list[Any]] = {
            "shifts": [],
            "yards": [],
            "locations": [],
            "resource_types": [],
            "resources": [],
        }

    def add_shift(self, start: Moment, end: Moment) -> Shift:
        with within("shift"):
            return self._add("shifts", Shift(self._minute(start), self._minute(end)))

    def add_location(self, id: str, km: float | None = None) -> Location:
        with within(f"location {id!r}"):
            return self._add("locations", Location(id, km))

    def add_yard(self, id: str, km: float | None = None) -> Location:
        """A location at which resources may be parked."""
        location = self.add_location(id, km)
        self._add("yards", id)
        return location

    def add_track(self, from_location: Location | str, to_location: Location | str, km: float) -> Track:
        with within("track"):
            return self._add("tracks", Track(_id(from_location), _id(to_location), km))

    def set_distances(self, km: Iterable[Sequence[float]]) -> None:
        """A matrix, in the order in which the locations and yards are added."""
        self._lists["distances"] = list(km)

    def add_resource_type(
        self, id: str, services: Iterable[str], *, speed: float, cost_per_km: float, capacity: int | None = None
    ) -> ResourceType:
        with within(f"resource type {id!r}"):
            return self._add("resource_types", ResourceType(id, _ids(services), speed, cost_per_km, capacity))

    def add_resource(
        self, id: str, type: ResourceType | str, yard: Location | str, *, off: Iterable[int] = ()
    ) -> Resource:
        with within(f"resource {id!r}"):
            return self._add("resources", Resource(id, _id(type), _id(yard), _ids(off)))

    def add_order(
        self,
        id: str,
        location: Location | str,
        service: str,
        *,
        requested: Moment,
        latest: Moment,
        duration: Minutes,
        priority: float,
        required: bool = False,
        load: int = 0,
        resources: Iterable[Resource | str] | None = None,
    ) -> Order:
        with within(f"order {id!r}"):
            times = self._minute(requested), self._minute(latest), _minutes(duration)
            order = Order(id, _id(location), service, *times, priority, required, load, _ids(resources))
            return self._add("orders", order)

    def add_sync(self, *orders: Order | str, all_or_none: bool = True) -> Sync:
        with within("sync"):
            return self._add("syncs", Sync(_ids(orders), all_or_none))

    def add_precedence(
        self,
        before: Order | str,
        after: Order | str,
        *,
        min_gap: Minutes | None = None,
        max_gap: Minutes | None = None,
        needs_before: bool = True,
    ) -> Precedence:
        with within(f"precedence {_id(before)!r} before {_id(after)!r}"):
            gaps = _minutes(min_gap), _minutes(max_gap)
            return self._add("precedences", Precedence(_id(before), _id(after), *gaps, needs_before))

    def add_block(self, start: Moment, end: Moment, locations: Iterable[Location | str] | None = None) -> Block:
        with within("block"):
            return self._add("blocks", Block(self._minute(start), self._minute(end), _ids(locations)))

    def build(self) -> Instance:
        """The instance as it stands. The model can be added to and built again."""
        parts: dict[str, Any] = self._settings | self._lists
        return Instance(**parts)

    def _add(self, key: str, record: T) -> T:
        self._lists.setdefault(key, []).append(record)
        return record

    def _minute(self, moment: Moment) -> Any:
        if not isinstance(moment, datetime):
            return moment
        if self._origin is None:
            raise InputError(f"the date {moment} needs an origin: Model(origin=...)")
        return _minutes(local_time(moment, "a date") - self._origin)


# These pass on what they do not know, so that the record refuses it in its own words.


def _minutes(length: Minutes | None) -> Any:
    return length / _MINUTE if isinstance(length, timedelta) else length


def _id(record: object) -> Any:
    return getattr(record, "id", record)


def _ids(records: object) -> Any:
    if isinstance(records, str) or hasattr(records, "id"):
        return (_id(records),)
    return tuple(map(_id, records)) if isinstance(records, Iterable) else records
