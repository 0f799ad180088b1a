"""Gives the proof above a constant. It holds for all e up to the first e, which is that of pass n_0.

1. From n_0 on, V_n <= V_(n_0)/(e_0 n)^power. If e is 1/(2 theta), a step raises log theta by at most
   e (1 + e/2), so the power must then be at most p/(1 + e_0/2).
2. V_n >= c f(y_n), if c <= lambda_1* and S stays positive definite when c/2 is taken from its last entry.
3. K R^2 >= V_(n_0)/(c e_0^power) + sum n^power f(y_n), over the earlier n.

The "opening" has the passes up to n_0 as a run computes them, with each theta to about 16 digits.
"""

import json
import sys
from fractions import Fraction
from math import lcm
from typing import Any

from algebra import Exact, theta
from forms import Form, Trail, combine, demand, demand_rest, is_definite, scaled, square
from power import holds
from two_step import require_rows

THEOREM = ""


def ceiling_of_power(base: Fraction, power: Fraction) -> int:
    ceiling = int(float(base) ** float(power))
    while ceiling ** power.denominator < base ** power.numerator:
        ceiling += 1
    return ceiling


def check(data: dict[str, Any]) -> None:
    lists = {key: [Fraction(entry) for entry in data[key]] for key in (
        "b", "gamma0", "gamma1", "Q", "theta", "shift", "p", "end", "weights", "first e", "c", "weight of V",
        "power", "K")}
    shift, e, c, weight, power, constant = (lists[key][0]
                                            for key in ("shift", "first e", "c", "weight of V", "power", "K"))
    by_theta, last = lists["theta"][0] == 1, len(data["opening"]) - 1

    def row(n: Exact) -> tuple[Exact, Exact, Exact]:
        t = Exact(1) - theta(n + shift) / theta(n + shift + 1) if by_theta else Exact(1) / n
        values = []
        for key in ("b", "gamma0", "gamma1", "Q"):
            values.append(Exact(0))
            for coefficient in reversed(lists[key]):
                values[-1] = values[-1] * t + coefficient
        return values[0] / values[3], values[1] / values[3], values[2] / values[3]

    demand(require_rows(data, row, None, False) <= last and holds(lists), "the proof for large n")
    size = 1.0
    for _ in range(last + int(shift)):
        size = (1 + (1 + 4 * size * size) ** 0.5) / 2
    demand(abs(2 * size * e - 1) < 1e-14 and shift >= -2 if by_theta else e * last == 1, "the e of pass n_0")
    demand(e <= lists["end"][0] and 0 < power * (1 + by_theta * e / 2) <= lists["p"][0], "a lower power")

    def at(term: int, small: Fraction) -> Fraction:
        return sum((lists["weights"][3 * term + k] * small ** k for k in range(3)), Fraction(0))

    places = [[max(i, j) * (max(i, j) + 1) // 2 + min(i, j) for j in range(4)] for i in range(4)]
    # On a range, a quadratic is a mean of its two end values and of the point where their tangents meet.
    for node in range(17):
        bend = node % 2 * (e / 16) ** 2
        control = [at(k, node * e / 16) - bend * lists["weights"][3 * k + 2] for k in range(14)]
        control[9] -= c / 2
        common = lcm(*(value.denominator for value in control))
        matrix = [[int(control[k] * common) for k in ks] for ks in places]
        demand(0 < c <= control[13] and is_definite(matrix), "a smaller c")
    demand(weight * c >= ceiling_of_power(1 / e, power), "a larger weight of V")

    demand_rest(data["start"], data["opening"])
    trail = Trail([combine((multiple, {0: Fraction(1)})) for multiple in data["start"]], 1, data["opening"])
    y, calls = trail.measured, [own[0] for _, own in trail.passes]
    demand(y == [trail.calls[call][1] for call in calls], "a run that measures its gradients' points")
    state = [combine((e, y[last])), combine((1, y[last]), (-1, y[last - 1])), *map(trail.slope, calls[-2:])]
    first: Form = [(at(places[i][j], e), state[i], state[j]) for i in range(4) for j in range(4)]
    older, newer = calls[-2] + 1, calls[-1] + 1
    for term, (i, j) in enumerate([(older, newer), (newer, older), (older, "*"), (newer, "*")], 10):
        first += scaled(at(term, e), trail.slack(i, j, Fraction(0)))
    form = scaled(constant, square({0: Fraction(1)})) + scaled(-weight, first)
    form += [(Fraction(-ceiling_of_power(Fraction(n), power)), calls[n], None) for n in range(1, last)]
    trail.demand_positive(form, data["multipliers"], Fraction(0), {})
    print(f"The proof holds: f(p_n) - f* <= {float(constant)} L R^2/n^{float(power)}, on every convex f.")


if __name__ == "__main__":
    getattr(sys, "set_int_max_str_digits", int)(0)
    check(json.loads(THEOREM))
