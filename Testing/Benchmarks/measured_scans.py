"""Reconstructions of measured scans, judged on data that they were not given."""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from measuring import BINARIES, Array, Row, execute, find_real, load, save
from raw import read, write
from scipy.io import loadmat

HOTV = BINARIES / "hotv"


def transform(image: Array) -> Array:
    return np.asarray(np.fft.fftshift(np.fft.fft2(np.fft.ifftshift(image), norm="ortho")))


def knee(_: Array) -> Iterator[Row]:
    """A third of the lines: the 24 central ones, and others at random that thin out toward the border."""
    if (file := find_real("kspace-cartesian-knee-1coil/coronal_fatsat_2D_knee.mat")) is None:
        return
    full = loadmat(file)["kdata"].T
    truth = abs(transform(full.conj()))
    distance = abs(np.arange(full.shape[1]) - full.shape[1] // 2 + 0.5)
    keys = np.random.default_rng(1).exponential(distance + 8) * (distance > 12)
    is_kept = keys <= np.quantile(keys, 1 / 3)
    write("kspace", full * is_kept)
    write("ones", np.ones(full.shape))

    def judge(name: str) -> tuple[float, float]:
        image = read(name).squeeze()
        gaps = np.linalg.norm((transform(image) - full)[:, ~is_kept]) / np.linalg.norm(full[:, ~is_kept])
        return float(np.linalg.norm(abs(image) - truth) / np.linalg.norm(truth)), float(gaps)

    def describe(errors: tuple[float, float]) -> str:
        return f"{100 * errors[0]:.1f} % against the full scan, {100 * errors[1]:.1f} % in the missing lines"

    peers = []
    for weight in (0.0003, 0.001, 0.003, 0.01, 0.03):
        execute("bart", "pics", "-S", "-e", "-i", "100", "-R", f"W:3:0:{weight}", "kspace", "ones", "peer")
        peers.append(judge("peer"))
    best = (min(peer[0] for peer in peers), min(peer[1] for peer in peers))
    yield "A knee at acceleration 3, BART's wavelets at their best weight for each figure", describe(best), ""
    for options in ([], ["--keep-samples"]):
        run = execute(HOTV, "mri", "kspace.cfl", "out.cfl", "--force", *options)
        yield f"`mri {' '.join(options)}`", describe(judge("out")), f"{run.seconds:.1f} s"


def project(volume: Array, degrees: Array, center: float) -> Array:
    """Sinograms (bin, angle, slice), by sharing each voxel between the two nearest bins."""
    bins = volume.shape[0]
    x, y = np.indices(volume.shape[:2]).reshape(2, -1) - (bins - 1) / 2
    sums = np.zeros((bins + 2, len(degrees), volume.shape[2]))
    voxels = volume.reshape(x.size, -1)
    for n, angle in enumerate(np.radians(degrees)):
        place = np.clip(center + x * np.cos(angle) + y * np.sin(angle) + 1, 0, bins + 0.999)
        for step, share in ((0, 1 - place % 1), (1, place % 1)):
            np.add.at(sums[:, n], place.astype(int) + step, share[:, None] * voxels)
    return sums[1:-1]


def needle(_: Array) -> Iterator[Row]:
    """From every fourth view, the others are predicted."""
    if (file := find_real("tilt-series-haadf-needle/tilts.mrc")) is None:
        return
    execute(HOTV, "convert", file, "views.nii", "--force")
    angles = np.loadtxt(file.with_suffix(".rawtlt"))
    is_held = np.arange(len(angles)) % 4 != 0
    held = load("views.nii").transpose(0, 2, 1)[:, is_held]
    for options in ("", "--baseline sirt", "--baseline sirt --iterations 400", "--baseline fbp"):
        run = execute(
            HOTV, "tomography", file, "out.nii", "--every=4", "--force", "--report=report.json", *options.split()
        )
        report = json.loads(Path("report.json").read_text())
        predicted = project(load("out.nii"), angles[is_held], report["center"]) + report["vacuum"][0]
        error = np.linalg.norm(predicted - held) / np.linalg.norm(held)
        yield (
            f"A needle, `tomography --every 4 {options}`",
            f"{100 * error:.2f} % in the other views",
            f"{run.seconds:.1f} s",
        )


def emission(_: Array) -> Iterator[Row]:
    """Each count goes to one of two halves at random. The figure is the mean squared error over the variance."""
    if (folder := find_real("sinogram-pet-emission")) is None:
        return
    counts, norm, randoms = (
        load(folder / f"pet_{name}.nii").reshape(160, 252, 1) for name in ("counts", "norm", "randoms")
    )
    half = np.random.default_rng(1).binomial(counts.astype(int), 0.5).astype(np.float32)
    files = [
        save("half.nii", half),
        "out.nii",
        "--normalization",
        save("norm.nii", norm),
        "--randoms",
        save("randoms.nii", randoms / 2),
    ]

    def judge(*options: str) -> float:
        execute(HOTV, "pet", *files, "--center=80", "--force", *options)
        mean = norm * project(load("out.nii").reshape(160, 160, 1), np.arange(252) * 180 / 252, 80) + randoms / 2
        other = (counts - half)[norm > 0]
        return float(((other - mean[norm > 0]) ** 2).sum() / other.sum())

    yield "A PET sinogram from half of its counts, `pet`", f"{judge():.3f} in the other half", ""
    peers = {iterations: judge("--baseline=mlem", f"--iterations={iterations}") for iterations in (5, 10, 15, 20, 30)}
    best = min(peers, key=lambda iterations: peers[iterations])
    yield "`pet --baseline mlem`", f"{peers[30]:.3f}; {peers[best]:.3f} at its best {best} iterations", ""
