"""Denoising beside other denoisers, each of which is told the noise and gets the best of several settings."""

import importlib.util
import itertools
import time
from collections.abc import Callable, Iterator

import numpy as np
from dipy.denoise.nlmeans import nlmeans
from measuring import BINARIES, Array, Row, Run, execute, load, save
from skimage.restoration import denoise_tv_chambolle

SIGMA = 10


def add_noise(truth: Array) -> Array:
    noise = np.random.default_rng(1).standard_normal(truth.shape, dtype=np.float32)
    return np.asarray(truth + SIGMA * noise, dtype=np.float32)


def measure_error(result: Array, truth: Array) -> float:
    return float(np.mean((result - truth) ** 2, dtype=np.float64))


def psnr(result: Array, truth: Array) -> str:
    return f"{10 * np.log10(255**2 / measure_error(result, truth)):.1f} dB"


def denoise(name: str, *options: str, repeats: int = 3) -> Run:
    """The median of some runs of the whole command, into out.nii."""
    runs = [execute(BINARIES / "hotv", "denoise", name, "out.nii", "--force", *options) for _ in range(repeats)]
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]


def compare(label: str, truth: Array, options: list[str], peer: Callable[[Array], Array]) -> Row:
    noisy = add_noise(truth)
    ours = denoise(save("in.nii", noisy), *options).seconds
    start = time.perf_counter()
    result = peer(noisy)
    theirs = time.perf_counter() - start
    figures = f"{ours:.2f} s, {psnr(load('out.nii'), truth)}; peer {theirs:.1f} s, {psnr(result, truth)}"
    return label, figures, f"{theirs / ours:.0f} times faster"


def non_local_means(noisy: Array, share: float, radius: int) -> Array:
    """DIPY averages squares, which would raise a background of zero to the noise level. An offset prevents that."""
    lifted = noisy + 100 * SIGMA
    return np.asarray(nlmeans(lifted, share * SIGMA, rician=False, patch_radius=1, block_radius=radius)) - 100 * SIGMA


def python_peers(truth: Array) -> Iterator[Row]:
    yield compare(
        "`--weights 7,3`, beside 40 iterations of scikit-image's TV",
        truth,
        ["--weights", "7,3"],
        lambda noisy: denoise_tv_chambolle(noisy, weight=SIGMA / 2, eps=0, max_num_iter=40),
    )
    block = truth[66:114, 84:132, 66:114]
    share, radius = min(
        itertools.product((0.6, 0.8, 1, 1.2, 1.5), (1, 2, 3)),
        key=lambda setting: measure_error(non_local_means(add_noise(block), *setting), block),
    )
    yield compare(
        f"No options, beside DIPY's non-local means at {share:g} σ and a search radius of {radius}",
        truth,
        [],
        lambda noisy: non_local_means(noisy, share, radius),
    )


def refinement(truth: Array) -> Iterator[Row]:
    plain = denoise(save("in.nii", add_noise(truth)))
    before = psnr(load("out.nii"), truth)
    refined = denoise("in.nii", "--refine")
    yield (
        "`--refine`, beside no options",
        f"{refined.seconds:.1f} s, {psnr(load('out.nii'), truth)}; without {plain.seconds:.1f} s, {before}",
        f"{refined.seconds / plain.seconds:.1f} times as long",
    )
    for name, place, part in (
        ("bm3d", "a slice", truth[:, :, 90]),
        ("bm4d", "a 64³ block", truth[58:122, 76:140, 58:122]),
    ):
        label = f"`--refine` on {place}, beside {name.upper()}"
        if importlib.util.find_spec(name) is None:
            yield label, f"needs the package {name}", "not run"
            continue

        def peer(noisy: Array, name: str = name) -> Array:
            return np.asarray(getattr(importlib.import_module(name), name)(noisy, SIGMA))

        yield compare(label, part, ["--refine"], peer)
