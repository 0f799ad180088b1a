"""Answers the program's questions about a user's objective.

The program runs this file in a Python process of its own, for an objective that is a .py file. The package
uses it inside the user's process, for a `Function`. It must work on any Python from 3.8 on.
It must hold only ASCII, since it reaches Python through the environment, whatever the locale.

A request is four 64-bit numbers and a text: its kind, a count, the number of doubles in the shared memory,
and the length of the text. A reply is two numbers and a text: 1 for an error, and the length of the text. The
shared memory holds one slot for each point, with room for a vector and one more number.

    LOAD        The text has the memory's name, the file's path and the file's code. The reply has the
                dimension, L, m, f*, whether there are Hessian products, x0, and then lines for the user.
    EVALUATE    Each slot's point is replaced by its gradient and its value.
    HESSIAN     The vector in the first slot is replaced by its product with the Hessian. The point is in the
                second slot if the count is 2, and is otherwise the same as before.
"""

from __future__ import annotations

import contextlib
import faulthandler
import io
import math
import mmap
import os
import socket
import struct
import sys
import traceback
import types
from typing import Any, Callable, Mapping

LOAD, EVALUATE, HESSIAN = range(3)
REQUEST, REPLY = struct.Struct("=4Q"), struct.Struct("=2Q")


class Misuse(Exception):
    """The user's definitions do not have the form that is needed."""


def library_of(array: Any) -> str:
    root = type(array).__module__.split(".")[0]
    return "PyTorch" if root == "torch" else "JAX" if root in ("jax", "jaxlib") else "NumPy"


