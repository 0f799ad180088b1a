"""Runs passes on symbols, and checks inequalities about their points.

A pass starts from some vectors, and each of its calls gives a slope: a gradient of f, or a subgradient of r
at the result of a prox. Its "points", "next" vectors and "measured" points have a weight for each vector
and then for each slope. f is 1-smooth and m-strongly convex. The minimiser * is 0, where f, r and their
slopes are 0. So no value is negative, and neither is any of these slacks, with dx = x_i - x_j and dg = g_i
- g_j:

    f_i - f_j - <g_j, dx> - m |dx|^2/2 - |dg - m dx|^2/(2 (1 - m)),          r_i - r_j - <g_j, dx>.
"""

import sys
from fractions import Fraction
from math import lcm
from typing import Any

Combination = dict[int, Fraction]  # The weights on the first vectors and then on the slopes.
# A form is a list of (weight, u, v) for weight <u, v>, and (weight, call, None) for weight times a value.
Form = list[tuple[Fraction, Any, Any]]


def demand(condition: bool, claim: str) -> None:
    if not condition:
        sys.exit(f"The proof does not hold: it needs {claim}.")


def combine(*terms: tuple[Any, Combination]) -> Combination:
    total: Combination = {}
    for factor, vector in terms:
        for place, weight in vector.items():
            total[place] = total.get(place, Fraction(0)) + Fraction(factor) * weight
    return {place: weight for place, weight in total.items() if weight}


def scaled(factor: Any, form: Form) -> Form:
    return [(Fraction(factor) * weight, u, v) for weight, u, v in form]


def square(vector: Combination) -> Form:
    return [(Fraction(1), vector, vector)]


def is_definite(matrix: list[list[int]]) -> bool:
    """Scales the diagonal to about 2^128, and rounds down. Taking the order off the diagonal makes up for
    that rounding. Then Bareiss's elimination gives the leading minors."""
    order = len(matrix)
    scale = [Fraction(2) ** (64 - matrix[i][i].bit_length() // 2) for i in range(order)]
    rows = [[matrix[i][j] * scale[i] * scale[j] // 1 - order * (i == j) for j in range(order)]
            for i in range(order)]
    before = 1
    while rows and rows[0][0] > 0:
        top = rows[0]
        rows = [[(a * top[0] - row[0] * b) // before for a, b in zip(row[1:], top[1:])] for row in rows[1:]]
        before = top[0]
    return not rows


def demand_rest(start: list[Any], passes: list[dict[str, Any]]) -> list[list[Fraction]]:
    """The minimiser may be put at 0, with the slope 0, only if a run that starts there stays there, also when
    the gradient there is not 0 and the subgradient is its opposite. Returns the vectors before each pass of a
    run at rest at 1."""
    rests = []
    for point, tilt in [(0, 1)] * any("prox" in each["calls"] for each in passes) + [(1, 0)]:
        rests = [[point * Fraction(multiple) for multiple in start]]
        for each in passes:
            known = rests[-1] + [Fraction(-tilt if kind == "prox" else tilt) for kind in each["calls"]]
            points, measured, after = (
                [sum((Fraction(w) * v for w, v in zip(row, known, strict=True)), Fraction(0))
                 for row in each[key]] for key in ("points", "measured", "next"))
            demand(all(value == point for value in points + measured), "a method that stays at a minimiser")
            rests.append(after)
    return rests


class Trail:
    def __init__(self, vectors: list[Combination], free: int, passes: list[dict[str, Any]]) -> None:
        self.free = free
        self.calls: list[tuple[bool, Combination]] = []  # Whether it is one of r, and its point.
        self.passes: list[tuple[list[Combination], list[int]]] = []  # Its vectors and its calls.
        self.measured: list[Combination] = []
        for each in passes:
            known = list(vectors)
            self.passes.append((vectors, []))
            for kind, weights in zip(each["calls"], each["points"], strict=True):
                unknown = weights[len(known) + (kind != "gradient"):]
                demand(not any(map(Fraction, unknown)), "calls in their order")
                point = combine(*zip(weights, known + [self.slope(len(self.calls))]))
                self.passes[-1][1].append(self.call_at(point, kind == "prox"))
                known.append(self.slope(self.passes[-1][1][-1]))
            self.measured += [combine(*zip(weights, known, strict=True)) for weights in each["measured"]]
            vectors = [combine(*zip(weights, known, strict=True)) for weights in each["next"]]

    def slope(self, call: int) -> Combination:
        return {self.free + call: Fraction(1)}

    def call_at(self, point: Combination, of_term: bool) -> int:
        if (of_term, point) not in self.calls:
            self.calls.append((of_term, point))
        return self.calls.index((of_term, point))

    def slack(self, i: Any, j: Any, m: Fraction) -> Form:
        """The calls are numbered from 1 here, and "*" is the minimiser."""
        (x_i, g_i), (x_j, g_j) = (({}, {}) if c == "*" else (self.calls[c - 1][1], self.slope(c - 1))
                                  for c in (i, j))
        kinds = {self.calls[c - 1][0] for c in (i, j) if c != "*"}
        demand(len(kinds) == 1, "pairs of points of the same function")
        move = combine((1, x_i), (-1, x_j))
        form: Form = [(Fraction(sign), c - 1, None) for sign, c in ((1, i), (-1, j)) if c != "*"]
        form.append((Fraction(-1), g_j, move))
        turn = combine((1, g_i), (-1, g_j), (-m, move))
        smooth = scaled(-m / 2, square(move)) + scaled(1 / (2 * m - 2), square(turn))
        return form if kinds == {True} else form + smooth

    def demand_positive(self, form: Form, multipliers: list[Any], m: Fraction, flat: Combination) -> None:
        """Less its slacks, the form must be positive definite, except that it may vanish along `flat`."""
        for i, j, multiplier in multipliers:
            demand(Fraction(multiplier) >= 0, "multipliers that are not negative")
            form = form + scaled(-Fraction(multiplier), self.slack(i, j, m))
        values = combine(*((weight, {call: Fraction(1)}) for weight, call, v in form if v is None))
        demand(all(weight > 0 for weight in values.values()), "values without a negative factor")
        products = [(weight, u, v) for weight, u, v in form if v is not None and weight]
        unit = lcm(*(w.denominator for _, u, v in products for w in [*u.values(), *v.values()]))
        common = lcm(*(weight.denominator for weight, _, _ in products))
        order = self.free + len(self.calls)
        matrix = [[0] * order for _ in range(order)]
        for weight, u, v in products:
            whole = [(j, int(b * unit)) for j, b in v.items()]
            for i, a in u.items():
                factor = int(weight * common) * int(a * unit)
                for j, b in whole:
                    matrix[i][j] += factor * b
                    matrix[j][i] += factor * b
        demand(not any(sum(row[j] * weight for j, weight in flat.items()) for row in matrix),
               "a flat direction")
        kept = [i for i in range(order) if any(matrix[i]) and i != min(flat, default=None)]
        demand(is_definite([[matrix[i][j] for j in kept] for i in kept]), "a positive definite matrix")
