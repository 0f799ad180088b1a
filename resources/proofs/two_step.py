"""Shows that the listed passes are a two-step method, for every n:

    y_(n+1) = y_n + momentum (y_n - y_(n-1)) - older G_(n-1) - newer G_n.

A pass starts from some vectors, and each of its calls gives a slope: a gradient, or a subgradient at the
result of a prox. Its "points", "next" vectors and "measured" point have a weight for each vector and then for
each slope. y_n is the point of the gradient, and G_n is the sum of the slopes. These equations are linear, so
each vector can be a plain symbol.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from algebra import FREE, Exact, require, symbols, value_of, variable

Row = Callable[[Exact], tuple[Exact, Exact, Exact]]


def rows_hold(data: dict[str, Any], row: Row, step: Fraction | None, indices: list[Exact],
              vectors: list[Exact], first_checked: int) -> bool:
    """With a step, the run must measure y_n - step G_n, and its prox must end there. Otherwise y_(n+1)."""
    seen = []
    for place, n in enumerate(indices):
        special = [each for i, each in enumerate(data["first passes"]) if (n - i).is_zero()]
        own = (special + data["pass n"])[0]
        require(own["calls"] == ["gradient"] or (own["calls"] == ["gradient", "prox"] and step is not None),
                "one gradient in a pass")
        slopes = [variable(2 * FREE + 2 * place + call) for call in range(len(own["calls"]))]
        known = vectors + slopes
        points, vectors, measured = (
            [sum((value_of(weight, n) * v for weight, v in zip(weights, known, strict=True)), Exact(0))
             for weights in own[key]] for key in ("points", "next", "measured"))
        seen.append((points, sum(slopes, Exact(0)), measured[0]))
    faults = [] if first_checked else [seen[0][0][0] - symbols(1)[0]]
    for place in range(first_checked, len(seen) - 1):
        points, slope, _ = seen[place]
        y, after, recorded = points[0], seen[place + 1][0][0], seen[place + 1][2]
        before, earlier = (seen[place - 1][0][0], seen[place - 1][1]) if place else (y, Exact(0))
        momentum, older, newer = row(indices[place])
        faults.append(y + momentum * (y - before) - older * earlier - newer * slope - after)
        faults += [point - (after if step is None else y - slope * step) for point in [recorded, *points[1:]]]
    return all(fault.is_zero() for fault in faults)


def require_rows(data: dict[str, Any], row: Row, step: Fraction | None, from_start: bool) -> int:
    """Returns the first n from which the formulas in n have been checked."""
    first = len(data["first passes"])
    later = [variable(0) + first + j for j in range(4)]
    require(rows_hold(data, row, step, later, symbols(len(data["start"])), 2), "this form for large n")
    start = [symbols(1)[0] * Fraction(multiple) for multiple in data["start"]]
    require(not from_start or rows_hold(data, row, step, [Exact(n) for n in range(first + 3)], start, 0),
            "this form in the first passes")
    return first + 2
