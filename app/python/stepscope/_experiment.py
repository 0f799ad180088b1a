"""An experiment, and the program's commands on it."""

import copy
import csv
import io
import json
import os
import re
import shutil
import sys
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _toml
from ._function import Function
from ._program import STAND_IN, InputError, Launch, Window, temporary_folder

PathLike = str | os.PathLike[str]
Columns = dict[str, NDArray[Any]]


def run_of(given: Mapping[str, Any] | str) -> dict[str, Any]:
    """A text is the name of a method, a differential equation, or else a rule or a paper's equations."""
    if not isinstance(given, (str, Mapping)):
        raise InputError(f"a run must be a dict or a text, and not a {type(given).__name__}")
    if not isinstance(given, str):
        return dict(given)
    if re.fullmatch(r"[\w-]+", given):
        return {"method": given}
    if re.search(r"\\d?dot\b|[ẋẍ]|\b[xX]['′″]|\bd[xX]\s*/\s*dt", given):
        return {"method": "flow", "equation": given}
    return {"method": "rule", "rule": given}


def flags_of(options: Mapping[str, Any]) -> list[str]:
    flags = []
    for name, value in options.items():
        value = f"{value.real},{value.imag}" if isinstance(value, complex) else value
        if value is not None and value is not False:
            flags.append("--" + name.replace("_", "-") + ("" if value is True else f"={value}"))
    return flags


def write_whole(path: Path, content: bytes) -> None:
    """The old file stays as it is unless the new one is complete."""
    target = path.resolve()
    partial = target.with_name(f".{target.name}.{os.getpid()}")
    try:
        partial.write_bytes(content)
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


class Experiment:
    """An objective, and the methods to run on it.

    `objective` is a `Function`, or a dict of the keys of [objective]. Each run is a dict of its keys, the
    name of a method, or a text with its equations. `view` has the keys of [view], and `settings` those at the
    top of an experiment file, such as `iterations`. All four can be changed later, as attributes.
    """

    def __init__(self, objective: Function | Mapping[str, Any],
                 runs: Iterable[Mapping[str, Any] | str] | Mapping[str, Any] | str = ("gradient-descent",),
                 view: Mapping[str, Any] | None = None, **settings: Any) -> None:
        if not isinstance(objective, (Function, Mapping)):
            raise InputError("the objective must be a stepscope.Function, or a dict of keys")
        self.objective: Function | dict[str, Any] = (
            objective if isinstance(objective, Function) else dict(objective))
        self.runs = [run_of(run) for run in ([runs] if isinstance(runs, (str, Mapping)) else runs)]
        self.view = _toml.flattened(view or {})
        self.settings = settings
        self.notices: list[str] = []  # What the last command had to say.
        self._folder, self._allows_code = Path.cwd(), True

    def _text(self, folder: Path, function_file: str) -> bytes:
        """The experiment's file, to be put into `folder`."""
        objective: dict[str, Any]
        if isinstance(self.objective, Function):
            objective = {"kind": "python", "file": function_file, **self.objective.keys}
        else:
            objective = dict(self.objective)
            for key in ("file", "rhs"):
                name = objective.get(key)
                if not isinstance(name, (str, os.PathLike)):
                    continue
                path = self._folder / Path(name).expanduser()
                if key == "file" or path.is_file():
                    objective[key] = path.relative_to(folder) if path.is_relative_to(folder) else path
        tables = [("", {"format": 1, **self.settings}), ("\n[objective]", objective),
                  *(("\n[[run]]", run_of(run)) for run in self.runs), ("\n[view]", self.view)]
        lines = [line for title, table in tables for line in [title, *_toml.entries(table)]]
        return "\n".join([*lines[1:], ""]).encode()

    def _launch(self, command: list[str], flags: list[str], folder: Path) -> Launch:
        (folder / "experiment.toml").write_bytes(self._text(folder, STAND_IN))
        function = self.objective if isinstance(self.objective, Function) else None
        allowed = ["--allow-code"] * (self._allows_code and function is None)
        return Launch([*command, str(folder / "experiment.toml"), *flags, *allowed], folder, function)

    def _output_of(self, command: str, **options: Any) -> str:
        with temporary_folder() as folder:
            try:
                self.notices = self._launch([command], flags_of(options), folder).finish()
            except InputError as error:
                raise InputError(str(error).replace("--allow-code, or after your yes in the window",
                                                    "load(path, allow_code=True)")) from None
            for notice in self.notices:
                if re.search(r"^Warning|is left out|: (diverged|undefined|ended) ", notice):
                    warnings.warn(notice.removeprefix("Warning: "), stacklevel=3)
            return (folder / "out").read_bytes().decode()

    def run(self) -> dict[str, Columns]:
        """For each run's name, the columns of the CSV. An empty cell is NaN."""
        header, *rows = csv.reader(io.StringIO(self._output_of("run"), newline=""))
        cells: dict[str, list[list[str]]] = {}
        for name, *row in rows:
            cells.setdefault(name, []).append(row)
        return {name: {column: np.array([float(cell or "nan") for cell in values],
                                        dtype=int if column == "iteration" else float)
                       for column, values in zip(header[1:], zip(*own))} for name, own in cells.items()}

    def analyze(self, **options: Any) -> dict[str, Any]:
        """The JSON of the command. Its flags are keywords here, such as n=10 or mu=-0.5+0.1j."""
        return dict(json.loads(self._output_of("analyze", **options)))

    def worst(self, **options: Any) -> dict[str, Any]:
        """As `analyze`, with keywords such as n=10 and measure="gradient"."""
        return dict(json.loads(self._output_of("worst", **options)))

    def prove(self, **options: Any) -> dict[str, Any]:
        """As `analyze`, with keywords such as strong=True."""
        return dict(json.loads(self._output_of("prove", **options)))

    def compare(self, tolerance: float = 1e-6) -> dict[str, dict[str, float]]:
        """For each run's name, what it needs to reach the tolerance. That is NaN if it does not get there."""
        rows = csv.DictReader(io.StringIO(self._output_of("compare", tolerance=tolerance), newline=""))
        measures = ("iterations", "gradients", "values", "seconds")
        return {row["run"]: {key: float(row[key] or "nan") for key in measures} for row in rows}

    def theorem(self, run: str | None = None, strong: bool = False) -> "Theorem":
        """The theorem about the first run, or the one with this name."""
        return Theorem(self._output_of("prove", theorem="-", run=run, strong=strong))

    def code(self, run: str | None = None) -> str:
        """A run's method as a Python file that needs only NumPy."""
        return self._output_of("code", output="-", run=run)

    def plot(self, view: str = "convergence", **options: Any) -> "Figure":
        """A view, with its options as keywords: plot("convergence", y="gradient")."""
        fixed = copy.copy(self)
        fixed.objective, fixed.runs = copy.copy(self.objective), copy.deepcopy(self.runs)
        fixed.settings = dict(self.settings)
        fixed.view = self.view | {f"{view}.{name}": value for name, value in options.items()}
        return Figure(fixed, view)

    def show(self) -> Window:
        """Opens the window, and returns at once. A `Function` is then called from another thread."""
        if not any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")) \
                and sys.platform == "linux":
            raise RuntimeError("show() needs a display, and this Python has none. plot() works without one.")
        folder = Path(tempfile.mkdtemp(prefix="stepscope-"))
        try:
            return Window(self._launch([], [], folder))
        except BaseException:
            shutil.rmtree(folder)
            raise

    def save(self, path: PathLike) -> None:
        """For a `Function`, this also writes NAME-objective.py and NAME-objective.pickle beside it."""
        target = Path(path).absolute()
        code = target.with_name(f"{target.stem}-objective.py")
        try:
            files = self.objective.files(code) if isinstance(self.objective, Function) else {}
        except ValueError as error:
            raise InputError(f"the function cannot be saved, since {error}. Put it in a .py file, and use "
                             "the objective {'kind': 'python', 'file': ...}") from None
        for name, content in (files | {target: self._text(target.parent, code.name)}).items():
            write_whole(name, content)


