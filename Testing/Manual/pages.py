"""The shell examples of the README and the manual, and how to run them."""

import os
import re
import shlex
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]

Command = list[str]


def find_blocks(text: str) -> list[list[Command]]:
    blocks = re.findall(r"^```(?:sh|shell|bash|console)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    return [[words for line in block.splitlines() if (words := shlex.split(line, comments=True))] for block in blocks]


def find_worked_example(page: Path) -> tuple[list[Command], list[str]]:
    """The commands under "An example", which need no file of the reader's, and the pictures that they draw."""
    _, heading, text = page.read_text(encoding="utf-8").partition("\n## An example\n")
    commands = find_blocks(text)[0] if heading else []
    return commands, [words[words.index("--preview") + 1] for words in commands if "--preview" in words]


def run(command: Command, folder: Path, programs: Path) -> str:
    """Takes hotv from the folder of programs, and returns the warnings. The samples are where the manual has them."""
    if any(word.startswith("docs/") for word in command) and not (folder / "docs").exists():
        (folder / "docs").symlink_to(ROOT / "docs")
    environment = os.environ | {"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}
    result = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if result.returncode != 0:
        raise RuntimeError(f"{shlex.join(command)}: status {result.returncode}\n{result.stderr}")
    return result.stderr
