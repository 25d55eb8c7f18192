"""How much sooner two workers finish a study of 24 scenarios than one. Run it on an idle machine.

    python benchmarks/study_speedup.py [--preset NAME] [--orders N] [--seed N]

Both times are of the whole call, with the start of its processes. Every scenario is solved to a proof on one thread,
so both runs do the same work. The wide windows and long shifts, which take longest, go first.
"""

import argparse
import time

import bnp
from bnp.pools.machine import hardware
from bnp.quota import available_cores


def timed_study(instance: bnp.Instance, workers: int) -> tuple[float, list[float]]:
    began = time.perf_counter()
    rows = bnp.study(
        instance,
        window_hours=[48, 36, 24, 12],
        productivity=[1, 1.1, 1.2],
        shift_hours=[9, 8],
        time_limit=120,
        threads=1,
        workers=workers,
    ).rows
    seconds = time.perf_counter() - began
    if open_rows := [row["scenario"] for row in rows if row["status"] != "optimal"]:
        raise SystemExit(f"Not proved, so the two runs would not do the same work: {'; '.join(open_rows)}")
    solving = [row["seconds"] for row in rows]
    print(
        f"workers {workers}: {seconds:.1f} s; {len(rows)} solves of {sum(solving):.1f} s, longest {max(solving):.1f} s"
    )
    return seconds, [row["objective"] for row in rows]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--preset", default="months-200-9")
    parser.add_argument("--orders", type=int)
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    if available_cores() < 2:
        raise SystemExit("This needs two cores.")
    instance = bnp.generate(given.preset, orders=given.orders, seed=given.seed)
    print(f"{instance!r} on {hardware()}")
    bnp.study(bnp.generate("efvm-01"), window_hours=[0])  # Any compiling is done here, off the clock.
    (one, values), (two, again) = (timed_study(instance, workers) for workers in (1, 2))
    if any(abs(first - second) > 0.01 for first, second in zip(values, again, strict=True)):
        raise SystemExit("The two runs found different optima.")
    print(f"Two workers are {one / two:.2f} times as fast as one.")


if __name__ == "__main__":
    main()
