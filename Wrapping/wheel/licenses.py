"""Puts the licences of all that a wheel bundles into it. Usage: licenses.py UNPACKED_WHEEL LICENCES CONDA_PREFIX

LICENCES holds a folder for each library that was built from source. The others come from conda's packages."""

import importlib.metadata
import json
import re
import shutil
import sys
from pathlib import Path

# Compiled into the program and the extension, so no file of the wheel shows them.
COMPILED_IN = ["eigen", "cli11", "nlohmann_json", "libstdcxx", "libgcc"]
# The shared libraries that the wheel may hold, with the conda package or the folder that has their licence.
SHARED = {
    "libhdf5": "HDF5",
    "libisal": "isa-l",
    "libjpeg": "libjpeg-turbo",
    "liblcms2": "lcms2",
    "liblzma": "liblzma",
    "libopenjp2": "openjpeg",
    "libpng16": "libpng",
    "libtiff": "libtiff",
    "libz": "zlib",
    "libzstd": "zstd",
}


def copy_from_conda(prefix: Path, name: str, target: Path) -> None:
    records = (json.loads(path.read_text()) for path in prefix.glob(f"conda-meta/{name}-*.json"))
    record = next(record for record in records if record["name"] == name)
    package = Path(record["extracted_package_dir"])
    # GCC's run-time libraries install their licence, the Runtime Library Exception, instead.
    folders = [folder for folder in (package / "info/licenses", package / "share/licenses") if folder.is_dir()]
    if not folders:
        sys.exit(f"{package} has no licence. If conda's cache was cleaned, remove {prefix} and start again.")
    shutil.copytree(folders[0], target / name)


def main() -> None:
    wheel, built, prefix = map(Path, sys.argv[1:])
    target = next(wheel.glob("*.dist-info")) / "licenses" / "bundled"
    shutil.copytree(built, target)
    names = list(COMPILED_IN)
    for library in sorted(wheel.glob("*.libs/*")):
        stem = re.split(r"[-.]", library.name)[0]
        if stem not in SHARED:
            sys.exit(f"The wheel holds {library.name}, whose licence {Path(__file__).name} does not know.")
        names.append(SHARED[stem])
    for name in names:
        if not (target / name).exists():
            copy_from_conda(prefix, name, target)
    (target / "pybind11").mkdir()
    for file in importlib.metadata.files("pybind11") or []:
        if file.name == "LICENSE":
            (target / "pybind11/LICENSE").write_text(file.read_text())


if __name__ == "__main__":
    main()
