"""Diffusion tensors beside MRtrix's denoising and fit."""

import sys
from collections.abc import Iterator

import numpy as np
from measuring import BINARIES, REAL_DATA, Array, Row, execute, load


def mrtrix(stem: str) -> float:
    """Writes peer.nii with the FA, and returns the seconds up to the tensors."""
    flags = ("-quiet", "-force")
    seconds = execute("dwidenoise", *flags, f"{stem}.nii.gz", "clean.nii").seconds
    seconds += execute("dwi2tensor", *flags, "-fslgrad", f"{stem}.bvec", f"{stem}.bval", "clean.nii", "dt.nii").seconds
    execute("tensor2metric", *flags, "dt.nii", "-fa", "peer.nii")
    return seconds


def dti(_: Array) -> Iterator[Row]:
    hotv = BINARIES / "hotv"
    real = REAL_DATA / "dwi-nifti-brain" / "dwi"
    if real.parent.exists():
        command = ("dti", f"{real}.nii.gz", "maps/", "--force")
        ours, theirs = np.median([(execute(hotv, *command).seconds, mrtrix(str(real))) for _ in range(3)], axis=0)
        yield (
            "`dti` of a real brain, beside `dwidenoise` and `dwi2tensor`",
            f"{ours:.1f} s; peer {theirs:.1f} s",
            f"{ours / theirs:.2f} times as long",
        )
    else:
        print(f"{real.parent} is absent, so only the phantom is measured", file=sys.stderr)

    execute(hotv, "phantom", "dti", "study/", "--force")
    truth, brain = load("study/fa.nii.gz"), load("study/mask.nii.gz") > 0

    def error(name: str) -> str:
        return f"FA error {np.sqrt(np.mean((load(name) - truth)[brain] ** 2)):.3f}"

    yield "The phantom by `dwidenoise` and `dwi2tensor`", f"{mrtrix('study/dwi'):.1f} s", error("peer.nii")
    for options in (
        "",
        "--max-memory 200M",
        "--no-debias",
        "--coupling frobenius",
        "--regularizer tensor-tgv",
        "--regularizer td",
        "--method fit-then-denoise",
        "--regularizer none",
    ):
        run = execute(hotv, "dti", "study/dwi.nii.gz", "maps/", "--mask=study/mask.nii.gz", "--force", *options.split())
        label = f"The phantom with `{options}`" if options else "The phantom with no options"
        yield label, f"{run.seconds:.1f} s, {run.peak_bytes >> 20} MiB", error("maps/fa.nii.gz")
