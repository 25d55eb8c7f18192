"""Small random instances that mix every rule, to test a solver or a plug-in with."""

from __future__ import annotations

import itertools
from typing import TYPE_CHECKING

from bnp.model.fields import whole
from bnp.model.instance import Instance
from bnp.model.versions import LATEST
from bnp.testing.format_2 import with_format_2
from bnp.testing.format_3 import with_format_3
from bnp.testing.mixed import Sizes, mixed_instance
from bnp.testing.pruning import pruned

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

__all__ = ["instances", "random_instance"]

_known_format = whole(1, LATEST)


def instances(
    *,
    min_orders: int = 0,
    max_orders: int = 6,
    max_resources: int = 4,
    max_shifts: int = 3,
    max_yards: int = 3,
    format: int = 1,
) -> SearchStrategy[Instance]:
    """A Hypothesis strategy. A failing instance shrinks by losing records, such as orders, links and resources.

    Args:
        min_orders: The fewest orders.
        max_orders: The most orders.
        max_resources: The most resources.
        max_shifts: The most shifts.
        max_yards: The most yards.
        format: 1 for rules 1 to 9; 2 for rules 1 to 15; 3 for all nineteen. Each has its terms of the objective.
    """
    try:
        from hypothesis import currently_in_test_context, note, strategies
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError('bnp.testing.instances needs Hypothesis: pip install ".[testing]"') from error
    from bnp.files.instance_json import format_instance

    sizes = Sizes(min_orders, max_orders, max_resources, max_shifts, max_yards)
    _known_format(format, "format")

    def from_bytes(drawn: bytes) -> Instance:
        rolled = _rolled(int.from_bytes(drawn[:4]), sizes, format)
        instance = pruned(rolled, (mark > 0 for mark in itertools.cycle(drawn[4:])), min_orders)
        if currently_in_test_context():
            note(format_instance(instance))
        return instance

    # Left to make each choice, Hypothesis draws many near copies. So it draws once: a seed, and which records to keep.
    length = 4 + 3 * max_orders + max_resources + (24 if format > 2 else 0)
    return strategies.binary(min_size=length, max_size=length).map(from_bytes)


def random_instance(
    seed: int,
    *,
    min_orders: int = 0,
    max_orders: int = 6,
    max_resources: int = 4,
    max_shifts: int = 3,
    max_yards: int = 3,
    format: int = 1,
) -> Instance:
    """An instance like those of `instances`, for runs in bulk. It needs no Hypothesis.

    Args:
        seed: The same seed and sizes give the same instance.
        min_orders: The fewest orders.
        max_orders: The most orders.
        max_resources: The most resources.
        max_shifts: The most shifts.
        max_yards: The most yards.
        format: As in `instances`.
    """
    sizes = Sizes(min_orders, max_orders, max_resources, max_shifts, max_yards)
    return _rolled(seed, sizes, _known_format(format, "format"))


def _rolled(seed: int, sizes: Sizes, format: int) -> Instance:
    instance = mixed_instance(seed, sizes)
    for mix_in in (with_format_2, with_format_3)[: format - 1]:
        instance = mix_in(instance, seed)
    return instance
