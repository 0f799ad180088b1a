"""Checks the bound of a method x_(n+1) = x_n - a_n G_n, with a_n = factor (n + offset)^power.

G_n is the gradient at x_n for the step "gradient". The step "prox" adds a subgradient of r at x_(n+1). For
the step "implicit", G_n is the gradient at x_(n+1), so f plays the part of r. The minimiser is 0, and F* is
0. An identity between inner products holds if it holds on the real line, so each vector below is a plain
symbol.
"""

import json
from fractions import Fraction
from typing import Any

from algebra import Exact, require, symbols

THEOREM = ""


def check(data: dict[str, Any]) -> None:
    factor, offset, power = (Fraction(data[key]) for key in ("factor", "offset", "power"))
    require(factor > 0 and power >= -1 and (power == 0 or offset > 0) and (power <= 0 or offset >= 1),
            "steps with an infinite sum")
    first_is_short = factor ** power.denominator * (offset or 1) ** power.numerator <= 1
    require(data["step"] == "implicit" or (power <= 0 and first_is_short), "a_n <= 1/L")
    a, time, x, slope, older, newer = symbols(6)

    def slack(u: Exact, value: Exact) -> Exact:
        """Smoothness and convexity keep this from being negative, for any point u with F(u) = value."""
        return value - newer - slope * (u - x) - a * slope * slope / 2

    after = x - a * slope
    fall = time * older + x * x / 2 - (time + a) * newer - after * after / 2
    known = time * slack(x, older) + a * slack(Exact(0), Exact(0)) + time * a * slope * slope / 2
    require((fall - known).is_zero(), "the identity for the energy")
    # So the gap is at most R^2/2 over the sum of the steps, and that sum is at least the integral of a_n.
    require(2 * factor * Fraction(data["constant"]) >= (power + 1 or 1), "a larger constant")
    print("The proof holds: the gap at iteration n is at most R^2/(2 (a_0 + ... + a_(n-1))).")


if __name__ == "__main__":
    check(json.loads(THEOREM))
