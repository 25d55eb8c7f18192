"""Time this checkout against another on the same instances. They take turns, so a machine's moods hit both alike.

git worktree add ../older COMMIT
python benchmarks/side_by_side.py ../older instances/efvm-*.json
"""

import argparse
import json
import statistics
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOLVER = """
import json, sys, time
import bnp

bnp.solve(bnp.generate("efvm-06"))
for line in sys.stdin:
    path, options = json.loads(line)
    instance, began = bnp.read(path), time.perf_counter()
    result = bnp.solve(instance, **options)
    print(json.dumps([time.perf_counter() - began, result.stopped == "proved", result.loss_gap]), flush=True)
"""


def solve(solver: subprocess.Popen[str], path: Path, options: dict[str, object]) -> tuple[float, bool, float | None]:
    assert solver.stdin is not None and solver.stdout is not None
    print(json.dumps([str(path.resolve()), options]), file=solver.stdin, flush=True)
    seconds, is_proved, gap = json.loads(solver.stdout.readline())
    return seconds, is_proved, gap


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("other", type=Path, help="the folder of the other checkout")
    parser.add_argument("instances", nargs="+", type=Path)
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--repeats", type=int, default=1, help="the median of so many runs counts")
    given = parser.parse_args()
    options = {"time_limit": given.time_limit, "threads": given.threads}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with (
        subprocess.Popen([sys.executable, "-c", SOLVER], cwd=given.other, **pipes) as theirs,
        subprocess.Popen([sys.executable, "-c", SOLVER], cwd=ROOT, **pipes) as ours,
    ):
        for solver in (theirs, ours):  # Neither may still be loading while the other is timed.
            solve(solver, given.instances[0], {"time_limit": 0})
        ratios = []
        print(f"{'':36} {'other':>20} {'this':>20}")
        for path in given.instances:
            runs = [[solve(solver, path, options) for solver in (theirs, ours)] for _ in range(given.repeats)]
            medians = [sorted(own)[len(own) // 2] for own in zip(*runs, strict=True)]
            cells = [f"{seconds:.3f} s" + ("" if done else f", {gap or 0:.2%}") for seconds, done, gap in medians]
            print(f"{path.stem:36} {cells[0]:>20} {cells[1]:>20}", flush=True)
            ratios.append(medians[0][0] / medians[1][0])
    print(f"This is {statistics.geometric_mean(ratios):.2f} times as fast, as a geometric mean.")


if __name__ == "__main__":
    main()
