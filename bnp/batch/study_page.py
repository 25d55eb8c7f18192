"""A study as one page: the change that each scenario brings, each factor alone, and the table."""

from collections.abc import Sequence

from bnp.batch.grid import Scenario
from bnp.batch.study_tables import PATTERNS, TITLES, Row, cell
from bnp.language import Language
from bnp.messages import phrase
from bnp.report.marks import clip
from bnp.report.shell import COLOURS, MUTED, Html, chart, format_page, join, label, table, tag, themed

_AXES = ("window_hours", "productivity", "shift_hours")
_BARS = {
    "better": {"color": "#1b8a5a"},
    "worse": {"color": "#c0392b"},
    "same": {"color": MUTED},
    "not proved": {"color": "#d5dbe1", "pattern": {"shape": "/", "fgcolor": MUTED}},
}
_PROVED = {
    "better": phrase("proved better"),
    "worse": phrase("proved worse"),
    "same": phrase("proved the same"),
    "not proved": phrase("not proved"),
}
_MOST_BARS = 60


def format_study(scenarios: Sequence[Scenario], rows: Sequence[Row], baseline: int, say: Language) -> str:
    name, base = scenarios[0].instance.name, rows[baseline]
    return format_page(
        say("What-if study of {name}", name=name),
        tag("p", say("What-if study"), class_="kicker"),
        tag("h1", name),
        _verdict(rows, say),
        _cards(rows, base, say),
        _changes(rows, base, say),
        _each_factor(scenarios, rows, baseline, say),
        tag("h2", say("All scenarios")),
        tag("div", _table(rows, say), class_="scroll"),
        *(tag("p", f"{row['scenario']}: {row['error']}", class_="note") for row in rows if row["error"]),
        language=say.code,
    )


def _verdict(rows: Sequence[Row], say: Language) -> Html:
    proved = sum(row["status"] in ("optimal", "infeasible") for row in rows)
    if proved == len(rows):
        text = say(
            "Every scenario is solved to a proof, so each difference below comes from the change and not the search."
        )
        return tag("p", text, class_="verdict optimal")
    text = say(
        "{proved} of {all} scenarios are solved to a proof. In the others a better plan may exist. "
        "A difference that such a plan could undo is marked as not proved.",
        proved=proved,
        all=len(rows),
    )
    return tag("p", text, class_="verdict")


def _cards(rows: Sequence[Row], base: Row, say: Language) -> Html:
    def card(title: str, row: Row) -> Html:
        served = say("no plan" if row["served"] is None else "{served} of {orders} orders", **row)
        return tag("div", title, tag("b", served), row["scenario"], class_="card")

    better = [row for row in rows if row["verdict"] == "better"]
    best = [card(say("Best plan found"), max(better, key=lambda row: row["objective"]))] if better else []
    share = say("{some} of {all}", some=len(better), all=len(rows) - 1)
    tally = tag("div", say("Proved better than the baseline"), tag("b", share), class_="card")
    return tag("div", card(say("Baseline"), base), *best, tally, class_="cards")


