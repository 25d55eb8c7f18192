"""Find cliffs: small instances that take far longer than others of their size, or longer than the compact model.

    python3 dev python scripts/cliffs.py 80

Each one found is saved, so that `bnp solve FILE --verbose` can show where its time goes.
"""

import argparse
import statistics
import sys
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

import bnp
from scripts.shapes import SHAPES, draw

NOTICEABLE_SECONDS = 0.5
TIMES_THE_MEDIAN = 10
NEAR_SIZES = 2


class Timing(NamedTuple):
    instance: bnp.Instance
    result: bnp.Result

    @property
    def seconds(self) -> float:
        return self.result.statistics.seconds


def reasons(timing: Timing, others: list[Timing], rival: bnp.Result) -> list[str]:
    size = len(timing.instance.orders)
    usual = statistics.median(each.seconds for each in others if abs(len(each.instance.orders) - size) <= NEAR_SIZES)
    found = []
    if timing.result.stopped != "proved":
        found.append(f"open by {timing.result.loss_gap or 0:.2%}")
    if timing.seconds > TIMES_THE_MEDIAN * usual:
        found.append(f"{timing.seconds / usual:.0f} times the median of its size")
    if rival.stopped == "proved" and rival.statistics.seconds < timing.seconds:
        found.append(f"the compact model takes {rival.statistics.seconds:.2f} s")
    return found


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("count", type=int, help="the number of instances")
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the first seed")
    parser.add_argument("--shape", choices=sorted(SHAPES), help="only this shape; by default they take turns")
    parser.add_argument("--orders", type=int, nargs=2, default=(8, 20), metavar=("FEWEST", "MOST"))
    parser.add_argument("--time-limit", type=float, default=5, metavar="SECONDS", help="for each solve")
    parser.add_argument("--engine", default="scip", help="of the compact model")
    parser.add_argument("--keep", type=Path, default=Path("cliffs"), metavar="FOLDER", help="where to save them")
    return parser.parse_args()


def main() -> None:
    given, timings, cliffs = parse_arguments(), [], 0
    for seed in range(given.first, given.first + given.count):
        instance = draw(given.shape or list(SHAPES)[seed % len(SHAPES)], seed, *given.orders)
        timings.append(Timing(instance, bnp.solve(instance, time_limit=given.time_limit, threads=1)))
    for timing in sorted(timings, key=lambda timing: -timing.seconds):
        instance, seconds = timing.instance, timing.seconds
        if seconds < NOTICEABLE_SECONDS:
            break
        rival = bnp.solve(instance, method="compact", engine=given.engine, time_limit=seconds, threads=1)
        if found := reasons(timing, timings, rival):
            cliffs += 1
            given.keep.mkdir(parents=True, exist_ok=True)
            instance.write(given.keep / f"{instance.name}.json")
            longest = timing.result.statistics.phases[0].name
            print(
                f"{instance.name:14} {len(instance.orders):3} orders {seconds:6.2f} s, most in {longest}:",
                "; ".join(found),
                flush=True,
            )
    proved = sum(timing.result.stopped == "proved" for timing in timings)
    median = statistics.median(timing.seconds for timing in timings)
    print(f"{len(timings)} instances, {proved} proved, a median of {median:.2f} s, {cliffs} cliffs")


if __name__ == "__main__":
    main()
