"""What a plan is worth."""

import itertools
import math
from collections.abc import Iterable

from attrs import frozen

from bnp.model.instance import Instance
from bnp.model.plan import Route
from bnp.model.work import due_minute, end_of_work, entry_and_exit, owed_breaks, work_minutes


@frozen
class Score:
    """A plan's totals, before the weights, and the objective that they give.

    Attributes:
        served: The number of orders served.
        priority: The sum of their priorities.
        km: The distance travelled, empty moves included.
        cost: What that travel costs.
        delay_hours: The sum of the hours from each request to its start.
        objective: The plan's value.
        shift_cost: The sum of `cost_per_shift` over the routes. `weights.travel` weighs it, as it does `cost`.
        late_hours: The sum of `urgency` times the hours from `due` to a later start, which `weights.delay` weighs.
            It equals `delay_hours` if no order has either.
        changes: The number of orders that are not served as `planned`.
        possession_cost: Of the possessions that are used and not booked. `weights.travel` weighs it.
    """

    served: int
    priority: float
    km: float
    cost: float
    delay_hours: float
    objective: float
    shift_cost: float = 0.0
    late_hours: float = 0.0
    changes: int = 0
    possession_cost: float = 0.0


def route_km(instance: Instance, route: Route) -> float:
    """The km of a route's legs. Those along a stretch that it works are not among them."""
    ends = (entry_and_exit(instance.order_by_id[visit.order], visit.reversed) for visit in route.visits)
    places = [route.from_yard, *itertools.chain.from_iterable(ends), route.to_yard]
    return math.fsum(map(instance.network.km, places[::2], places[1::2]))


def visit_ends(instance: Instance, route: Route) -> list[int]:
    """The minute at which each of a route's visits ends, with the breaks that interrupt it."""
    resource = instance.resource_by_id[route.resource]
    breaks = list(zip(route.breaks, owed_breaks(resource, instance.shifts[route.shift - 1]), strict=False))
    kind, orders = instance.type_by_id[resource.type], instance.order_by_id
    return [end_of_work(visit.start, work_minutes(orders[visit.order], kind), breaks) for visit in route.visits]


def score(instance: Instance, routes: Iterable[Route]) -> Score:
    """Add up routes whose ids are all known to the instance."""
    lengths, costs, shift_costs, priorities, late_minutes, delay_minutes = [], [], [], [], [], 0
    changed = {order.id for order in instance.orders if order.planned}
    named = set[str | None]()
    for route in routes:
        kind = instance.type_by_id[instance.resource_by_id[route.resource].type]
        lengths.append(route_km(instance, route))
        costs.append(lengths[-1] * kind.cost_per_km)
        if route.visits or route.from_yard != route.to_yard:
            shift_costs.append(kind.cost_per_shift)
        for visit in route.visits:
            order = instance.order_by_id[visit.order]
            priorities.append(order.priority)
            named.add(visit.possession)
            delay_minutes += visit.start - order.requested
            late_minutes.append(order.urgency * max(0, visit.start - due_minute(order)))
            if order.planned and (order.planned.resource, order.planned.shift) == (route.resource, route.shift):
                changed.discard(order.id)
    priority, cost, shift_cost = math.fsum(priorities), math.fsum(costs), math.fsum(shift_costs)
    late_hours, weights = math.fsum(late_minutes) / 60, instance.weights
    possession_cost = math.fsum(each.cost for each in instance.possessions if each.id in named and not each.booked)
    objective = (
        weights.priority * priority
        - weights.travel * (cost + shift_cost + possession_cost)
        - weights.delay * late_hours
        - weights.change * len(changed)
    )
    totals = len(priorities), priority, math.fsum(lengths), cost, delay_minutes / 60
    return Score(*totals, objective, shift_cost, late_hours, len(changed), possession_cost)
