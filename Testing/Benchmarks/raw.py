"""MRI from raw k-space: a clinical cine slice, and estimated sensitivities beside BART's."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from measuring import BINARIES, Array, Row, Run, execute, load
from scipy import ndimage


def write(name: str, array: Array) -> None:
    Path(f"{name}.hdr").write_text(f"# Dimensions\n{' '.join(map(str, array.shape))}\n")
    array.astype(np.complex64).ravel("F").tofile(f"{name}.cfl")


def read(name: str) -> Array:
    shape = [int(length) for length in Path(f"{name}.hdr").read_text().splitlines()[1].split()]
    return np.fromfile(f"{name}.cfl", np.complex64).reshape(shape, order="F")


def acquire(truth: Array, coils: int, acceleration: int, central: int) -> None:
    """Writes kspace.cfl and maps.cfl for frames along the last axis. Each has the central lines and random others."""
    width, height, frames = truth.shape
    x, y = np.ix_(np.linspace(-1, 1, width), np.linspace(-1, 1, height))
    maps = ((x + 1j * y)[..., None] - 1.6 * np.exp(2j * np.pi * np.arange(coils) / coils)) ** -2
    maps /= np.linalg.norm(maps, axis=-1, keepdims=True)
    write("maps", maps[:, :, None])
    generator = np.random.default_rng(1)
    distance = abs(np.arange(height) - height // 2)
    kspace = np.zeros((width, height, coils, frames), np.complex64)
    for t in range(frames):
        full = np.fft.fft2(np.fft.ifftshift(truth[..., t, None] * maps, (0, 1)), axes=(0, 1), norm="ortho")
        full += 2 * (generator.standard_normal(full.shape) + 1j * generator.standard_normal(full.shape))
        keys = generator.exponential(distance + 3.0) * (2 * distance >= central)
        lines = np.argsort(keys)[: height // acceleration]
        kspace[..., t][:, lines] = np.fft.fftshift(full, (0, 1))[:, lines]
    write("kspace", kspace.reshape(width, height, 1, coils, 1, 1, 1, 1, 1, 1, frames))


def reconstruct(truth: Array, *options: str) -> tuple[Run, str]:
    run = execute(BINARIES / "hotv", "mri", "kspace.cfl", "out.nii", "--force", *options)
    return run, f"{100 * np.linalg.norm(load('out.nii').reshape(truth.shape) - truth) / np.linalg.norm(truth):.2f} %"


def mri(head: Array) -> Iterator[Row]:
    section = np.pad(head[:, :, 80].T, ((19, 20), (5, 6)))
    acquire(section[..., None], 8, 3, 24)
    execute("bart", "ecalib", "-m1", "kspace", "bart")
    errors = [reconstruct(section, *options)[1] for options in ([], ["--sensitivities", "bart.cfl"])]
    yield (
        "A slice at acceleration 3 with estimated sensitivities, beside those of `bart ecalib`",
        f"error {errors[0]}; peer {errors[1]}",
        f"{reconstruct(section, '--sensitivities', 'maps.cfl')[1]} with the true ones",
    )
    x, y = np.indices(section.shape)
    beats = [np.hypot(x - 120, y - 80) < 22 + 6 * np.sin(2 * np.pi * t / 25) for t in range(25)]
    cine = np.stack([section + (190 - section) * ndimage.uniform_filter(1.0 * beat, 2) for beat in beats], -1)
    acquire(cine, 16, 8, 1)
    run, error = reconstruct(cine)
    yield (
        "A cine of 256 x 192, 25 frames and 16 coils at acceleration 8, with no options",
        f"{run.seconds:.0f} s, {run.peak_bytes >> 20} MiB",
        f"error {error}",
    )
