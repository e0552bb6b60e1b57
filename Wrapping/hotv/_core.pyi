"""The program's subcommands, on images in memory. A name that starts with "<" is one of those."""

from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from typing import Any

import numpy as np
import numpy.typing as npt

version: str

class Kind(Enum):
    SCALAR = 0
    COLOR = 1
    VECTOR = 2
    COMPLEX = 3
    TENSOR = 4

class Header:
    """A grid along x, y, z and t in ITK's coordinates, with all that its files said."""

    def __init__(
        self,
        size: Sequence[int],
        spacing: Sequence[float],
        origin: Sequence[float],
        axes: Sequence[Sequence[float]],
        components: int,
        kind: Kind,
        earlier: Header | None,
        /,
    ) -> None: ...
    @property
    def size(self) -> list[int]: ...
    @property
    def spacing(self) -> list[float]: ...
    @property
    def origin(self) -> list[float]: ...
    @property
    def axes(self) -> list[list[float]]: ...
    @property
    def components(self) -> int: ...
    @property
    def kind(self) -> Kind: ...

def call(
    name: str,
    words: Sequence[bytes],
    images: Mapping[str, tuple[Header, Callable[[int, int], npt.NDArray[np.float32]]]],
    arrays: Mapping[str, tuple[npt.NDArray[np.float32], Sequence[int], bool]],
    texts: Mapping[str, str],
    /,
) -> tuple[dict[str, tuple[Header, Any]], dict[str, str], list[bytes]]:
    """Returns the images written (as buffers of float32), the texts and the warnings.

    An image's function gives so many slices from a first one; an array has its shape and whether it is complex.
    """

def describe() -> dict[str, tuple[list[str], list[list[str]]]]:
    """For each subcommand, the names of its arguments and the spellings of each option."""