class Objective:
    """A user's function on flat vectors of doubles. `names` holds what the user has defined."""

    def __init__(self, names: Mapping[str, Any]) -> None:
        import numpy
        self.np = numpy
        if not callable(names.get("f")) or names.get("x0") is None:
            raise Misuse("it must define the function f(x) and the start x0")
        self.f, self.grad, self.x0 = names["f"], names.get("grad"), names["x0"]
        self.library = library_of(self.x0)
        # `from jax import grad` defines that name too.
        if str(getattr(self.grad, "__module__", "")).split(".")[0] in ("jax", "torch"):
            self.grad = None
        self.is_single = False
        start = self.as_numpy(self.x0, "x0")
        self.shape, self.start = start.shape, start.ravel()
        if self.start.size == 0 or not numpy.isfinite(self.start).all():
            raise Misuse("x0 must hold at least one number, and only finite ones")
        self.constants = [self.constant(names, name) for name in ("L", "m", "minimum")]
        if self.constants[0] <= 0 or self.constants[1] < 0 or self.constants[1] > self.constants[0]:
            raise Misuse("L must be above 0, and m must be from 0 to L")
        self.is_single = self.is_single and self.library != "NumPy"
        self.gives_pair = isinstance(self.f(self.own(self.start)), (tuple, list))
        self.is_automatic = self.grad is None and not self.gives_pair
        if self.is_automatic and self.library == "NumPy":
            raise Misuse("it has no gradient. Define grad(x), or let f return the value and the gradient, "
                         "or make x0 a PyTorch or JAX array")
        self.compiled: dict[str, Callable[..., Any]] = {}

    def constant(self, names: Mapping[str, Any], name: str) -> float:
        if names.get(name) is None:
            return math.nan
        value = names[name]
        if isinstance(value, str) or getattr(value, "shape", ()) != () or not hasattr(value, "__float__"):
            raise Misuse(f"{name} must be one number, since Stepscope reads that name. Rename anything else")
        if not math.isfinite(float(value)):
            raise Misuse(f"{name} must be finite")
        return float(value)

    def as_numpy(self, array: Any, name: str) -> Any:
        if hasattr(array, "detach"):
            self.is_single = self.is_single or (array.is_floating_point() and array.element_size() < 8)
            array = array.detach().cpu().double()
        array = self.np.asarray(array)
        if array.dtype.kind not in "fiub":
            raise Misuse(f"{name} must be made of real numbers, but has the type {array.dtype}")
        self.is_single = self.is_single or (array.dtype.kind == "f" and array.dtype.itemsize < 8)
        return array.astype(float, copy=False)

    def own(self, x: Any) -> Any:
        """A copy in the user's library and shape, which the user's code may keep or change."""
        x = x.reshape(self.shape).copy()
        if self.library == "PyTorch":
            like = self.x0 if self.x0.is_floating_point() else self.x0.double()
            return sys.modules["torch"].from_numpy(x).to(like.device, like.dtype)
        return sys.modules["jax"].numpy.asarray(x) if self.library == "JAX" else x

    def jax_call(self, name: str, function: Callable[..., Any], *arguments: Any) -> Any:
        """Compiled, unless the user's code branches on its numbers."""
        jax = sys.modules["jax"]
        if name not in self.compiled:
            self.compiled[name] = jax.jit(function)
        try:
            return self.compiled[name](*arguments)
        except (jax.errors.JAXTypeError, jax.errors.JAXIndexError):
            self.compiled[name] = function
            return function(*arguments)

    def torch_gradient(self, x: Any, keep_graph: bool) -> tuple[Any, Any]:
        torch = sys.modules["torch"]
        with torch.enable_grad():
            value = self.f(x.requires_grad_())
            self.number_in(value)
            gradient = None
            if getattr(value, "requires_grad", False):
                gradient, = torch.autograd.grad(value.sum(), x, create_graph=keep_graph, allow_unused=True)
        if gradient is None:
            raise Misuse("PyTorch cannot differentiate f, since its result is not computed from x by PyTorch")
        return value, gradient

    def number_in(self, value: Any) -> float:
        if isinstance(value, float):
            return value
        if value is None:
            raise Misuse("f returns nothing")
        array = self.as_numpy(value, "the result of f")
        if array.size != 1:
            raise Misuse(f"f must return one number, but returns an array of the shape {array.shape}")
        return float(array.ravel()[0])

    def evaluate(self, x: Any) -> tuple[float, Any]:
        try:
            if not self.is_automatic:
                value = self.f(self.own(x))
                if self.gives_pair and len(value) != 2:
                    raise Misuse("f must return one number, or a number and its gradient")
                value, gradient = value if self.gives_pair else (value, None)
                gradient = gradient if self.grad is None else self.grad(self.own(x))
            elif self.library == "PyTorch":
                value, gradient = self.torch_gradient(self.own(x), False)
            else:
                both = sys.modules["jax"].value_and_grad(self.f)
                value, gradient = self.jax_call("both", both, self.own(x))
        except OverflowError:
            # This is a run that diverges, and no fault of the code.
            return math.inf, math.nan
        gradient = self.as_numpy(gradient, "the gradient")
        size = self.start.size
        if gradient.shape not in (self.shape, (size,)) and not gradient.size == size == 1:
            raise Misuse(f"the gradient has the shape {gradient.shape}, but x0 has the shape {self.shape}")
        return self.number_in(value), gradient.ravel()

    def hessian_at(self, x: Any) -> Callable[[Any], Any]:
        point = self.own(x)
        if self.library == "JAX":
            jax = sys.modules["jax"]
            return lambda v: self.jax_call("hessian", lambda at, along: jax.jvp(
                jax.grad(self.f), (at,), (along,))[1], point, self.own(v))
        gradient = self.torch_gradient(point, True)[1]

        def product(v: Any) -> Any:
            found = gradient.requires_grad and sys.modules["torch"].autograd.grad(
                gradient, point, self.own(v), retain_graph=True, allow_unused=True)[0]
            return 0 * v if found is None or found is False else found

        return product

    def gradient_warning(self) -> str:
        """Compares slopes near x0, and not at it, since many wrong gradients are right at 0 or at 1."""
        np, random = self.np, self.np.random.RandomState(1)
        x = self.start + 0.01 * (abs(self.start) + 0.1) * random.uniform(0.1, 1, self.start.size)
        value, gradient = self.evaluate(x)
        gradient, rounding = np.array(gradient), 1e-7 if self.is_single else 1e-16
        for along in (gradient, random.normal(size=x.size) * (abs(gradient) + 1e-3 * abs(gradient).max()),
                      random.normal(size=x.size)):
            if not 0 < np.linalg.norm(along) < math.inf:
                continue
            along = along / np.linalg.norm(along)
            given = float(gradient @ along)
            steps = (1 + np.linalg.norm(x)) * np.array([1e-3, 1e-5, 1e-7])
            slopes = np.array([self.evaluate(x + h * along)[0] - self.evaluate(x - h * along)[0]
                               for h in steps]) / (2 * steps)
            # Each slope is trusted as far as its rounding allows. The gradient must agree with one of them.
            noise = 100 * rounding * abs(value) / steps
            allowed = (1e-2 if self.is_single else 1e-5) * np.linalg.norm(gradient) + noise
            trusted = noise <= max(noise[0], 1e-3 * np.linalg.norm(gradient))
            if (abs(slopes - given) > allowed)[trusted].all():
                return (f"Warning: the gradient does not match f. Along one direction near x0, it gives the "
                        f"slope {given:.6g}, and differences of f give {slopes[trusted][-1]:.6g}.")
        return ""

    def description(self) -> tuple[bool, list[str]]:
        """Whether there are exact Hessian products, and the lines for the user."""
        self.evaluate(self.start)
        has_hessian, notices = False, []
        # Near x0, f may have no value. And not every operation has a second derivative in its library.
        with contextlib.suppress(Exception):
            if self.is_automatic:
                self.hessian_at(self.start)(self.start)
                has_hessian = True
            else:
                notices.append(self.gradient_warning())
        if self.is_single:
            remedy = {"PyTorch": " Call torch.set_default_dtype(torch.float64) first.", "NumPy": "",
                      "JAX": ' Call jax.config.update("jax_enable_x64", True) first.'}[self.library]
            notices.append("Warning: f works in float32, so the curves level off after 7 digits." + remedy)
        if not math.isnan(self.constants[1]):
            notices.append("m is given, so f is taken to be convex. This is not checked.")
        shape = " \u00d7 ".join(map(str, self.shape or (1,)))
        summary = f"{shape} unknown{'s' * (self.start.size > 1)}, with {self.library}"
        return has_hessian, [summary, *filter(None, notices)]


