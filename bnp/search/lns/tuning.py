"""The tuned numbers of the annealing. They decide how good its plans are, never whether they are valid."""

from typing import NamedTuple


class Tuning(NamedTuple):
    related: int = 48  # A ruin looks at so many orders near its seed.
    time_weight: float = 0.5  # In that nearness, a minute apart counts as at most so many minutes of travel.
    radius: float = 2.0  # Within so many times their mean distance, their routes are taken to be all that matter.
    most_strings: int = 5  # It takes a string of orders from at most so many resources.
    longest_string: int = 12  # A string has at most so many orders.
    few_unserved: int = 12  # Mostly about so many unserved orders are tried again, and now and then all related ones.
    tied_share: float = 0.7  # An order whose time is tied to a removed one goes too, with this chance.
    closing_share: float = 0.3  # This share of the ruins in a possession take out all of its orders.
    zone_share: float = 0.5  # This share of the ruins in a zone clear it of orders of any class.
    zone_strings: int = 10  # Those take at most so many strings.
    zone_string: int = 3  # Each has at most so many orders.
    zone_time_weight: float = 2.0  # They weigh time by this instead.

    exchange_share: float = 0.25  # After this share of ruins, tails are exchanged. More suits long routes.
    exchange_among: int = 20  # So many related orders are tried. More find a cheaper exchange, further from the holes.
    split_share: float = 0.3  # This share of exchanges hand a tail to an idle resource.

    by_prize: float = 0.25  # This share of repairs insert the greatest prize first.
    by_yield: float = 0.2  # This share begin with the greatest prize for a minute.
    by_window: float = 0.15  # This share begin with the narrowest window. The rest go at random.
    greedy_share: float = 0.5  # This share of repairs insert orders that cost more than their prize.
    reckless_share: float = 0.1  # This share, which is part of that, insert at any cost.
    most_greed: float = 3.0  # The others pay at most so many times the prize.
    patient_share: float = 0.5  # This share of the orders that others follow make no haste to leave them time.
    haste_divisor: float = 20.0  # The others count up to half their prize, divided by this, for the latest start.
    blink: float = 0.02  # This share of places are overlooked, so that repeated repairs differ.
    attempts: int = 3  # An insertion is given up when the times of so many places have failed.
    places_per_member: int = 24  # Each order of a sync keeps so many places, to find a time in common.
    near_yards: int = 10  # So many yards are tried around each insertion. More park better, and take longer.
    most_pushes: int = 100  # Times that still move after so many pushes for each route are taken not to fit.

    sampled_orders: int = 200  # A typical leg is measured among about so many orders.
    near_one_in: int = 5  # It is the mean leg to the nearest of them, one in so many.
    hot_prize: float = 0.05  # A cooling starts at the cost of that leg, or at this share of a mean prize if greater.
    cold_leg: float = 0.01  # It ends at this share of the leg.
    quench_from: float = 0.9  # From this share of its length on it quenches, so that delay decides among equal trips.
    quench_depth: float = 300.0  # The quench ends so many times colder.
    focus: float = 0.1  # This share of ruins begin at an unserved order.
    choosing_until: float = 0.8  # A hot cooling spends this share of its length on which orders to leave out.
    choosing_hot: float = 0.35  # That begins at this share of a mean prize.
    choosing_cold: float = 0.05  # It ends at this share.
    choosing_focus: float = 0.8  # Meanwhile, this share of ruins begin at an unserved order.
    required_prize: float = 10.0  # A required order is worth so many times the dearest trip and prize.
    least_rate: float = 1e-9  # A km costs at least this, so that resources do not wander where travel is free.

    # Tours.
    tour_heat: tuple[float, float] = 0.5, 0.03  # A cooling goes between these shares of a typical prize.
    km_price: float = 0.12  # A minute of travel costs this share of what a minute typically earns. More drops orders.
    typical_legs: int = 3  # That is measured on the legs to so many nearest stops.
    tour_round: int = 2000  # After so many moves, the price of being late
    late_price_step: float = 1.02  # goes up or down by this factor,
    trips_on_time: float = 0.5  # so that this share of the trips are on time.
    near_stops: int = 12  # A move joins a stop to one of so many nearest,
    near_cuts: int = 3  # or to one of so many nearest yards.
    drop_share: float = 0.05  # This share of moves leave an order out.
    replace_share: float = 0.3  # With an order that is left out, this share put it in the place of the stop.
    turn_share: float = 0.1  # With a yard, this share turn the rest of the tour around,
    far_cut_share: float = 0.1  # and this share bring any cut there. The others bring the next or the last.
    reverse_share: float = 0.4  # With an order of the tour, this share reverse what lies between,
    swap_share: float = 0.1  # this share swap two stops,
    longest_piece: int = 30  # and the others move up to so many, but mostly few.


TUNING = Tuning()
