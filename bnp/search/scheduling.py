"""How techniques share the counted work.

The *main work* is that of bounding and branching, which no proof can do without. Every other technique has an account.
It is paid a steady share of the main work, and a reward for the work that it saves. A technique runs when its credit
covers its cost, so one that has lately yielded runs more, and one that has not falls back to its steady share.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

from bnp.search.node import Node
from master.work import Meter


class Pay(NamedTuple):
    share: float  # Of the main work.
    advance: float = 0.0  # Work that it has at the start. With less than none, it waits.
    most_reward: float = 2.0  # For one turn, in times the work of that turn.
    forced_advance: float = math.inf  # In place of the advance, if the technique is forced on.


class Account:
    def __init__(self, meter: Meter, pay: Pay) -> None:
        self._meter, self._pay = meter, pay
        self._balance = pay.advance

    @property
    def credit(self) -> float:
        return self._balance + self._pay.share * self._meter.work

    def grant(self, work: float) -> None:
        self._balance += work

    def forfeit(self) -> None:
        """Give up the credit so far, as the work was done on another thread."""
        self._balance -= max(0.0, self.credit)

    def pay_for(self, turn: Callable[[], float]) -> None:
        """Run a turn, which returns the work that it has saved. What it takes is no main work."""
        before = self._meter.work
        saved = turn()
        work, self._meter.work = self._meter.work - before, before
        self._balance += min(saved, self._pay.most_reward * work) - work


class Technique(Protocol):
    def cost(self, node: Node) -> float | None:
        """The least work that is worth a turn; None if it has nothing to do here."""

    def run(self, node: Node, most_work: float) -> float:
        """Take a turn, and return an estimate of the main work that it has saved."""


class Scheduler:
    def __init__(self, meter: Meter) -> None:
        self._meter = meter
        self.accounts: dict[Technique, Account] = {}

    def enrol(self, technique: Technique, pay: Pay, setting: bool | None = None) -> None:
        """With the `setting` False the technique never runs, and with True it runs at once."""
        if setting is not False:
            self.accounts[technique] = Account(
                self._meter, pay._replace(advance=pay.forced_advance) if setting else pay
            )

    def offer(self, technique: Technique, node: Node) -> None:
        """Give it a turn, if it can afford one."""
        account = self.accounts.get(technique)
        if account is None or node.is_pruned:
            return
        cost = technique.cost(node)
        if cost is not None and cost <= account.credit:
            account.pay_for(lambda: technique.run(node, account.credit))
