"""Pieces that the figures are drawn with."""

from collections.abc import Sequence
from typing import Any

Trace = dict[str, Any]
Stroke = tuple[Sequence[float], Sequence[float], str]
"""The x and y of a run of points, and what hovering over them says."""

BLOCK_COLOUR = "rgba(200, 55, 45, 0.16)"
ZONE_COLOUR = "rgba(226, 160, 20, 0.2)"
POSSESSION_COLOUR = "rgba(27, 138, 90, 0.17)"
UNUSED_COLOUR = "rgba(27, 138, 90, 0.04)"
BREAK_COLOUR = "#ffd84d"
SHIFT_COLOUR = "#dcebf7"
TRAVEL_COLOUR = "#9aa6b2"

_LETTER_WIDTH, _ROW_HEIGHT = 6, 11  # Pixels.


def clip(name: str, most: int = 22) -> str:
    return name if len(name) <= most else name[: most - 1] + "\N{HORIZONTAL ELLIPSIS}"


def lines(mark: str, strokes: Sequence[Stroke], **style: Any) -> Trace:
    """Many strokes as one trace, which draws far quicker than a trace for each. `meta` tells the kind of mark."""
    return {
        "meta": mark,
        "mode": "lines",
        "hoverinfo": "skip",
        "showlegend": False,
        "x": [value for xs, _, _ in strokes for value in (*xs, None)],
        "y": [value for _, ys, _ in strokes for value in (*ys, None)],
    } | style


def boxes(mark: str, diagonals: Sequence[Stroke], colour: str, **style: Any) -> Trace:
    """A filled rectangle around each stroke."""
    outlines = [([x0, x1, x1, x0, x0], [y0, y0, y1, y1, y0], "") for (x0, x1), (y0, y1), _ in diagonals]
    return lines(mark, outlines, fill="toself", fillcolor=colour, line={"width": 0}, showlegend=True) | style


def symbols(mark: str, strokes: Sequence[Stroke], **style: Any) -> Trace:
    """A symbol to hover over at each point."""
    texts = [each for xs, _, text in strokes for each in (*[text] * len(xs), "")]
    return lines(mark, strokes, mode="markers", hoverinfo="text", hovertext=texts, showlegend=True) | style


def hover_points(mark: str, strokes: Sequence[Stroke], shares: Sequence[float], colour: str, group: str) -> Trace:
    """Unseen points at these shares of the way along straight strokes, as plotly does not hover over lines."""

    def along(ends: Sequence[float]) -> list[float]:
        return [round(ends[0] + share * (ends[-1] - ends[0]), 2) for share in shares]

    points = [(along(xs), along(ys), text) for xs, ys, text in strokes]
    return symbols(f"{mark} text", points, marker={"color": colour, "opacity": 0}, legendgroup=group, showlegend=False)


def place_labels(bars: Sequence[tuple[float, float, float]], texts: Sequence[str]) -> list[str | None]:
    """For bars given as left, right and height in pixels, "top" or "bottom" where that side is free for the text."""
    taken, sides = list(bars), list[str | None]()
    for (left, right, height), text in zip(bars, texts, strict=True):
        first, last = ((left + right + sign * _LETTER_WIDTH * len(text)) / 2 for sign in (-1, 1))
        for side, row in (("top", height + _ROW_HEIGHT), ("bottom", height - _ROW_HEIGHT)):
            if not any(first < end and start < last and abs(row - at) < _ROW_HEIGHT - 2 for start, end, at in taken):
                taken.append((first, last, row))
                sides.append(side)
                break
        else:
            sides.append(None)
    return sides
