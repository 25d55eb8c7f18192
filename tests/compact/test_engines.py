"""The engines on models that are no railway. Each runs in a process of its own, as two of them cannot share one."""

import json
import subprocess
import sys

import pytest

from tests.compact.test_methods import ENGINES

# The best load of the knapsack is worth 322, and needs a search. The hint forgoes a prize of 1000 beside it.
KNAPSACK = """
import importlib, json, random, sys, types
from bnp.compact.milp import Milp

milp, dice = Milp(), random.Random(1)
prize = milp.variable("prize", gain=1000)
items = [milp.variable(f"item{number}", gain=dice.randint(10, 40)) for number in range(25)]
for _ in range(3):
    milp.at_most([(item, dice.randint(10, 40)) for item in items], 250)
gains, bounds = [], []
progress = types.SimpleNamespace(
    found=lambda values: gains.append(sum(value * gain for value, gain in zip(values, milp.gain))),
    proved=lambda bound, nodes: bounds.append(bound),
)
importlib.import_module(f"bnp.compact.engines.{sys.argv[1]}").solve(milp, {prize: 0}, 1, progress)
print(json.dumps([max(gains), min(bounds)]))
"""


@pytest.mark.parametrize("engine", ENGINES)
def test_a_bound_that_holds_only_under_the_hint_is_never_reported(engine):
    output = subprocess.check_output([sys.executable, "-c", KNAPSACK, engine])
    assert json.loads(output) == pytest.approx([1322, 1322], abs=0.01)
