"""Build an instance one record at a time. The methods take their arguments from the records' fields."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, timedelta
from inspect import Parameter, Signature, cleandoc
from typing import Any, TypeVar

import attrs

from bnp.errors import InputError, within
from bnp.model.fields import Field, Type, fields_of, flag, local_time, optional, section
from bnp.model.instance import Instance
from bnp.model.parts import in_parts, part_count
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
    Zone,
)
from bnp.model.wall_clock import MINUTE, WallClock, zone_name

T = TypeVar("T")
_LISTS = [field for field in fields_of(Instance).values() if field.type.item]
_SETTINGS = [field for field in fields_of(Instance).values() if not field.type.item]
_PARTS = Field(
    name="parts",
    key="parts",
    type=part_count,
    default=1,
    about="`build` makes it so many orders in sequence, served all or none, and its sync partners alike.",
)
_SAME_RESOURCE = Field(
    name="same_resource",
    key="same_resource",
    type=flag,
    default=False,
    about="Whether one resource serves all its parts.",
)


def _method(
    name: str, summary: str, fields: Sequence[Field], positional: int, body: Callable[..., T], *, spread: bool = False
) -> Callable[..., T]:
    """A method that takes `fields`, and passes them to `body` by name.

    The first `positional` may be given by position. With `spread`, the first takes all that are, as `*args` does.
    """
    parameters = [Parameter("self", Parameter.POSITIONAL_OR_KEYWORD)]
    leading = Parameter.VAR_POSITIONAL if spread else Parameter.POSITIONAL_OR_KEYWORD
    for index, field in enumerate(fields):
        kind = leading if index < positional else Parameter.KEYWORD_ONLY
        parameters.append(Parameter(field.name, kind, default=Parameter.empty if field.required else field.default))
    signature = Signature(parameters)

    def method(*args: Any, **keywords: Any) -> T:
        try:
            given = signature.bind(*args, **keywords)
        except TypeError as error:
            raise TypeError(f"Model.{name}(): {error}") from None
        given.apply_defaults()
        return body(**given.arguments)

    method.__name__, method.__qualname__, method.__doc__ = name, f"Model.{name}", summary + section("Args", fields)
    vars(method)["__signature__"] = signature
    return method


def _adder(kind: type[T], positional: int, label: str, *, spread: bool = False) -> Callable[..., T]:
    """The method that adds a record of `kind`. Messages name the record by `label`, filled in from its arguments."""
    [home] = (field for field in _LISTS if field.listed is kind)
    fields = list(fields_of(kind).values())

    def add(self: "Model", **given: Any) -> T:
        with within(label.format_map({name: _id(value) for name, value in given.items()})):
            record = kind(**{field.name: self._plain(field.type, given[field.name]) for field in fields})
        self._given.setdefault(home.name, []).append(record)
        return record

    name = "add_" + home.key.removesuffix("s")
    return _method(name, f"Add a `{kind.__name__}`, and return it.", fields, positional, add, spread=spread)


class Model:
    """Builds an `Instance`. Each `add_` method checks and returns a record, which later calls take in place of its id.

    A moment is a number of minutes from minute 0 or, if the model has an origin, a `datetime`. A span of minutes may
    be a `timedelta`, and a list of one may be given as its item. A record inside another may be a tuple of its fields,
    as in `planned=(crew, 2)` or `breaks=[(earliest, latest, 30)]`. `build` checks how the records refer to each other,
    so they may be added in any order.
    """

    __doc__ = cleandoc(__doc__ or "") + section("Args", _SETTINGS)

    def _start(self, **settings: Any) -> None:
        origin = optional(local_time)(settings["origin"], "origin")
        time_zone = optional(zone_name)(settings["time_zone"], "time_zone")
        with within("origin"):
            self._clock = None if origin is None else WallClock(origin, time_zone)
        self._given: dict[str, Any] = {field.name: [] for field in _LISTS if field.required}
        self._given |= {field.name: self._plain(field.type, settings[field.name]) for field in _SETTINGS}
        self._part_counts: dict[str, int] = {}
        self._same_resource: set[str] = set()

    __init__ = _method("__init__", "Start with no records.", _SETTINGS, 1, _start)
    add_shift = _adder(Shift, 2, "shift")
    add_location = _adder(Location, 2, "location {id!r}")
    add_track = _adder(Track, 3, "track")
    add_resource_type = _adder(ResourceType, 2, "resource type {id!r}")
    add_resource = _adder(Resource, 3, "resource {id!r}")
    _add_whole_order = _adder(Order, 3, "order {id!r}")
    add_sync = _adder(Sync, 1, "sync", spread=True)
    add_precedence = _adder(Precedence, 2, "precedence {before!r} before {after!r}")
    add_block = _adder(Block, 3, "block")
    add_zone = _adder(Zone, 2, "zone {id!r}")
    add_group = _adder(Group, 1, "group", spread=True)
    add_possession = _adder(Possession, 4, "possession {id!r}")
    add_quota = _adder(Quota, 1, "quota", spread=True)

    def _add_order(self, parts: int, same_resource: bool, **given: Any) -> Order:
        with within(f"order {given['id']!r}"):
            count, is_kept = part_count(parts, "parts"), flag(same_resource, "same_resource")
        order = self._add_whole_order(**given)
        self._part_counts[order.id] = count
        if is_kept:
            self._same_resource.add(order.id)
        return order

    add_order = _method(
        "add_order",
        "Add an `Order`, and return it.",
        [*fields_of(Order).values(), _PARTS, _SAME_RESOURCE],
        3,
        _add_order,
    )

    def _add_yard(self, **given: Any) -> Location:
        location = self.add_location(**given)
        self._given["yards"].append(location.id)
        return location

    add_yard = _method(
        "add_yard",
        "Add a `Location` where resources may park, and return it.",
        [*fields_of(Location).values()],
        2,
        _add_yard,
    )

    def set_distances(self, km: Iterable[Sequence[float]]) -> None:
        """Give the distances as a matrix, in place of tracks or km posts.

        Args:
            km: From row to column, in the order in which the locations and yards are added.
        """
        self._given["distances"] = list(km)

    def build(self) -> Instance:
        """The instance as it stands. The model can be added to and built again.

        Raises:
            InputError: The records do not fit together.
        """
        return in_parts(Instance(**self._given), self._part_counts, self._same_resource)

    def _plain(self, holds: Type[Any], value: Any) -> Any:
        """A value as a record holds it. What is not known is passed on, for the record to refuse in its own words."""
        if holds.item:
            value = (value,) if isinstance(value, str) or attrs.has(type(value)) or hasattr(value, "id") else value
            return tuple(self._plain(holds.item, item) for item in value) if isinstance(value, Iterable) else value
        if holds.record and isinstance(value, tuple) and len(value) == len(fields := fields_of(holds.record).values()):
            return holds.record(*(self._plain(field.type, item) for field, item in zip(fields, value, strict=True)))
        if holds.kind == "moment" and isinstance(value, datetime):
            if self._clock is None:
                raise InputError(f"the date {value} needs an origin: Model(origin=...)")
            return self._clock.elapsed(value) / MINUTE
        if holds.kind == "span" and isinstance(value, timedelta):
            return value / MINUTE
        return _id(value) if holds.refers_to else value


def _id(record: object) -> Any:
    return getattr(record, "id", record)
