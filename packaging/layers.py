"""Checks that includes run one way: a folder may include only those before it in the list below.

It also checks that the calls which exist only on one system stay in its own folder.
"""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LAYERS = (
    [f"core/{name}" for name in ("platform", "base", "kernels", "formula", "numerics", "sdp", "io/stream",
                                 "io/table", "io/array", "io", "python", "data", "method",
                                 "asymptotics", "objective", "solver",
                                 "analysis", "guarantee", "proof", "theorem", "experiment", "design",
                                 "view", "storage")]
    + [f"ui/{name}" for name in ("support", "plots", "jobs", "document", "study", "forms", "panels", "panes",
                                 "export", "window")]
    + ["app"])
SYSTEM_CALL = re.compile(r'#include <(sys/|linux/|unistd|fcntl|malloc|pthread|c?signal|iconv|windows|io\.h)'
                         r'|"/(proc|sys|dev)/|"HOME"|\b(aligned_alloc|fseek|ftell|fopen)\(')
PLATFORMS = ("core/platform/linux/", "core/platform/windows/")


def rank_of(path: str) -> int | None:
    return next((rank for rank, layer in enumerate(LAYERS) if path.startswith(layer + "/")), None)


def faults_in(source: Path) -> list[str]:
    name = source.relative_to(ROOT).as_posix()
    own = rank_of(name)
    if own is None:
        return [f"{name}: its folder is not in the list of layers"]
    faults = []
    for number, line in enumerate(source.read_text().splitlines(), 1):
        if SYSTEM_CALL.search(line) and not name.startswith(PLATFORMS):
            faults.append(f"{name}:{number}: only core/platform may call the system directly")
        if included := re.match(r'\s*#\s*include "([^"]+)"', line):
            rank = rank_of(included[1])
            if rank is None or rank > own or ".." in included[1]:
                faults.append(f"{name}:{number}: {LAYERS[own]} may not include {included[1]}")
    return faults


def main() -> int:
    sources = [path for top in ("core", "ui", "app") for path in sorted((ROOT / top).rglob("*"))
               if path.suffix in (".cpp", ".h")]
    faults = [fault for source in sources for fault in faults_in(source)]
    print(*faults, f"layers: {len(sources)} files, {len(faults)} includes that point the wrong way", sep="\n")
    return 1 if faults or not sources else 0


if __name__ == "__main__":
    sys.exit(main())