def names_in_file(path: str, code: bytes) -> Mapping[str, Any]:
    """Runs it as Python would, in its own folder, but not as the main program."""
    os.chdir(os.path.dirname(path))
    sys.path.insert(0, os.path.dirname(path))
    sys.argv = [path]
    module = sys.modules["stepscope_objective"] = types.ModuleType("stepscope_objective")
    module.__file__ = path
    if code[:2] in (b"\xff\xfe", b"\xfe\xff"):
        code = code.decode("utf-16").encode()
    with contextlib.suppress(UnicodeError):
        if b"coding" not in code[:200] and code.decode(errors="ignore").encode() != code:
            code = code.decode("cp1252").encode()
    exec(compile(code, path, "exec", dont_inherit=True), vars(module))
    return vars(module)


def message_of(error: BaseException, path: str) -> str:
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == path]
    line, text = frames[-1].lineno if frames else None, " ".join(str(error).split())[:400]
    if isinstance(error, SyntaxError) and error.filename == path:
        line, text = error.lineno, error.msg
    place = os.path.basename(path) + (f", line {line}" if line else "")
    if isinstance(error, ModuleNotFoundError):
        text += f". Install it for {sys.executable}, or choose another interpreter"
    return f"{place}: {text}" if isinstance(error, Misuse) else f"{place}: {type(error).__name__}: {text}"


class Pipe:
    """The channel on Windows, with the methods of a socket that the server uses."""

    def __init__(self, descriptor: int) -> None:
        self.descriptor = descriptor

    def makefile(self, mode: str) -> Any:
        return open(self.descriptor, mode, closefd=False)

    def sendall(self, data: bytes) -> None:
        while data:
            data = data[os.write(self.descriptor, data):]

    def close(self) -> None:
        os.close(self.descriptor)


