"""The tuned numbers of pricing. They decide how long it takes, never what it proves."""

from typing import NamedTuple


class Tuning(NamedTuple):
    # Work is counted in steps. Trying a label on an arc is one.
    seconds_per_step: float = 2e-8  # A step takes about this long, which weighs pricing against other work.
    steps_per_extension: int = 2  # Extending a label counts so many more.
    steps_per_label: int = 4  # Taking a label from the queue counts so many.
    compared_per_step: int = 4  # Asking so many labels whether they dominate a new one is a step.
    swept_per_step: int = 2  # Asking whether a new label dominates so many others is a step.
    joined_per_step: int = 8  # Trying so many opposite labels is a step.

    easy_steps: int = 40  # Below so many steps for each arc, heuristics and a second direction do not pay.
    easy_again: int = 3  # A hard graph is easy again once it takes so many times fewer steps than that.
    loose_passes: int = 3  # The narrowest heuristic makes so many passes. More give columns that fit together better.
    least_wanted: int = 2  # Each of them still looks for so many routes to a yard.
    quick_look: int = 12  # A new label meets so many others before it is queued. The full test comes afterwards.
    slope_span: int = 3  # A backward slot has a slope if it lasts so many times the wait until it opens.
    turn_speed: float = 0.03  # A faster turn balances the two directions sooner, but follows noise in the duals.
    turn_margin: float = 0.1  # The turn keeps this share of the shift away from either end.
    steps_to_share_classes: int = 300_000  # Handing classes to other threads pays from so many steps on.
    steps_to_share_halves: int = 100_000  # Handing one direction to another thread pays from so many on.
    first_labels: int = 4096  # The pool holds so many labels at first.
    pool_growth: int = 16  # A call that fills the pool starts again with up to so many times as many.

    # Enumeration.
    tried_per_step: int = 3  # Trying so many arcs from the labels of a set is a step.
    steps_per_set_label: int = 6  # Making and sorting a label counts so many.
    steps_per_layer: int = 5000  # A layer takes so many in Python.
    steps_per_slice: int = 5_000_000  # After so many it looks at the stop flag.
    most_joined: int = 256  # A label is taken to have a completion, if so many backward labels leave that open.
    tests_per_drop: int = 8  # A label that this test drops pays for so many more tests,
    most_tests: int = 200  # up to so many.
    test_share: float = 0.05  # Without such credit, this share of the labels is tested.
    layer_growth: int = 3  # Space is first made for so many times the labels of the last layer.


TUNING = Tuning()
