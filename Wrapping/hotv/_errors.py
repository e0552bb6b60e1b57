"""The package's exceptions, and the program's messages in Python's words."""

import os
import re


class Error(Exception):
    """The base of HOTV's exceptions."""


class UsageError(Error, ValueError):
    """A wrong call: a value out of range, or options that contradict each other."""


class InputError(Error, ValueError):
    """An image or a file that cannot be used. The message names it and the cause."""


class HOTVWarning(UserWarning):
    """Something had to be assumed, or the solver stopped at its iteration limit."""


def reword(message: bytes) -> str:
    """Turns --max-iterations into max_iterations, and <mask> into mask."""
    text = re.sub(r"(?<![\w/-])--([a-z][a-z0-9-]*)", lambda match: match[1].replace("-", "_"), os.fsdecode(message))
    return re.sub(r"(?<![\w/])<(\w+)>", r"\1", text)


def translate(kind: str, message: bytes) -> Error:
    return (UsageError if kind == "usage" else InputError)(reword(message))
