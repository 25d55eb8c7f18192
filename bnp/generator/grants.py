"""Put a district under the rules of a plan that may be issued: meals, rosters, possessions and teams."""

import math
from collections.abc import Iterator

from attrs import evolve

from bnp.generator.dice import Dice
from bnp.generator.district import district
from bnp.generator.shape import Shape
from bnp.model.instance import Instance
from bnp.model.records import Break, Group, Order, Possession, Quota, Resource, ResourceType

_HOUR, _DAY = 60, 1440
_REST = 11 * _HOUR
_HANDBACK = 15
_AREA_KM, _AREA_EVERY_KM = 40, 30  # They overlap by more than the longest stretch, so that some area holds each.
_PERCENT_BY_DAY, _PERCENT_DRAINAGE = 70, 30
_NIGHT_COST, _DAY_COST = 300, 900


def granted(shape: Shape, seed: int, name: str) -> Instance:
    plain = district(shape, seed, name)
    days = plain.shifts[-1].start // _DAY + 1
    by_day = tuple(dict.fromkeys(each.calendar for each in plain.shifts if each.calendar and each.calendar != "night"))
    areas = list(_areas(plain, shape, days, Dice(seed, "possessions")))
    return evolve(
        plain,
        shifts=tuple(
            evolve(shift, breaks=(Break(shift.start + 3 * _HOUR, shift.start + 5 * _HOUR, 30),))
            for shift in plain.shifts
        ),
        resource_types=tuple(map(_equipped, plain.resource_types)),
        resources=tuple(_rostered(resource, by_day, days) for resource in plain.resources),
        orders=tuple(_orders(plain, Dice(seed, "drainage"))),
        syncs=tuple(evolve(sync, same_way=True) for sync in plain.syncs),
        groups=(
            *plain.groups,
            *(Group(group.orders, "same_resource") for group in plain.groups if group.rule == "all_or_none"),
        ),
        possessions=tuple(each for nights, daytime in areas for each in (*nights, *daytime)),
        quotas=tuple(Quota(tuple(each.id for each in daytime), math.ceil(days / 2)) for _, daytime in areas if daytime),
    )


def _equipped(kind: ResourceType) -> ResourceType:
    services = (*kind.services, "drainage") if kind.id == "track-crew" else kind.services
    return evolve(kind, services=services, by_road=kind.id.endswith("crew"))


def _rostered(resource: Resource, by_day: tuple[str, ...], days: int) -> Resource:
    """Each crew has a day off, and the solver chooses between early and late shifts for the welders."""
    if not resource.type.endswith("crew"):
        return resource
    calendars = by_day if resource.type == "welding-crew" else resource.calendars
    return evolve(resource, calendars=calendars, rest=_REST, most_shifts=max(1, days - 1))


def _orders(plain: Instance, dice: Dice) -> Iterator[Order]:
    """A support crew walks with its machine. Track crews may stop for a meal, and some of their work is lineside."""
    machine_of = {sync.orders[1]: plain.order_by_id[sync.orders[0]] for sync in plain.syncs}
    for order in plain.orders:
        if order.id in machine_of:
            yield evolve(order, to=machine_of[order.id].to)
        elif order.service == "sleeper-replacement" and dice.chance(_PERCENT_DRAINAGE):
            yield evolve(order, service="drainage", may_pause=True, off_track=True)
        else:
            yield evolve(order, may_pause=order.service.endswith("replacement"))


def _areas(plain: Instance, shape: Shape, days: int, dice: Dice) -> Iterator[tuple[list[Possession], list[Possession]]]:
    """For each part of the line, its possessions by night and by day. Minute 0 is 06:00."""
    for area, km in enumerate(range(0, math.ceil(shape.line_km), _AREA_EVERY_KM), 1):
        places = tuple(place.id for place in plain.locations if km <= (place.km or 0) <= km + _AREA_KM)
        nights, daytime = [], []
        for day in range(days if places else 0):
            start = day * _DAY + 16 * _HOUR + dice.between(0, 60, step=30)
            nights.append(Possession(f"N{area}-{day + 1}", start, start + 7 * _HOUR, places, _NIGHT_COST, _HANDBACK))
            if dice.chance(_PERCENT_BY_DAY):
                start = day * _DAY + dice.between(1, 7) * _HOUR
                daytime.append(Possession(f"D{area}-{day + 1}", start, start + 6 * _HOUR, places, _DAY_COST, _HANDBACK))
        yield nights, daytime
