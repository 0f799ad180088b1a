"""An objective in a .py file, from the command line."""

import csv
import json
import os
import signal
import subprocess
import unittest
from unittest import mock

from support import InFolder

SQUARE = "import numpy as np\nx0 = np.array([1.0, 2.0])\ndef f(x):\n    return x @ x / 2\n"
GRADIENT = "def grad(x):\n    return x\n"


class ObjectiveFile(InFolder):
    def experiment(self, code, keys="", runs="[[run]]\nmethod = 'gradient-descent'\na = 0.5\n"):
        self.write("mine.py", code)
        self.write("e.toml",
                   f"iterations = 5\n[objective]\nkind = 'python'\nfile = 'mine.py'\n{keys}\n{runs}")

    def run_code(self, code, **more):
        self.experiment(code, **more)
        return self.command("run", "e.toml", "--allow-code")

    def assert_refused(self, code, *words):
        result = self.run_code(code)
        self.assertEqual(result.returncode, 2, result.stderr)
        for word in words:
            self.assertIn(word, result.stderr)

    def assert_halves_each_step(self, result):
        self.assertEqual(result.returncode, 0, result.stderr)
        values = [float(row["f"]) for row in csv.DictReader(result.stdout.splitlines())]
        self.assertEqual(values, [2.5 / 4**n for n in range(6)])

    def test_no_command_runs_it_unasked(self):
        self.experiment("open('ran', 'w')\n" + SQUARE + GRADIENT, keys="")
        for command in (["run"], ["analyze"], ["worst"], ["prove"], ["code", "--output", "-"],
                        ["plot", "--view", "convergence", "--output", "o.png"],
                        ["design", "--goal", "final", "--output", "-"]):
            result = self.command(command[0], "e.toml", *command[1:])
            self.assertEqual(result.returncode, 2, command)
            self.assertIn("--allow-code", result.stderr)
        self.assertFalse((self.folder / "ran").exists())
        self.command("run", "e.toml", "--allow-code")
        self.assertTrue((self.folder / "ran").exists())

    def test_the_gradient_may_come_from_grad_or_from_f(self):
        self.assert_halves_each_step(self.run_code(SQUARE + GRADIENT))
        self.assert_halves_each_step(self.run_code(SQUARE.replace("/ 2", "/ 2, x")))

    def test_x_has_the_shape_of_x0_and_may_be_changed(self):
        self.assert_halves_each_step(self.run_code(
            "import numpy as np\nx0 = np.array([[1.0], [2.0]])\n"
            "def f(x):\n    g = x.copy()\n    x[1, 0] = 7\n    return (g**2).sum() / 2, g\n"))

    def test_prints_stay_out_of_the_csv(self):
        result = self.run_code("print('hello')\n" + SQUARE + GRADIENT.replace("return", "print(x); return"))
        self.assert_halves_each_step(result)
        self.assertIn("hello", result.stderr)

    def test_it_may_be_saved_in_any_usual_way(self):
        for encoding in ("utf-8-sig", "utf-16", "cp1252"):
            self.experiment("")
            code = "# Größe\n" + SQUARE + GRADIENT
            (self.folder / "mine.py").write_bytes(code.replace("\n", "\r\n").encode(encoding))
            self.assert_halves_each_step(self.command("run", "e.toml", "--allow-code"))

    def test_it_runs_in_an_ascii_locale(self):
        with mock.patch.dict(os.environ, LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0"):
            self.assert_halves_each_step(self.run_code(SQUARE + GRADIENT))

    def test_each_fault_names_its_place_and_cause(self):
        self.assert_refused(SQUARE + "def grad(x):\n    return 1 // 0\n", "mine.py, line 6",
                            "ZeroDivisionError")
        self.assert_refused("\nimport no_such_module", "line 2", "no_such_module", "another interpreter")
        self.assert_refused("x0 = [1]\ndef f(:", "line 2", "SyntaxError")
        self.assert_refused(SQUARE, "no gradient")
        self.assert_refused("", "f(x)", "x0")
        self.assert_refused(SQUARE + "def grad(x):\n    return np.ones(3)\n", "(3,)", "(2,)")
        self.assert_refused(SQUARE.replace("x @ x", "x") + GRADIENT, "one number")
        self.assert_refused(SQUARE + GRADIENT + "L = np.eye(2)", "L must be one number")
        self.assert_refused("import sys\nsys.exit(3)", "line 2", "SystemExit")
        self.assert_refused("import os\nos.abort()", "Python", "mine.py")

    def test_a_fault_in_the_middle_of_a_run_is_reported_too(self):
        for fault, word in (("raise ValueError('too small')", "too small"),
                            ("import os; os._exit(1)", "mine.py")):
            self.assert_refused(SQUARE + f"def grad(x):\n    if x[0] < 0.2: {fault}\n    return x\n", word)

    def test_a_value_that_is_not_a_number_ends_the_run(self):
        result = self.run_code(SQUARE.replace("return", "return np.nan if x[0] < 0.2 else") + GRADIENT)
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertIn("after 2 iterations, because f is not a number", result.stderr)

    def test_a_wrong_gradient_and_float32_get_warnings(self):
        self.assertIn("does not match", self.run_code(SQUARE + GRADIENT.replace("x\n", "1.01 * x\n")).stderr)
        self.assertIn("float32", self.run_code(SQUARE + GRADIENT.replace("x\n", "np.float32(x)\n")).stderr)
        self.assertNotIn("Warning", self.run_code(SQUARE + GRADIENT).stderr)

    def test_L_is_local_unless_the_file_gives_it(self):
        for more, smoothness, local in (("", 1, True), ("L = 3", 3, False)):
            self.experiment(SQUARE + GRADIENT + more)
            facts = json.loads(self.command("analyze", "e.toml", "--allow-code").stdout)["objective"]
            self.assertAlmostEqual(facts["L"], smoothness, 6)
            self.assertEqual(facts["L_is_local"], local)

    def test_no_process_outlives_the_program(self):
        self.experiment("import time\nprint('alive', flush=True)\ntime.sleep(1000)")
        for ending in (signal.SIGTERM,) if os.name == "nt" else (signal.SIGINT, signal.SIGKILL):
            command = [os.environ["STEPSCOPE_PROGRAM"], "run", self.folder / "e.toml", "--allow-code"]
            with subprocess.Popen(command, stderr=subprocess.PIPE) as program:
                self.assertIn(b"alive", program.stderr.readline())
                program.send_signal(ending)
                # The pipe reaches its end only when every process that writes to it is gone.
                program.communicate(timeout=60)
                self.assertNotEqual(program.returncode, 0)


if __name__ == "__main__":
    unittest.main()
