"""Records what a user of a release has. Usage: freeze.py CHECKOUT PREFIX

The checkout is the release, PREFIX is where it is installed, and this runs where its Python package is installed.
`./quickstart freeze` sees to all three.
"""

import contextlib
import dataclasses
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from surface import date_studies, describe_cpp, describe_image, describe_python, hotv, refuses, run

PROBE = """cmake_minimum_required(VERSION 3.21)
project(Probe LANGUAGES CXX)
find_package(HOTV REQUIRED)
foreach(module IN LISTS MODULES)
  get_target_property(linked HOTV::${module} INTERFACE_LINK_LIBRARIES)
  file(WRITE ${PROJECT_BINARY_DIR}/${module}.linked "${linked}")
endforeach()
"""
DENOISING = ["denoise", "noisy.nii.gz", "denoised.nii.gz", "--report", "report.json"]
COHORT = ["--workers", "1", "studies", "cohort", "denoise", "--strength", "0.7"]


def describe_targets(checkout: Path, prefix: Path) -> str:
    """As CMake: each target's own headers, and the modules that linking it brings."""
    modules = sorted(path.name for path in checkout.glob("Modules/*"))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "CMakeLists.txt").write_text(PROBE)
        settings = [f"-DCMAKE_PREFIX_PATH={prefix}", f"-DMODULES={';'.join(modules)}"]
        subprocess.run(["cmake", "-S", folder, "-B", folder, *settings], check=True, stdout=subprocess.DEVNULL)
        linked = {name: re.findall(r"HOTV::(\w+)", Path(folder, f"{name}.linked").read_text()) for name in modules}
    lines = [f"set(TARGETS {' '.join(modules)})"]
    for name in modules:
        brought = {name}
        for _ in modules:
            brought = brought.union(*(linked[other] for other in brought))
        headers = [
            path.name for path in sorted(checkout.glob(f"Modules/{name}/include/*.h")) if "-inl" not in path.name
        ]
        lines += [
            f"set({name}_BRINGS {' '.join(sorted(brought))})",
            "\n  ".join([f"set({name}_HEADERS", *headers]) + ")",
        ]
    return "\n".join(lines) + "\n"


def describe_flags(prefix: Path) -> dict[str, dict[str, Sequence[str | None]]]:
    """For each subcommand and flag, the values to try: its choices, any one value, or None for a flag without."""
    script = (prefix / "share" / "bash-completion" / "completions" / "hotv").read_text()
    blocks = dict(re.findall(r"^      ([\w-]+)\)\n(.*?)^        ;;", script, re.MULTILINE | re.DOTALL))
    page = (prefix / "share" / "man" / "man1" / "hotv.1").read_text().replace("\\-", "-")
    known = sorted(set(re.findall(r"--[a-z][\w-]*", script + page)) - {"--help", "--help-all", "--version"})
    commands = {}
    for command, block in blocks.items():
        choices = {flag: words.split() for flag, words in re.findall(r"(--[\w-]+)\) words='(.*)'", block)}
        heads = re.findall(r"^  (--\S+) (\S?)", run(command, "--help-all"), re.MULTILINE)
        valued = {flag for spellings, value in heads if value for flag in spellings.split(",")}
        # Every flag of any subcommand is tried, which finds those that the help leaves out.
        tried: dict[str, Sequence[str | None]] = {
            flag: choices.get(flag) or (["1"] if flag in valued else [None]) for flag in known
        }
        commands[command] = {flag: own for flag, own in tried.items() if not refuses(command, flag, own[0])}
    return commands


def write_oblique(source: str, name: str) -> None:
    image = hotv.read(source)
    turn = np.array([[0.8, -0.6, 0, 3], [0.48, 0.64, -0.6, -5], [0.36, 0.48, 0.8, 7], [0, 0, 0, 1]])
    hotv.write(dataclasses.replace(image, affine=turn @ image.affine), name)


