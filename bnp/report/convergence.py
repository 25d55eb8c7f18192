"""How the best plan and the bound closed in on each other."""

from typing import Any

from bnp.report.shell import COLOURS, themed
from bnp.report.view import View, hover


def convergence(view: View) -> Any:
    history, number = view.result.statistics.history, view.language.number
    series = {
        "bound": [(each.seconds, each.bound) for each in history if each.bound is not None],
        "best_plan": [(each.seconds, each.objective) for each in history if each.objective is not None],
    }
    titles = {"bound": view.say("Bound"), "best_plan": view.say("Best plan")}
    traces = [
        {
            "meta": name,
            "name": titles[name],
            "x": [seconds for seconds, _ in points],
            "y": [value for _, value in points],
            "mode": "lines+markers",
            "line": {"shape": "hv", "color": colour, "width": 2},
            "marker": {"size": 5},
            "hovertext": [hover(titles[name], number(value, 2), f"{number(at, 2)} s") for at, value in points],
            "hoverinfo": "text",
        }
        for (name, points), colour in zip(series.items(), (COLOURS[1], COLOURS[0]), strict=True)
    ]
    return themed(
        traces,
        language=view.language.code,
        height=290,
        showlegend=True,
        xaxis={"title": {"text": view.say("Seconds")}, "rangemode": "tozero", "showline": True},
        yaxis={"title": {"text": view.say("Value")}, "tickformat": ",~f", "range": _late_range(*series.values())},
    )


def _late_range(bounds: list[tuple[float, float]], plans: list[tuple[float, float]]) -> list[float] | None:
    """A scale on which the end of the search can be seen; early values far from it lie outside."""
    if not bounds or not plans:
        return None
    bound, best = bounds[-1][1], plans[-1][1]
    reach = max(4 * (bound - best), 0.05 * abs(best))
    high = max(value for _, value in bounds if value <= bound + reach)
    low = min(value for _, value in plans if value >= best - reach)
    pad = 0.15 * (high - low) or 0.01 * abs(best) or 1
    return [low - pad, high + pad]
