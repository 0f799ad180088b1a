"""Finds the program, starts it, and answers its questions about a `Function` meanwhile."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ._bridge import Server
from ._function import Function

PROGRAM_NAME = "stepscope.exe" if sys.platform == "win32" else "stepscope"
CARRIED = Path(__file__).parent / "program" / ("" if sys.platform == "win32" else "bin") / PROGRAM_NAME
STAND_IN = "function.py"


class InputError(ValueError):
    """Something in an experiment cannot be used. The message names the key and the cause."""


def program() -> str:
    installed = str(CARRIED) if CARRIED.exists() else shutil.which(PROGRAM_NAME)
    found = os.environ.get("STEPSCOPE_PROGRAM") or installed
    if not found:
        raise FileNotFoundError(
            "The Stepscope program was not found. In a checkout of Stepscope, `packaging/dev package` "
            "builds a wheel that carries it, and a .deb. Or put the program on the PATH, or name it in "
            "STEPSCOPE_PROGRAM.")
    return found


def main() -> None:
    """The command `stepscope` of a wheel that carries the program."""
    os.environ.setdefault("STEPSCOPE_PYTHON", sys.executable)
    if sys.platform == "win32":
        # There, execv would return to the shell at once.
        sys.exit(subprocess.call([CARRIED.with_suffix(".com"), *sys.argv[1:]]))
    os.execv(CARRIED, ["stepscope", *sys.argv[1:]])


def options_to_hand_over(channels: list[int]) -> dict[str, Any]:
    """In a group of its own, the program is not hit by an interrupt that is meant for a notebook's cell."""
    if sys.platform == "win32":
        for channel in channels:
            os.set_handle_inheritable(channel, True)
        return {"startupinfo": subprocess.STARTUPINFO(lpAttributeList={"handle_list": channels}),
                "creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"pass_fds": channels, "start_new_session": True}


class Launch:
    """One start of the program, in a temporary folder that has its files."""

    def __init__(self, arguments: Sequence[str], folder: Path, function: Function | None) -> None:
        self.folder = folder
        environment = {"STEPSCOPE_PYTHON": sys.executable, **os.environ}
        ours, theirs = socket.socketpair()
        self.server = Server(ours, function.names() if function else {})
        if function is not None:
            (folder / STAND_IN).write_text(
                "# This stands for a function in a Python session. To keep it, use Experiment.save.\n")
            environment["STEPSCOPE_SERVED"] = f"{theirs.fileno()}:{folder / STAND_IN}"
        with theirs, (folder / "out").open("wb") as out, (folder / "err").open("wb") as err:
            self.process = subprocess.Popen(
                [program(), *arguments], stdin=subprocess.DEVNULL, stdout=out, stderr=err, env=environment,
                **options_to_hand_over([theirs.fileno()] if function else []))

    def finish(self) -> list[str]:
        """Serves until the program has ended, and returns its notices."""
        try:
            self.server.serve()
            self.process.wait()
        finally:
            self.server.channel.close()
            self.process.terminate()
            self.process.wait()
        said = (self.folder / "err").read_text("utf-8", "replace")
        if self.process.returncode == 0:
            return said.splitlines()
        message = said[max(said.rfind("stepscope: "), 0):].strip().removeprefix("stepscope: ")
        for text, error in self.server.errors.items():
            if text in message:
                raise error
        # The temporary file and its lines mean nothing to the user.
        if message.startswith(str(self.folder)):
            message = message.partition(": ")[2]
        if self.process.returncode == 2:
            raise InputError(message)
        raise RuntimeError(f"Stepscope ended with the status {self.process.returncode}. {message}")


@contextmanager
def temporary_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="stepscope-") as name:
        yield Path(name)


class Window:
    """An open window. A script does not end before its windows are closed."""

    def __init__(self, launch: Launch) -> None:
        self._launch, self._closed = launch, False
        self._thread = threading.Thread(target=self._serve, name="Stepscope's window")
        self._thread.start()

    def _serve(self) -> None:
        try:
            self._launch.finish()
        except Exception as error:
            if not self._closed:
                print(error, file=sys.stderr)
        finally:
            shutil.rmtree(self._launch.folder, ignore_errors=True)

    def wait(self) -> None:
        """Until the window is closed."""
        self._thread.join()

    def close(self) -> None:
        """Without asking about unsaved changes."""
        self._closed = True
        self._launch.process.terminate()
        self.wait()

    def __repr__(self) -> str:
        return f"<Stepscope's window, {'open' if self._thread.is_alive() else 'closed'}>"
