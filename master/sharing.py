"""Share the interpreter with the LP, which holds the GIL while it solves.

Left alone, another thread would get a few milliseconds after each long solve, and less if it calls numpy.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

_changed = threading.Condition()
_claims: list[None] = []


@contextmanager
def right_of_way() -> Iterator[None]:
    """Meanwhile, LPs in other threads take at most half of the time."""
    _claims.append(None)
    try:
        yield
    finally:
        with _changed:
            _claims.pop()
            _changed.notify_all()


def give_way(seconds: float) -> None:
    """Wait, at most this long, until no thread has the right of way."""
    if _claims:
        with _changed:
            _changed.wait_for(lambda: not _claims, seconds)
