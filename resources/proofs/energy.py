"""Checks a theorem for a method whose passes repeat after the first ones.

The energy V is a sum of terms. Each is the product of two of its vectors, or the value at one of its calls.
Its vectors are those that a period starts from, and then the slopes of its calls. V+ is V one period later,
and V_0 is V in the first period. A period has I iterations, I_0 come before the first, and p_i is a
measured point.

    With rho < 1:    V >= |p_i|^2/rho^(2i),    V+ <= rho^(2I) V,          V_0 <= K rho^(2 I_0) R^2.
    With rho = 1:    V >= 0,                   V+ <= V - sum F(p_i),      V_0 + earlier F(p_i) <= K R^2.

The first gives |p_n|^2 <= K rho^(2n) R^2. By the second, the least of the first n gaps is at most K R^2/n.
"""

import json
import sys
from fractions import Fraction
from typing import Any

from forms import Combination, Form, Trail, combine, demand, demand_rest, scaled, square

THEOREM = ""


def energy(data: dict[str, Any], trail: Trail, first: int) -> Form:
    calls = [trail.passes[first + ahead][1][place] for ahead, place in data["calls of V"]]
    vectors = trail.passes[first][0] + [trail.slope(call) for call in calls]
    return [(Fraction(weight), calls[i], None) if j == "value" else (Fraction(weight), vectors[i], vectors[j])
            for i, j, weight in data["terms of V"]]


def gaps(trail: Trail, count: int, term: bool) -> Form:
    form: Form = []
    for point in trail.measured[1:count + 1]:
        demand(not term or (True, point) in trail.calls, "measured points that come from a prox")
        form += [(Fraction(1), trail.call_at(point, of_term), None) for of_term in [False] + [True] * term]
    return form


def check(data: dict[str, Any]) -> None:
    m, rho, constant = (Fraction(data[key]) for key in ("m", "rho", "K"))
    opening, period, size = data["first passes"], data["period"], len(data["start"])
    demand(0 <= m < 1 and 0 < rho <= 1 and data["depth"] >= 1, "0 <= m < L and 0 < rho <= 1")
    # A period is an affine map of the vectors, so by the Cayley-Hamilton theorem this many stand for all.
    rest = demand_rest(data["start"], opening + period * (size + 2))[len(opening)]
    ahead = (period * data["depth"])[:data["depth"]]
    later = Trail([{i: Fraction(1)} for i in range(size)], size, period + ahead)
    first = Trail([combine((multiple, {0: Fraction(1)})) for multiple in data["start"]], 1, opening + ahead)
    length, before = (sum(len(each["measured"]) for each in passes) for passes in (period, opening))
    now, after = energy(data, later, 0), energy(data, later, len(period))
    begins = energy(data, first, len(opening))
    radius = scaled(constant, square({0: Fraction(1)}))
    claims: list[tuple[Trail, Form, Combination]]
    if rho < 1:
        distances = [scaled(-rho ** (-2 * i), square(later.measured[i])) for i in range(length)]
        distances = [sum(distances, [])] if data["sum of a period"] else distances
        claims = [(later, now + form, {}) for form in distances]
        claims.append((later, scaled(rho ** (2 * length), now) + scaled(-1, after), {}))
        for i in range(min(before, 1), before + 1):
            bounded = square(first.measured[i]) if i < before else begins
            claims.append((first, scaled(rho ** (2 * i), radius) + scaled(-1, bounded), {}))
    else:
        term, flat = "prox" in period[0]["calls"], combine((1, dict(enumerate(rest))))
        claims = [(later, now, {}),
                  (later, now + scaled(-1, after + gaps(later, length, term)), flat),
                  (first, radius + scaled(-1, begins + gaps(first, before, term)), {})]
    for (trail, form, flat), multipliers in zip(claims, data["multipliers"], strict=True):
        trail.demand_positive(form, multipliers, m, flat)
    print("The proof holds:",
          f"|p_n - x*|^2 <= {float(constant)} * {float(rho)}^(2n) R^2, for m/L = {float(m)}." if rho < 1
          else f"the least of the first n gaps is at most {float(constant)} L R^2/n.")


if __name__ == "__main__":
    getattr(sys, "set_int_max_str_digits", int)(0)
    check(json.loads(THEOREM))
