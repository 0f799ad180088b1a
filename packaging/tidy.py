"""Runs clang-tidy on the given sources, skipping those that passed before with the very same input.

A full run takes far longer than the build, so each pass is remembered under a hash of the tool, its
settings, the compile command, and the contents of the source and of every project header it reaches.
"""

import hashlib
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

TIDY = "clang-tidy-19"
ROOT = Path(__file__).resolve().parent.parent
PASSES = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "stepscope" / "tidy"


@cache
def included_by(path: Path) -> list[Path]:
    names = re.findall(r'^#include "([^"]+)"', path.read_text(), re.MULTILINE)
    return [ROOT / name for name in names if (ROOT / name).exists()]


def inputs_of(source: Path) -> set[Path]:
    settings = (folder / ".clang-tidy" for folder in source.parents)
    found = {source} | {path for path in settings if path.exists()}
    pending = [source]
    while pending:
        fresh = set(included_by(pending.pop())) - found
        found |= fresh
        pending += fresh
    return found


def fingerprint(source: Path, command: str, tools: str) -> str:
    digest = hashlib.sha256((tools + command.replace(str(ROOT), "").replace(" -Werror", "")).encode())
    for path in sorted(inputs_of(source)):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def check(source: Path, build: Path, commands: dict[str, str], tools: str) -> bool:
    if str(source) not in commands:
        print(f"{source}: not part of the build, so it cannot be checked", flush=True)
        return False
    stamp = PASSES / fingerprint(source, commands[str(source)], tools)
    if stamp.exists():
        return True
    # The commands are GCC's, with warning options that Clang does not have.
    command = [TIDY, "--quiet", "--extra-arg=-Wno-unknown-warning-option", "-p", str(build), str(source)]
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
        return False
    stamp.touch()
    return True


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    sources = [Path(name).resolve() for name in sys.argv[2:] if name.endswith(".cpp")]
    entries = json.loads((build / "compile_commands.json").read_text())
    commands = {str(Path(entry["file"]).resolve()): entry["command"] for entry in entries}
    tools = subprocess.run([TIDY, "--version"], capture_output=True, text=True).stdout.splitlines()[0]
    PASSES.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        failures = list(pool.map(lambda source: check(source, build, commands, tools), sources)).count(False)
    print(f"clang-tidy: {len(sources)} files, {failures} with findings")
    return 1 if failures or not sources else 0


if __name__ == "__main__":
    sys.exit(main())
