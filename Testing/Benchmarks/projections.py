"""Tomography: the projector beside ASTRA's, and the models beside their baselines."""

import subprocess
import timeit
from collections.abc import Iterator
from pathlib import Path

import astra
import numpy as np
from measuring import BINARIES, REAL_DATA, Array, Row, Run, execute, load

HOTV = BINARIES / "hotv"


def time_astra(side: int, angles: int) -> float:
    """Its fastest CPU projector for a slice; it uses one thread."""
    volume = astra.create_vol_geom(side, side)
    beam = astra.create_proj_geom("parallel", 1, side, np.arange(angles) * np.pi / angles)
    image = np.ones((side, side), np.float32)

    def measure(kind: str) -> float:
        matrix = astra.OpTomo(astra.create_projector(kind, beam, volume))
        return float(np.median(timeit.repeat(lambda: matrix.BP(matrix.FP(image)), number=1, repeat=5)))

    return min(measure("linear"), measure("line"))


def psnr(name: str, truth: str) -> float:
    wanted = load(truth)
    return float(20 * np.log10(wanted.max() / np.sqrt(np.mean((load(name) - wanted) ** 2))))


def describe(run: Run) -> str:
    return f"{run.seconds:.1f} s, {run.peak_bytes >> 20} MiB"


def projector(_: Array) -> Iterator[Row]:
    theirs = time_astra(512, 180)
    for slices, threads in ((1, 1), (1, 2), (16, 2)):
        command = [str(word) for word in (BINARIES / "hotv-benchmark-projector", 512, 180, slices, threads)]
        ours = float(subprocess.check_output(command)) / slices
        yield (
            f"Forward and back, 512² at 180 angles, {slices} slices on {threads} threads, beside ASTRA",
            f"{1000 * ours:.1f} ms a slice; peer {1000 * theirs:.0f} ms",
            f"{theirs / ours:.0f} times faster",
        )


def tomography(_: Array) -> Iterator[Row]:
    execute(HOTV, "phantom", "tilt-series", "tilts/", "--force")
    channels = ("haadf", "al", "si", "yb")
    for options in (
        "--coupling nuclear",
        "--coupling frobenius",
        "--coupling separate",
        "--baseline sirt --iterations 10",
    ):
        run = execute(
            HOTV, "tomography", *(f"tilts/{name}.mrc" for name in channels), "out/", "--force", *options.split()
        )
        figures = (psnr(f"out/{name}.nii.gz", f"tilts/truth_{name}.nii.gz") for name in channels)
        yield f"`tomography {options}`", describe(run), ", ".join(f"{figure:.1f}" for figure in figures) + " dB"

    tooth = REAL_DATA / "sinogram-xray-tooth" / "tooth.h5"
    if tooth.exists():
        execute(HOTV, "tomography", tooth, "fbp.nii", "--baseline", "fbp", "--force")
        execute(HOTV, "tomography", tooth, "tgv.nii", "--force")
        for options in ("", "--baseline sirt", "--baseline fbp"):
            run = execute(HOTV, "tomography", tooth, "out.nii", "--every", "4", "--force", *options.split())
            errors = (
                np.linalg.norm(load("out.nii") - full) / np.linalg.norm(full)
                for full in map(load, ("fbp.nii", "tgv.nii"))
            )
            yield (
                f"A tooth, `--every 4 {options}`",
                describe(run),
                " and ".join(f"{100 * error:.0f} %" for error in errors),
            )

    execute(HOTV, "phantom", "mr-pet", "scan/", "--force")
    corrections = [f"--{name}=scan/{name}.nii.gz" for name in ("attenuation", "normalization", "randoms", "scatter")]
    shared: list[str | Path] = [*corrections, "--psf-fwhm=4.5", "--force"]
    for options in (
        "--baseline mlem --iterations 60",
        "--baseline mlem --iterations 100",
        "--baseline mlem --iterations 140",
        "",
    ):
        run = execute(HOTV, "pet", "scan/counts.nii.gz", "out.nii", *shared, *options.split())
        yield f"`pet {options}`", describe(run), f"{psnr('out.nii', 'scan/truth_pet.nii.gz'):.1f} dB"
    run = execute(HOTV, "mr-pet", "scan/kspace.cfl", "scan/counts.nii.gz", "joint/", *shared)
    yield "`mr-pet`", describe(run), f"{psnr('joint/pet.nii.gz', 'scan/truth_pet.nii.gz'):.1f} dB"
