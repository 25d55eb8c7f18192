"""The method `paper`: the MILP of Eleutério and Rosa (2023), equation by equation.

Numbers in brackets are the paper's. A yard is one node here: as a tail it is the paper's real yard, and as a head
its virtual copy, so the arcs that (7), (8) and (10) fix at 0 are not made. A node is an order's position, or the
number of orders plus a yard's. The paper has no modes, so windows and durations are the orders' own.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from bnp.compact.milp import Milp, Terms, require_buildable_size, total
from bnp.compact.timing import Lag, Walk, modes_serving
from bnp.compiled.links import Link
from bnp.compiled.problem import CompiledProblem
from bnp.compiled.rows import Duty
from bnp.compiled.spans import FOREVER
from bnp.compiled.starts import blocks_in_the_way
from bnp.compiled.travel import NO_WAY
from bnp.errors import InputError
from bnp.model.instance import Instance
from bnp.model.versions import format_2_rules, format_3_rules
from bnp.model.work import due_minute

_SMALL_M_INVERSE = 10_000


class Trip:
    """The variables of one resource v in one shift r. Times are minutes from the start of the first shift."""

    def __init__(self, model: "PaperModel", resource: int, duty: Duty) -> None:
        problem, milp, weights = model.problem, model.milp, model.problem.instance.weights
        self.resource, self.duty, self.name = resource, duty, f"v{resource + 1}_s{duty.shift + 1}"
        self.nodes, places = range(len(model.places)), model.places
        self.minutes = problem.leg_minutes(duty, places[:, None], places).tolist()
        self.x: dict[tuple[int, int], int] = {}
        for i, j in itertools.product(self.nodes, repeat=2):
            if self.minutes[i][j] < NO_WAY and (i != j or i in model.yards):
                cost = duty.cost_per_km * float(problem.travel.km[places[i], places[j]])  # (1b)
                self.x[i, j] = milp.variable(f"x_{self.name}_{model.labels[i]}_{model.labels[j]}", gain=-cost)

        def time(prefix: str, node: int, gain: float = 0.0) -> int:
            return milp.variable(f"{prefix}_{self.name}_{model.labels[node]}", model.horizon, gain=gain, integer=False)

        per_minute = weights.delay / 60
        self.t = [time("t", i, -per_minute if i in model.orders else 0.0) for i in self.nodes]  # (1c)
        self.t_end = {yard: time("tend", yard) for yard in model.yards}
        self.serves = []
        """A name for out(i), which would else be spelt out in every row of (26) to (28)."""
        for i, order in enumerate(problem.instance.orders):
            gain = weights.priority * order.priority + per_minute * (due_minute(order) - model.zero)  # (1a), (1c)
            self.serves.append(milp.variable(f"out_{self.name}_{model.labels[i]}", gain=gain, integer=False))
            milp.equal([(self.serves[i], -1), *self.out(i)])

    def arcs(self, tails: Iterable[int], heads: Iterable[int], coefficient: int = 1) -> Terms:
        return [(self.x[arc], coefficient) for arc in itertools.product(tails, heads) if arc in self.x]

    def out(self, node: int, coefficient: int = 1) -> Terms:
        return self.arcs([node], self.nodes, coefficient)

    def into(self, node: int, coefficient: int = 1) -> Terms:
        return self.arcs(self.nodes, [node], coefficient)


class PaperModel:
    def __init__(self, problem: CompiledProblem) -> None:
        require_rules_of_the_paper(problem.instance)
        size = estimated_size(problem)
        require_buildable_size(size, f"it would have about {size:,} variables and rows")
        self.problem, self.milp, instance = problem, Milp(), problem.instance
        self.places = np.append(problem.travel.site, np.arange(problem.yards))
        self.orders, self.yards = range(len(instance.orders)), range(len(instance.orders), len(self.places))
        self.labels = [*(f"o{i + 1}" for i in self.orders), *(f"y{yard + 1}" for yard in range(problem.yards))]
        self.zero = instance.shifts[0].start
        self.horizon = instance.shifts[-1].end - self.zero
        self.big_m = self.horizon + max((self._capped(link.least) for link in problem.links), default=0) + 1
        self.trips: list[Trip] = []
        for resource, owner in enumerate(problem.class_of):
            trips = [Trip(self, resource, duty) for duty in problem.duties_by_class[problem.classes[owner]]]
            self.trips += trips
            self._add_first_shift(trips[0])
            for before, trip in itertools.pairwise(trips):
                self._add_later_shift(before, trip)
            for trip in trips:
                self._add_trip(trip)
                self._add_capacity_and_leave(trip)
            self._add_resource(trips)
        for i, blocks in enumerate(blocks_in_the_way(instance, [order.duration for order in instance.orders])):
            self._add_order(i, blocks)
        for link in problem.links:
            self._add_link(link)

    def walks(self, values: Sequence[float]) -> list[Walk]:
        walks = []
        for trip in self.trips:
            following = dict(arc for arc, variable in trip.x.items() if values[variable] > 0.5)
            yard = max(following)
            nodes = [yard, following[yard]]
            while nodes[-1] in self.orders:
                nodes.append(following[nodes[-1]])
            modes = modes_serving(self.problem, trip.duty, nodes[1:-1])
            walks.append(Walk(trip.resource, trip.duty, self.yards.index(yard), modes, self.yards.index(nodes[-1])))
        return walks

    def lags(self, values: Sequence[float]) -> list[Lag]:
        return []

    def hint(self, walks: list[Walk]) -> dict[int, int]:
        taken = {
            (resource, duty): set(itertools.pairwise([self.yards[i], *(mode.order for mode in modes), self.yards[j]]))
            for resource, duty, i, modes, j in walks
        }
        return {
            variable: int(arc in taken[trip.resource, trip.duty])
            for trip in self.trips
            for arc, variable in trip.x.items()
        }

    def _capped(self, minutes: int) -> int:
        """All spans beyond the horizon mean the same, and the shortest of them keeps the coefficients small."""
        return min(minutes, self.horizon + 1)

    def _add_first_shift(self, trip: Trip) -> None:
        self.milp.equal(trip.arcs(trip.nodes, self.yards), 1)  # (4)
        home = self.problem.travel.place_of[self.problem.instance.resources[trip.resource].yard]
        self.milp.equal(trip.out(self.yards[home]), 1)  # (6)

    def _add_later_shift(self, before: Trip, trip: Trip) -> None:
        milp, big_m, products = self.milp, self.big_m, []
        for i in self.yards:
            for j in (j for j in self.yards if (i, j) in trip.x):
                y = milp.variable(f"y_{trip.name}_{self.labels[i]}_{self.labels[j]}")  # (35)
                products.append(y)
                milp.at_most([(y, 1), (trip.x[i, j], -1)])  # (32)
                milp.at_most([(y, 1), *before.into(i, -1)])  # (33)
                milp.at_least([(y, 1), (trip.x[i, j], -1), *before.into(i, -1)], -1)  # (34)
            milp.at_least([(trip.t[i], 1), (before.t_end[i], -1), *before.into(i, -big_m)], -big_m)  # (12)
            milp.at_most([(trip.t[i], 1), *before.into(i, -big_m)])  # (13)
            milp.equal(trip.out(i) + before.into(i, -1))  # A correction: every route begins where the last ended.
        milp.equal(total(products) + trip.arcs(self.orders, self.yards), 1)  # (36), which replaces (5)

    def _add_trip(self, trip: Trip) -> None:
        milp, big_m, duty = self.milp, self.big_m, trip.duty
        milp.equal(trip.arcs(self.yards, trip.nodes), 1)  # (3)
        for (i, j), x in trip.x.items():
            step = self._capped(trip.minutes[i][j] + (int(duty.resource_class.minutes[i]) if i in self.orders else 0))
            arrival = trip.t[j] if j in self.orders else trip.t_end[j]
            milp.at_least([(arrival, 1), (trip.t[i], -1), (x, -step - big_m)], -big_m)  # (11)
        for i in self.yards:
            milp.at_most([(trip.t_end[i], 1), *trip.into(i, -big_m)])  # (14)
            milp.at_most([(trip.t[i], 1), *trip.out(i, -big_m)])  # (15)
            milp.at_least([(trip.t[i], 1), *trip.out(i, self.zero - duty.start)])  # (18)
            milp.at_most([(trip.t_end[i], 1), *trip.into(i, self.zero - duty.end)])  # (19)
        for i, order in enumerate(self.problem.instance.orders):
            requested, latest = (min(max(t - self.zero, -1), 2 * big_m) for t in (order.requested, order.latest))
            milp.equal([(trip.serves[i], 1), *trip.into(i, -1)])  # (9)
            milp.at_least([(trip.t[i], 1), (trip.serves[i], -requested)])  # (16)
            milp.at_most([(trip.t[i], 1), (trip.serves[i], -latest)])  # (17)

    def _add_capacity_and_leave(self, trip: Trip) -> None:
        if trip.duty.capacity < FOREVER:  # Rule 7
            loads = [(trip.serves[i], order.load) for i, order in enumerate(self.problem.instance.orders)]
            self.milp.at_most(loads, trip.duty.capacity)
        if trip.duty.is_off:  # Rule 9
            self.milp.equal(total(trip.x[yard, yard] for yard in self.yards), 1)

    def _add_resource(self, trips: list[Trip]) -> None:
        milp, used = self.milp, self.milp.variable(f"u_v{trips[0].resource + 1}")
        sorties = [variable for trip in trips for variable, _ in trip.arcs(self.yards, self.orders)]
        milp.at_least([(used, -1), *total(sorties, _SMALL_M_INVERSE)])  # (20)
        milp.at_most([(used, -max(self.big_m, len(trips))), *total(sorties)])  # (21); (22) cannot bind
        owner = trips[0].duty.resource_class
        for i in np.flatnonzero(~(owner.offers & owner.is_allowed)):
            milp.equal(total(trip.serves[i] for trip in trips))  # (24), and rule 9
        for link in filter(lambda link: link.is_sync, self.problem.links):
            milp.at_most(total(trip.serves[i] for trip in trips for i in (link.source, link.target)), 1)  # (25)

    def _served(self, i: int, coefficient: int = 1) -> Terms:
        return total((trip.serves[i] for trip in self.trips), coefficient)

    def _add_order(self, i: int, blocks: list[list[int]]) -> None:
        milp, big_m, order = self.milp, self.big_m, self.problem.instance.orders[i]
        milp.at_most(self._served(i), 1)  # (2)
        if order.required:  # Rule 7
            milp.at_least(self._served(i), 1)
        start = total(trip.t[i] for trip in self.trips)
        for number, block in enumerate(blocks, 1):  # Rule 8
            begins, ends = (self._capped(max(0, minute - self.zero)) for minute in block)
            after = milp.variable(f"after{number}_{self.labels[i]}")
            milp.at_most([*start, *self._served(i, self._capped(order.duration)), (after, -big_m)], begins)
            milp.at_least([*start, *self._served(i, -ends), (after, -big_m)], -big_m)

    def _add_link(self, link: Link) -> None:
        i, j, big_m = link.source, link.target, self.big_m
        for one, other in self._pairs_of_trips(link):
            both = [(one.serves[i], -big_m), (other.serves[j], -big_m)]
            # (27) for a sync, and (28) for a precedence, with j in its second sum
            self.milp.at_least([(other.t[j], 1), (one.t[i], -1), *both], self._capped(link.least) - 2 * big_m)
            if link.most < FOREVER:  # (26) for a sync, and rule 6's max_gap
                self.milp.at_least([(one.t[i], 1), (other.t[j], -1), *both], -self._capped(link.most) - 2 * big_m)
        if link.target_needs_source:  # Rules 5 and 6
            self.milp.at_most(self._served(j) + self._served(i, -1))
        if link.source_needs_target:
            self.milp.at_most(self._served(i) + self._served(j, -1))

    def _pairs_of_trips(self, link: Link) -> Iterator[tuple[Trip, Trip]]:
        pairs = itertools.product(self.trips, repeat=2)
        return ((one, other) for one, other in pairs if not link.is_sync or one.resource != other.resource)


def require_rules_of_the_paper(instance: Instance) -> None:
    lacking = format_2_rules(instance) + format_3_rules(instance)
    # An earlier `due` only adds a constant to (1c), and what is left after kept shifts has some.
    if "due" in lacking and all(due_minute(order) <= order.requested for order in instance.orders):
        lacking.remove("due")
    if lacking:
        raise InputError(
            f"the method paper lacks what this instance uses: {', '.join(lacking)}; use the method bnp or compact"
        )


def estimated_size(problem: CompiledProblem) -> int:
    """Variables plus rows, by the terms that grow fastest."""
    trips = len(problem.instance.resources) * len(problem.instance.shifts)
    orders, yards = len(problem.instance.orders), problem.yards
    link_rows = sum(1 + (link.most < FOREVER) for link in problem.links)
    return trips * (2 * (orders + yards) ** 2 + 4 * yards**2 + 4 * orders + 9 * yards) + link_rows * trips**2
