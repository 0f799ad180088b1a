"""Checks the classical bound. With x_0 = y_0 and x_(n+1) = y_n - a G_n, the method must be

    y_(n+1) = x_(n+1) + (t_n - 1)/t_(n+1) (x_(n+1) - x_n) + (kappa - 1) t_n/t_(n+1) (x_(n+1) - y_n).

Here t_n is theta_(n+offset), or else (n + offset)/divisor, but at least 1. The minimiser is 0, and F* is 0.
An identity between inner products holds if it holds on the real line, so each vector below is a plain
symbol.
"""

import json
from fractions import Fraction
from typing import Any

from algebra import Exact, larger, require, symbols, theta, variable
from two_step import require_rows

THEOREM = ""


def require_falling_energy(a: Fraction, kappa: Fraction, term: bool) -> None:
    t, x, y, g, older, newer = symbols(6)
    z = x + t * (y - x)
    # `older` and `newer` are the gaps F(x_n) and F(x_(n+1)) under a term, and otherwise phi_(n-1) and phi_n,
    # with phi_n = f(y_n) - a |g_n|^2/2. Smoothness and convexity keep both slacks from being negative.
    square = g * g * (a / 2 if term else a)
    slacks = (t * t - t) * (older - newer - g * (x - y) - square) + t * (g * y - newer - square)

    def fall(share: Fraction) -> Exact:
        after = z - t * g * share * a
        return ((t * t - t) * older - t * t * newer - slacks) * share * a + (z * z - after * after) / 2

    # So V_n = kappa a t_n^2 newer + |z_(n+1)|^2/2 never rises. The same with min(kappa, 1) bounds f(y_n).
    for share in (kappa, min(kappa, Fraction(1))):
        require((fall(share) - t * t * g * g * a * a * share * (0 if term else 2 - share) / 2).is_zero(),
                "the identity for the energy")


def check(data: dict[str, Any]) -> None:
    a, kappa, offset, divisor, constant = (Fraction(data[key])
                                           for key in ("a", "kappa", "offset", "divisor", "constant"))
    term, at_x = "prox" in data["pass n"][0]["calls"], data["point"] == "x"

    def t(n: Exact) -> Exact:
        return larger((n + offset) / divisor, 1) if divisor else theta(larger(n + offset, 0))

    def row(n: Exact) -> tuple[Exact, Exact, Exact]:
        momentum = (t(n) - 1) / t(n + 1)
        return momentum, momentum * -a, (momentum + 1 + t(n) / t(n + 1) * (kappa - 1)) * a

    require(0 < a <= 1 and 0 < kappa <= 2 and (kappa == 1 or not term), "0 < a <= 1/L and 0 < kappa <= 2")
    regular = require_rows(data, row, a if at_x else None, True)
    for n in [*map(Exact, range(regular)), variable(0) + regular]:
        require((t(n) * t(n) - t(n + 1) * t(n + 1) + t(n + 1)).sign() >= 0, "t_(n+1)^2 - t_(n+1) <= t_n^2")
    require_falling_energy(a, kappa, term)
    first = t(Exact(0))
    start = (first * first - first) * 2 * kappa + 1  # Twice the first energy, over R^2.
    share = kappa if at_x else min(kappa, Fraction(1))
    require((Exact(constant * 2 * share * a) - start * (divisor or 1) ** 2).sign() >= 0, "a larger constant")
    line = f"n + {offset - at_x}".replace("+ -", "- ").replace(" + 0", "")
    time = f"max({line}, {divisor})" if divisor else f"theta(max({line}, 0))"
    print(f"The proof holds: the gap at iteration n is at most {float(constant)} L R^2/{time}^2,",
          f"on every convex f{' with any convex term' if term else ''}.")


if __name__ == "__main__":
    check(json.loads(THEOREM))
