"""Choose among proposed splits: by strong branching, with pseudo-costs to say which are worth a trial."""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

from bnp.search.splits import Split, branch
from master.restricted import RestrictedMaster
from master.tolerances import PRUNING


class TrialParameters(NamedTuple):
    """The simplex iterations of one trial. More tell splits apart better."""

    fewest: int = 30
    per_row: float = 0.1
    most: int = 120


TRIAL = TrialParameters()


class StrongBranching:
    def __init__(self, master: RestrictedMaster, trials: int) -> None:
        self._master = master
        self._trials = trials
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
        split, no, yes = max(outcomes, key=lambda outcome: outcome[1] * outcome[2])
        return split, yes <= no

    def _shortlist(self, proposals: Iterable[Iterable[Split]]) -> list[Split]:
        """Up to half by past scores; the rest untried, from each rule in turn."""
        turns = itertools.zip_longest(*proposals)
        splits = list(dict.fromkeys(split for turn in turns for split in turn if split is not None))
        fresh = [split for split in splits if split not in self._scores]
        known = sorted((split for split in splits if split in self._scores), key=lambda split: -self._scores[split])
        return (known[: max(self._trials // 2, self._trials - len(fresh))] + fresh)[: self._trials]
