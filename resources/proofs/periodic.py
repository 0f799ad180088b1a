"""Checks a proof from Stepscope in exact arithmetic. The exit status is 0 if it holds.

The method repeats the rows below, oldest point first:

    x_new = -sum alpha_j x_j - sum gamma_j grad f(x_j) - implicit grad f(x_new).

The newest alpha of each row is taken to make their sum -1. The function f is 1-smooth and q-strongly convex,
with its minimiser * at 0. Then h = (f - q|x|^2/2)/(1 - q) is convex and 1-smooth. With u = grad h,

    s_ij = h_i - h_j - <u_j, x_i - x_j> - |u_i - u_j|^2/2 >= 0.

Let xi hold the x and u of the earlier points that one period reads, and let V+ be V one period later:

    V = xi' S xi + sum lambda_ij s_ij,      D = rho^(2 period) V - V+ - sum eta_ij s_ij.

If S is positive definite, lambda and eta are not negative, and D >= 0, then |x_n| = O(rho^n).
For rho = 1, D is at least a multiple of the gaps f - f*, so these have a finite sum.
The weights are the lower triangle of S, then the lambda, and then the eta.
"""

import sys
from fractions import Fraction
from itertools import permutations

Vector = list[Fraction]


def read(text: str) -> dict[str, Vector]:
    lists: dict[str, Vector] = {}
    for word in text.split():
        if word[0].isalpha():
            current = lists[word] = []
        else:
            current.append(Fraction(word))
    return lists


def mix(*terms: tuple[Fraction | int, Vector]) -> Vector:
    return [sum((c * v[k] for c, v in terms if v[k]), Fraction(0)) for k in range(len(terms[0][1]))]


def definite(matrix: list[Vector]) -> bool:
    """Scales the diagonal to about 2^128, and rounds to whole numbers. Taking the order off the diagonal
    makes up for that rounding. Then Bareiss's elimination gives the leading minors."""
    order = len(matrix)
    diagonal = [matrix[i][i] for i in range(order)]
    scale = [Fraction(2) ** (64 - (d.numerator.bit_length() - d.denominator.bit_length()) // 2)
             for d in diagonal]
    rows = [[matrix[i][j] * scale[i] * scale[j] // 1 - order * (i == j) for j in range(order)]
            for i in range(order)]
    before = 1
    while rows and rows[0][0] > 0:
        top = rows[0]
        rows = [[(a * top[0] - row[0] * b) // before for a, b in zip(row[1:], top[1:])] for row in rows[1:]]
        before = top[0]
    return not rows


def holds(data: dict[str, Vector]) -> bool:
    q, rho, period, memory = data["q"][0], data["rho"][0], int(data["period"][0]), int(data["memory"][0])
    steps, count = len(data["alpha"]) // period, memory + period
    order = memory + count
    basis = [[Fraction(i == j) for j in range(order)] for i in range(order + 1)]
    x, u = basis[:memory], basis[memory:]  # The last u is 0, for *.
    for n in range(period):
        terms = [(Fraction(1), x[-1])]
        for age in range(steps):
            alpha, gamma = (data[key][(n + 1) * steps - 1 - age] for key in ("alpha", "gamma"))
            if alpha or gamma:
                j = list(range(len(x)))[-1 - age]
                terms += [(alpha, x[-1]), (-alpha - gamma * q, x[j]), (-gamma * (1 - q), u[j])]
        own = data["implicit"][n]
        x.append(mix((1 / (1 + own * q), mix(*terms, (-own * (1 - q), u[len(x)])))))
    x.append(u[-1])

    square = [[Fraction(0)] * order for _ in range(order)]
    values = [Fraction(0)] * (count + 1)

    def add_product(weight: Fraction, first: Vector, second: Vector) -> None:
        for i in (i for i in range(order) if first[i]):
            for j in (j for j in range(order) if second[j]):
                term = weight * first[i] * second[j] / 2
                square[i][j] += term
                square[j][i] += term

    def add_slacks(factor: Fraction, weights: Vector, points: range) -> None:
        for weight, (i, j) in zip(weights, permutations([*points, count], 2), strict=True):
            if weight:
                turn = mix((1, u[i]), (-1, u[j]))
                add_product(-factor * weight, u[j], mix((1, x[i]), (-1, x[j])))
                add_product(-factor * weight / 2, turn, turn)
                values[i] += factor * weight
                values[j] -= factor * weight

    size = 2 * memory
    s = [[data["weights"][max(i, j) * (max(i, j) + 1) // 2 + min(i, j)] for j in range(size)]
         for i in range(size)]
    signed = data["weights"][size * (size + 1) // 2:]
    for factor, points in ((rho ** (2 * period), range(memory)), (Fraction(-1), range(period, count))):
        state = [x[i] for i in points] + [u[i] for i in points]
        for row, first in zip(s, state):
            add_product(factor, first, mix(*zip(row, state)))
        add_slacks(factor, signed[:memory * (memory + 1)], points)
    add_slacks(Fraction(-1), signed[memory * (memory + 1):], range(count))

    if rho == 1:  # D must not change when all x move together, and then the first x may be taken as 0.
        if any(sum(row[:memory]) for row in square):
            return False
        square = [row[1:] for row in square[1:]]
    return (0 <= q < 1 and 0 < rho <= 1 and min(signed) >= 0 and min(values[:count]) > 0
            and definite(s) and definite(square))


DATA = """
"""

if __name__ == "__main__":
    getattr(sys, "set_int_max_str_digits", int)(0)
    given = read(DATA)
    if not holds(given):
        sys.exit("The proof does not hold.")
    claim = f"|x_n - x*| = O({float(given['rho'][0])}^n)" if given["rho"][0] < 1 else "f(x_n) tends to f*"
    print(f"The proof holds: {claim}, for m/L = {float(given['q'][0])}.")
