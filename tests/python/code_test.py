"""The code that Stepscope writes must give the points that Stepscope's own run gives."""

import os
import re
import unittest
import warnings
from pathlib import Path

import numpy as np
import stepscope

ITERATIONS = 30
START = np.array([1.0, -2.0])
OBJECTIVE = {"kind": "formula", "f": "x^2/20 + y^2/2 + log(1 + exp(x + y))", "start": START}


def value(p):
    return p[0]**2 / 20 + p[1]**2 / 2 + np.logaddexp(0, p.sum())


def gradient(p):
    return np.array([0.1, 1]) * p + 1 / (1 + np.exp(-p.sum()))


def term(p):
    return 0.2 * abs(p).sum()


def prox(v, t):
    return np.sign(v) * np.maximum(abs(v) - 0.2 * t, 0)


def listed_in(page, section):
    """The names in the first column of the manual's tables. Another test checks that none is missing."""
    text = (Path(os.environ["STEPSCOPE_SOURCE_DIR"]) / "resources/docs" / page).read_text("utf-8")
    cells = re.findall(r"^\| (`.*?) \|", text.split(f"## {section}\n")[1].split("\n## ")[0], re.M)
    names = [name for cell in cells for name in re.findall("`(.*?)`", cell.split(", with")[0])]
    return [name for name in names if name not in ("method", "schedule", "rule", "custom", "list", "formula")]


METHODS = listed_in("methods.md", "Methods") + listed_in("rules.md", "The library")
STRONG = {"item", "triple-momentum", "chebyshev"}


class Code(unittest.TestCase):
    def compare(self, runs, lasso=False):
        """Returns the runs that were refused."""
        refused = []
        keys = {"term": "l1", "weight": 0.2} if lasso else {}
        for run in runs:
            e = stepscope.Experiment(OBJECTIVE | keys | {"minimum": "none"}, [run], iterations=ITERATIONS)
            try:
                code = e.code()
            except stepscope.InputError:
                refused.append(run)
                continue
            with self.subTest(run=run, lasso=lasso), warnings.catch_warnings(action="ignore"):
                names = {}
                exec(code, names)
                more = {"term": term} if "term=None" in code else {}
                points = names["points"](gradient, START, ITERATIONS, value, prox if lasso else None, **more)
                expected, = e.run().values()
                found = [value(p) + lasso * term(p) for p in points]
                np.testing.assert_allclose(found[:len(expected["f"])], expected["f"], rtol=1e-12, atol=1e-13)
        return refused

    def test_every_built_in_method(self):
        self.assertGreater(len(METHODS), 30)
        runs = [{"method": name} | ({"m": 0.1} if name in STRONG else {}) for name in METHODS]
        runs[METHODS.index("polyak")] = {"method": "rule", "rule": "g = grad(x); x -= f(x)/dot(g, g)/50*g"}
        self.assertEqual([run["method"] for run in self.compare(runs)],
                         ["flow", "conjugate-gradient", "l-bfgs"])

    def test_every_schedule(self):
        schedules = [{"schedule": name} for name in listed_in("methods.md", "Schedules")]
        schedules += [{"schedule": "list", "values": [1, 2, 0.5]},
                      {"schedule": "formula", "step": "2 + sin(n)"}]
        methods = [{"method": "adams-bashforth", "steps": 3}, {"method": "rule", "rule": "x = x - h*grad(x)"}]
        runs = [each | one | {"a": 0.01} for each in methods for one in schedules]
        self.assertEqual(self.compare(runs), [])

    def test_every_restart_with_and_without_a_term(self):
        runs = [{"method": method, "restart": restart} | ({"restart_every": 7} if restart == "fixed" else {})
                for method in ("nag-c", "nsm", "fista", "nesterov-momentum")
                for restart in ("none", "function", "gradient", "fixed")]
        self.assertEqual(self.compare(runs) + self.compare(runs, lasso=True), [])

    def test_typed_methods(self):
        runs = [r"y_k = x_k + \frac{k-1}{k+2}(x_k - x_{k-1}), \quad x_{k+1} = y_k - s \nabla f(y_k)",
                {"method": "custom", "alpha": ["0.5*w", "-1 - 0.5*w"], "beta": ["0", "1/(1 + n)"], "a": 0.3},
                # These names mean something else in Python.
                {"method": "rule", "before": "lambda = x; np = 0*x", "output": "lambda",
                 "lists": {"is": [1, 0.5]},
                 "rule": "np = 0.5*np + grad(x); x -= a*is[n]*np/(1 + abs(np)); lambda = (lambda + x)/2"}]
        self.assertEqual(self.compare(runs) + self.compare(runs[:2], lasso=True), [])


if __name__ == "__main__":
    unittest.main()