def store_outputs() -> list[str]:
    """Writes them into the current folder, and returns the names of the images."""
    run("phantom", "head", "made/head.nii", "--size", "14,12,4", "--sigma", 10)
    write_oblique("made/head.nii", "noisy.nii.gz")
    run(*DENOISING)
    images = ["denoised/", "denoised.nrrd", "denoised.mha", "denoised.mrc", "denoised.tif"]
    for name in images:
        run("convert", "denoised.nii.gz", name)
    run("phantom", "affine", "picture.png", "--size", "16,12")
    run("phantom", "qsm", "made/qsm/", "--size", "8,8,8")
    run("convert", "made/qsm/phase.nii.gz", "phase.nii.gz")
    run("phantom", "dti", "made/dti/", "--size", "8,8,8", "--sigma", 1)
    write_oblique("made/dti/dwi.nii.gz", "dwi.nii.gz")
    for layout in ("nifti", "fsl", "mrtrix"):
        run("dti", "dwi.nii.gz", f"made/{layout}/", "--layout", layout, "--regularizer", "none")
        shutil.copy(f"made/{layout}/tensor.nii.gz", f"tensor-{layout}.nii.gz")
        images.append(f"tensor-{layout}.nii.gz")
    shutil.copy("made/nifti/color_fa.nii.gz", ".")
    run("phantom", "mri", "made/mri/", "--size", "12,12")
    for path in Path("made/mri").glob("kspace.*"):
        shutil.copy(path, ".")
    run("mri", "kspace.cfl", "coils.nii.gz", "--baseline", "sum-of-squares")

    Path("studies").mkdir()
    run("convert", "noisy.nii.gz", "studies/good.nii.gz")
    Path("studies/damaged.nii").write_text("no image")
    date_studies(Path("studies"))
    with contextlib.suppress(RuntimeError):  # the damaged study fails
        run(*COHORT, program="hotv-cohort")
    Path("cohort/logs/.lock").unlink()
    for path in (path for path in Path("cohort").rglob("*") if path.suffix in (".json", ".tsv")):
        path.write_text(path.read_text().replace(str(Path.cwd()), "/data"))
    return [*images, "denoised.nii.gz", "picture.png", "phase.nii.gz", "dwi.nii.gz", "cohort/good.nii.gz"]


def write_json(path: Path, content: dict[str, Any]) -> None:
    """One entry a line."""
    lines = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def main() -> None:
    checkout, prefix = (Path(word).resolve() for word in sys.argv[1:])
    commit = subprocess.check_output(["git", "-C", checkout, "rev-parse", "--short=7", "HEAD"], text=True).strip()
    release = Path(__file__).resolve().parent / "Releases" / commit
    if (release / "Targets.cmake").exists():
        sys.exit(f"{release}: is frozen already")
    with tempfile.TemporaryDirectory() as name, contextlib.chdir(name):
        for folder in ("Stored", "Stored/made"):
            Path(folder).mkdir()
        with contextlib.chdir("Stored"):
            images = {image: describe_image(image) for image in store_outputs()}
            shutil.rmtree("made")
        write_json(Path("stored.json"), {"denoising": DENOISING, "cohort": COHORT, **images})
        cohort = sorted(set(re.findall(r"^  (--[\w-]+)", run("--help", program="hotv-cohort"), re.MULTILINE)))
        write_json(Path("flags.json"), {**describe_flags(prefix), "hotv-cohort": cohort})
        write_json(Path("python.json"), describe_python())
        Path("names.txt").write_text("\n".join(sorted(describe_cpp(checkout, inherits=False))) + "\n")
        Path("Targets.cmake").write_text(describe_targets(checkout, prefix))
        shutil.copytree(".", release, dirs_exist_ok=True)
    print(f"Froze {release}. Add calls of the classes that are new in it under Client/, and commit.")


if __name__ == "__main__":
    main()
