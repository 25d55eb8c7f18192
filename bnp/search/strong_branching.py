"""Choose among proposed splits in three phases: by past gains, by trials on the LP, and by trials with pricing."""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

from bnp.search.context import Context
from bnp.search.relaxation import DIVE
from bnp.search.scheduling import Account, Pay
from bnp.search.splits import Split, branch
from master.tolerances import PRUNING


class TrialParameters(NamedTuple):
    fewest: int = 30  # Simplex iterations of one trial, with these two. More tell splits apart better.
    per_row: float = 0.1
    most: int = 120
    priced: int = 3  # So many of the best splits are tried again, with heuristic pricing,
    rounds: int = 3  # for at most so many rounds.
    pay: Pay = Pay(0.2)  # For those.


TRIAL = TrialParameters()


class StrongBranching:
    def __init__(self, context: Context) -> None:
        self._context, self._master, self._trials = context, context.master, context.parameters.trials
        self._account = Account(context.meter, TRIAL.pay)
        self._scores: dict[Split, float] = {}

    def choose(self, proposals: Iterable[Iterable[Split]], gap: float) -> tuple[Split, bool] | None:
        """One of the rules' splits, and its more promising branch. `gap` is how far the node is from being pruned."""
        master, candidates = self._master, self._shortlist(proposals)
        if len(candidates) <= 1:
            return (candidates[0], True) if candidates else None
        branches = [
            branch(master.problem, master.restrictions, split, holds) for split in candidates for holds in (False, True)
        ]
        iterations = min(TRIAL.fewest + int(TRIAL.per_row * len(master.rows)), TRIAL.most)
        rises = [max(PRUNING, min(gap, rise)) for rise in master.estimate_rises(branches, iterations)]
        outcomes = list(zip(candidates, rises[::2], rises[1::2], strict=True))
        for split, no, yes in outcomes:
            self._scores[split] = (self._scores.get(split, no * yes) * no * yes) ** 0.5
        outcomes.sort(key=lambda outcome: -outcome[1] * outcome[2])
        if self._account.credit > 0:
            best = [split for split, _, _ in outcomes[: TRIAL.priced]]

            def turn() -> float:
                outcomes[:] = self._try_with_pricing(best, gap)
                return 0.0

            self._account.pay_for(turn)
        split, no, yes = max(outcomes, key=lambda outcome: outcome[1] * outcome[2])
        return split, yes <= no

    def _try_with_pricing(self, splits: list[Split], gap: float) -> list[tuple[Split, float, float]]:
        """Without new columns a branch often looks far better than it is."""
        context, master, outcomes = self._context, self._master, []
        master.solve()
        own, basis, value = master.restrictions, master.save_basis(), master.value

        def rise(split: Split, holds: bool, least: float) -> float:
            master.enter(branch(master.problem, own, split, holds))
            master.load_basis(basis)
            master.solve()
            for _ in range(TRIAL.rounds):
                if master.value - value < least or not master.add_routes(
                    context.oracle.price(DIVE.depth).routes, only_if_improving=True
                ):
                    break
                master.solve()
            return max(PRUNING, min(gap, master.value - value))

        best = 0.0
        for split in splits:
            no = rise(split, False, best / gap)
            yes = rise(split, True, best / no) if no * gap > best else PRUNING
            outcomes.append((split, no, yes))
            best = max(best, no * yes)
        master.restrict(own)
        master.load_basis(basis)
        return outcomes

    def _shortlist(self, proposals: Iterable[Iterable[Split]]) -> list[Split]:
        """Up to half by past scores; the rest untried, from each rule in turn."""
        turns = itertools.zip_longest(*proposals)
        splits = list(dict.fromkeys(split for turn in turns for split in turn if split is not None))
        fresh = [split for split in splits if split not in self._scores]
        known = sorted((split for split in splits if split in self._scores), key=lambda split: -self._scores[split])
        return (known[: max(self._trials // 2, self._trials - len(fresh))] + fresh)[: self._trials]
