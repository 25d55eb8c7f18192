"""Roll a railway like the Vitória a Minas.

The line, the fleet and the orders each have their own dice, and each list is rolled in order. So with one seed, a
larger fleet or backlog contains the smaller one, and a wider window or faster work changes nothing else.
"""

import itertools
from collections import Counter
from datetime import datetime

from attrs import evolve

from bnp.generator.crews import crew_backlog
from bnp.generator.dice import Dice
from bnp.generator.shape import Shape
from bnp.model.instance import Instance
from bnp.model.records import Location, Order, Precedence, Resource, ResourceType, Shift, Sync

_ORIGIN = datetime(2026, 3, 9, 6)
_WORK_MINUTES = 8 * 60
_CYCLE_MINUTES = 19 * 60
_RELEASE_MINUTES = 30
_SECTION_KM = 895 / 178
_CREW_SECTION_KM = 1  # On a short line, the longer sections would put most jobs at the same few places.
_KM_PER_HOUR = 40
_MACHINE_COST, _CREW_COST = 22, 2.94

_TYPES = (
    ResourceType("line-tamper", ("line-tamping",), _KM_PER_HOUR, _MACHINE_COST),
    ResourceType("line-tamper-regulator", ("line-tamping", "ballast-regulation"), _KM_PER_HOUR, _MACHINE_COST),
    ResourceType("switch-tamper", ("switch-tamping",), _KM_PER_HOUR, _MACHINE_COST),
    ResourceType("ballast-cleaner", ("ballast-cleaning",), _KM_PER_HOUR, _MACHINE_COST),
    ResourceType("rail-grinder", ("rail-grinding",), _KM_PER_HOUR, _MACHINE_COST),
    ResourceType("support-crew", ("machine-support",), _KM_PER_HOUR, _CREW_COST),
    ResourceType("manual-crew", ("rail-replacement", "sleeper-replacement"), _KM_PER_HOUR, _CREW_COST),
    ResourceType("road-rail-truck", ("sleeper-loading", "rail-loading"), _KM_PER_HOUR, _CREW_COST),
)
_FLEET_OF_14 = [kind.id for kind in _TYPES] + 2 * ["line-tamper", "support-crew", "manual-crew"]
_FLEET_OF_23 = (
    _FLEET_OF_14
    + ["line-tamper", "switch-tamper", "ballast-cleaner", "rail-grinder", "road-rail-truck"]
    + 2 * ["support-crew", "manual-crew"]
)

# A service is asked for in proportion to the resources of the usual fleet that offer it.
_LONE_SERVICES = [
    service
    for name in _FLEET_OF_14
    for kind in _TYPES
    for service in kind.services
    if kind.id == name and service != "machine-support"
]
_SYNCED_SERVICES = [
    *3 * [("line-tamping", "machine-support")],
    ("switch-tamping", "machine-support"),
    ("ballast-cleaning", "machine-support"),
    ("rail-grinding", "machine-support"),
    ("rail-replacement", "rail-loading"),
    ("sleeper-replacement", "sleeper-loading"),
]
_FOLLOWED_BY = {
    "line-tamping": "ballast-regulation",
    "ballast-cleaning": "line-tamping",
    "rail-replacement": "rail-grinding",
    "sleeper-replacement": "line-tamping",
    "sleeper-loading": "sleeper-replacement",
    "rail-loading": "rail-replacement",
}
_PERCENT_FOLLOW_UPS = 21


