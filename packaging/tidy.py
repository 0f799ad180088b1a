"""Runs clang-tidy on the given sources, skipping those that passed before with the very same input.

A full run takes far longer than the build, so each pass is remembered under a hash of the tool, its
settings, the compile command, and the contents of the source and of every project header it reaches.

Nearly all the time goes into the system's headers. So the sources of a folder are checked as one unit, as
they are built. Where they do not compile together, they are checked one by one.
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


def findings_in(sources: list[Path], build: Path) -> str:
    # The commands are GCC's, with warning options that Clang does not have.
    command = [TIDY, "--quiet", "--extra-arg=-Wno-unknown-warning-option", "-p", str(build), str(sources[-1]),
               r"--header-filter=/(app|core|ui|tests|packaging)/[a-z0-9_/]*\.(h|cpp)$",
               *(f"--extra-arg=-include{source}" for source in sources[:-1]),
               "--checks=-bugprone-suspicious-include"]
    result = subprocess.run(command, capture_output=True, text=True)
    return "" if result.returncode == 0 else result.stdout or result.stderr or "clang-tidy failed"


def check(sources: list[Path], build: Path, stamps: dict[Path, Path]) -> bool:
    findings = findings_in(sources, build)
    if len(sources) > 1 and "[clang-diagnostic-error]" in findings:
        return [check([source], build, stamps) for source in sources].count(False) == 0
    if findings:
        print(findings, flush=True)
        return False
    for source in sources:
        stamps[source].touch()
    return True


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    sources = [Path(name).resolve() for name in sys.argv[2:] if name.endswith(".cpp")]
    entries = json.loads((build / "compile_commands.json").read_text())
    commands = {str(Path(entry["file"]).resolve()): entry["command"] for entry in entries}
    tools = subprocess.run([TIDY, "--version"], capture_output=True, text=True).stdout.splitlines()[0]
    PASSES.mkdir(parents=True, exist_ok=True)
    if strays := [source for source in sources if str(source) not in commands]:
        sys.exit(f"{strays[0]}: not part of the build, so it cannot be checked")
    stamps = {source: PASSES / fingerprint(source, commands[str(source)], tools) for source in sources}
    units: dict[tuple[Path, str], list[Path]] = {}
    for source in sources:
        # Highway's sources include themselves, and a program has only one entry point.
        alone = re.search(r"foreach_target|int main\(|LLVMFuzzer", source.read_text())
        flags = commands[str(source)].partition(" -o ")[0]
        if not stamps[source].exists():
            units.setdefault((source if alone else source.parent, flags), []).append(source)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        failures = list(pool.map(lambda unit: check(unit, build, stamps), units.values())).count(False)
    print(f"clang-tidy: {len(sources)} files, {failures} units with findings")
    return 1 if failures or not sources else 0


if __name__ == "__main__":
    sys.exit(main())
