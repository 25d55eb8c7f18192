"""The Gantt chart: a row for each resource."""

from collections.abc import Sequence
from typing import Any

from bnp.model.records import Resource
from bnp.report.marks import BLOCK_COLOUR, TRAVEL_COLOUR, clip
from bnp.report.shell import label, themed
from bnp.report.view import View, hover

Bar = tuple[str, int, int, str]
"""A resource, a start, an end, and what hovering says."""


def gantt(view: View, resources: Sequence[Resource], period: range) -> Any:
    row, x = {resource.id: index for index, resource in enumerate(resources)}, view.clock.x

    def trace(mark: str, name: str, bars: Sequence[Bar], **style: Any) -> dict[str, Any]:
        return {
            "type": "bar",
            "orientation": "h",
            "meta": mark,
            "name": label(name),
            "y": [row[resource] for resource, _, _, _ in bars],
            "base": [x(start) for _, start, _, _ in bars],
            "x": [round(x(end) - x(start), 2) for _, start, end, _ in bars],
            "hovertext": [text for _, _, _, text in bars],
            "hoverinfo": "text",
            **style,
        }

    shown = [each for each in view.work_lists if each.resource in row and each.shift in period]
    traces = []
    for kind, colour in view.colour.items():
        jobs = [(each.resource, job) for each in shown if each.type == kind for job in each.jobs]
        bars = [(resource, job.start, job.end, view.describe_job(job.order.id)) for resource, job in jobs]
        ids = {"text": [label(job.order.id) for _, job in jobs], "textfont": {"color": "white", "size": 10}}
        inside = {"textposition": "inside", "insidetextanchor": "middle", "textangle": 0}
        marker = {"color": colour, "line": {"color": "white", "width": 0.5}}
        traces.append(trace("work", kind, bars, width=0.74, marker=marker, **ids, **inside))
    legs = [
        (leg.work_list.resource, leg.start, leg.end, view.describe_leg(leg))
        for leg in view.legs
        if leg.work_list.resource in row and leg.work_list.shift in period
    ]
    traces.append(
        trace("travel", view.say("travel"), legs, width=0.26, marker={"color": TRAVEL_COLOUR, "line": {"width": 0}})
    )
    off = [
        (
            resource.id,
            shift.start,
            shift.end,
            hover(view.say("off"), resource.id, view.clock.span(shift.start, shift.end)),
        )
        for resource in resources
        for number, shift in enumerate(view.instance.shifts, 1)
        if number in resource.off and number in period
    ]
    hatched = {"color": "white", "pattern": {"shape": "/", "fgcolor": TRAVEL_COLOUR, "size": 6, "solidity": 0.25}}
    traces.append(trace("off", view.say("off"), off, width=0.74, marker=hatched))

    layout = view.clock.layout(period, most_ticks=20)
    band = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below", "line": {"width": 0}}
    blocks = [block for block in view.instance.blocks if block.locations is None]
    key = {"name": view.say("block"), "legendgroup": "block", "fillcolor": BLOCK_COLOUR}
    layout["shapes"] += [
        band | key | {"x0": x(block.start), "x1": x(block.end), "showlegend": block is blocks[0]} for block in blocks
    ]
    return themed(
        [each for each in traces if each["x"]] or [{"x": [], "y": []}],
        language=view.language.code,
        height=130 + len(row) * (26 if len(row) <= 16 else 19),
        margin={"t": 38, "l": 14 + 6 * max((len(clip(each.id, 28)) for each in view.instance.resources), default=0)},
        barmode="overlay",
        showlegend=True,
        uniformtext={"minsize": 9, "mode": "hide"},
        yaxis={
            "range": [max(len(row), 1) - 0.5, -0.5],
            "tickvals": list(row.values()),
            "ticktext": [label(clip(name, 28)) for name in row],
            "tickfont": {"size": 11},
            "ticklabelstandoff": 6,
        },
        **layout,
    )
