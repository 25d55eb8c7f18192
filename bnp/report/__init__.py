"""The figures of the report, for notebooks. Each is a `plotly.graph_objects.Figure`."""

from typing import TYPE_CHECKING, Any

from bnp.model.fields import record
from bnp.model.result import Result

if TYPE_CHECKING:
    from bnp.report.view import View

__all__ = ["convergence_figure", "gantt_figure", "time_distance_figures", "utilisation_figure"]


def time_distance_figures(
    result: Result, *, shifts: tuple[int, int] | None = None, language: str = "en"
) -> dict[str, Any]:
    """Kilometres against time: one figure for each line of the network, by the line's name.

    Args:
        result: What `solve` returned.
        shifts: The first and the last shift to show, such as `(1, 6)`; by default, all.
        language: "en" or "pt".
    """
    from bnp.report.time_distance import Diagram

    view = _view(result, language)
    return {line.name: Diagram(view, line, view.period(shifts)).figure() for line in view.lines.all}


def gantt_figure(result: Result, *, shifts: tuple[int, int] | None = None, language: str = "en") -> Any:
    """What each resource does, and when.

    Args:
        result: What `solve` returned.
        shifts: The first and the last shift to show, such as `(1, 6)`; by default, all.
        language: "en" or "pt".
    """
    from bnp.report.gantt import gantt

    view = _view(result, language)
    return gantt(view, result.instance.resources, view.period(shifts))


def utilisation_figure(result: Result, *, language: str = "en") -> Any:
    """The share of its shift time that each resource type spends working, travelling and standing.

    Args:
        result: What `solve` returned.
        language: "en" or "pt".
    """
    from bnp.report.utilisation import utilisation

    return utilisation(_view(result, language))


def convergence_figure(result: Result, *, language: str = "en") -> Any:
    """The best plan and the bound, as the search went on.

    Args:
        result: What `solve` returned.
        language: "en" or "pt".
    """
    from bnp.report.convergence import convergence

    return convergence(_view(result, language))


def _view(result: Result, language: str) -> "View":
    from bnp.report.view import View

    return View(record(Result)(result, "result"), language)
