"""Annealing of one resource's shifts as a single *tour*: its yards and orders, in one sequence.

Ruin and recreate keeps every route within its shift, so where shifts are full it cannot turn a tour around or cut it
elsewhere. Here a *trip*, the part between two yards, may run late at a price for each minute. A move puts the tour
together anew from a few pieces, so that reversals and moves across shifts carry the yards along.

Sources: the 2-opt and or-opt moves; lateness as the time warp of Nagata, Bräysy and Dullaert (2010).
"""

import math
from typing import NamedTuple

from bnp.search.lns.state import Scratch, chance, copy
from bnp.search.lns.timing import next_free, start_cost
from bnp.search.lns.tuning import TUNING
from bnp.search.lns.world import World
from pricing.arrays import NONE, Bools2, Floats, Floats2, Ints, Ints2
from pricing.compiling import inlined, kernel, routine

COST, KM, LATE = TOTALS = range(3)
SIZE, BEST_SIZE, PIECES = COUNTS = range(3)
BEST_COST, LATE_PRICE = VALUES = range(2)
MOST_PIECES = 5


class Stops(NamedTuple):
    """What one resource may visit: the yards, and then each of its orders in each direction."""

    route: Ints  # By trip.
    mode: Ints2  # By trip and stop, or NONE.
    may_end: Bools2  # By trip and yard.
    may_stay: Bools2
    # By stop:
    entry: Ints
    exit: Ints
    prize: Floats
    turned: Ints  # The same order in the other direction, or else itself.
    near: Ints2


class Tour(NamedTuple):
    stop: Ints  # By position. The place after the last holds a stop that a move brings in.
    trip: Ints  # By position: the trip that leaves it.
    km: Floats  # By position: from the start.
    position: Ints  # By stop: that of its order, in either direction, or NONE.
    totals: Floats2  # By trip.
    pieces: Ints2  # Of a move: each a first and a last position, and backwards if the first is the greater.
    trial: Ints
    trial_totals: Floats2
    best: Ints  # The cheapest tour that was never late.
    counts: Ints
    values: Floats


class Spell(NamedTuple):
    """A part of a cooling."""

    moves: int
    hot: float
    cold: float
    km_price: float  # It steers towards spare time, even where travel is free.


@kernel
def anneal_tour(world: World, stops: Stops, tour: Tour, scratch: Scratch, spell: Spell) -> None:
    """Go on from the tour in `trial`."""
    last_trip, rounds = len(stops.route) - 1, 1 + spell.moves // TUNING.tour_round
    if _weigh(world, stops, tour, 0, 0, last_trip) == math.inf:
        return
    _take_trial(world, stops, tour, tour.counts[SIZE], 0, last_trip)
    for number in range(rounds):
        temperature, on_time = spell.hot * (spell.cold / spell.hot) ** (number / rounds), 0
        for _ in range(TUNING.tour_round):
            gain = _propose(world, stops, tour, scratch)
            if tour.counts[PIECES]:
                bar = gain - temperature * math.log(1 - chance(scratch))
                _try_move(world, stops, tour, spell.km_price, bar, gain)
        for trip in range(last_trip + 1):
            on_time += tour.totals[trip, LATE] == 0
        is_strict = on_time > TUNING.trips_on_time * (last_trip + 1)
        tour.values[LATE_PRICE] *= 1 / TUNING.late_price_step if is_strict else TUNING.late_price_step
        if scratch.stop_flag[0]:
            break
    copy(tour.stop, tour.trial)


@inlined
def _piece(tour: Tour, first: int, last: int) -> None:
    _turned_piece(tour, first, last, False)


@routine
def _turned_piece(tour: Tour, first: int, last: int, is_backwards: bool) -> None:
    if first <= last:
        count, tour.counts[PIECES] = tour.counts[PIECES], tour.counts[PIECES] + 1
        tour.pieces[count, 0], tour.pieces[count, 1] = (last, first) if is_backwards else (first, last)


