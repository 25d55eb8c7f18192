"""Minutes as a reader sees them: as dates where there is an origin, and on an axis that folds the rests away."""

import bisect
import itertools
import math
from collections.abc import Iterable
from datetime import datetime
from typing import Any

from bnp.files.tables.work_list import moment
from bnp.language import Language
from bnp.model.instance import Instance
from bnp.model.records import Shift
from bnp.report.calendars import LANE_HEIGHT, lanes
from bnp.report.marks import SHIFT_COLOUR, clip
from bnp.report.shell import INK, MUTED, label

_REST_SHARE = 0.08  # A rest is drawn no wider than this share of an average shift.
_MOST_HEADINGS = 24
_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440)


class Clock:
    def __init__(self, instance: Instance, language: Language) -> None:
        self._instance = instance
        self._language = language
        self.lanes = lanes(instance.shifts)
        self.lanes_height = LANE_HEIGHT * len(self.lanes)
        self._edges = [minute for span in _working_time(instance.shifts) for minute in span]
        widths = [later - earlier for earlier, later in itertools.pairwise(self._edges)]
        widest_rest = _REST_SHARE * max(
            1, sum(shift.end - shift.start for shift in instance.shifts) / len(instance.shifts)
        )
        drawn = (min(width, widest_rest) if index % 2 else width for index, width in enumerate(widths))
        self._positions = list(itertools.accumulate(drawn, initial=0.0))

    def day(self, minute: int) -> str:
        """Such as "Mon 9 Mar"; nothing without an origin."""
        when = moment(self._instance, minute)
        return self._language.day(when) if isinstance(when, datetime) else ""

    def time(self, minute: int) -> str:
        when = moment(self._instance, minute)
        return f"{when:%H:%M}" if isinstance(when, datetime) else str(minute)

    def stamp(self, minute: int) -> str:
        return f"{self.day(minute)} {self.time(minute)}".strip()

    def span(self, start: int, end: int) -> str:
        if not self.day(start):
            return self._language.say("minute {start} to {end}", start=start, end=end)
        if start == end:
            return self.stamp(start)
        same_day = end - start < 1440 and self.day(start) == self.day(end)
        return f"{self.stamp(start)} \N{EN DASH} {self.time(end) if same_day else self.stamp(end)}"

    def x(self, minute: float) -> float:
        """Where a minute lies on the axis. What is before the first shift or after the last lies at that end."""
        index = bisect.bisect_right(self._edges, minute)
        if index in (0, len(self._edges)):
            return self._positions[-1] if index else 0.0
        (earlier, later), (left, right) = self._edges[index - 1 : index + 1], self._positions[index - 1 : index + 1]
        return round(left + (right - left) * (minute - earlier) / (later - earlier), 2)

    def limits(self, period: range) -> tuple[int, int]:
        """The first start and the last end of these shift numbers."""
        shifts = self._instance.shifts[period[0] - 1 : period[-1]]
        return shifts[0].start, max(shift.end for shift in shifts)

    def shown(self, period: range) -> set[int]:
        """These shift numbers, and those of the shifts that overlap their time."""
        start, end = self.limits(period)
        shifts = enumerate(self._instance.shifts, 1)
        return {*period, *(number for number, shift in shifts if shift.start < end and start < shift.end)}

    def layout(self, period: range, most_ticks: int) -> dict[str, Any]:
        """The time axis for these shift numbers, with headings or lanes above it and a band for each rest."""
        left, right = map(self.x, self.limits(period))
        spans = _working_time(self._instance.shifts[number - 1] for number in sorted(self.shown(period)))
        pad, ticks = 0.006 * (right - left) or 1, self._ticks(spans, max(right - left, 1) / most_ticks)
        rests = [(end, start) for (_, end), (start, _) in itertools.pairwise(spans)]
        named = period[:: math.ceil(len(period) / _MOST_HEADINGS)]
        bars, headings = self._in_lanes(period) if self.lanes else ([], [self._heading(each, period) for each in named])
        band = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below", "fillcolor": "#dfe4e9"}
        title = self._language.say("Time of day" if self._instance.origin else "Minute")
        if any(start < end for start, end in rests):
            title += self._language.say(" (the grey bands are the rests, shortened)")
        return {
            "xaxis": {
                "range": [left - pad, right + pad],
                "tickvals": [self.x(minute) for minute in ticks],
                "ticktext": [self.time(minute) for minute in ticks],
                "tickfont": {"size": 10.5, "color": MUTED},
                "tickangle": 0,
                "gridcolor": "#f0f3f5",
                "showline": True,
                "title": {"text": title, "font": {"size": 11.5, "color": MUTED}},
            },
            "shapes": bars
            + [
                band | {"x0": self.x(start), "x1": self.x(end), "line": {"width": 1, "color": "#dfe4e9"}}
                for start, end in rests
            ],
            "annotations": headings,
        }

    def _in_lanes(self, period: range) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
        """A numbered bar for each shift, each calendar's name beside its lane, and the days above all."""
        shifts, shown, (start, end) = self._instance.shifts, self.shown(period), self.limits(period)
        bar = {"type": "rect", "yref": "paper", "ysizemode": "pixel", "yanchor": 1, "line": {"width": 0}}
        above = {"yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False, "borderpad": 0}
        small = above | {"font": {"size": 10, "color": INK}}
        bars, texts = [], []
        for index, (name, numbers) in enumerate(self.lanes):
            low = self.lanes_height - LANE_HEIGHT * (index + 1) + 2
            texts.append(
                small | {"xref": "paper", "x": 0, "xanchor": "right", "yshift": low, "text": label(clip(name, 9))}
            )
            for number in shown.intersection(numbers):
                left, right = self.x(max(start, shifts[number - 1].start)), self.x(min(end, shifts[number - 1].end))
                bars.append(
                    bar | {"x0": left, "x1": right, "y0": low, "y1": low + LANE_HEIGHT - 2, "fillcolor": SHIFT_COLOUR}
                )
                if len(period) <= 2 * _MOST_HEADINGS:
                    texts.append(small | {"x": (left + right) / 2, "yshift": low, "text": str(number)})
        starts = [shifts[number - 1].start for number in period]
        days = [next(minutes) for day, minutes in itertools.groupby(starts, self.day) if day]
        heading = above | {"xanchor": "left", "yshift": self.lanes_height + 3, "font": {"size": 11, "color": INK}}
        for minute in days[:: math.ceil(len(days) / 10) or 1]:
            texts.append(heading | {"x": self.x(minute), "text": f"<b>{self.day(minute)}</b>"})
        return bars, texts

    def _heading(self, number: int, period: range) -> dict[str, Any]:
        shift, roomy = self._instance.shifts[number - 1], len(period) <= 12
        name = self._language.say("Shift {number}", number=number) if roomy else str(number)
        day = self.day(shift.start) if roomy else self.day(shift.start).partition(" ")[2]
        if 16 < len(period) <= _MOST_HEADINGS and (number - period[0]) % 2:
            day = day and "\N{NO-BREAK SPACE}"
        return {
            "x": self.x((shift.start + shift.end) / 2),
            "y": 1,
            "yref": "paper",
            "yanchor": "bottom",
            "text": f"<b>{name}</b><br>{day}" if day else f"<b>{name}</b>",
            "showarrow": False,
            "font": {"size": 12 if roomy else 10, "color": INK},
        }

    def _ticks(self, spans: list[tuple[int, int]], room: float) -> list[int]:
        """Evenly spaced minutes from the start of each span, about `room` apart or more."""
        step = next((step for step in _STEPS if step >= room), 1440 * math.ceil(room / 1440))
        ticks: list[int] = []
        for start, end in spans:
            for minute in range(start, max(end - step // 2, start + 1), step):
                if not ticks or self.x(minute) - self.x(ticks[-1]) >= 0.9 * room:
                    ticks.append(minute)
        return ticks


def _working_time(shifts: Iterable[Shift]) -> list[tuple[int, int]]:
    """The start and end of each shift, with those that overlap joined."""
    spans: list[tuple[int, int]] = []
    for shift in shifts:
        if spans and shift.start < spans[-1][1]:
            spans[-1] = spans[-1][0], max(spans[-1][1], shift.end)
        else:
            spans.append((shift.start, shift.end))
    return spans