def railway(shape: Shape, seed: int, name: str) -> Instance:
    yards = roll_yards(shape, Dice(seed, "yards"))
    sections = _sections(shape)
    crews = tuple(ResourceType(f"{trade}-crew", (trade,), _KM_PER_HOUR, _CREW_COST) for trade in shape.trades)
    types, turns = (crews, [crew.id for crew in crews]) if crews else (_TYPES, _FLEET_OF_23)
    orders, syncs, precedences = (crew_backlog if crews else _backlog)(shape, sections, Dice(seed, "orders"))
    starts = range(0, shape.shifts * _CYCLE_MINUTES, _CYCLE_MINUTES)
    return Instance(
        name=name,
        origin=_ORIGIN,
        release=_RELEASE_MINUTES,
        shifts=tuple(Shift(start, start + _WORK_MINUTES) for start in starts),
        locations=(*yards, *sections),
        yards=tuple(yard.id for yard in yards),
        resource_types=types,
        resources=tuple(_fleet(shape, types, turns, yards, Dice(seed, "fleet"))),
        orders=tuple(orders),
        syncs=tuple(syncs),
        precedences=tuple(precedences),
    )


def roll_yards(shape: Shape, dice: Dice) -> list[Location]:
    """One near the middle of each equal stretch of the line."""
    stretch = shape.line_km / shape.yards
    posts = [(index + dice.between(280, 720) / 1000) * stretch for index in range(shape.yards)]
    return [Location(f"Y{number}", round(km, 1)) for number, km in enumerate(posts, 1)]


def _sections(shape: Shape) -> list[Location]:
    count = max(1, round(shape.line_km / (_CREW_SECTION_KM if shape.trades else _SECTION_KM)))
    return [Location(f"S{index + 1}", round((index + 0.5) * shape.line_km / count, 1)) for index in range(count)]


def _fleet(
    shape: Shape, types: tuple[ResourceType, ...], turns: list[str], yards: list[Location], dice: Dice
) -> list[Resource]:
    """`turns` names the type of each resource as the fleet grows."""
    resources, owned = [], Counter[str]()
    for kind in itertools.islice(itertools.cycle(turns), shape.fleet):
        owned[kind] += 1
        resources.append(Resource(f"{kind}-{owned[kind]}", kind, dice.pick(yards).id))
    rank = {kind.id: index for index, kind in enumerate(types)}
    return sorted(resources, key=lambda resource: rank[resource.type])


def _backlog(shape: Shape, sections: list[Location], dice: Dice) -> tuple[list[Order], list[Sync], list[Precedence]]:
    """The second and third of every five orders start together, which gives the study's counts at all its sizes."""
    orders: list[Order] = []
    syncs, precedences = [], []
    leaders: list[Order] = []
    while len(orders) < shape.orders:
        order = _order(shape, f"OM{len(orders) + 1}", dice.pick(sections).id, dice)
        if len(orders) % 5 == 1:
            main, help_ = dice.pick(_SYNCED_SERVICES)
            group = [evolve(order, service=main), evolve(order, id=f"OM{len(orders) + 2}", service=help_)]
            group = group[: shape.orders - len(orders)]
            if len(group) == 2:
                syncs.append(Sync((group[0].id, group[1].id), all_or_none=shape.binding_links))
        elif dice.chance(_PERCENT_FOLLOW_UPS) and leaders:
            leader = dice.pick(leaders)
            group = [_follow_up(order, leader, dice)]
            precedences.append(Precedence(leader.id, order.id, needs_before=shape.binding_links))
        else:
            group = [order]
        orders += group
        # The larger jobs, which take two resources, are twice as likely to need a follow-up.
        leaders += [member for member in group if member.service in _FOLLOWED_BY] * len(group)
    return orders, syncs, precedences


def _order(shape: Shape, name: str, section: str, dice: Dice) -> Order:
    """Requested in the first hours of any shift but the last."""
    requested = dice.between(0, max(0, shape.shifts - 2)) * _CYCLE_MINUTES + dice.between(0, 330, step=30)
    return shape.roll_order(dice, name, section, _LONE_SERVICES, requested)


def _follow_up(order: Order, leader: Order, dice: Dice) -> Order:
    """The next job at the leader's place, requested up to one cycle after it."""
    later = dice.between(0, _CYCLE_MINUTES, step=60)
    return evolve(
        order,
        location=leader.location,
        service=_FOLLOWED_BY[leader.service],
        requested=leader.requested + later,
        latest=leader.latest + later,
    )