def _changes(rows: Sequence[Row], base: Row, say: Language) -> Html:
    compared = [row for row in rows if row["change"] is not None]
    if not compared:
        return Html()
    shown = sorted(compared, key=lambda row: -row["change"])[:_MOST_BARS]
    places = {id(row): place for place, row in enumerate(shown)}
    traces = []
    for verdict, marker in _BARS.items():
        if bars := [row for row in shown if row["verdict"] == verdict]:
            whiskers = {
                "array": [row["change_most"] - row["change"] for row in bars],
                "arrayminus": [row["change"] - row["change_least"] for row in bars],
                "visible": any(row["change_most"] - row["change_least"] > 0.05 for row in bars),
            }
            traces.append(
                {
                    "type": "bar",
                    "orientation": "h",
                    "name": say(_PROVED[verdict]),
                    "marker": marker,
                    "x": [row["change"] for row in bars],
                    "y": [places[id(row)] for row in bars],
                    "error_x": whiskers | {"color": MUTED, "thickness": 1.2},
                    "hovertext": [_hover(row, say) for row in bars],
                    "hoverinfo": "text",
                }
            )
    names = [label(f"{clip(row['scenario'], 80)}  ({_orders(row['served'] - base['served'], say)}) ") for row in shown]
    figure = themed(
        traces,
        language=say.code,
        height=130 + 24 * len(shown),
        barmode="overlay",
        showlegend=True,
        xaxis={"title": {"text": say("Change in the objective")}, "zeroline": True, "zerolinecolor": MUTED},
        yaxis={"tickvals": list(range(len(shown))), "ticktext": names, "range": [len(shown) - 0.4, -0.6]},
    )
    note = say(
        "Against the baseline: {baseline}. The objective is the priority served, less travel and delay, each "
        "by its weight; the proofs are about it, not about the count of orders. Where a search was cut short, "
        "a whisker spans all that the true change may be.",
        baseline=base["scenario"],
    )
    cut = say(" These are the best {most}; the table has all.", most=_MOST_BARS) if len(compared) > _MOST_BARS else ""
    drawn = chart(figure, say("Change in the objective"), name="changes")
    return join([tag("h2", say("What each change is worth")), tag("p", note + cut, class_="note"), drawn])


def _each_factor(scenarios: Sequence[Scenario], rows: Sequence[Row], baseline: int, say: Language) -> Html:
    held, charts = scenarios[baseline].levels, []
    for factor in _AXES:
        alone = [
            row
            for scenario, row in zip(scenarios, rows, strict=True)
            if factor in held and {**scenario.levels, factor: held[factor]} == held and row["served"] is not None
        ]
        if len(alone) > 1:
            curve = _curve(factor, sorted(alone, key=lambda row: row[factor]), say)
            charts.append(tag("div", tag("h3", say(TITLES[factor])), curve))
    if not charts:
        return Html()
    note = say("Orders served, with all else as in the baseline. A hollow point is a plan that is not proved optimal.")
    title = tag("h2", say("One factor at a time"))
    return join([title, tag("p", note, class_="note"), tag("div", *charts, class_="columns")])


def _curve(factor: str, rows: Sequence[Row], say: Language) -> Html:
    levels, served = [row[factor] for row in rows], [row["served"] for row in rows]
    fill = [COLOURS[0] if row["status"] == "optimal" else "white" for row in rows]
    trace = {
        "type": "scatter",
        "mode": "lines+markers+text",
        "x": levels,
        "y": served,
        "text": served,
        "textposition": "top center",
        "marker": {"size": 10, "color": fill, "line": {"color": COLOURS[0], "width": 2}},
        "hovertext": [_hover(row, say) for row in rows],
        "hoverinfo": "text",
    }
    top = max(1, *(row["orders"] for row in rows))
    figure = themed(
        [trace],
        language=say.code,
        height=260,
        xaxis={"tickvals": levels},
        yaxis={"title": {"text": say("Orders served")}, "range": [0, 1.12 * top]},
    )
    return chart(figure, f"{say('Orders served')}: {say(TITLES[factor])}", name=factor)


def _table(rows: Sequence[Row], say: Language) -> Html:
    unused = [key for key in ("shift_cost", "possession_cost", "changes") if not any(row.get(key) for row in rows)]
    keys = ["scenario", "status", "loss_gap", *(key for key in PATTERNS if key not in unused), "verdict"]
    body = [[cell(row, key, say) for key in keys] for row in rows]
    return table([say(TITLES[key]) for key in keys], body, numeric=range(2, len(keys) - 1))


def _hover(row: Row, say: Language) -> str:
    lines = [row["scenario"], f"{say('{served} of {orders} orders', **row)}, {cell(row, 'status', say)}"]
    if row["change"] is not None:
        lines.append(f"{say('Objective').lower()} {cell(row, 'change', say)}: {say(_PROVED[row['verdict']])}")
    return "<br>".join(map(label, lines))


def _orders(change: int, say: Language) -> str:
    if not change:
        return say("as many orders")
    return say.count(abs(change), "{change:+d} order", "{change:+d} orders", change=change)
