"""Minutes as a reader sees them: as dates where there is an origin, and on an axis that folds the rests away."""

import bisect
import itertools
import math
from datetime import datetime
from typing import Any

from bnp.files.tables.work_list import moment
from bnp.language import Language
from bnp.model.instance import Instance
from bnp.report.shell import INK, MUTED
from bnp.report.wording import PHRASES

_REST_SHARE = 0.08  # A rest is drawn no wider than this share of an average shift.
_MOST_HEADINGS = 24
_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440)


class Clock:
    def __init__(self, instance: Instance, language: Language) -> None:
        self._instance = instance
        self._language = language
        self._edges = [minute for shift in instance.shifts for minute in (shift.start, shift.end)]
        widths = [later - earlier for earlier, later in itertools.pairwise(self._edges)]
        widest_rest = _REST_SHARE * max(1, sum(widths[::2]) / len(instance.shifts))
        drawn = (min(width, widest_rest) if index % 2 else width for index, width in enumerate(widths))
        self._positions = list(itertools.accumulate(drawn, initial=0.0))

    def day(self, minute: int) -> str:
        """Such as "Mon 9 Mar"; nothing without an origin."""
        when = moment(self._instance, minute)
        if not isinstance(when, datetime):
            return ""
        weekdays, months = (self._language.say(PHRASES[names]).split() for names in ("weekdays", "months"))
        return f"{weekdays[when.weekday()]} {when.day} {months[when.month - 1]}"

    def time(self, minute: int) -> str:
        when = moment(self._instance, minute)
        return f"{when:%H:%M}" if isinstance(when, datetime) else str(minute)

    def stamp(self, minute: int) -> str:
        return f"{self.day(minute)} {self.time(minute)}".strip()

    def span(self, start: int, end: int) -> str:
        if not self.day(start):
            return self._language.say(PHRASES["minute_span"], start=start, end=end)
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

    def layout(self, period: range, most_ticks: int) -> dict[str, Any]:
        """The time axis for these shift numbers, with a heading over each shift and a band for each rest."""
        shifts = [self._instance.shifts[number - 1] for number in period]
        left, right = self.x(shifts[0].start), self.x(shifts[-1].end)
        pad, ticks = 0.006 * (right - left) or 1, self._ticks(period, max(right - left, 1) / most_ticks)
        rests = [(first.end, second.start) for first, second in itertools.pairwise(shifts)]
        band = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below", "fillcolor": "#dfe4e9"}
        title = self._language.say(PHRASES["clock_axis" if self._instance.origin else "minute_axis"])
        if any(start < end for start, end in rests):
            title += self._language.say(PHRASES["rests_folded"])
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
            "shapes": [
                band | {"x0": self.x(start), "x1": self.x(end), "line": {"width": 1, "color": "#dfe4e9"}}
                for start, end in rests
            ],
            "annotations": [
                self._heading(number, period) for number in period[:: math.ceil(len(period) / _MOST_HEADINGS)]
            ],
        }

    def _heading(self, number: int, period: range) -> dict[str, Any]:
        shift, roomy = self._instance.shifts[number - 1], len(period) <= 12
        name = self._language.say(PHRASES["shift_number"], number=number) if roomy else str(number)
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

    def _ticks(self, period: range, room: float) -> list[int]:
        """Evenly spaced minutes from the start of each shift, about `room` apart or more."""
        step = next((step for step in _STEPS if step >= room), 1440 * math.ceil(room / 1440))
        ticks: list[int] = []
        for number in period:
            shift = self._instance.shifts[number - 1]
            for minute in range(shift.start, max(shift.end - step // 2, shift.start + 1), step):
                if not ticks or self.x(minute) - self.x(ticks[-1]) >= 0.9 * room:
                    ticks.append(minute)
        return ticks
