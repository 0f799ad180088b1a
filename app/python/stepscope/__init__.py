"""Stepscope in a script or a notebook. This is a thin layer: the program does all the computing.

    e = stepscope.Experiment(stepscope.Function(f, x0, grad), runs=[{"method": "nag-c"}], iterations=200)
    e.run()["NAG-c"]["f"]
    e.show()
"""

from ._experiment import Experiment, Figure, Theorem, load
from ._function import Function
from ._program import InputError, Window

__all__ = ["Experiment", "Figure", "Function", "InputError", "Theorem", "Window", "load"]
