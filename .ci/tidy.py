"""Runs clang-tidy on every file of a build, and remembers what passed. Usage: tidy.py BUILD CACHE"""

import functools
import hashlib
import json
import os
import shlex
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OPENMP = "llvm-*/lib/clang/*/include/omp.h"
# From this version on, the checks pass over system headers, which takes most of their time away.
TIDY = "clang-tidy-22"
COMPILER = "clang++-22"
# GCC 12's library calls what it has deprecated itself. Debian installs OpenMP's header for one Clang at a time.
FLAGS = ["-Wno-deprecated-declarations", *(f"-idirafter{path.parent}" for path in Path("/usr/lib").glob(OPENMP))]


@functools.cache
def describe(path: Path) -> bytes:
    """The content of a file of the project, so that checkouts share results; the size and date of any other."""
    if path.is_relative_to(ROOT):
        return path.read_bytes()
    status = path.stat()
    return f"{path} {status.st_size} {status.st_mtime_ns}".encode()


def fingerprint(entry: dict[str, str], setup: bytes) -> str:
    """Covers the tool, its settings, the command line and every file that the compiler reads."""
    words = shlex.split(entry["command"])
    output = words.index("-o")
    rule = subprocess.run(
        [*words[:output], *words[output + 2 :], "-M"],
        cwd=entry["directory"],
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    digest = hashlib.sha256(setup + entry["command"].replace(str(ROOT), "").replace(" -Werror", "").encode())
    for name in shlex.split(rule.replace("\\\n", " "))[1:]:
        digest.update(describe(Path(entry["directory"], name).resolve()))
    return digest.hexdigest()


class Headers:
    """Precompiles precompiled.h once for each set of the flags that change its meaning."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._made: dict[tuple[str, ...], Path] = {}
        self._lock = threading.Lock()

    def provide(self, entry: dict[str, str]) -> Path:
        words = shlex.split(entry["command"])
        flags = [word for word in words if word.startswith(("-std", "-O", "-f", "-m", "-DNDEBUG", "-DGTEST"))]
        if itk := next((word for word in words if "/ITK-" in word), None):
            flags += ["-isystem", itk, "-include", str(ROOT / "CMake/hotvITKUnderClang.h")]
        if "Tests.dir" in entry["command"]:
            flags.append("-DHOTV_IS_TEST")
        with self._lock:
            if tuple(flags) not in self._made:
                target = self._folder / f"{len(self._made)}.pch"
                source = ["-xc++-header", "-fpch-instantiate-templates", ROOT / ".ci/precompiled.h"]
                subprocess.run([COMPILER, *flags, *map(str, source), "-o", str(target)], check=True)
                self._made[tuple(flags)] = target
            return self._made[tuple(flags)]


def check(build: Path, cache: Path, setup: bytes, headers: Headers, entry: dict[str, str]) -> bool:
    stamp = cache / fingerprint(entry, setup)
    if stamp.exists():
        return True
    extra = [f"--extra-arg-before={word}" for word in ("-include-pch", headers.provide(entry))]
    extra += [f"--extra-arg={word}" for word in FLAGS]
    result = subprocess.run([TIDY, "--quiet", *extra, "-p", build, entry["file"]], capture_output=True, text=True)
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
        return False
    stamp.touch()
    return True


def main() -> int:
    build, cache = map(Path, sys.argv[1:])
    cache.mkdir(parents=True, exist_ok=True)
    setup = subprocess.check_output([TIDY, "--version"]).partition(b"\n")[0] + describe(ROOT / ".clang-tidy")
    entries = json.loads((build / "compile_commands.json").read_text())
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(functools.partial(check, build, cache, setup, Headers(Path(folder))), entries))
    print(f"clang-tidy: {results.count(True)} of {len(results)} files are clean")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
