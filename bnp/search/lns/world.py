"""The compiled problem as the local search reads it. Route `resource * shifts + shift` is one duty of one resource."""

import itertools
from typing import NamedTuple

import numpy as np

from bnp.compiled.modes import Modes
from bnp.compiled.problem import CompiledProblem
from bnp.search.lns.tuning import TUNING
from master.problem import Links
from pricing.arrays import (
    NEVER,
    NONE,
    Bools,
    Bools2,
    Floats,
    Floats2,
    Ints,
    Ints2,
    Ints3,
    bools,
    first_from_sizes,
    floats,
    group_by,
    ints,
    owners,
)


class Zones(NamedTuple):
    first: Ints  # By order: its zones.
    zone: Ints
    job: Ints  # By order.
    has: Bools2  # By zone and order.
    most: Ints
    first_taken: Ints
    taken: Ints2  # Each a start and an end.
    first_overlap: Ints  # By shift: the shifts that share a minute with it.
    overlap: Ints


class Rules(NamedTuple):
    """Possessions, rosters and teams."""

    are_in_use: bool  # Any beyond the cost of possessions.
    possession_cost: Floats
    first_quota: Ints  # By possession.
    quota: Ints
    first_in_quota: Ints  # By quota, as is the room.
    in_quota: Ints
    room: Ints
    first_limit: Ints  # By resource: the limits of its roster.
    counts: Bools2  # By limit and shift.
    most_shifts: Ints
    first_mate: Ints  # By order: those that must have the same resource.
    mate: Ints
    way: Ints  # By order: a number that it shares with those that must begin at the same end, or NONE.


class World(NamedTuple):
    shifts: int
    yards: int
    modes: Modes
    links: Links
    starts_together: Bools  # By link.
    zones: Zones
    rules: Rules
    km: Floats2
    km_to: Floats2  # Its transpose, whose rows stay in the processor's cache.
    minutes: Ints3
    near_yards: Ints3  # By set of yards and by place: the nearest of the set.
    first_member: Ints  # By class.
    member: Ints
    # By order:
    first_option: Ints
    option: Ints  # Its modes.
    first_rival: Ints
    rival: Ints  # Its alternatives.
    place: Ints
    duration: Ints  # That of its quickest mode.
    opens: Ints
    closes: Ints
    prize: Floats  # Required orders have a very large one.
    required: Bools
    classes: Ints  # Those that serve it, folded into the bits of one word.
    # By resource:
    speed: Ints
    capacity: Ints
    rate: Floats
    cost_per_route: Floats
    yard_set: Ints  # Where it can ever stand.
    near: Ints  # How many near yards that set has.
    # By route:
    start: Ints
    end: Ints
    is_off: Bools
    may_end: Bools2
    may_stay: Bools2
    break_minutes: Ints