@inlined
def _propose(world: World, stops: Stops, tour: Tour, scratch: Scratch) -> float:
    """Lay out the pieces of a move that joins a stop to one nearby, if any. Return the prizes that it gains."""
    new, last = tour.counts[SIZE], tour.counts[SIZE] - 1
    at, luck, tour.counts[PIECES] = int(chance(scratch) * new), chance(scratch), 0
    own = tour.stop[at]
    other = tour.stop[new] = stops.near[own, int(stops.near.shape[1] * chance(scratch) ** 2)]
    gap = min(max(at + int(2 * chance(scratch)), 1), last)  # Named by the position after it.
    if own >= world.yards and luck < TUNING.drop_share:
        _piece(tour, 0, at - 1)
        _piece(tour, at + 1, last)
        return -float(stops.prize[own])
    is_left_out = other >= world.yards and tour.position[other] == NONE
    takes_place = is_left_out and own >= world.yards and luck < TUNING.replace_share
    if takes_place or tour.position[other] == at or (at > 0 and max(own, other) < world.yards):
        _move(tour, at, at, at, new, new, False)
        return float(stops.prize[other] - stops.prize[own])
    if is_left_out:
        _move(tour, gap, gap - 1, gap, new, new, False)
        return float(stops.prize[other])
    if other < world.yards:
        _bring_yard(world, tour, scratch, gap)
    else:
        _bring_order(tour, scratch, at, gap, tour.position[other])
    return 0.0


@inlined
def _bring_yard(world: World, tour: Tour, scratch: Scratch, gap: int) -> None:
    """Cut the tour in the gap, instead of somewhere else; or turn the rest around, to end there."""
    new, last, luck = tour.counts[SIZE], tour.counts[SIZE] - 1, chance(scratch)
    if luck < TUNING.turn_share:
        _piece(tour, 0, gap - 1)
        _turned_piece(tour, gap, last - 1, True)
        _piece(tour, new, new)
        return
    old = 1 + int(chance(scratch) * last) if luck < TUNING.turn_share + TUNING.far_cut_share else gap
    old = _yard_from(world, tour, old - 1, -1) if chance(scratch) < 0.5 else _yard_from(world, tour, old, 1)
    if 0 < old < last:
        _move(tour, old, old, gap, new, new, False)


@inlined
def _bring_order(tour: Tour, scratch: Scratch, at: int, gap: int, there: int) -> None:
    """From the position `there` into the gap beside the position `at`."""
    last, luck, is_after = tour.counts[SIZE] - 1, chance(scratch), gap > at
    if luck < TUNING.reverse_share:
        low, high = min(at, there) + is_after, max(at, there) - (not is_after)
        if 0 < low < high < last:
            _move(tour, low, high, low, low, high, True)
    elif luck < TUNING.reverse_share + TUNING.swap_share:
        low, high = min(gap, there), max(gap, there)
        if low < high < last:
            _piece(tour, 0, low - 1)
            _piece(tour, high, high)
            _piece(tour, low + 1, high - 1)
            _piece(tour, low, low)
            _piece(tour, high + 1, last)
    else:
        reach = int(TUNING.longest_piece * (2 * chance(scratch) - 1) ** 5)
        low, high = max(1, there + min(0, reach)), min(last - 1, there + max(0, reach))
        if not low <= gap <= high + 1:
            _move(tour, low, high, gap, low, high, is_after != (low == there))


@routine
def _move(tour: Tour, low: int, high: int, gap: int, first: int, last: int, is_backwards: bool) -> None:
    """Take out the positions from `low` to `high`, and put those from `first` to `last` into the gap."""
    _piece(tour, 0, min(low, gap) - 1)
    _piece(tour, high + 1, gap - 1)
    _turned_piece(tour, first, last, is_backwards)
    _piece(tour, gap, low - 1)
    _piece(tour, max(high + 1, gap), tour.counts[SIZE] - 1)


@inlined
def _yard_from(world: World, tour: Tour, at: int, step: int) -> int:
    while tour.stop[at] >= world.yards:
        at += step
    return at