def shared_memory(name: str, doubles: int) -> mmap.mmap:
    if sys.platform == "win32":
        return mmap.mmap(-1, 8 * doubles, tagname=f"{name}-{doubles}")
    with open(name, "r+b") as file:
        return mmap.mmap(file.fileno(), 8 * doubles)


def inherited_channel() -> socket.socket | Pipe:
    if sys.platform == "win32":
        import msvcrt
        handle = int(os.environ.pop("STEPSCOPE_CHANNEL"))
        os.set_handle_inheritable(handle, False)
        return Pipe(msvcrt.open_osfhandle(handle, os.O_BINARY))
    os.set_inheritable(3, False)
    return socket.socket(fileno=3)


class Server:
    """`names` is None if the program is to send a file."""

    def __init__(self, channel: socket.socket | Pipe, names: Mapping[str, Any] | None = None) -> None:
        self.channel, self.names = channel, names
        self.errors: dict[str, Exception] = {}  # By their messages.
        self.path = self.memory_path = ""
        self.memory: Any = ()

    def load(self, text: bytes) -> bytes:
        memory, path, code = text.split(b"\0", 2)
        self.memory_path, self.path = os.fsdecode(memory), os.fsdecode(path)
        if self.names is not None:
            self.path = getattr(getattr(self.names.get("f"), "__code__", None), "co_filename", "f")
        printed = io.StringIO()
        self.objective = Objective(names_in_file(self.path, code) if self.names is None else self.names)
        has_hessian, lines = self.objective.description()
        if self.names is None:
            with contextlib.redirect_stdout(printed):
                self.objective.evaluate(self.objective.start)
            print(printed.getvalue(), end="")
        if printed.getvalue():
            lines.append("f prints. That goes to Stepscope's terminal, and slows the runs down.")
        head = struct.pack("=5d", self.objective.start.size, *self.objective.constants, has_hessian)
        return head + bytes(self.objective.start.tobytes()) + "".join(f"{line}\n" for line in lines).encode()

    def answer(self, kind: int, count: int, doubles: int) -> None:
        objective = self.objective
        size = objective.start.size
        if len(self.memory) != doubles:
            self.memory = objective.np.frombuffer(shared_memory(self.memory_path, doubles))
        if kind == HESSIAN:
            if count == 2:
                self.product = objective.hessian_at(self.memory[size + 1:2 * size + 1])
            self.memory[:size] = objective.as_numpy(self.product(self.memory[:size]), "a product").ravel()
            return
        for first in range(0, count * (size + 1), size + 1):
            slot = self.memory[first:first + size]
            self.memory[first + size], slot[:] = objective.evaluate(slot)

    def serve(self) -> None:
        """Until the program closes the channel. Ctrl+C gets through to the caller."""
        with contextlib.suppress(ConnectionError), self.channel.makefile("rb") as requests:
            for head in iter(lambda: requests.read(REQUEST.size), b""):
                kind, count, doubles, length = REQUEST.unpack(head)
                failed, reply = 0, b""
                try:
                    if kind == LOAD:
                        reply = self.load(requests.read(length))
                    else:
                        self.answer(kind, count, doubles)
                except (Exception, SystemExit) as error:
                    message = message_of(error, self.path)
                    if isinstance(error, Exception) and not isinstance(error, Misuse):
                        self.errors = {**dict(list(self.errors.items())[-9:]), message: error}
                    failed, reply = 1, message.encode(errors="replace")
                self.channel.sendall(REPLY.pack(failed, len(reply)) + reply)


if __name__ == "__main__":
    with contextlib.suppress(Exception):
        faulthandler.enable()
    # PyTorch's idle threads would otherwise spin, and take the cores from the window.
    os.environ.setdefault("OMP_WAIT_POLICY", "PASSIVE")
    Server(inherited_channel()).serve()
