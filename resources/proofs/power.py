"""Checks a proof from Stepscope in exact arithmetic. The exit status is 0 if it holds.

The method is x2 = x1 + (b (x1 - x0) - gamma0 g0 - gamma1 g1)/Q, where g = grad f. The data lists the
coefficients of b, gamma0, gamma1 and Q as polynomials in t. Here t = e = 1/n. If `theta` is 1, then
t = 1 - theta_n/theta_(n+1) and e = 1/(2 theta_n), with FISTA's theta. The function f is convex and 1-smooth,
with its minimiser * at 0 and f* = 0. So

    s_ij = f_i - f_j - <g_j, x_i - x_j> - |g_i - g_j|^2/2 >= 0.

Let xi = (e x1, x1 - x0, g0, g1), and let V+ be V one step later:

    V = xi' S xi + sum lambda_ij s_ij,      D = (1 - p e) V - V+ - sum eta_ij s_ij.

Each weight is quadratic in e. If S is positive definite, lambda and eta are positive, and D >= 0 for
0 < t <= end, then V = O(n^-p). If S and lambda_1* stay positive at t = 0, the same holds for f(x_n).
"""

import sys
from fractions import Fraction
from functools import cache
from itertools import permutations, zip_longest

Number = Fraction | int


class Poly:
    """A polynomial in t."""

    def __init__(self, *coefficients: Number) -> None:
        self.c = list(coefficients)
        while self.c and not self.c[-1]:
            self.c.pop()

    def __add__(self, other: "Poly") -> "Poly":
        return Poly(*(a + b for a, b in zip_longest(self.c, other.c, fillvalue=0)))

    def __mul__(self, other: "Poly") -> "Poly":
        product: list[Number] = [0] * (len(self.c) + len(other.c))
        for i, a in enumerate(self.c):
            for j, b in enumerate(other.c):
                product[i + j] += a * b
        return Poly(*product)


Polys = list[Poly]
ZERO, ONE, MINUS, HALF = Poly(), Poly(1), Poly(-1), Poly(Fraction(1, 2))


def read(text: str) -> dict[str, list[Fraction]]:
    lists: dict[str, list[Fraction]] = {}
    for word in text.split():
        if word[0].isalpha():
            current = lists[word] = []
        else:
            current.append(Fraction(word))
    return lists


def positive(poly: Poly, end: Fraction) -> bool:
    """For 0 < t <= end. A polynomial is a mean of its Bernstein coefficients, on the range or its halves."""
    def bernstein_positive(b: list[Fraction], halvings: int) -> bool:
        if min(b) > 0 or halvings == 0 or min(b[0], b[-1]) <= 0:
            return min(b) > 0
        left, right = [], []
        while b:
            left.append(b[0])
            right.append(b[-1])
            b = [(first + second) / 2 for first, second in zip(b, b[1:])]
        return bernstein_positive(left, halvings - 1) and bernstein_positive(right, halvings - 1)

    b = [Fraction(c) for c in poly.c[next((k for k, c in enumerate(poly.c) if c), 0):]]
    factor = Fraction(1)
    for k in range(1, len(b)):
        factor *= end * k / (len(b) - k)
        b[k] *= factor
    for first in range(1, len(b)):
        for k in range(len(b) - 1, first - 1, -1):
            b[k] += b[k - 1]
    return bool(b) and bernstein_positive(b, 12)


def minors(matrix: Polys, order: int) -> Polys:
    @cache
    def determinant(columns: tuple[int, ...]) -> Poly:
        total = ZERO if columns else ONE
        for j in columns:
            rest = determinant(tuple(other for other in columns if other != j))
            total = matrix[(len(columns) - 1) * order + j] * rest + MINUS * total
        return total

    return [determinant(tuple(range(k + 1))) for k in range(order)]


def mix(*terms: tuple[Poly, Polys]) -> Polys:
    return [sum((c * v[k] for c, v in terms), ZERO) for k in range(len(terms[0][1]))]


def inner(first: Polys, second: Polys) -> Polys:
    """A form is a 5 x 5 matrix, and then the multiples of f0, f1 and f2."""
    square = [HALF * (first[i] * second[j] + first[j] * second[i]) for i in range(5) for j in range(5)]
    return square + [ZERO] * 3


def holds(data: dict[str, list[Fraction]]) -> bool:
    b, gamma0, gamma1, q, p = (Poly(*data[key]) for key in ("b", "gamma0", "gamma1", "Q", "p"))
    # e = now/under, the next e is later/under, and their ratio is shrink/under.
    under, now, later, shrink = Poly(1, 1), Poly(0, 1, 1), Poly(0, 1), ONE
    if data["theta"][0]:
        under, now = Poly(1, -1), Poly(0, 1, Fraction(-1, 2))
        later, shrink = now * under, under * under
    # The basis is xi and g2. Vectors are multiplied by w, and forms by w^2 under. Points are taken from x1.
    w = q * under
    basis = [[w if i == j else ZERO for j in range(5)] for i in range(6)]
    move = [ZERO, b, MINUS * gamma0, MINUS * gamma1, ZERO]
    x, g = [mix((MINUS, basis[1])), basis[5], mix((under, move))], basis[2:]
    after = [mix((ONE, [q * shrink] + [ZERO] * 4), (later, move)), x[2], g[1], g[2]]

    def slack(i: int, j: int) -> Polys:
        """The index 3 stands for *. For i = 3, this is e s_ij."""
        turn = mix((ONE, g[i]), (MINUS, g[j]))
        form = mix((MINUS * HALF, inner(turn, turn)))[:25]
        form += [Poly((k == i) - (k == j)) * w * w for k in range(3)]
        if i == 3:
            return mix((now, form), (now, inner(g[j], x[j])), (under, inner(g[j], basis[0])))
        edge = mix((MINUS, x[i]), (ONE, x[j])) if j < 3 else basis[5]
        return mix((under, form), (under, inner(g[j], edge)))

    def weights(top: Poly) -> Polys:
        c = [Poly(weight) for weight in data["weights"]]
        return [c[k] * under * under + c[k + 1] * top * under + c[k + 2] * top * top for k in range(0, 69, 3)]

    def matrix(values: Polys) -> Polys:
        return [values[max(i, j) * (max(i, j) + 1) // 2 + min(i, j)] for i in range(4) for j in range(4)]

    def energy(values: Polys, state: list[Polys], shift: int) -> Polys:
        pairs = [slack(i + shift, min(j + shift, 3)) for i, j in ((0, 1), (1, 0), (0, 3), (1, 3))]
        squares = [mix((under, inner(first, second))) for first in state for second in state]
        return mix(*zip(matrix(values) + values[10:14], squares + pairs))

    own = weights(now)
    used = mix(*zip(own[14:], [slack(i, j) for i, j in permutations(range(4), 2) if j < 3], strict=True))
    d = mix((under + MINUS * p * now, energy(own, basis[:4], 0)),
            (MINUS * under, energy(weights(later), after, 1)), (MINUS * under, used))
    s_minors = minors(matrix(own), 4)
    conditions = [p, w, *own[10:], *d[25:], *s_minors, *minors(d[:25], 5)]
    return (data["end"][0] > 0 and all(positive(condition, data["end"][0]) for condition in conditions)
            and s_minors[3].c[0] > 0 and own[13].c[0] > 0)


DATA = """
"""

if __name__ == "__main__":
    getattr(sys, "set_int_max_str_digits", int)(0)
    given = read(DATA)
    if not holds(given):
        sys.exit("The proof does not hold.")
    print(f"The proof holds: f(x_n) - f* = O(n^-{float(given['p'][0])}) on every convex, smooth f.")