@inlined
def _try_move(world: World, stops: Stops, tour: Tour, km_price: float, bar: float, gain: float) -> None:
    """Make it if it adds less than `bar`, prizes aside. Most moves fail by their km alone, which add up quickly."""
    pieces, count, totals = tour.pieces, tour.counts[PIECES], tour.totals
    km, place = -tour.km[tour.counts[SIZE] - 1], stops.entry[tour.stop[0]]
    for piece in range(count):
        first, last = pieces[piece, 0], pieces[piece, 1]
        ends = (stops.entry, stops.exit) if first <= last else (stops.exit, stops.entry)
        km += world.km[place, ends[0][tour.stop[first]]] + abs(tour.km[last] - tour.km[first])
        place = ends[1][tour.stop[last]]
    first_trip, last_trip = tour.trip[pieces[0, 1]], tour.trip[pieces[count - 1, 0] - 1]
    late_price, before, late = tour.values[LATE_PRICE], 0.0, 0.0
    for trip in range(first_trip, last_trip + 1):
        before, late = before + totals[trip, COST] + km_price * totals[trip, KM], late + totals[trip, LATE]
    if (world.rate[stops.route[0] // world.shifts] + km_price) * km - late_price * late >= bar:
        return
    size = _put_together(stops, tour)
    after = _weigh(world, stops, tour, _yard_from(world, tour, pieces[0, 1], -1), first_trip, last_trip)
    for trip in range(first_trip, last_trip + 1):
        after += km_price * tour.trial_totals[trip, KM] + late_price * tour.trial_totals[trip, LATE]
    if after - before - late_price * late < bar - gain:
        _take_trial(world, stops, tour, size, first_trip, last_trip)


@routine
def _put_together(stops: Stops, tour: Tour) -> int:
    size = 0
    for piece in range(tour.counts[PIECES]):
        first, last = tour.pieces[piece, 0], tour.pieces[piece, 1]
        if first <= last:
            copy(tour.stop[first : last + 1], tour.trial[size:])
        else:
            for step in range(first - last + 1):
                tour.trial[size + step] = stops.turned[tour.stop[first - step]]
        size += abs(last - first) + 1
    return size


@routine
def _weigh(world: World, stops: Stops, tour: Tour, at: int, first_trip: int, last_trip: int) -> float:
    """Fill in the totals of these trips of the trial, which begin `at` a position. Return their cost, less prizes."""
    modes, resource, total = world.modes, stops.route[0] // world.shifts, 0.0
    minutes = world.minutes[world.speed[resource]]
    for trip in range(first_trip, last_trip + 1):
        origin, place, time = at, tour.trial[at], world.start[stops.route[trip]]
        cost, km, late, load, at = 0.0, 0.0, 0, 0, at + 1
        while tour.trial[at] >= world.yards:
            mode = stops.mode[trip, tour.trial[at]]
            if mode == NONE:
                return math.inf
            km, time = km + world.km[place, modes.entry[mode]], time + minutes[place, modes.entry[mode]]
            late += max(0, time - modes.latest[mode])
            time = next_free(modes, mode, min(max(time, modes.earliest[mode]), modes.latest[mode]))
            cost, load = cost + start_cost(modes, mode, time) - stops.prize[tour.trial[at]], load + modes.load[mode]
            place, time, at = modes.exit[mode], time + modes.minutes[mode], at + 1
        yard = tour.trial[at]
        stays_put = at == origin + 1 and yard == place
        if not (stops.may_stay if stays_put else stops.may_end)[trip, yard] or load > world.capacity[resource]:
            return math.inf
        km, late = km + world.km[place, yard], late + max(0, time + minutes[place, yard] - world.end[stops.route[trip]])
        cost += world.rate[resource] * km + (0.0 if stays_put else world.cost_per_route[resource])
        tour.trial_totals[trip, COST], tour.trial_totals[trip, KM], tour.trial_totals[trip, LATE] = cost, km, late
        total += cost
    return total


@routine
def _take_trial(world: World, stops: Stops, tour: Tour, size: int, first_trip: int, last_trip: int) -> None:
    for stop in tour.stop[: tour.counts[SIZE]]:
        tour.position[stop] = tour.position[stops.turned[stop]] = NONE
    tour.counts[SIZE], trip = size, 0
    for at in range(size):
        stop = tour.stop[at] = tour.trial[at]
        if stop >= world.yards:
            tour.position[stop] = tour.position[stops.turned[stop]] = at
        elif 0 < at < size - 1:
            trip += 1
        tour.trip[at] = trip
        tour.km[at] = tour.km[at - 1] + world.km[stops.exit[tour.stop[at - 1]], stops.entry[stop]] if at else 0.0
    for trip in range(first_trip, last_trip + 1):
        for total in range(tour.totals.shape[1]):
            tour.totals[trip, total] = tour.trial_totals[trip, total]
    cost = 0.0
    for trip in range(len(stops.route)):
        cost += math.inf if tour.totals[trip, LATE] else tour.totals[trip, COST]
    if cost < tour.values[BEST_COST]:
        tour.values[BEST_COST], tour.counts[BEST_SIZE] = cost, size
        copy(tour.stop, tour.best)
