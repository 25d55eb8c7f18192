"""Independent trades solved by themselves, on one core and on two, beside one search of the whole. Run it idle.

python benchmarks/trades.py [--seeds N]
"""

import argparse

import attrs

import bnp


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--time-limit", type=float, default=20)
    given = parser.parse_args()
    print("| seed | the whole, two cores | by trade, one core | by trade, two cores |\n| --- | ---: | ---: | ---: |")
    for seed in range(1, given.seeds + 1):
        instance = attrs.evolve(bnp.generate("months-400-18", seed=seed, orders=600), syncs=(), precedences=())
        cells = []
        for threads, without in ((2, ["trades"]), (1, []), (2, [])):
            result = bnp.solve(instance, threads=threads, without=without, time_limit=given.time_limit)
            seconds = result.statistics.seconds
            cells.append(f"{seconds:.1f} s" if result.status == "optimal" else f"gap {result.loss_gap:.2%}")
        print(f"| {seed} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
