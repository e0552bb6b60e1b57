"""Susceptibility mapping on a head that is simulated from the brain and the atlas of mricron-data."""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from measuring import BINARIES, REAL_DATA, TEMPLATES, Array, Row, execute, load, save
from scipy import fft, ndimage

SECONDS, TESLA = 0.02, 3
COMMAND = ["qsm", "phase.nii", "chi.nii", "--magnitude", "magnitude.nii", "--mask", "mask.nii", "--force"]
COMMAND += ["--echo-time", f"{1000 * SECONDS:g}", "--field-strength", str(TESLA), "--report", "report.json"]


def simulate(head: Array) -> tuple[Array, Array, Array]:
    """The field and the susceptibility in ppm, and the brain, at 1 mm."""
    brain = ndimage.binary_fill_holes(ndimage.binary_closing(load(TEMPLATES / "ch2bet.nii.gz") > 0, iterations=4))
    chi = brain * np.select([head > 97, head > 60], [-0.03, 0.015])
    atlas = load(TEMPLATES / "aal.nii.gz")
    for left, ppm in {71: 0.06, 73: 0.08, 75: 0.17, 77: 0.02}.items():
        chi[brain & ((atlas == left) | (atlas == left + 1))] = ppm
    body = ndimage.gaussian_filter(ndimage.binary_dilation(brain | (head > 20), iterations=6).astype(np.float32), 1)
    size = (288, 320, 288)
    x, y, z = np.ix_(fft.fftfreq(size[0]), fft.fftfreq(size[1]), fft.rfftfreq(size[2]))
    kernel = 1 / 3 - z**2 / (x**2 + y**2 + z**2 + 1e-20)
    field = fft.irfftn(fft.rfftn(chi - 3 * body, size) * kernel, size)
    return field[: chi.shape[0], : chi.shape[1], : chi.shape[2]], chi, brain


def scan(field: Array, chi: Array, brain: Array, step: int) -> tuple[Array, Array]:
    """Writes the files at a spacing of so many millimetres, and returns the truth and the brain there."""
    field, chi, share = (
        ndimage.uniform_filter(image.astype(np.float32), step)[step // 2 :: step, step // 2 :: step, step // 2 :: step]
        for image in (field, chi, brain)
    )
    noise = np.random.default_rng(1).standard_normal((2, *chi.shape)) / 40
    signal = (share > 0.5) * np.exp(2j * np.pi * 42.577478 * TESLA * SECONDS * field) + noise[0] + 1j * noise[1]
    for name, image in (("phase", np.angle(signal)), ("magnitude", abs(signal)), ("mask", share > 0.5)):
        save(f"{name}.nii", image.astype(np.float32), step)
    return chi, share > 0.5


def error(name: str, chi: Array, brain: Array) -> str:
    inner = ndimage.binary_erosion(brain, iterations=4)
    return f"{100 * np.std((load(name) - chi)[inner]) / np.std(chi[inner]):.0f} % error"


def qsm(head: Array) -> Iterator[Row]:
    truth = simulate(head)
    chi, brain = scan(*truth, 2)
    ours = np.median([execute(BINARIES / "hotv", *COMMAND).seconds for _ in range(3)])
    weights = json.loads(Path("report.json").read_text())["weights"]
    peer = [BINARIES / "hotv-benchmark-plain-qsm", "phase.nii", "mask.nii", SECONDS, TESLA, *weights, 1000, "peer.nii"]
    theirs = float(subprocess.check_output(list(map(str, peer))))
    yield (
        "`qsm` at 2 mm, beside 1000 plain iterations on the whole grid",
        f"{ours:.1f} s, {error('chi.nii', chi, brain)}; peer {theirs:.0f} s, {error('peer.nii', chi, brain)}",
        f"{theirs / ours:.0f} times faster",
    )
    chi, brain = scan(*truth, 1)
    run = execute(BINARIES / "hotv", *COMMAND)
    box = brain[ndimage.find_objects(brain.astype(np.uint8))[0]].size
    yield (
        "`qsm` at 1 mm",
        f"{run.seconds:.0f} s, {error('chi.nii', chi, brain)}, {run.peak_bytes >> 20} MiB",
        f"{run.peak_bytes / box:.0f} bytes a voxel of the mask's bounding box",
    )


def qsm_accuracy(head: Array) -> Iterator[Row]:
    """The errors alone: on the simulated head under what real scans add to it, and on a measured head."""
    field, chi, brain = simulate(head)
    x, y, z = np.meshgrid(*(np.linspace(-1, 1, n, dtype=np.float32) for n in field.shape), indexing="ij", sparse=True)
    per_radian = 1 / (2 * np.pi * 42.577478 * TESLA * SECONDS)
    shift = np.where(chi < 0, np.float32(0.005), np.float32(0))
    for label, step, added in (
        ("as it is", 2, 0),
        ("as it is", 3, 0),
        ("under a coil's phase of 1.5 rad at the rim", 2, 1.5 * per_radian * (x**2 + y**2 + z**2)),
        ("with the white matter's frequency shifted by 0.005 ppm", 2, shift),
    ):
        truth, mask = scan(field + added, chi, brain, step)
        execute(BINARIES / "hotv", *COMMAND)
        kept = np.mean(load("chi_mask.nii")[mask] > 0)
        yield f"`qsm` at {step} mm, {label}", error("chi.nii", truth, mask), f"{100 * kept:.0f} % of the brain kept"

    folder = REAL_DATA / "gre-head-fieldmap"
    if not folder.exists():
        print(f"{folder} is absent, so only the simulation is measured", file=sys.stderr)
        return
    for kind in ("brain", "object"):
        execute(BINARIES / "hotv", "qsm", folder, "chi.nii", "--auto-mask", kind, "--force")
        values = np.abs(load("chi.nii")[load("chi_mask.nii") > 0])
        yield (
            f"`qsm --auto-mask {kind}` on a measured head",
            f"{values.size * 3 * 3 * 3.6e-6:.2f} litres",
            f"99.9 % of it within {np.percentile(values, 99.9):.2f} ppm",
        )
