"""What a comparison found: its runs, their summary, and any claims that contradict each other."""

import statistics
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import attrs

from bnp.batch import comparison_tables as tables
from bnp.batch.entry import Entry
from bnp.batch.outputs import COMPARISON_FORMATS, rows_as_csv
from bnp.files.disk import FilePath, write_atomically
from bnp.files.formats import require_suffix
from bnp.model.grouping import grouped
from bnp.model.plan import PROOF_TOLERANCE

_ROUNDING, _LP_ROUNDING = 1e-12, 1e-7  # Relative. An LP's value is reported as its solver gives it, not as a proof.


@attrs.frozen(repr=False)
class Comparison:
    """The runs of `bnp.compare`."""

    _entries: tuple[Entry, ...]

    def __repr__(self) -> str:
        return f"<Comparison: {len(self._entries)} runs of {', '.join(self._by_method())}>"

    def __str__(self) -> str:
        return tables.format_markdown(self.rows, self.summary, self.contradictions)

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """A row for each run, as in the CSV file."""
        return [entry.row() for entry in self._entries]

    @cached_property
    def summary(self) -> list[dict[str, Any]]:
        """A row for each method. Its ratios are geometric means of its seconds over the first method's.

        `time_ratio` is over the instances that both proved. `time_ratio_at_least` adds those that only the first
        method proved, at the time when this one was stopped.
        """
        by_method = self._by_method()
        reference = next(iter(by_method.values()))
        summary = []
        for method, entries in by_method.items():
            pairs = zip(entries, reference, strict=True)
            timed = [(own, first) for own, first in pairs if first.outcome.proved and own.outcome.error is None]
            both = [(own, first) for own, first in timed if own.outcome.proved]
            summary.append(
                {
                    "method": method,
                    "instances": len(entries),
                    "proved": sum(entry.outcome.proved for entry in entries),
                    "errors": sum(entry.outcome.error is not None for entry in entries),
                    "time_ratio": _mean_ratio(both),
                    "time_ratio_over": len(both),
                    "time_ratio_at_least": _mean_ratio(timed),
                    "time_ratio_at_least_over": len(timed),
                }
            )
        return summary

    @cached_property
    def contradictions(self) -> list[str]:
        """A sentence for each claim that a checked plan disproves. Any at all means that a method is wrong."""
        by_instance = grouped((entry.instance.name, entry) for entry in self._entries)
        return [sentence for entries in by_instance.values() for sentence in _contradictions(entries)]

    def write(self, path: FilePath) -> None:
        """Save as a table (.csv, .md, .tex) or as a performance profile (.png, .pdf, .svg)."""
        suffix = require_suffix(path, COMPARISON_FORMATS, "a comparison")
        if suffix == ".csv":
            write_atomically(path, rows_as_csv(self.rows))
        elif suffix in (".md", ".tex"):
            format_tables = tables.format_markdown if suffix == ".md" else tables.format_latex
            write_atomically(path, format_tables(self.rows, self.summary, self.contradictions))
        else:
            from bnp.batch.profile import draw_profile

            write_atomically(path, draw_profile(self._by_method(), suffix))

    def _by_method(self) -> dict[str, list[Entry]]:
        return grouped((entry.method, entry) for entry in self._entries)


class Contradiction(RuntimeError):
    """Two methods cannot both be right. `comparison` holds the runs."""

    def __init__(self, comparison: Comparison) -> None:
        super().__init__("\n".join(["The methods contradict each other, so one is wrong:", *comparison.contradictions]))
        self.comparison = comparison


def _mean_ratio(pairs: Sequence[tuple[Entry, Entry]]) -> float | None:
    return statistics.geometric_mean(own.seconds / first.seconds for own, first in pairs) if pairs else None


def _contradictions(entries: Sequence[Entry]) -> Iterator[str]:
    plans = [(entry.outcome.objective, entry.method) for entry in entries if entry.outcome.objective is not None]
    if not plans:
        return
    best, finder = max(plans)
    found = f"{entries[0].instance.name}: {finder} has a plan worth {best:,.2f}, but"
    for entry in entries:
        if entry.outcome.status == "infeasible":
            yield f"{found} {entry.method} says that there is no plan."
        for name, bound, rounding in (
            ("bound", entry.outcome.bound, _ROUNDING),
            ("root bound", entry.outcome.statistics.root_bound, _LP_ROUNDING),
            ("LP bound", entry.lp_bound, _LP_ROUNDING),
        ):
            if bound is not None and best - bound > PROOF_TOLERANCE + rounding * abs(best):
                yield f"{found} the {name} of {entry.method} is {bound:,.2f}."
                break
