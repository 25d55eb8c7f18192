"""The techniques that the scheduler shares work among. Each says what it would cost, runs, and reports its yield."""

from bnp.search.context import Context
from bnp.search.rulebook import Rulebook
from bnp.search.techniques.enumeration import ENUMERATION, Enumeration
from bnp.search.techniques.fixing import FIXING, Fixing
from bnp.search.techniques.leg_bound import LEG_BOUND, LegBound
from bnp.search.techniques.plans import PLANS, Diving, LocalSearchTurn
from bnp.search.techniques.sequencing import SEQUENCING, Sequencing
from bnp.search.techniques.trades import TRADES, ByTrade


class Techniques:
    """Those of one search, each with its account."""

    def __init__(self, context: Context, rules: Rulebook) -> None:
        self.local_search, self.diving = LocalSearchTurn(context), Diving(context, rules)
        self.fixing, self.leg_bound = Fixing(context), LegBound(context)
        self.enumeration, self.sequencing = Enumeration(context), Sequencing(context)
        self.trades = ByTrade(context, rules)
        scheduler, settings = context.scheduler, context.settings
        scheduler.enrol(self.enumeration, ENUMERATION.pay, settings.enumeration)
        scheduler.enrol(self.local_search, PLANS.local_search, False if context.is_twin else None)
        scheduler.enrol(self.trades, TRADES.pay, settings.trades)
        scheduler.enrol(self.diving, PLANS.diving, settings.diving)
        scheduler.enrol(self.fixing, FIXING.pay, settings.fixing)
        scheduler.enrol(self.sequencing, SEQUENCING.pay, settings.sequencing)
        scheduler.enrol(self.leg_bound, LEG_BOUND.pay, settings.leg_bound)
