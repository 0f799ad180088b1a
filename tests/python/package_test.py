import contextlib
import importlib.util
import io
import json
import os
import threading
import unittest
import warnings
from pathlib import Path

import numpy as np
import stepscope
from support import CURVATURES, START, InFolder, gradient, value

DESCENT = {"method": "gradient-descent", "a": 0.5, "name": "GD"}


def values_of_descent(iterations):
    points = [START]
    for _ in range(iterations):
        points.append(points[-1] - 0.5 * gradient(points[-1]))
    return [value(x) for x in points]


class Package(InFolder):
    def test_a_closure_runs_in_this_process(self):
        calls = []

        def counted(x):
            calls.append(1)
            return value(x)

        own = stepscope.Function(counted, START, gradient)
        found = stepscope.Experiment(own, [DESCENT], iterations=9).run()
        np.testing.assert_allclose(found["GD"]["f"], values_of_descent(9), rtol=1e-15)
        np.testing.assert_array_equal(found["GD"]["iteration"], range(10))
        self.assertGreater(len(calls), 9)

    def test_it_agrees_with_the_same_function_typed_as_a_formula(self):
        typed = {"kind": "formula", "f": "(x^2 + 4*y^2)/2 + x^4/4", "start": [1, -1]}
        own = stepscope.Function(lambda p: (p[0]**2 + 4 * p[1]**2) / 2 + p[0]**4 / 4, [1, -1],
                                 lambda p: [p[0] + p[0]**3, 4 * p[1]])
        runs = [{"method": method, "a": 0.05}
                for method in ("nag-c", "fista", "adam", "proximal-point", "flow")]
        runs += [{"method": "newton"}, {"method": "heavy-ball", "a": 0.05, "noise": 0.1}]
        for keys in ({}, {"term": "l1", "weight": 0.3}):
            own.keys = keys
            with warnings.catch_warnings(action="ignore"):
                ours, theirs = (stepscope.Experiment(objective, runs, iterations=12).run()
                                for objective in (own, typed | keys))
            self.assertEqual(list(ours), list(theirs))
            for name in theirs:
                np.testing.assert_allclose(ours[name]["f"], theirs[name]["f"], atol=1e-6, err_msg=name)

    def test_the_commands_give_their_json(self):
        e = stepscope.Experiment({"kind": "spectrum", "eigenvalues": [0.1, 1]},
                                 r"x_{k+1} = x_k - s \nabla f(x_k)", iterations=20)
        self.assertEqual(e.analyze()["runs"][0]["order"], 1)
        # Drori and Teboulle: L R^2/(4N + 2) for the step 1/L.
        self.assertAlmostEqual(e.worst(n=10)["runs"][0]["upper"], 1 / 42, 5)
        self.assertAlmostEqual(e.prove(strong=True)["runs"][0]["rate"], 0.9, 3)
        # The gradient starts at the square root of 1.01, and is then 0.1 * 0.9^n.
        self.assertEqual([run["iterations"] for run in e.compare(0.05).values()], [7])
        self.assertIn("**Theorem.**", e.theorem()._repr_markdown_())

    def test_a_figure_shows_and_saves(self):
        figure = stepscope.load("example:default").plot("stability")
        self.assertTrue(figure._repr_png_().startswith(b"\x89PNG"))
        figure.save(self.folder / "region.pdf")
        self.assertTrue((self.folder / "region.pdf").read_bytes().startswith(b"%PDF"))

    def test_bad_input_is_a_value_error_that_names_the_key(self):
        with self.assertRaisesRegex(stepscope.InputError, "no-such-method") as caught:
            stepscope.Experiment({"kind": "huber"}, [{"method": "no-such-method"}]).run()
        self.assertIsInstance(caught.exception, ValueError)
        self.assertNotIn("experiment.toml", str(caught.exception))

    def test_an_exception_and_an_interrupt_reach_the_caller_as_they_are(self):
        for error in (KeyError("mine"), KeyboardInterrupt()):
            def failing(x):
                if x[0] < 0.4:
                    raise error
                return value(x)

            with self.assertRaises(type(error)) as caught:
                stepscope.Experiment(stepscope.Function(failing, START, gradient), [DESCENT]).run()
            self.assertIs(caught.exception, error)
            if os.name == "posix":
                with self.assertRaises(ChildProcessError):
                    os.waitpid(-1, os.WNOHANG)

    def test_a_saved_function_comes_back_but_runs_only_if_allowed(self):
        L = np.diag(CURVATURES)
        own = stepscope.Function(lambda x, half=0.5: half * x @ L @ x + np.logaddexp(0, x).sum(), START,
                                 lambda x: L @ x + 1 / (1 + np.exp(-x)))
        stepscope.Experiment(own, [DESCENT], iterations=9).save(self.folder / "mine.toml")
        with self.assertRaisesRegex(stepscope.InputError, "allow_code=True"):
            stepscope.load(self.folder / "mine.toml").run()
        found = stepscope.load(self.folder / "mine.toml", allow_code=True).run()
        np.testing.assert_allclose(found["GD"]["f"], values_of_descent(9), rtol=1e-14)

    def test_show_returns_at_once_and_the_window_calls_the_function(self):
        reached = threading.Event()

        def watched(x):
            if np.array_equal(x, START - 0.5 * gradient(START)):
                reached.set()
            return value(x)

        os.environ.update(XDG_CONFIG_HOME=str(self.folder), XDG_DATA_HOME=str(self.folder))
        window = stepscope.Experiment(stepscope.Function(watched, START, gradient), [DESCENT]).show()
        self.addCleanup(window.close)
        self.assertTrue(reached.wait(120))
        self.assertIn("open", repr(window))

    def test_the_example_notebook_runs(self):
        notebook = json.loads((Path(stepscope.__file__).parents[1] / "example.ipynb").read_text("utf-8"))
        names = {}
        with contextlib.chdir(self.folder), contextlib.redirect_stdout(io.StringIO()):
            for cell in notebook["cells"]:
                if cell["cell_type"] == "code":
                    exec("".join(cell["source"]), names)
        self.assertLess(names["curves"]["NAG-c"]["f"][-1], names["curves"]["Gradient descent"]["f"][-1])
        self.assertTrue((self.folder / "convergence.pdf").exists())


class AutomaticGradients(InFolder):
    def check(self, f, x0):
        e = stepscope.Experiment(stepscope.Function(f, x0), [DESCENT], iterations=9)
        np.testing.assert_allclose(e.run()["GD"]["f"], values_of_descent(9), rtol=1e-14)
        # Differences of gradients would give only about eight digits.
        self.assertAlmostEqual(e.analyze()["objective"]["L"], 1 + 0.25 / np.cosh(0.25)**2, 13)

    @unittest.skipUnless(importlib.util.find_spec("torch"), "PyTorch is not installed")
    def test_pytorch(self):
        import torch
        weights = torch.tensor(CURVATURES)
        self.check(lambda x: weights @ x**2 / 2 + torch.log1p(x.exp()).sum(), torch.tensor(START))
        with self.assertWarnsRegex(UserWarning, "float32"):
            stepscope.Experiment(stepscope.Function(lambda x: x @ x, torch.ones(2)), iterations=2).run()

    @unittest.skipUnless(importlib.util.find_spec("jax"), "JAX is not installed")
    def test_jax(self):
        import jax
        jax.config.update("jax_enable_x64", True)
        self.check(lambda x: CURVATURES @ x**2 / 2 + jax.numpy.logaddexp(0, x).sum(), jax.numpy.array(START))


if __name__ == "__main__":
    unittest.main()
