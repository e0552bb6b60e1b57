"""Writes each piece of C++ in the manual and in the reference to a file that a test includes.

Usage: extract.py SOURCE_FOLDER OUTPUT_FOLDER. It fails for a piece that has no name, or that no test includes.
"""

import re
import sys
from pathlib import Path


def find_snippets(root: Path) -> dict[str, str]:
    """A block of the manual is named by the comment before it, and one of the reference by its header."""
    found: list[tuple[str, str]] = []
    for page in [root / "README.md", *sorted(root.glob("docs/*.md"))]:
        pattern = r"(?:<!-- snippet: ([\w-]+) -->\s*)?```(?:cpp|c\+\+|cxx)\n(.*?) *```"
        for name, code in re.findall(pattern, page.read_text(encoding="utf-8"), re.S):
            if not name:
                sys.exit(f"{page}: a block of C++ needs <!-- snippet: NAME --> before it")
            found.append((name, code))
    for header in sorted(root.glob("Modules/*/include/*.h")):
        for code in re.findall(r"\\code\n(.*?) \* \\endcode", header.read_text(encoding="utf-8"), re.S):
            found.append((header.stem, re.sub(r"^ \* ?", "", code, flags=re.M)))
    names = [name for name, _ in found]
    if twice := {name for name in names if names.count(name) > 1}:
        sys.exit(f"several snippets are named {', '.join(sorted(twice))}")
    return dict(found)


def main(root: Path, output: Path) -> None:
    tests = "".join(source.read_text(encoding="utf-8") for source in Path(__file__).parent.glob("*.cxx"))
    output.mkdir(parents=True, exist_ok=True)
    for name, code in find_snippets(root).items():
        if f'#include "{name}.inc"' not in tests:
            sys.exit(f"no test in {Path(__file__).parent} includes {name}.inc")
        target = output / f"{name}.inc"
        if not target.exists() or target.read_text(encoding="utf-8") != code:
            target.write_text(code, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
