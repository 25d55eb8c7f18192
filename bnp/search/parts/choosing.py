"""Choose a part of a plan: around one order, some shifts and the resources that are nearest in them."""

from typing import NamedTuple

import numpy as np

from bnp.compiled.problem import CompiledProblem
from bnp.compiled.schedule import Schedule
from pricing.arrays import Ints

_FEWEST_RESOURCES = 4  # Fewer allow a part of more shifts, but have few orders to trade.
_IDLE_PER_CLASS = 2


class Choice(NamedTuple):
    resources: list[int]
    shifts: range
    orders: list[int]  # All that they serve then, and some that nobody serves.


def choose(compiled: CompiledProblem, schedule: Schedule, size: float, random: np.random.Generator) -> Choice:
    """With about `size` orders. The instance must have a mode."""
    modes, duties = compiled.modes, compiled.duties
    order, (resource, shift) = modes.order[schedule.mode], np.divmod(schedule.route, compiled.shifts)
    is_open = np.bincount(modes.order, minlength=len(compiled.prize)) > 0
    is_open[order] = False
    weight = is_open * compiled.prize
    if weight.any() and random.random() < 0.5:
        seed_mode = random.choice(np.flatnonzero(modes.order == random.choice(len(weight), p=weight / weight.sum())))
    else:
        seed_mode = random.choice(schedule.mode if len(order) else len(modes.order))
    seed, km = int(modes.order[seed_mode]), compiled.travel.km[modes.entry[seed_mode]]
    shifts = _shifts_around(compiled, int(duties.shift[modes.duty[seed_mode]]), size / (len(order) + 1), random)

    inside = (shifts.start <= shift) & (shift < shifts.stop)
    visits = np.bincount(resource[inside], minlength=len(compiled.home))
    to_visit, nearest = km[modes.entry[schedule.mode[inside]]], np.full(len(visits), np.inf)
    np.minimum.at(nearest, resource[inside], to_visit)
    mean = np.bincount(resource[inside], to_visit, len(visits)) / np.maximum(1, visits)
    distance = np.where(visits, (mean + nearest) / 2, km[schedule.yard[:, shifts.start]])
    wanted = [seed, *compiled.link_graph.neighbours.get(seed, ())]
    can_help = np.array([each.serves[wanted].any() for each in compiled.classes])[compiled.class_of]
    distance = (distance + 1) * random.uniform(1, 1.5, len(visits)) * np.where(can_help, 1, random.choice([1, 3, 100]))
    resources = _nearest_resources(compiled, shifts, np.argsort(distance, kind="stable"), visits, size)

    is_chosen = np.zeros(len(duties.shift), dtype=np.bool_)
    is_chosen[compiled.duty_at[resources, shifts.start : shifts.stop]] = True
    is_open &= np.bincount(modes.order[is_chosen[modes.duty]], minlength=len(is_open)) > 0
    unserved = np.flatnonzero(is_open)
    unserved = unserved[np.argsort(km[compiled.travel.site[unserved]], kind="stable")[: int(size / 2)]]
    hopeful = [each for each in compiled.link_graph.with_needs(unserved.tolist()) if is_open[each]]
    return Choice(resources, shifts, sorted([*order[inside & np.isin(resource, resources)].tolist(), *hopeful]))


def _shifts_around(compiled: CompiledProblem, shift: int, share: float, random: np.random.Generator) -> range:
    """For a part with this share of all visits: from all resources in a few shifts, to a few in many."""
    fewest = min(compiled.shifts, max(2.0, share * compiled.shifts))
    most = min(compiled.shifts, max(fewest, share * compiled.duty_at.size / _FEWEST_RESOURCES))
    count = round(fewest * (most / fewest) ** random.random())
    first = min(max(0, shift - int(random.integers(count))), compiled.shifts - count)
    return range(first, first + count)


def _nearest_resources(compiled: CompiledProblem, shifts: range, ranked: Ints, visits: Ints, size: float) -> list[int]:
    is_off = compiled.duties.is_off[compiled.duty_at[:, shifts.start : shifts.stop]].all(axis=1)
    idle, total, chosen = np.zeros(len(compiled.classes)), 0, list[int]()
    for resource in ranked[~is_off[ranked]].tolist():
        if total + visits[resource] / 2 > size and len(chosen) > 1:
            break
        idle[compiled.class_of[resource]] += not visits[resource]
        if visits[resource] or idle[compiled.class_of[resource]] <= _IDLE_PER_CLASS:
            chosen.append(resource)
            total += visits[resource]
    return sorted(chosen)
