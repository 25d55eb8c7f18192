"""One HTML file that opens offline and prints well, and the parts to fill it with.

A `str` is always text and is escaped; only `Html` is markup. Text inside a figure goes through `label`.
"""

import html
import json
from collections.abc import Collection, Iterable, Sequence
from importlib import resources
from typing import Any

from bnp.language import Language

COLOURS = ("#1f6fb2", "#e08214", "#1b9e77", "#8e5bb5", "#c2477d", "#8c6d31", "#35aecb", "#7f9a1f", "#34425a", "#d4b106")
INK, MUTED, GRID = "#1c2733", "#66727f", "#e6eaee"
FONT = "system-ui, -apple-system, 'Segoe UI', Roboto, 'Liberation Sans', Arial, sans-serif"

_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"


class Html(str):
    """Markup that is safe to put in a page as it is."""


def join(parts: Iterable[str]) -> Html:
    return Html("".join(part if isinstance(part, Html) else html.escape(part) for part in parts))


def tag(name: str, /, *content: str, **attributes: object) -> Html:
    """An element. Write the attributes `class` and `aria-label` as `class_` and `aria_label`; None leaves one out."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{html.escape(str(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Html(
        f"<{name}{written}>" if name in ("input", "meta", "link") else f"<{name}{written}>{join(content)}</{name}>"
    )


def row(cells: Sequence[str], numeric: Collection[int] = (), cell: str = "td", class_: str | None = None) -> Html:
    parts = (tag(cell, text, class_="number" if at in numeric else None) for at, text in enumerate(cells))
    return tag("tr", *parts, class_=class_)


def table(header: Sequence[str], rows: Iterable[Sequence[str]], *, numeric: Collection[int] = ()) -> Html:
    """`numeric` holds the indices of the columns to align on the right."""
    body = tag("tbody", *(row(cells, numeric) for cells in rows))
    return tag("table", tag("thead", row(header, numeric, "th")), body)


def label(text: str) -> str:
    """Text that plotly shows as it is, taking nothing in it for markup, a template or a formula."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%{", "&#37;{")


def themed(traces: Sequence[Any], *, language: str = "en", **layout: Any) -> Any:
    """A plotly figure in the style of the page."""
    import plotly.graph_objects as go

    axis = {"gridcolor": GRID, "linecolor": "#b9c2cb", "zeroline": False, "automargin": True, "title": {"standoff": 8}}
    style = {
        "font": {"family": FONT, "size": 12, "color": INK},
        "colorway": COLOURS,
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 10, "r": 10, "t": 10, "b": 10},
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "align": "left", "font": {"family": FONT, "color": INK}},
        "legend": {"orientation": "h", "x": 0, "yref": "container", "y": 0, "yanchor": "bottom"},
        "xaxis": axis,
        "yaxis": axis,
    }
    defaults = {"template": {"layout": style}, "separators": Language(language).separators, "height": 400}
    return go.Figure(traces, defaults | layout)


def chart(figure: Any, description: str, *, name: str | None = None) -> Html:
    """A plotly figure, drawn once in sight. A screen reader says `description`; `name` is the element's id."""
    data = json.dumps(json.loads(figure.to_json()), separators=(",", ":")).replace("<", "\\u003c")
    room = f"min-height:{figure.layout.height or 450}px"
    canvas = tag("div", class_="chart", id=name, style=room, role="img", aria_label=description)
    return tag("figure", canvas, tag("script", Html(data), type="application/json"))


def format_page(title: str, *body: str, language: str = "en") -> str:
    """The whole file. It carries plotly if it has a chart, and may load nothing from anywhere."""
    content = tag("main", *body)
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("link", rel="icon", href="data:,"),
        tag("title", title),
        tag("style", _asset("page.css")),
    )
    scripts = [_asset("page.js")]
    if '<div class="chart"' in content:
        from plotly.offline import get_plotlyjs

        scripts.insert(0, Html(get_plotlyjs()))
    page = tag(
        "html", head, tag("body", content, *(tag("script", code) for code in scripts)), lang=Language(language).code
    )
    # A lone surrogate, which JSON can spell, cannot be written as UTF-8.
    return f"<!DOCTYPE html>\n{page}\n".encode(errors="replace").decode()


def _asset(name: str) -> Html:
    return Html(resources.files("bnp.report").joinpath(name).read_text(encoding="utf-8"))
