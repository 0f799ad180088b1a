"""Writes the whole semidefinite program of a two-step method's worst gap, with every pair, for csdp."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

# For row n: the momentum, and the weights of the older and the newer gradient.
Rows = Callable[[int], tuple[float, float, float]]


def nag_c(n: int) -> tuple[float, float, float]:
    return n / (n + 3), -n / (n + 3), 1 + n / (n + 3)


def nsm(a: float) -> Rows:
    return lambda n: ((n / (n + 3)) ** 2, 0, a * ((2 * n + 3) / (n + 3)) ** 2)


def write(path: Path, rows: Rows, count: int) -> None:
    """In SDPA's sparse format. Block 1 is the Gram matrix, and block 2 has the values and then the slacks."""
    basis = np.eye(count + 2)
    gradients = [*basis[1:], np.zeros(count + 2)]
    points = [basis[0]]
    for n in range(count):
        momentum, older, newer = rows(n)
        before = max(n - 1, 0)
        points.append(points[n] + momentum * (points[n] - points[before])
                      - older * gradients[before] - newer * gradients[n])
    points.append(np.zeros(count + 2))
    pairs = [(i, j) for i in range(count + 2) for j in range(count + 2) if i != j]
    lines = [f"{len(pairs) + 1}", "2", f"{count + 2} {-(count + 2 + len(pairs))}", "1" + " 0" * len(pairs),
             f"0 2 {count + 1} {count + 1} 1", "1 1 1 1 1", f"1 2 {count + 2} {count + 2} 1"]
    for number, (i, j) in enumerate(pairs, 2):
        change = gradients[i] - gradients[j]
        mixed = np.outer(gradients[j], points[i] - points[j])
        form = np.triu(mixed + mixed.T + np.outer(change, change)) / 2
        lines += [f"{number} 1 {row + 1} {column + 1} {form[row, column]:.17g}"
                  for row, column in zip(*np.nonzero(form))]
        lines += [f"{number} 2 {k + 1} {k + 1} {sign}" for k, sign in ((i, -1), (j, 1)) if k <= count]
        lines.append(f"{number} 2 {count + 1 + number} {count + 1 + number} 1")
    path.write_text("\n".join(lines) + "\n")
