"""Denoising of noise that is not white and even, against long averages, repeated scans and known truths."""

import importlib.util
from collections.abc import Iterator

import numpy as np
from deconvolution import read_tiff
from measuring import BINARIES, Array, Row, execute, find_real, load, save
from scipy import ndimage, stats


def denoise(noisy: Array, *options: str) -> Array:
    execute(BINARIES / "hotv", "denoise", save("in.nii", noisy.astype(np.float32)), "out.nii", "--force", *options)
    return load("out.nii").reshape(noisy.shape)


def get_psnr(image: Array, truth: Array) -> float:
    return float(10 * np.log10(255**2 / np.mean((image - truth) ** 2)))


def describe(noisy: Array, truth: Array) -> str:
    before, plain, refined = (get_psnr(image, truth) for image in (noisy, denoise(noisy), denoise(noisy, "--refine")))
    return f"{before:.1f} dB as measured, {plain:.1f} with no options, {refined:.1f} with `--refine`"


def run_bm3d(frame: Array, average: Array) -> Array:
    """Between Anscombe's transform and its exact unbiased inverse, with a gain that is fitted with the truth."""
    kept = average < np.quantile(average, 0.95)  # the brightest parts are clipped
    gain = np.polyfit(average[kept], ((frame - average) ** 2)[kept], 1)[0]
    clean = importlib.import_module("bm3d").bm3d(2 * np.sqrt((frame - frame.min()) / gain + 3 / 8), 1)
    rates, counts = np.linspace(0, 15, 600) ** 2, np.arange(400)
    means = stats.poisson.pmf(counts, rates[:, None]) @ (2 * np.sqrt(counts + 3 / 8))
    return np.asarray(frame.min() + gain * np.interp(clean, means, rates))


def compare_frames() -> Iterator[Row]:
    if (folder := find_real("fluorescence-confocal-pairs")) is None:
        return
    for name in ("nucleus", "actin", "fish"):
        frame, average = (read_tiff(folder / f"{name}{end}.tif").squeeze() for end in ("", "-average"))
        average = np.polyval(np.polyfit(average.ravel(), frame.ravel(), 1), average)  # not all share a scale
        has_peer = importlib.util.find_spec("bm3d") is not None
        peer = f"BM3D {get_psnr(run_bm3d(frame, average), average):.1f} dB" if has_peer else "needs the package bm3d"
        yield f"A confocal frame, {name}", describe(frame, average), peer


def compare_repeats() -> Iterator[Row]:
    """Half of the repeats are the reference. Their own noise is known from their spread, and is taken out."""
    if (scan := find_real("mr-repeats/asl.nii.gz")) is None:
        return
    volumes = load(scan)
    head = volumes[..., 0] > volumes[..., 0].mean()
    noisy, others = volumes[..., 1:5].mean(axis=3), volumes[..., 5:]
    floor = others.var(axis=3, ddof=1)[head].mean() / others.shape[3]
    before, after = (np.mean((image - others.mean(axis=3))[head] ** 2) - floor for image in (noisy, denoise(noisy)))
    yield "A perfusion scan, against its other repeats", "no options", f"{np.sqrt(after / before):.2f} of its error"


def measured_noise(truth: Array) -> Iterator[Row]:
    yield from compare_frames()
    yield from compare_repeats()
    block = truth[58:122, 76:140, 58:122]
    white = np.random.default_rng(1).standard_normal(block.shape)
    correlated = ndimage.gaussian_filter(white, 0.6, mode="wrap")
    noises = {
        "white noise": 10 * white,
        "a level that varies threefold": np.linspace(5, 15, 64) * white,
        "correlated noise": 10 * correlated / correlated.std(),
    }
    if (scans := find_real("ct-noise-repeats/repeats.nii.gz")) is not None:
        # The repeats differ by the noise of filtered back-projection alone. Each slice takes another part of it.
        repeats = load(scans).squeeze()
        streaks = repeats - repeats.mean(axis=2, keepdims=True)
        corners = [(x, y) for x in (32, 96, 160) for y in (32, 96, 160)]
        parts = [streaks[x : x + 64, y : y + 64, n] for n in range(streaks.shape[2]) for x, y in corners]
        streaks = np.stack(parts[:64], axis=2)
        noises["the noise of CT"] = 10 * streaks / streaks.std()
    for label, noise in noises.items():
        yield f"A 64³ block of the brain with {label}", describe(block + noise, block), ""
