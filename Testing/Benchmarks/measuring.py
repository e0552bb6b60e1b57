"""What the benchmarks share: files, and commands with their time and memory."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nibabel
import numpy as np
import numpy.typing as npt

Array = npt.NDArray[Any]
Row = tuple[str, str, str]

BINARIES = Path(__file__).resolve().parents[2] / "build" / "bin"
REAL_DATA = Path(os.environ.get("HOTV_REAL_DATA", BINARIES.parents[2] / "shared" / "data"))
TEMPLATES = Path("/usr/share/mricron/templates")


@dataclass
class Run:
    seconds: float
    peak_bytes: int


def find_real(name: str) -> Path | None:
    if (REAL_DATA / name).exists():
        return REAL_DATA / name
    print(f"{REAL_DATA / name} is absent, and is left out", file=sys.stderr)
    return None


def save(name: str, image: Array, spacing: float = 1) -> str:
    nibabel.Nifti1Image(image, np.diag([spacing, spacing, spacing, 1])).to_filename(name)
    return name


def load(name: str | Path) -> Array:
    return np.asarray(nibabel.load(name, mmap=False).dataobj, dtype=np.float32)


def execute(*words: str | Path) -> Run:
    # A child of this process would inherit its peak memory, so a small one in between measures it.
    start = time.perf_counter()
    subprocess.run(["/usr/bin/time", "-o", "peak", "-f", "%M", *words], check=True, stdout=subprocess.DEVNULL)
    return Run(time.perf_counter() - start, 1024 * int(Path("peak").read_text()))
