"""Finds the studies of a cohort."""

import hashlib
from pathlib import Path

from .._errors import InputError

IMAGE_ENDINGS = (".nii.gz", ".nii", ".nrrd", ".nhdr", ".mha", ".mhd", ".tif", ".tiff", ".png", ".dcm", ".img")
RAW_ENDINGS = (".h5", ".mrd", ".cfl", ".npy", ".mrc.gz", ".mrc", ".jpg", ".jpeg", ".jp2", ".djvu", ".m2v", ".mpg")
ENDINGS = IMAGE_ENDINGS + RAW_ENDINGS


def is_bids(folder: Path) -> bool:
    return (folder / "dataset_description.json").is_file()


def _suits(path: Path, command: str) -> bool:
    """Whether a BIDS file is the input of this subcommand. The program itself finds further echoes and parts."""
    entities = dict(word.partition("-")[::2] for word in path.name.partition(".")[0].split("_"))
    if command == "dti":
        return "dwi" in entities
    if command == "qsm":
        return entities.get("part") in ("phase", "real") and entities.get("echo", "1").lstrip("0") == "1"
    return path.parent.name == "anat" and entities.get("part", "mag") == "mag"


def _get_stem(path: Path) -> str:
    name = str(path)
    ending = next((ending for ending in ENDINGS if name.lower().endswith(ending)), "")
    return name[: len(name) - len(ending)]


def find_studies(folder: Path, command: str, pattern: str | None, excluded: Path) -> dict[str, Path]:
    """By name: the path below the folder, without the ending."""
    if not folder.is_dir():
        raise InputError(f"{folder}: is not a folder")
    if pattern is not None:
        paths = list(folder.glob(pattern))
    elif is_bids(folder):
        paths = [path for path in folder.glob("sub-*/**/*.nii*") if _suits(path, command)]
    else:
        paths = [path for path in folder.iterdir() if path.is_dir() or path.name.lower().endswith(ENDINGS)]
    studies: dict[str, Path] = {}
    for path in sorted(paths):
        if path.name.startswith(".") or path.is_relative_to(excluded):
            continue
        if (other := studies.setdefault(_get_stem(path.relative_to(folder)), path)) != path:
            raise InputError(f"{other} and {path} would have the same output; choose among them with a pattern")
    if not studies:
        raise InputError(f"{folder}: holds no studies for {command}")
    return studies


def get_fingerprint(study: Path) -> str:
    """Changes with the name, size or date of any of its files, side-cars included."""
    stem = Path(_get_stem(study)).name + "."
    files = study.rglob("*") if study.is_dir() else (p for p in study.parent.iterdir() if p.name.startswith(stem))
    facts = [
        (str(path.relative_to(study.parent)), path.stat().st_size, path.stat().st_mtime_ns)
        for path in sorted(files)
        if path.is_file()
    ]
    return hashlib.sha256(repr(facts).encode()).hexdigest()
