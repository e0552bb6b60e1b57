"""Finds braces around a single statement, which this project leaves out. Usage: braces.py [--fix] FILE...

clang-format 14 has such a rule, but with it on it misplaces lambdas. The files must be formatted already.
"""

import re
import sys
from pathlib import Path

CONTROL = re.compile(r"(else if|if|for|while)( constexpr)? \(|else$")
# These expand to an if with an else, so under a condition they need the braces.
BRANCHING_MACRO = re.compile(r"\b(EXPECT_|ASSERT_|FAIL|ADD_FAILURE|GTEST_|HOTV_SKIP|itk\w+Macro)")


def get_indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def find_needless_end(lines: list[str], start: int) -> int | None:
    """The line of the closing brace, if the one at `start` opens a block that needs none."""
    depth = get_indent(lines[start])
    if lines[start].strip() != "{" or depth == 0:
        return None
    head = next(line for line in reversed(lines[:start]) if get_indent(line) <= depth).strip()
    end = next(n for n in range(start + 1, len(lines)) if lines[n].strip() and get_indent(lines[n]) <= depth)
    body = [line.strip() for line in lines[start + 1 : end]]
    outermost = [line.strip() for line in lines[start + 1 : end] if get_indent(line) <= depth + 2]
    if not CONTROL.match(head) or lines[end].strip() != "}" or not outermost or outermost[0].startswith("/"):
        return None
    if any(line not in ("{", "}", "};", "});") for line in outermost[1:]):
        return None
    has_condition = any(line.startswith("if ") for line in body)
    has_branches = any(line.startswith("else") or BRANCHING_MACRO.search(line) for line in body)
    if has_branches and (has_condition or not head.startswith(("for", "while"))):
        return None
    return None if has_condition and lines[end + 1].strip().startswith("else") else end


def main() -> int:
    fixes = "--fix" in sys.argv
    found = 0
    for path in (Path(word) for word in sys.argv[1:] if word != "--fix"):
        lines = path.read_text().split("\n")
        count = len(lines)
        for start in reversed(range(count)):
            if (end := find_needless_end(lines, start)) is not None:
                print(f"{path}:{start + 1}: a single statement takes no braces")
                del lines[end], lines[start]
                found += 1
        if fixes and len(lines) < count:
            path.write_text("\n".join(lines))
    return 1 if found and not fixes else 0


if __name__ == "__main__":
    sys.exit(main())
