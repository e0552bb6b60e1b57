"""Deconvolution beside ITK's Richardson-Lucy."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from measuring import BINARIES, REAL_DATA, Array, Row, execute, load, save
from scipy import ndimage
from scipy.signal import fftconvolve

COMMAND = (BINARIES / "hotv", "deconvolve", "in.nii", "out.nii", "--psf", "psf.nii", "--force")


def blur_block(truth: Array) -> Array:
    """Writes in.nii and psf.nii, and returns the truth under the image. The scene runs past the frame."""
    block = truth[42:138, 60:156, 42:138]
    offsets = np.indices((11, 11, 11)) - 5
    psf = np.exp(-(offsets[0] ** 2 + offsets[1] ** 2) / (2 * 1.2**2) - offsets[2] ** 2 / (2 * 1.8**2))
    blurred = fftconvolve(block, psf / psf.sum(), "valid")
    save("in.nii", np.asarray(blurred + 2 * np.random.default_rng(1).standard_normal(blurred.shape), np.float32))
    save("psf.nii", psf.astype(np.float32))
    return block[5:-5, 5:-5, 5:-5]


def run_peer(iterations: int, image: str = "in.nii") -> float:
    """Writes peer.nii, and returns the seconds without reading and writing."""
    peer = (str(BINARIES / "hotv-benchmark-richardson-lucy"), image, "psf.nii", str(iterations), "peer.nii")
    return float(subprocess.check_output(peer))


def get_psnr(result: Array, truth: Array) -> float:
    return float(10 * np.log10(255**2 / np.mean((result - truth) ** 2)))


def race(label: str, truth: Array | None = None, offset: float = 0) -> Row:
    """A whole automatic run beside 50 iterations. The peer gets the image without the camera's offset."""
    save("light.nii", np.maximum(load("in.nii") - np.float32(offset), 0))
    ours, theirs = np.median([(execute(*COMMAND).seconds, run_peer(50, "light.nii")) for _ in range(3)], axis=0)
    figures = f"{ours:.1f} s; peer {theirs:.1f} s"
    if truth is not None:
        peer = get_psnr(load("peer.nii") + offset, truth)
        figures += f"; {get_psnr(load('out.nii'), truth):.1f} dB; peer {peer:.1f} dB"
    return label, figures, f"{ours / theirs:.2f} times as long"


def read_tiff(path: Path) -> Array:
    execute(BINARIES / "hotv", "convert", path, "converted.nii", "--force")
    return load("converted.nii")


def draw_fibres(size: tuple[int, int, int], generator: np.random.Generator) -> Array:
    """Counts of curved fibres on a faint background."""
    scene = np.zeros(size, np.float32)
    for _ in range(scene.size // 10000):
        headings = generator.normal(size=3) + np.cumsum(generator.normal(0, 0.05, (160, 3)), axis=0)
        steps = 0.5 * headings / np.linalg.norm(headings, axis=1, keepdims=True)
        places = (generator.random(3) * size + np.cumsum(steps, axis=0)).astype(int) % size
        np.add.at(scene, tuple(places.T), 1)
    return np.asarray(5 + 400 * ndimage.gaussian_filter(scene, 0.8))


def deconvolution(truth: Array) -> Iterator[Row]:
    yield race("An 86³ block of the brain", blur_block(truth))
    generator = np.random.default_rng(1)
    scene = draw_fibres((266, 266, 74), generator)
    psf = load("psf.nii")
    counts = generator.poisson(fftconvolve(scene, psf / psf.sum(), "valid"))
    save("in.nii", np.asarray(100 + 2 * counts + generator.normal(0, 2, counts.shape), np.float32))
    yield race("Fibres in 256 x 256 x 64 voxels", 100 + 2 * scene[5:-5, 5:-5, 5:-5], 100)
    if (bead := REAL_DATA / "fluorescence-bead-psf").exists():
        save("in.nii", read_tiff(bead / "data.tif"))
        save("psf.nii", read_tiff(bead / "kernel.tif"))
        yield race("A measured bead of 64³ voxels, with a PSF of that size")


def microscopy(_: Array) -> Iterator[Row]:
    """Measured frames against their long averages, which ten of the peer's iterations have sharpened."""
    folder = REAL_DATA / "fluorescence-confocal-pairs"
    if not folder.exists():
        print(f"microscopy is left out, since {folder} is absent", file=sys.stderr)
        return
    save("psf.nii", np.exp(-((np.indices((13, 13)) - 6) ** 2).sum(axis=0) / (2 * 1.3**2)).astype(np.float32))
    for name in ("nucleus", "actin", "fish"):
        frame = read_tiff(folder / f"{name}.tif").squeeze()
        save("in.nii", frame)
        run_peer(10, save("average.nii", read_tiff(folder / f"{name}-average.tif").squeeze()))
        truth = load("peer.nii").squeeze()
        peers = []
        for iterations in (1, 2, 3, 5, 10):
            run_peer(iterations)
            peers.append(get_psnr(load("peer.nii").squeeze(), truth))
        execute(*COMMAND)
        ours = get_psnr(load("out.nii").squeeze(), truth)
        yield (
            f"A confocal frame, {name}",
            f"{ours:.1f} dB, from {get_psnr(frame, truth):.1f}; peer {max(peers):.1f} at best, {peers[-1]:.1f} at ten",
            f"{ours - max(peers):+.1f} dB",
        )
