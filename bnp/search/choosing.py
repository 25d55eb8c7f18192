"""Choose among proposed splits: by strong branching, with pseudo-costs to say which are worth a trial."""

from collections.abc import Sequence

from bnp.search.branching import Proposal
from bnp.search.splits import Split
from master.restricted import RestrictedMaster
from master.tolerances import PRUNING

_TRIAL_ITERATIONS = 200


class Chooser:
    def __init__(self, master: RestrictedMaster, trials: int) -> None:
        self._master = master
        self._trials = trials
        self._scores: dict[Split, float] = {}

    def choose(self, proposals: Sequence[Proposal], room: float, depth: int) -> tuple[Split, bool]:
        """The split, and its more promising half. `room` is how far the node's value is from being pruned."""
        master = self._master
        candidates = self._shortlist(proposals, self._trials * (3 if depth < 2 else 1))
        if len(candidates) == 1:
            return candidates[0], True
        whole = master.restrictions
        halves = (split.half(master.problem, whole, yes) for split in candidates for yes in (False, True))
        gains = [min(room, max(PRUNING, value - master.value)) for value in master.estimate(halves, _TRIAL_ITERATIONS)]
        outcomes = list(zip(candidates, gains[::2], gains[1::2], strict=True))
        for split, no, yes in outcomes:
            self._scores[split] = (self._scores.get(split, no * yes) * no * yes) ** 0.5
        split, no, yes = max(outcomes, key=lambda outcome: outcome[1] * outcome[2])
        return split, yes <= no

    def _shortlist(self, proposals: Sequence[Proposal], count: int) -> list[Split]:
        """Half by past scores; the rest untried, the most even of each kind in turn."""
        known = [(self._scores[split] * evenness, split) for split, evenness in proposals if split in self._scores]
        known.sort(key=lambda entry: -entry[0])
        seen: dict[type, int] = {}
        fresh = []
        for split, evenness in sorted(proposals, key=lambda proposal: -proposal[1]):
            if split not in self._scores:
                seen[type(split)] = seen.get(type(split), 0) + 1
                fresh.append((evenness / (3 + seen[type(split)]), split))
        fresh.sort(key=lambda entry: -entry[0])
        from_known = max(count // 2, count - len(fresh))
        return [split for _, split in (known[:from_known] + fresh)[:count]]