def world_of(compiled: CompiledProblem, links: Links) -> World:
    modes, duties, (km, minutes, speed) = compiled.modes, compiled.duties, compiled.leg_tables
    yards, orders, duty = compiled.yards, len(compiled.prize), compiled.duty_at.ravel()
    round_trip = minutes[:1, :, :yards].sum(axis=0) + minutes[:1, :yards, :].sum(axis=0).T
    round_trip[np.arange(yards), np.arange(yards)] = -1
    can_stand = [[yard in each.bases or yard in each.homes for yard in range(yards)] for each in compiled.classes]
    yard_sets, yard_set = np.unique(bools(can_stand).reshape(-1, yards), axis=0, return_inverse=True)
    yard_set = ints(yard_set).ravel()[compiled.class_of]
    near_yards = np.argsort(np.where(yard_sets[:, None], round_trip, NEVER), axis=2, kind="stable")
    first_rival, rival = _others_in(compiled.alternatives, orders)
    longest_wait = (modes.delay_rate * (modes.latest - modes.due)).max(initial=0)
    dearest_move = km.max() * duties.cost_per_km.max(initial=0) + duties.cost_per_route.max(initial=0)
    dearest = 2 * compiled.shifts * dearest_move + longest_wait + max(compiled.possessions.cost, default=0.0)
    duration, opens, closes, classes = (np.full(orders, value) for value in (NEVER, NEVER, -NEVER, 0))
    np.minimum.at(duration, modes.order, modes.minutes)
    np.minimum.at(opens, modes.order, modes.earliest)
    np.maximum.at(closes, modes.order, modes.latest)
    np.bitwise_or.at(classes, modes.order, np.left_shift(1, duties.resource_class[modes.duty] % 63))
    return World(
        compiled.shifts,
        yards,
        modes,
        links,
        (links.least == 0) & (links.most == 0) & ~links.from_end & ~links.to_end,
        _zones(compiled),
        _rules(compiled),
        km,
        km if (km == km.T).all() else km.T.copy(),
        minutes,
        ints(near_yards[:, :, : TUNING.near_yards]),
        *group_by(compiled.class_of, len(compiled.classes)),
        *group_by(modes.order, orders),
        first_rival=first_rival,
        rival=rival,
        place=compiled.travel.site,
        duration=duration,
        opens=np.where(classes, opens, 0),
        closes=np.where(classes, closes, 0),
        prize=compiled.prize
        + compiled.required * TUNING.required_prize * (dearest + compiled.prize.max(initial=0) + 1),
        required=compiled.required,
        classes=classes,
        speed=speed[compiled.class_of],
        capacity=duties.capacity[duty[:: compiled.shifts]],
        rate=np.maximum(duties.cost_per_km[duty[:: compiled.shifts]], TUNING.least_rate),
        cost_per_route=duties.cost_per_route[duty[:: compiled.shifts]],
        yard_set=yard_set,
        near=ints(np.minimum(yard_sets.sum(axis=1), TUNING.near_yards))[yard_set],
        start=duties.start[duty],
        end=duties.end[duty],
        is_off=duties.is_off[duty],
        may_end=duties.may_end[duty],
        may_stay=duties.may_stay[duty],
        break_minutes=duties.break_minutes[duty],
    )


def _others_in(sets: list[tuple[int, ...]], orders: int) -> tuple[Ints, Ints]:
    """By order: those that share a set with it."""
    pairs = ints([pair for each in sets for pair in itertools.permutations(each, 2)]).reshape(-1, 2)
    first, by_order = group_by(pairs[:, 0], orders)
    return first, pairs[by_order, 1]


def _rules(compiled: CompiledProblem) -> Rules:
    possessions, quotas = compiled.possessions, compiled.possessions.quotas
    in_quota = ints([each for quota in quotas for each in quota.possessions])
    first_in_quota = first_from_sizes([len(quota.possessions) for quota in quotas])
    first_quota, by_possession = group_by(in_quota, len(possessions.cost))
    rosters = [compiled.classes[owner].roster for owner in compiled.class_of.tolist()]
    limits = [limit for roster in rosters for limit in roster]
    counts = bools([shift in limit.shifts for limit in limits for shift in range(compiled.shifts)])
    way = np.full(len(compiled.prize), NONE)
    for one, other, _ in compiled.same_ways:
        way[one] = way[other] = one if way[one] == NONE else way[one]
    return Rules(
        bool(quotas or limits or compiled.teams or compiled.same_ways),
        floats(possessions.cost),
        first_quota,
        owners(first_in_quota)[by_possession],
        first_in_quota,
        in_quota,
        ints([quota.room for quota in quotas]),
        first_from_sizes([len(roster) for roster in rosters]),
        counts.reshape(-1, compiled.shifts),
        ints([limit.most for limit in limits]),
        *_others_in(compiled.teams, len(way)),
        way,
    )


def _zones(compiled: CompiledProblem) -> Zones:
    zones, shifts = compiled.zones, compiled.instance.shifts if compiled.zones else ()
    has = np.zeros((len(zones), len(compiled.prize)), dtype=np.bool_)
    for row, zone in zip(has, zones, strict=True):
        row[list(zone.orders)] = True
    start, end = ints([(shift.start, shift.end) for shift in shifts]).reshape(-1, 2).T
    overlaps = (start[:, None] < end) & (start < end[:, None])
    return Zones(
        first=first_from_sizes(has.sum(axis=0)),
        zone=ints(np.nonzero(has.T)[1]),
        job=compiled.job,
        has=has,
        most=ints([zone.most for zone in zones]),
        first_taken=first_from_sizes([len(zone.taken) for zone in zones]),
        taken=ints([span for zone in zones for span in zone.taken]).reshape(-1, 2),
        first_overlap=first_from_sizes(overlaps.sum(axis=1)),
        overlap=ints(np.nonzero(overlaps)[1]),
    )
