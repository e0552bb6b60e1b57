"""Speed on measured CT, on a machine that is busy, and beside another build of the program."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import nibabel
import numpy as np
import pydicom
import susceptibility
from denoising import add_noise
from measuring import BINARIES, Array, Row, execute, find_real, load, save
from skimage.restoration import denoise_tv_chambolle

HOTV = BINARIES / "hotv"


def list_scans() -> Iterator[tuple[str, str | Path]]:
    if (thigh := find_real("dicom-pet-ct-mr-sarcoma1/ct")) is not None:
        yield "CT of a thigh, 198 x 202 x 59", thigh
    if (head := find_real("dicom-ct-gantry-tilt-ge")) is not None:
        # The lower half is evenly spaced.
        files = sorted(map(pydicom.dcmread, head.rglob("*.dcm")), key=lambda file: int(file.InstanceNumber))[:14]
        values = np.stack([file.pixel_array.T for file in files], axis=2).astype(np.float32)
        values[values == files[0].PixelPaddingValue] = np.nan
        nibabel.Nifti1Image(values, np.diag([*map(float, files[0].PixelSpacing), 4.0, 1])).to_filename("head.nii")
        yield "CT of a head, 512 x 512 x 14", "head.nii"


def describe_stop(program: str | Path, scan: str | Path) -> str:
    """Leaves the result in out.nii. The minimiser is the program's own, since builds may choose other weights."""
    execute(program, "denoise", scan, "out.nii", "--force", "--report", "report.json")
    execute(program, "denoise", scan, "exact.nii", "--force", "--tolerance", "0.001")
    report = json.loads(Path("report.json").read_text())
    distance = np.sqrt(np.nanmean((load("out.nii") - load("exact.nii")) ** 2)) / report["sigma"]
    return f"{report['iterations']} iterations, {distance:.3f} σ from the minimiser"


def real_ct(_: Array) -> Iterator[Row]:
    for label, scan in list_scans():
        stop = describe_stop(HOTV, scan)
        ours = np.median([execute(HOTV, "denoise", scan, "out.nii", "--force").seconds for _ in range(3)])
        execute(HOTV, "convert", scan, "in.nii", "--force")
        image = np.nan_to_num(load("in.nii"))
        start = time.perf_counter()
        denoise_tv_chambolle(image, weight=5, eps=0, max_num_iter=40)
        theirs = time.perf_counter() - start
        yield (
            f"{label}, beside 40 iterations of scikit-image's TV",
            f"{ours:.2f} s, {stop}; peer {theirs:.1f} s",
            f"{theirs / ours:.1f} times faster",
        )


def race(first: list[str | Path], second: list[str | Path], rounds: int = 5) -> tuple[float, float]:
    """The median seconds of two commands that take turns."""
    times = np.median([(execute(*first).seconds, execute(*second).seconds) for _ in range(rounds)], axis=0)
    return float(times[0]), float(times[1])


def busy(truth: Array) -> Iterator[Row]:
    command: list[str | Path] = [HOTV, "denoise", save("in.nii", add_noise(truth[42:138, 60:156, 42:138]))]
    command += ["out.nii", "--force"]
    for label, jobs in (("an idle machine", 0), ("two other jobs on each core", 2 * len(os.sched_getaffinity(0)))):
        others = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(jobs)]
        try:
            default, one = race(command, [*command, "--threads", "1"])
        finally:
            for other in others:
                other.kill()
                other.wait()
        yield (
            f"A 96³ block with {label}, beside `--threads 1`",
            f"{default:.2f} s against {one:.2f} s",
            f"{default / one:.2f} times as long",
        )


def other_build(truth: Array) -> Iterator[Row]:
    """Beside the program that HOTV_OTHER names, such as that of the last release."""
    if (other := os.environ.get("HOTV_OTHER")) is None:
        return
    for label, scan in (("The noisy brain", save("brain.nii", add_noise(truth))), *list_scans()):
        stops = [describe_stop(program, scan) for program in (HOTV, other)]
        call: list[str | Path] = ["denoise", scan, "out.nii", "--force"]
        ours, theirs = race([HOTV, *call], [other, *call])
        yield (
            f"{label}, beside the other build",
            f"{ours:.2f} s, {stops[0]}; other {theirs:.2f} s, {stops[1]}",
            f"{ours / theirs:.2f} times as long",
        )


def other_models(truth: Array) -> Iterator[Row]:
    """Susceptibility mapping and diffusion tensors with their true masks, beside the program that HOTV_OTHER names."""
    if (other := os.environ.get("HOTV_OTHER")) is None:
        return

    def compare(label: str, call: list[str], rounds: int) -> Row:
        runs = [[execute(program, *call) for program in (HOTV, other)] for _ in range(rounds)]
        ours, theirs = np.median([[run.seconds for run in pair] for pair in runs], axis=0)
        own, others = (run.peak_bytes >> 20 for run in runs[0])
        figures = f"{ours:.1f} s, {own} MiB; other {theirs:.1f} s, {others} MiB"
        return f"{label}, beside the other build", figures, f"{ours / theirs:.2f} times as long"

    field, chi, brain = susceptibility.simulate(truth)
    for label, shift in (("a simulated head", 0.0), ("the same with its white matter shifted by 0.005 ppm", 0.005)):
        susceptibility.scan(field + np.float32(shift) * (chi < 0), chi, brain, 1)
        yield compare(f"`qsm` at 1 mm of {label}", susceptibility.COMMAND, 1)
    execute(HOTV, "phantom", "dti", "study/", "--force")
    yield compare(
        "`dti` of the phantom", ["dti", "study/dwi.nii.gz", "maps/", "--mask", "study/mask.nii.gz", "--force"], 3
    )
