"""A user's own objective, and how it is written to a file."""

import ast
import inspect
import pickle
import sys
import types
from collections.abc import Callable
from pathlib import Path
from typing import Any


class Function:
    """f(x) with its start. It is called in this process, so it may use anything that is defined here.

    The gradient comes from `grad`; or from f, if that returns the value and the gradient; or by automatic
    differentiation, if x0 is a PyTorch or JAX array. Giving m says that f is convex. `keys` are other keys of
    [objective], such as term="l1" and weight=0.1.
    """

    def __init__(self, f: Callable[[Any], Any], x0: Any, grad: Callable[[Any], Any] | None = None,
                 L: float | None = None, m: float | None = None, minimum: float | None = None,
                 **keys: Any) -> None:
        self.f, self.x0, self.grad, self.L, self.m, self.minimum, self.keys = f, x0, grad, L, m, minimum, keys

    def names(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None and name != "keys"}

    def files(self, path: Path) -> dict[Path, bytes]:
        """A .py file that defines the same objective, and a .pickle file with the arrays that it reads.
        Raises a ValueError if a part of it cannot be written."""
        writer = Writer()
        # The function's own names are kept apart from those that Stepscope reads, such as a matrix called L.
        names = self.names()
        results = [writer.expression_for(value) for value in names.values()]
        data = path.with_suffix(".pickle")
        lines = ["# An objective for Stepscope, written from a Python session.",
                 "import pathlib", "import pickle"]
        if "jax" in sys.modules and sys.modules["jax"].config.jax_enable_x64:
            lines += ["import jax", "jax.config.update('jax_enable_x64', True)"]
        if "torch" in sys.modules and type(self.x0).__module__.startswith("torch"):
            lines += ["import torch", f"torch.set_default_dtype({sys.modules['torch'].get_default_dtype()})"]
        body = [f"_data = pickle.loads(pathlib.Path(__file__).with_name({data.name!r}).read_bytes())",
                *writer.lines, f"return {', '.join(results)}"]
        lines += ["\n\ndef _define():", *("    " + line for line in "\n".join(body).splitlines()),
                  f"\n\n{', '.join(names)} = _define()\n"]
        return {path: "\n".join(lines).encode(), data: pickle.dumps(writer.data)}


def definition_of(function: types.FunctionType) -> ast.FunctionDef | ast.Lambda:
    code = function.__code__
    try:
        tree = ast.parse("".join(inspect.findsource(function)[0]))
    except (OSError, SyntaxError) as error:
        raise ValueError(f"the text of {function.__name__} is not available") from error
    places = [(line, column) for line, _, column, end in code.co_positions()
              if line and column is not None and end]
    nodes = [node for node in ast.walk(tree) if isinstance(node, (ast.FunctionDef, ast.Lambda))
             and getattr(node, "name", "<lambda>") == code.co_name
             and [*getattr(node, "decorator_list", []), node][0].lineno == code.co_firstlineno]
    # Several lambdas may begin on one line. The function is the innermost one that holds all of its code.
    nodes = [node for node in nodes if isinstance(node, ast.FunctionDef) or all(
        (node.lineno, node.col_offset) <= place <= (node.end_lineno, node.end_col_offset)
        for place in places)]
    if not nodes:
        raise ValueError(f"the text of {function.__name__} is not available")
    return nodes[-1]


def global_names_in(code: types.CodeType) -> set[str]:
    return set(code.co_names).union(*(global_names_in(inner) for inner in code.co_consts
                                      if isinstance(inner, types.CodeType)))


class Writer:
    """Writes functions as their text, with all that they read. Other values are pickled."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.data: list[Any] = []
        self.bound: dict[str, Any] = {}
        self.written: dict[int, str] = {}

    def expression_for(self, value: Any) -> str:
        if isinstance(value, types.ModuleType):
            return f"__import__('importlib').import_module({value.__name__!r})"
        is_compiled = type(value).__module__.startswith("jax") and callable(value)
        function = inspect.unwrap(value) if is_compiled else value
        if isinstance(function, types.FunctionType) and (
                function.__module__ == "__main__" or "<" in function.__qualname__):
            return self.written.get(id(function)) or self.write(function)
        try:
            if b"__main__" in pickle.dumps(value):
                raise TypeError("it is made of a class of this session")
        except (pickle.PicklingError, TypeError, AttributeError) as error:
            raise ValueError(f"a {type(value).__name__} that it reads cannot be stored: {error}") from error
        self.data.append(value)
        return f"_data[{len(self.data) - 1}]"

    def bind(self, name: str, value: Any) -> None:
        if name in self.bound and self.bound[name] is not value:
            raise ValueError(f"its functions use the name {name} for different things")
        if name not in self.bound:
            self.bound[name] = value
            self.lines.append(f"import {value.__name__} as {name}" if isinstance(value, types.ModuleType)
                              else f"{name} = {self.expression_for(value)}")

    def write(self, function: types.FunctionType) -> str:
        name = self.written[id(function)] = f"_function{len(self.written) + 1}"
        node, code = definition_of(function), function.__code__
        # Defaults are given their values afterwards. Annotations and decorators may read names that are gone.
        node.args.defaults, node.args.kw_defaults = [], [None] * len(node.args.kwonlyargs)
        for argument in ast.walk(node.args):
            if isinstance(argument, ast.arg):
                argument.annotation = None
        if isinstance(node, ast.FunctionDef):
            node.name, node.decorator_list, node.returns = name, [], None
        self.lines.append(("" if isinstance(node, ast.FunctionDef) else f"{name} = ") + ast.unparse(node))
        if function.__defaults__:
            defaults = ", ".join(map(self.expression_for, function.__defaults__))
            self.lines.append(f"{name}.__defaults__ = {defaults},")
        if function.__kwdefaults__:
            self.lines.append(f"{name}.__kwdefaults__ = {self.expression_for(function.__kwdefaults__)}")
        read = {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}
        for free in sorted(global_names_in(code) & read & set(function.__globals__)):
            self.bind(free, function.__globals__[free])
        for free, cell in zip(code.co_freevars, function.__closure__ or ()):
            self.bind(free, cell.cell_contents)
        return name
