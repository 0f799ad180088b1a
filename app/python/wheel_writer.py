"""Writes the package's wheel.

pip calls `build_wheel`, which leaves the program out. `python3 wheel_writer.py FOLDER PROGRAM` writes a wheel
that carries it, where PROGRAM is the unpacked archive for Linux or for Windows.
"""

import base64
import hashlib
import platform
import re
import sys
import zipfile
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
CHECKOUT = HERE.parent.parent
METADATA = """Metadata-Version: 2.1
Name: stepscope
Version: {}
Summary: Explore why first-order optimisation methods converge or blow up
License: GPL-3.0-or-later
Requires-Python: >=3.11
Requires-Dist: numpy
"""


def files_under(folder: Path, pattern: str, name: str) -> dict[str, tuple[bytes, int]]:
    return {f"{name}/{path.relative_to(folder).as_posix()}": (path.read_bytes(), path.stat().st_mode)
            for path in sorted(folder.glob(pattern)) if path.is_file()}


def build_wheel(wheel_directory: str, config_settings: Any = None, metadata_directory: Any = None,
                program: Path | None = None) -> str:
    version = re.findall(r"Stepscope VERSION (\S+)", (CHECKOUT / "CMakeLists.txt").read_text("utf-8"))[0]
    information, tag = f"stepscope-{version}.dist-info", "py3-none-any"
    files = files_under(HERE / "stepscope", "*.*", "stepscope")
    files |= files_under(CHECKOUT, "LICENSE", information)
    texts = {"METADATA": METADATA.format(version)}
    if program is not None:
        files |= files_under(program, "**/*", "stepscope/program")
        # On Linux, the program needs the C library of the system that it was built on, or a newer one.
        linux = f"manylinux_{platform.libc_ver()[1].replace('.', '_')}_{platform.machine()}"
        tag = f"py3-none-{'win_amd64' if (program / 'stepscope.exe').exists() else linux}"
        texts["entry_points.txt"] = "[console_scripts]\nstepscope = stepscope._program:main\n"
    texts["WHEEL"] = (f"Wheel-Version: 1.0\nGenerator: stepscope\n"
                      f"Root-Is-Purelib: {str(program is None).lower()}\nTag: {tag}\n")
    files |= {f"{information}/{name}": (text.encode(), 0o100644) for name, text in texts.items()}
    record = "".join(
        f"{name},sha256={base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip('=')},"
        f"{len(data)}\n" for name, (data, _) in files.items())
    files[f"{information}/RECORD"] = (f"{record}{information}/RECORD,,\n".encode(), 0o100644)
    wheel = f"stepscope-{version}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory) / wheel, "w") as archive:
        for name, (data, mode) in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = mode << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return wheel


if __name__ == "__main__":
    print(Path(sys.argv[1]) / build_wheel(sys.argv[1], program=Path(sys.argv[2])))
