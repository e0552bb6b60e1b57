"""Diffusion tensors beside MRtrix's denoising and fit."""

import sys
from collections.abc import Iterator

import nibabel
import numpy as np
from measuring import BINARIES, REAL_DATA, Array, Row, execute, load
from scipy import ndimage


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


def choose_directions(vectors: Array, count: int, random: np.random.Generator) -> list[int]:
    """A subset that is spread evenly: from a random start, always the direction farthest from those chosen."""
    chosen = [int(random.integers(len(vectors)))]
    while len(chosen) < count:
        chosen.append(int(np.abs(vectors @ vectors[chosen].T).max(axis=1).argmin()))
    return chosen


def held_out(_: Array) -> Iterator[Row]:
    """FA from a few directions of a measured scan, against a plain fit of all its other volumes at b = 1000."""
    folder = REAL_DATA / "dwi-two-shells"
    if not folder.exists():
        print(f"{folder} is absent, so nothing is measured", file=sys.stderr)
        return
    affine = nibabel.Nifti1Image.from_filename(folder / "dwi.nii.gz").affine
    # Its two slices are no neighbours, so they are laid side by side.
    signals, brain = (np.concatenate(np.split(load(folder / f"{name}.nii.gz"), 2, 2)) for name in ("dwi", "mask"))
    b, vectors = np.loadtxt(folder / "dwi.bval"), np.loadtxt(folder / "dwi.bvec").astype(np.float32)
    unweighted, shell = np.flatnonzero(b == 0), np.flatnonzero(b == 1000)
    nibabel.Nifti1Image(brain, affine).to_filename("brain.nii")

    def fit(volumes: list[int], *options: str) -> Array:
        nibabel.Nifti1Image(signals[..., volumes], affine).to_filename("part.nii")
        np.savetxt("part.bval", b[None, volumes])
        np.savetxt("part.bvec", vectors[:, volumes])
        execute(BINARIES / "hotv", "dti", "part.nii", "maps/", "--mask", "brain.nii", "--force", *options)
        return load("maps/fa.nii.gz")

    for count in (6, 12):
        errors = []
        for seed in range(3):
            few = shell[choose_directions(vectors[:, shell].T, count, np.random.default_rng(seed))]
            reference = fit([*unweighted[3:], *np.setdiff1d(shell, few)], "--regularizer", "none")
            tissue = ndimage.binary_erosion(brain > 0, np.ones((5, 5, 1))) & (load("maps/md.nii.gz") < 1.1e-3)
            maps = [fit([unweighted[seed], *few], "--regularizer", name) for name in ("tgv", "tensor-tgv", "none")]
            errors.append([np.sqrt(np.mean((own - reference)[tissue] ** 2)) for own in maps])
        ours, symmetric, plain = np.mean(errors, axis=0)
        yield (
            f"`dti` from {count} directions of a measured brain, against its other volumes",
            f"FA error {ours:.4f}; tensor TGV {symmetric:.4f}; plain fit {plain:.4f}",
            f"{100 * (1 - ours / plain):.0f} % less than the plain fit",
        )
