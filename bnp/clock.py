"""The clock of every run in this process. It stands still while any thread compiles."""

import contextlib
import math
import time
from collections.abc import Iterator

_state = (0.0, math.inf)  # The seconds left out so far, and when it stopped. One tuple, so that readers need no lock.


def now() -> float:
    while True:
        state, moment = _state, time.perf_counter()
        if state is _state:  # Otherwise it stopped or went on in between, and the two do not belong together.
            return min(moment, state[1]) - state[0]


@contextlib.contextmanager
def stopped() -> Iterator[None]:
    """For one thread at a time, which the compiler's own lock sees to."""
    global _state
    _state = left_out, stopped_at = _state[0], time.perf_counter()
    try:
        yield
    finally:
        _state = left_out + time.perf_counter() - stopped_at, math.inf
