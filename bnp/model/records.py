"""The records of an instance. Each checks its own fields; `consistency` checks how they refer to each other."""

from attrs import frozen

from bnp.errors import InputError
from bnp.model.fields import field, flag, many, optional, real, text, whole
from bnp.model.limits import LEAST_SPEED


def _require_order(low_name: str, low: int | None, high_name: str, high: int | None) -> None:
    if low is not None and high is not None and high < low:
        raise InputError(f"{high_name} ({high}) is less than {low_name} ({low})")


@frozen
class Weights:
    """What a point of priority earns, and what a unit of travel cost and an hour of delay lose."""

    priority: float = field(real(0), 100_000)
    travel: float = field(real(0), 10)
    delay: float = field(real(0), 1)


@frozen
class Shift:
    """Working time, in minutes from minute 0."""

    start: int = field(whole())
    end: int = field(whole())

    def __attrs_post_init__(self) -> None:
        _require_order("start", self.start, "end", self.end)


@frozen
class Location:
    """A yard or a place of work; `km` is its post on a single line."""

    id: str = field(text)
    km: float | None = field(optional(real()), None)


@frozen
class Track:
    """A stretch between two locations, usable both ways."""

    from_location: str = field(text, key="from")
    to_location: str = field(text, key="to")
    km: float = field(real(0))


@frozen
class ResourceType:
    """A kind of machine, crew or truck; `speed` is in km/h."""

    id: str = field(text)
    services: tuple[str, ...] = field(many(text))
    speed: float = field(real(LEAST_SPEED))
    cost_per_km: float = field(real(0))
    capacity: int | None = field(optional(whole(0)), None)


@frozen
class Resource:
    """One machine, crew or truck, parked at `yard` before shift 1; `off` lists shift numbers."""

    id: str = field(text)
    type: str = field(text)
    yard: str = field(text)
    off: tuple[int, ...] = field(many(whole(1)), ())


@frozen
class Order:
    """Work that may start at any minute from `requested` to `latest`."""

    id: str = field(text)
    location: str = field(text)
    service: str = field(text)
    requested: int = field(whole())
    latest: int = field(whole())
    duration: int = field(whole(1))
    priority: float = field(real(0))
    required: bool = field(flag, False)
    load: int = field(whole(0), 0)
    resources: tuple[str, ...] | None = field(optional(many(text, at_least=1)), None)

    def __attrs_post_init__(self) -> None:
        _require_order("requested", self.requested, "latest", self.latest)


@frozen
class Sync:
    """Orders that start at the same minute."""

    orders: tuple[str, ...] = field(many(text, at_least=2))
    all_or_none: bool = field(flag, True)


@frozen
class Precedence:
    """`after` starts `min_gap` to `max_gap` minutes after `before` ends; no `min_gap` means the instance's release."""

    before: str = field(text)
    after: str = field(text)
    min_gap: int | None = field(optional(whole()), None)
    max_gap: int | None = field(optional(whole()), None)
    needs_before: bool = field(flag, True)

    def __attrs_post_init__(self) -> None:
        _require_order("min_gap", self.min_gap, "max_gap", self.max_gap)


@frozen
class Block:
    """Trains have the track: no work is under way at `locations` (everywhere, if none are given)."""

    start: int = field(whole())
    end: int = field(whole())
    locations: tuple[str, ...] | None = field(optional(many(text, at_least=1)), None)

    def __attrs_post_init__(self) -> None:
        _require_order("start", self.start, "end", self.end)
