"""Runs clang-tidy on every file of a build, and remembers what passed. Usage: tidy.py BUILD CACHE"""

import functools
import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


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


def check(build: Path, cache: Path, setup: bytes, entry: dict[str, str]) -> bool:
    stamp = cache / fingerprint(entry, setup)
    if stamp.exists():
        return True
    result = subprocess.run(["clang-tidy", "--quiet", "-p", build, entry["file"]], capture_output=True, text=True)
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
        return False
    stamp.touch()
    return True


def main() -> int:
    build, cache = map(Path, sys.argv[1:])
    cache.mkdir(parents=True, exist_ok=True)
    setup = subprocess.check_output(["clang-tidy", "--version"]).partition(b"\n")[0] + describe(ROOT / ".clang-tidy")
    entries = json.loads((build / "compile_commands.json").read_text())
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(functools.partial(check, build, cache, setup), entries))
    print(f"clang-tidy: {results.count(True)} of {len(results)} files are clean")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
