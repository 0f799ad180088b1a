"""Times the solver on Linux and under Wine, in turns. Run it through `packaging/dev windows bench`.

Usage: under_wine.py EXPERIMENT LINUX_PROGRAM WINE_COMMAND...
Both commands must read the file EXPERIMENT, which this script writes. The exit status is 1 if the results
differ, or if Wine is too slow.
"""

import math
import statistics
import subprocess
import sys
import time
from pathlib import Path

TURNS = 7
MOST_RATIO = 1.3
SPARSE = 'kind = "logistic"\nrows = 72309\ndimension = 20958\ndensity = 0.00245'
LINE = 'kind = "cahn-hilliard"\npoints = 1001'
CASES = {
    "hilbert": ('kind = "hilbert"\ndimension = 10000', 1000, 'method = "nag-c"\na = 0.08'),
    "cahn-hilliard": (LINE, 100_000, 'method = "nag-c"\na = 5e-5'),
    "rule": (LINE, 100_000, 'method = "rule"\na = 2e-4\nbefore = "y = x"\n'
             'rule = "u = y - a*grad(y); y = u + n/(n + 3)*(u - x); x = u"'),
    "log-sum-exp": ('kind = "log-sum-exp"\nrows = 20000\ndimension = 10000', 5, 'method = "nag-c"\na = 0.05'),
    "logistic": (SPARSE, 40, 'method = "nag-c"\na = 10'),
    "term": (SPARSE + '\nterm = "l1"\nweight = 1e-5', 40, 'method = "fista"\na = 10'),
    "batch": ('kind = "logistic"\nrows = 32561\ndimension = 123\ndensity = 0.113', 50_000,
              'method = "heavy-ball"\na = 0.05\nmomentum = 0.9\nbatch = 32'),
    "flows": (LINE, 10, 'method = "flow"\na = 0.01'),
}


def ask(process: "subprocess.Popen[str]", question: str | None) -> str:
    assert process.stdout is not None
    if question:
        # The other side's threads spin for a moment after their work.
        time.sleep(0.05)
        print(question, file=process.stdin, flush=True)
    return process.stdout.readline().strip()


def holds(name: str, commands: list[list[str]]) -> bool:
    sides = [subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
             for command in commands]
    instructions = [ask(side, None) for side in sides]
    turns = [[float(ask(side, "runs 1")) for side in sides] for _ in range(TURNS + 1)][1:]
    ratio = statistics.median(wine / linux for linux, wine in turns)
    values = [float(ask(side, "f")) for side in sides]
    for side in sides:
        side.communicate()
    print(f"{name:<16}{ratio:.2f} times Linux, with {' and '.join(instructions)}, f = {values}", flush=True)
    return ratio <= MOST_RATIO and math.isclose(values[0], values[1], rel_tol=1e-9)


def main() -> int:
    missed = []
    for name, (objective, iterations, run) in CASES.items():
        Path(sys.argv[1]).write_text(
            f'iterations = {iterations}\n[objective]\nminimum = "none"\n{objective}\n[[run]]\n{run}\n')
        if not holds(name, [[sys.argv[2], sys.argv[1]], sys.argv[3:]]):
            missed.append(name)
    print("Missed:", ", ".join(missed) or "none")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
