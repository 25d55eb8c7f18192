"""Small random instances that mix every rule, to test a solver or a plug-in with."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bnp.model.instance import Instance
from bnp.testing.mixed import Sizes, mixed_instance
from bnp.testing.pruning import pruned, removable_count

if TYPE_CHECKING:
    from hypothesis.strategies import DrawFn, SearchStrategy

__all__ = ["instances", "random_instance"]


def instances(
    *, min_orders: int = 0, max_orders: int = 6, max_resources: int = 4, max_shifts: int = 3, max_yards: int = 3
) -> SearchStrategy[Instance]:
    """A Hypothesis strategy. A failing instance shrinks by losing orders, links, blocks and resources."""
    try:
        from hypothesis import note, strategies
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError('bnp.testing.instances needs Hypothesis: pip install ".[testing]"') from error
    from bnp.files.instance_json import format_instance

    sizes = Sizes(min_orders, max_orders, max_resources, max_shifts, max_yards)

    @strategies.composite
    def mixed_instances(draw: DrawFn) -> Instance:
        # Left to make each choice, Hypothesis draws many near copies. So it picks a seed, and what to leave out.
        seed = int.from_bytes(draw(strategies.binary(min_size=4, max_size=4)))
        whole = mixed_instance(seed, sizes)
        count = removable_count(whole)
        marks = draw(strategies.binary(min_size=count, max_size=count))
        instance = pruned(whole, [mark > 0 for mark in marks], min_orders)
        note(format_instance(instance))
        return instance

    return mixed_instances()


def random_instance(
    seed: int,
    *,
    min_orders: int = 0,
    max_orders: int = 6,
    max_resources: int = 4,
    max_shifts: int = 3,
    max_yards: int = 3,
) -> Instance:
    """An instance of the same kind from a plain seed, for runs in bulk. It needs no Hypothesis."""
    sizes = Sizes(min_orders, max_orders, max_resources, max_shifts, max_yards)
    return mixed_instance(seed, sizes)
