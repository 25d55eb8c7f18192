"""Roll a backlog for a few crews, all of it open from the start, so that time does little to order the jobs."""

from attrs import evolve

from bnp.generator.dice import Dice
from bnp.generator.shape import Shape
from bnp.model.records import Location, Order, Precedence, Sync

_PERCENT_SYNCED, _PERCENT_FOLLOW_UPS = 15, 25


def crew_backlog(
    shape: Shape, sections: list[Location], dice: Dice
) -> tuple[list[Order], list[Sync], list[Precedence]]:
    """A link joins an order to the one before it, which is of another trade. So a single trade has no links."""
    orders: list[Order] = []
    syncs, precedences = [], []
    leader: Order | None = None
    for number in range(1, shape.orders + 1):
        order = shape.roll_order(dice, f"OM{number}", dice.pick(sections).id, shape.trades, requested=0)
        synced, follows = dice.chance(_PERCENT_SYNCED), dice.chance(_PERCENT_FOLLOW_UPS)
        if leader is None or leader.service == order.service or not (synced or follows):
            leader = order
        else:
            order = evolve(order, location=leader.location)
            if synced:
                order = evolve(order, duration=leader.duration)
                syncs.append(Sync((leader.id, order.id), all_or_none=shape.binding_links))
            else:
                precedences.append(Precedence(leader.id, order.id, needs_before=shape.binding_links))
            leader = None
        orders.append(order)
    return orders, syncs, precedences