def load(path: PathLike, allow_code: bool = False) -> Experiment:
    """Reads an experiment file, or "example:NAME". If its objective is Python code, that runs only with
    allow_code=True, or after your yes in the window."""
    name = os.fspath(path)
    if name.startswith("example:"):
        with temporary_folder() as folder:
            Launch(["examples", name.removeprefix("example:")], folder, None).finish()
            content = (folder / "out").read_bytes()
    else:
        try:
            content = Path(name).read_bytes()
        except OSError as error:
            raise InputError(f"{name}: {error.strerror}") from None
    table = _toml.read(content, name)
    experiment = Experiment(table.pop("objective", {}), table.pop("run", []), table.pop("view", {}))
    experiment.settings = table
    experiment._folder, experiment._allows_code = Path(name).absolute().parent, allow_code
    return experiment


class Figure:
    """A view of an experiment as it was when this was made. A notebook shows it."""

    def __init__(self, experiment: Experiment, view: str) -> None:
        self._experiment, self._view = experiment, view
        preview = copy.copy(experiment)
        preview.view = {"export.width": 15, "export.height": 9, **experiment.view, "export.dpi": 130}
        with temporary_folder() as folder:
            preview._output_of("plot", view=view, output=folder / "figure.png")
            self._png = (folder / "figure.png").read_bytes()

    def _repr_png_(self) -> bytes:
        return self._png

    def save(self, path: PathLike) -> None:
        """As .pdf, .svg, .png, .csv, .py or .gif."""
        self._experiment._output_of("plot", view=self._view, output=os.fspath(path))


class Theorem:
    """A theorem with its proof. A notebook shows it typeset."""

    def __init__(self, latex: str) -> None:
        self.latex = latex  # A whole document.

    def _repr_markdown_(self) -> str:
        body = self.latex.partition("\\raggedright\n")[2].removesuffix("\\end{document}\n")
        title, _, body = body.partition("\n")
        title = re.sub(r"[^\w\s.,()=-]", "", re.sub(r"\\[a-zA-Z]+", "", title)).strip()
        body = re.sub(r"\\textbf\{([^{}]*)\}", r"**\1**", body).replace("\n\\quad $", "\n$")
        body = body.replace("\\begin{gather*}", "\n$$\\begin{gathered}").replace("\\[ ", "\n$$")
        return f"### {title}\n" + body.replace("\\end{gather*}", "\\end{gathered}$$\n").replace(" \\]", "$$")

    def save(self, path: PathLike) -> None:
        write_whole(Path(path), self.latex.encode())
