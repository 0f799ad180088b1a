import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

CURVATURES = np.array([0.05, 0.3, 1.0])
START = np.array([1.0, -2.0, 0.5])


def value(x):
    """Convex with L <= 1.25, and not a quadratic."""
    return 0.5 * CURVATURES @ x**2 + np.logaddexp(0, x).sum()


def gradient(x):
    return CURVATURES * x + 0.5 * (1 + np.tanh(x / 2))


class InFolder(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, text):
        (self.folder / name).write_text(text, "utf-8")
        return self.folder / name

    def command(self, *arguments):
        return subprocess.run([os.environ["STEPSCOPE_PROGRAM"], *arguments], cwd=self.folder,
                              encoding="utf-8", capture_output=True, timeout=120)
