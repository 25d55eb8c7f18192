"""The Gantt chart: a row for each resource."""

from collections.abc import Sequence
from typing import Any

from attrs import evolve

from bnp.compiled.crews import roster_of
from bnp.model.records import Resource
from bnp.model.work import hours_of, own_shifts
from bnp.report.marks import BLOCK_COLOUR, BREAK_COLOUR, SHIFT_COLOUR, TRAVEL_COLOUR, clip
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

    numbers = view.clock.shown(period)
    shown = [each for each in view.work_lists if each.resource in row and each.shift in numbers]
    on_shift, off = _shifts(view, resources, numbers)
    hatched = {"color": "white", "pattern": {"shape": "/", "fgcolor": TRAVEL_COLOUR, "size": 6, "solidity": 0.25}}
    traces = [
        trace("off", view.say("Off"), off, width=0.74, marker=hatched, legendrank=1001),
        trace("shift", view.say("On shift"), on_shift, width=0.9, marker={"color": SHIFT_COLOUR}, legendrank=1001),
    ]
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
        if leg.work_list.resource in row and leg.work_list.shift in numbers
    ]
    traces.append(
        trace("travel", view.say("Travel"), legs, width=0.26, marker={"color": TRAVEL_COLOUR, "line": {"width": 0}})
    )
    halts = [(each.resource, halt.start, halt.end, view.describe_halt(halt)) for each in shown for halt in each.halts]
    # Along the lower edge, where it hides no id.
    traces.append(trace("break", view.say("Break"), halts, width=0.26, offset=0.17, marker={"color": BREAK_COLOUR}))

    layout = view.clock.layout(period, most_ticks=20)
    band = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below", "line": {"width": 0}}
    blocks = [block for block in view.instance.blocks if block.locations is None]
    key = {"name": view.say("Block"), "legendgroup": "block", "fillcolor": BLOCK_COLOUR}
    layout["shapes"] += [
        band | key | {"x0": x(block.start), "x1": x(block.end), "showlegend": block is blocks[0]} for block in blocks
    ]
    return themed(
        [each for each in traces if each["x"]] or [{"x": [], "y": []}],
        language=view.language.code,
        height=130 + view.clock.lanes_height + len(row) * (26 if len(row) <= 16 else 19),
        margin={
            "t": 38 + view.clock.lanes_height,
            "l": 14 + 6 * max((len(clip(each.id, 28)) for each in view.instance.resources), default=0),
        },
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


def _shifts(view: View, resources: Sequence[Resource], numbers: set[int]) -> tuple[list[Bar], list[Bar]]:
    """The hours that each resource works, where these differ among them, and the shifts of its calendars off.

    Where a roster leaves a choice, it works only the shifts that the plan chose.
    """
    shifts, on_shift, off = view.instance.shifts, list[Bar](), list[Bar]()
    hours_differ = bool(view.clock.lanes) or any(each.free_from is not None for each in view.instance.resources)
    for resource in resources:
        optional = {shift + 1 for limit in roster_of(shifts, resource) for shift in limit.shifts}
        not_chosen = optional.difference(view.shifts_out[resource.id])
        for number in filter(numbers.__contains__, own_shifts(shifts, evolve(resource, off=()))):
            is_off, (start, end) = number in resource.off, hours_of(resource, shifts[number - 1])
            if is_off or ((hours_differ or optional) and number not in not_chosen):
                heading = view.say("Off") if is_off else view.say("Shift {number}", number=number)
                text = hover(heading, resource.id, view.clock.span(start, end))
                (off if is_off else on_shift).append((resource.id, start, end, text))
    return on_shift, off
