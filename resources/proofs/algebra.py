"""Exact arithmetic on sequences in k = 0, 1, 2, ..., which may read FISTA's sequence theta.

A polynomial maps each product of variables to its coefficient. Variable 0 is k, variable j is theta_j, and
variable MOVING + j is theta_(k+j). The variables from FREE on stand for any numbers.
"""

import ast
import sys
from collections import Counter
from fractions import Fraction
from typing import Any

MOVING, FREE = 100, 1000
Terms = dict[tuple[int, ...], Fraction]


def require(condition: bool, claim: str) -> None:
    if not condition:
        sys.exit(f"The proof does not hold: it needs {claim}.")


def added(*parts: Terms) -> Terms:
    total: Terms = {}
    for part in parts:
        for variables, coefficient in part.items():
            total[variables] = total.get(variables, Fraction(0)) + coefficient
    return {variables: coefficient for variables, coefficient in total.items() if coefficient}


def multiplied(first: Terms, second: Terms) -> Terms:
    return added(*({tuple(sorted(u + v)): a * b for v, b in second.items()} for u, a in first.items()))


def replaced(terms: Terms, variable: int, degree: int, value: Terms, again: bool) -> Terms:
    """Puts a value for a power of a variable. With `again`, the value's own powers are replaced too."""
    parts = []
    for variables, coefficient in terms.items():
        count, left = divmod(variables.count(variable), degree)
        part = {tuple(sorted([v for v in variables if v != variable] + [variable] * left)): coefficient}
        for _ in range(count):
            part = multiplied(part, value)
        parts.append(replaced(part, variable, degree, value, again) if again and count else part)
    return added(*parts)


def reduced(terms: Terms) -> Terms:
    """Removes squares by theta_(j+1)^2 = theta_(j+1) + theta_j^2 and theta_0 = 1."""
    used = {v for variables in terms for v in variables if 0 < v < FREE}
    earliest = min((v for v in used if v >= MOVING), default=FREE)
    for v in range(max(used, default=0), 0, -1):
        if v > earliest or v <= max((u for u in used if u < MOVING), default=0):
            terms = replaced(terms, v, 2, {(v,): Fraction(1), (v - 1,) * 2 * (v > 1): Fraction(1)}, True)
    return terms


def positivity(terms: Terms) -> int:
    """1 if it is certainly positive for every k, 0 if it is certainly not negative, and otherwise -1."""
    for v in {v for variables in terms for v in variables if v > 0}:
        if v >= FREE:
            return -1
        # theta_j is 1 + j/2, plus something that is not negative.
        terms = replaced(terms, v, 1, {(v,): Fraction(1), (): 1 + Fraction(v % MOVING, 2)}, False)
    return -1 if any(c < 0 for c in terms.values()) else int(() in terms)


class Exact:
    """A polynomial over a product of positive polynomials."""

    def __init__(self, value: Any, bottom: Counter[Any] | None = None) -> None:
        self.top: Terms = value if isinstance(value, dict) else added({(): Fraction(value)})
        self.bottom = bottom if bottom and self.top else Counter()

    def over(self, bottom: Counter[Any]) -> Terms:
        top = self.top
        for factor in (bottom - self.bottom).elements():
            top = multiplied(top, dict(factor))
        return top

    def __add__(self, other: Any) -> "Exact":
        bottom = self.bottom | exact(other).bottom
        return Exact(added(self.over(bottom), exact(other).over(bottom)), bottom)

    def __mul__(self, other: Any) -> "Exact":
        return Exact(multiplied(self.top, exact(other).top), self.bottom + exact(other).bottom)

    def __sub__(self, other: Any) -> "Exact":
        return self + exact(other) * -1

    def __truediv__(self, other: Any) -> "Exact":
        divisor = exact(other)
        require(divisor.sign() > 0 or (divisor * -1).sign() > 0, "no division by 0")
        size = abs(divisor.top[max(divisor.top)]) * (1 if divisor.sign() > 0 else -1)
        factor = {variables: coefficient / size for variables, coefficient in divisor.top.items()}
        bottom = Counter([frozenset(factor.items())] if list(factor) != [()] else [])
        return self * Exact(Exact(1 / size).over(divisor.bottom), bottom)

    def is_zero(self) -> bool:
        return not reduced(self.top)

    def sign(self) -> int:
        """As `positivity`."""
        return max(positivity(self.top), positivity(reduced(self.top)))


def exact(value: Any) -> Exact:
    return value if isinstance(value, Exact) else Exact(value)


def variable(index: int) -> Exact:
    return Exact({(index,): Fraction(1)})


def symbols(count: int) -> list[Exact]:
    return [variable(FREE + i) for i in range(count)]


def theta(index: Exact) -> Exact:
    slope, offset = index.top.get((0,), Fraction(0)), index.top.get((), Fraction(0))
    require((index - variable(0) * slope - offset).is_zero() and slope in (0, 1) and offset in range(50),
            "a plain index of theta")
    return variable(int(MOVING * slope + offset)) if slope or offset else Exact(1)


def larger(first: Exact, second: Any) -> Exact:
    require(max((first - second).sign(), (exact(second) - first).sign()) >= 0, "a plain maximum")
    return first if (first - second).sign() >= 0 else exact(second)


def value_of(formula: str, n: Exact) -> Exact:
    def of(node: ast.expr) -> Exact:
        if isinstance(node, ast.BinOp):
            operation = {ast.Add: Exact.__add__, ast.Sub: Exact.__sub__, ast.Mult: Exact.__mul__,
                         ast.Div: Exact.__truediv__}[type(node.op)]
            return operation(of(node.left), of(node.right))
        if isinstance(node, ast.UnaryOp):
            return of(node.operand) * -1
        if isinstance(node, ast.Call):
            return theta(of(node.args[0]))
        return Exact(node.value) if isinstance(node, ast.Constant) else n

    return of(ast.parse(formula, mode="eval").body)
