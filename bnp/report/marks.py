"""Pieces that the figures are drawn with."""

from collections.abc import Sequence
from typing import Any

Trace = dict[str, Any]
Stroke = tuple[Sequence[float], Sequence[float], str]
"""The x and y of a run of points, and what hovering over them says."""

BLOCK_COLOUR = "rgba(200, 55, 45, 0.16)"
TRAVEL_COLOUR = "#9aa6b2"

_LETTER_WIDTH, _ROW_HEIGHT = 6, 11  # Pixels.


def clip(name: str, most: int = 22) -> str:
    return name if len(name) <= most else name[: most - 1] + "\N{HORIZONTAL ELLIPSIS}"


def through(start: float, end: float, share: float = 0.5) -> list[float]:
    """Both ends and a point between, as plotly hovers over points and not over lines."""
    return [round(value, 3) for value in (start, start + share * (end - start), end)]


def strokes_trace(mark: str, strokes: Sequence[Stroke], **style: Any) -> Trace:
    """Many strokes as one trace, which draws far quicker than a trace for each. `meta` tells the kind of mark."""
    return {
        "meta": mark,
        "mode": "lines",
        "hoverinfo": "text",
        "x": [value for xs, _, _ in strokes for value in (*xs, None)],
        "y": [value for _, ys, _ in strokes for value in (*ys, None)],
        "hovertext": [each for xs, _, text in strokes for each in (*[text] * len(xs), "")],
    } | style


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
