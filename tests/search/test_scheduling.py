"""Techniques get a steady share of the work, and more while they yield."""

import math
from types import SimpleNamespace

import pytest

from bnp.search.scheduling import Pay, Scheduler
from master.work import Meter

OPEN = SimpleNamespace(is_pruned=False)


class Steady:
    def __init__(self, meter, saves):
        self.meter, self.saves, self.turns = meter, saves, 0

    def cost(self, node):
        return 1.0

    def run(self, node, most_work):
        self.meter.work += 1
        self.turns += 1
        return self.saves(self.turns)


def turns(saves, pay=None, setting=None):
    meter = Meter()
    scheduler, technique = Scheduler(meter), Steady(meter, saves)
    scheduler.enrol(technique, pay or Pay(0.125), setting)
    for _ in range(800):
        meter.work += 1
        scheduler.offer(technique, OPEN)
    assert meter.work == 800
    return technique.turns


@pytest.mark.parametrize(
    ("saves", "expected"),
    [
        (lambda _: 0.0, 100),
        (lambda _: 0.5, 199),
        (lambda _: 5.0, 793),
        (lambda turn: math.inf if turn <= 10 else 0, 120),
    ],
    ids=["nothing", "half of its cost", "more than its cost", "only at first"],
)
def test_a_technique_runs_by_what_it_saves(saves, expected):
    assert turns(saves) == expected


def test_an_advance_and_the_settings_are_honoured():
    assert turns(lambda _: 0.0, Pay(0.125, -50)) == 50
    assert turns(lambda _: 0.0, setting=True) == 800
    assert turns(lambda _: 5.0, setting=False) == 0
