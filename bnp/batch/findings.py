"""What a study found."""

import math
import re
from functools import cached_property
from pathlib import Path
from typing import Any

import attrs

from bnp.batch.difference import Difference, difference
from bnp.batch.grid import Scenario
from bnp.batch.outputs import STUDY_FORMATS, rows_as_csv
from bnp.batch.store import make_folder
from bnp.batch.study_tables import format_text, format_workbook, named
from bnp.files.disk import FilePath, write_atomically
from bnp.files.formats import require_suffix
from bnp.language import Language
from bnp.model.result import Result
from bnp.pools.task import Outcome

_TOTALS = ("served", "priority", "km", "cost", "delay_hours")
_LAST_TOTALS = ("shift_cost", "late_hours", "changes")


@attrs.frozen(repr=False)
class Study:
    """The scenarios of `bnp.study`, solved. Each is compared with the `baseline`."""

    _scenarios: tuple[Scenario, ...]
    _outcomes: tuple[Outcome, ...]
    baseline: int
    """The index of the scenario that equals the instance as it was given, or else 0."""

    def __repr__(self) -> str:
        return f"<Study of {self._scenarios[0].instance.name!r}: {len(self._scenarios)} scenarios>"

    def __str__(self) -> str:
        return format_summary(self, "en", math.inf)

    @cached_property
    def results(self) -> list[Result | None]:
        """For each row, the result with its changed instance; None where the solve failed."""
        return [outcome.result(each.instance) for each, outcome in zip(self._scenarios, self._outcomes, strict=True)]

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """A row for each scenario, as in the CSV file."""
        return [self._row(index) for index in range(len(self._scenarios))]

    def write(self, path: FilePath, *, language: str = "en") -> None:
        """Save as a table (.csv, .xlsx) or as a page with charts (.html). CSV is for programs, and has no language."""
        suffix, say = require_suffix(path, STUDY_FORMATS, "a study"), Language(language)
        rows = named(self._scenarios, self.rows, say)
        if suffix == ".csv":
            write_atomically(path, rows_as_csv(self.rows))
        elif suffix == ".xlsx":
            write_atomically(path, format_workbook(self._scenarios, rows, say))
        else:
            from bnp.batch.study_page import format_study

            write_atomically(path, format_study(self._scenarios, rows, self.baseline, say))

    def write_plans(self, folder: FilePath) -> None:
        """Save each scenario's plan, and beside it the changed instance that the plan is for."""
        make_folder(folder)
        for (plan, instance), result in zip(self._plan_files(folder), self.results, strict=True):
            if result is not None:
                result.instance.write(instance)
                result.write(plan)

    def _plan_files(self, folder: FilePath) -> list[tuple[Path, Path]]:
        digits, files = len(str(len(self._scenarios))), []
        for position, scenario in enumerate(self._scenarios, 1):
            words = "-".join(re.findall(r"\w+(?:\.\d+)?", scenario.name.casefold()))
            stem = f"{position:0{digits}}-{words.encode()[:120].decode(errors='ignore')}"
            files.append((Path(folder, f"{stem}.plan.json"), Path(folder, f"{stem}.instance.json")))
        return files

    def _row(self, index: int) -> dict[str, Any]:
        scenario, outcome, result = self._scenarios[index], self._outcomes[index], self.results[index]
        score = result.score if result is not None and result.objective is not None else None
        change = (
            Difference("baseline") if index == self.baseline else difference(outcome, self._outcomes[self.baseline])
        )
        last_totals = (*_LAST_TOTALS, "possession_cost") if self._has_possessions else _LAST_TOTALS
        return {
            "scenario": scenario.name,
            **scenario.levels,
            "status": outcome.status,
            "objective": outcome.objective,
            "bound": outcome.bound,
            "orders": len(scenario.instance.orders),
            **{total: None if score is None else getattr(score, total) for total in _TOTALS},
            "change": change.found,
            "change_least": change.least,
            "change_most": change.most,
            "verdict": change.verdict,
            "seconds": None if result is None else outcome.statistics.seconds,
            "error": outcome.error,
            "loss_gap": None if result is None else result.loss_gap,
            **{total: None if score is None else getattr(score, total) for total in last_totals},
        }

    @cached_property
    def _has_possessions(self) -> bool:
        return any(scenario.instance.possessions for scenario in self._scenarios)


def format_summary(study: Study, language: str, width: float) -> str:
    say = Language(language)
    return format_text(named(study._scenarios, study.rows, say), say, width)
