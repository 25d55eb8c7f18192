"""The performance profile of Dolan and Moré: the share of instances proved within a factor of the best time."""

import io
import itertools
from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, PercentFormatter

from bnp.batch.entry import Entry


def time_factors(by_method: Mapping[str, Sequence[Entry]]) -> dict[str, list[float]]:
    """For each method, in rising order: its time over the fastest proof's, on each instance that it proved."""
    factors: dict[str, list[float]] = {method: [] for method in by_method}
    for entries in zip(*by_method.values(), strict=True):
        proofs = [entry for entry in entries if entry.outcome.proved]
        for entry in proofs:
            factors[entry.method].append(entry.seconds / min(proof.seconds for proof in proofs))
    return {method: sorted(values) for method, values in factors.items()}


def draw_profile(by_method: Mapping[str, Sequence[Entry]], suffix: str) -> bytes:
    factors, instances = time_factors(by_method), len(next(iter(by_method.values())))
    right = 1.5 * max([2.0, *itertools.chain(*factors.values())])
    figure = Figure(figsize=(6.4, 4.2), layout="constrained")
    axes = figure.add_subplot()
    for (method, values), dashes in zip(factors.items(), itertools.cycle(("-", "--", "-.", ":"))):
        shares = [count / instances for count in (*range(len(values) + 1), len(values))]
        label = f"{method} ({len(values)} of {instances})"
        axes.step([1, *values, right], shares, where="post", linestyle=dashes, linewidth=1.8, label=label)
    axes.set(xscale="log", xlim=(1, right), ylim=(-0.02, 1.02))
    axes.set(xlabel="time to a proof, as a multiple of the fastest method's", ylabel="instances proved")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if right < 2000 else (1,)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    picture = io.BytesIO()
    figure.savefig(picture, format=suffix.removeprefix("."), dpi=160)
    return picture.getvalue()
