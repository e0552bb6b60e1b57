"""Measures hotv beside its peers, in one run on two threads, and prints the table of docs/performance.md."""

import argparse
import contextlib
import json
import os
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from decompression import large_jpeg, pictures, video
from deconvolution import blur_block, deconvolution, microscopy
from denoising import SIGMA, add_noise, denoise, psnr, python_peers, refinement
from diffusion import dti, held_out
from measured_noise import measured_noise
from measured_scans import emission, knee, needle
from measuring import BINARIES, TEMPLATES, Array, Row, execute, load, save
from motion import flow, stereo
from projections import projector, tomography
from raw import mri
from scanners import busy, other_build, other_models, real_ct
from susceptibility import qsm, qsm_accuracy

THREADS = 2
KERNELS = {
    "single": "TGV² with duals in single precision",
    "paired": "TGV² with the paired steps of denoising",
    "third-order": "TGV³",
    "frobenius": "three coupled channels",
    "nuclear": "three channels under the nuclear norm",
    "spectral": "three channels under the spectral norm",
    "tensor": "tensor TGV²",
    "ictgv": "ICTGV",
}


def kernel(truth: Array) -> Iterator[Row]:
    command = [str(BINARIES / "hotv-benchmark-kernels"), save("in.nii", add_noise(truth)), str(THREADS)]
    output = subprocess.run([*command, "--benchmark_format=json"], check=True, capture_output=True).stdout
    tuned, plain, *others = json.loads(output)["benchmarks"]
    ours = f"{tuned['ns_per_voxel']:.1f} ns a voxel"
    yield (
        "One iteration, beside a read-and-write pass over its state",
        f"{ours}; pass {tuned['pass_ns_per_voxel']:.1f} ns",
        f"{tuned['passes']:.2f} times as long",
    )
    yield (
        "One iteration, beside the plain form",
        f"{ours}; plain {plain['ns_per_voxel']:.0f} ns",
        f"{plain['ns_per_voxel'] / tuned['ns_per_voxel']:.0f} times faster",
    )
    for other in others:
        yield (
            f"One iteration of {KERNELS[other['name'].partition('/')[0]]}, beside a pass over its state",
            f"{other['ns_per_voxel']:.1f} ns a voxel; pass {other['pass_ns_per_voxel']:.1f} ns",
            f"{other['passes']:.2f} times as long",
        )


def solvers(truth: Array) -> Iterator[Row]:
    """Each task with its automatic weights given, to the default tolerance."""
    sharp = blur_block(truth)
    generator = np.random.default_rng(1)
    picture = truth[50:114, 70:134, 90]
    patterns = generator.integers(0, 2, (64, 64, 369)).astype(np.float32)
    save("patterns.nii", patterns)
    np.savetxt("counts.txt", np.einsum("xy,xym->m", picture.astype(np.float64), patterns))
    tasks = {
        "denoise": [save("noisy.nii", add_noise(sharp))],
        "deconvolve": ["in.nii", "--psf", "psf.nii"],
        "inpaint": [save("holes.nii", np.where(generator.random(sharp.shape) < 0.5, np.float32(np.nan), sharp))],
        "zoom": [save("thick.nii", (sharp[:, :, ::2] + sharp[:, :, 1::2]) / 2), "--factor", "1,1,2"],
        "single-pixel": ["counts.txt", "--patterns", "patterns.nii"],
    }
    for task, (source, *options) in tasks.items():
        command = [str(BINARIES / "hotv"), task, source, "out.nii", *options, "--force"]
        execute(*command, "--report", "report.json")
        report = json.loads(Path("report.json").read_text())
        command += ["--weights", ",".join(map(str, report["weights"]))]
        names = ("primal-dual", "admm", "douglas-rachford")
        times = ", ".join(f"{min(execute(*command, '--solver', name).seconds for _ in range(2)):.2f}" for name in names)
        yield f"`{task}` by primal-dual, ADMM and Douglas-Rachford", f"{times} s", f"default: {report['solver']}"


def bart(truth: Array) -> Iterator[Row]:
    block = truth[42:138, 60:156, 42:138]
    noisy = add_noise(block)
    ours = denoise(save("in.nii", noisy), repeats=5).seconds
    Path("noisy.hdr").write_text("# Dimensions\n96 96 96\n")
    noisy.astype(np.complex64).ravel("F").tofile("noisy.cfl")
    theirs = execute("bart", "tgv", str(SIGMA / 2), "7", "noisy", "bart").seconds
    result = np.fromfile("bart.cfl", np.complex64, block.size).reshape(block.shape, order="F").real
    yield (
        f"No options on a 96³ block, beside `bart tgv {SIGMA / 2:g} 7`",
        f"{ours:.2f} s, {psnr(load('out.nii'), block)}; peer {theirs:.0f} s, {psnr(result, block)}",
        f"{theirs / ours:.0f} times faster",
    )


def scaling(truth: Array) -> Iterator[Row]:
    one = denoise(save("in.nii", add_noise(truth)))
    yield (
        "Peak memory with no options",
        f"{one.peak_bytes >> 20} MiB",
        f"{one.peak_bytes / truth.size:.0f} bytes a voxel",
    )
    large = np.tile(truth, (2, 2, 3))[:, :, : truth.shape[2] * 5 // 2]
    ten = denoise(save("in.nii", add_noise(large)))
    yield (
        "No options at ten times the size",
        f"{ten.seconds:.0f} s against {one.seconds:.1f} s",
        f"{ten.seconds / large.size / (one.seconds / truth.size):.2f} times as long a voxel",
    )


def streaming(truth: Array) -> Iterator[Row]:
    """A volume of four times the memory that the process may have, through each kind of file."""
    cap = 100
    large = add_noise(np.tile(truth, (2, 2, 4)))
    save("in.nii", large)
    whole = execute(BINARIES / "hotv", "denoise", "in.nii", "whole.nii").seconds
    expected = load("whole.nii")
    for label, source, target in (
        ("NIfTI", "in.nii", "out.nii"),
        ("`.nii.gz`", "in.nii.gz", "out.nii.gz"),
        ("DICOM", "in/", "out/"),
    ):
        if source != "in.nii":
            execute(BINARIES / "hotv", "convert", "in.nii", source)
        run = execute(BINARIES / "hotv", "denoise", source, target, "--max-memory", f"{cap}M", "--force")
        execute(BINARIES / "hotv", "convert", target, "result.nii", "--force")
        seam = np.sqrt(np.mean((load("result.nii") - expected) ** 2, axis=(0, 1))).max() / SIGMA
        yield (
            f"{label} of {large.nbytes >> 20} MiB under `--max-memory {cap}M`, beside NIfTI in memory",
            f"{run.seconds:.0f} s against {whole:.0f} s; peak {run.peak_bytes >> 20} MiB; worst slice {seam:.3f} σ off",
            f"{run.seconds / whole:.1f} times as long",
        )


def main() -> None:
    every = (kernel, python_peers, refinement, bart, scaling, streaming, deconvolution, solvers, qsm, dti, mri)
    benchmarks = {
        benchmark.__name__: benchmark
        for benchmark in (
            *every,
            real_ct,
            busy,
            other_build,
            other_models,
            measured_noise,
            microscopy,
            qsm_accuracy,
            held_out,
            knee,
            needle,
            emission,
            projector,
            tomography,
            flow,
            stereo,
            pictures,
            video,
            large_jpeg,
        )
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(benchmarks)} (default: all)")
    names = parser.parse_args().names or list(benchmarks)
    if not set(names) <= set(benchmarks):
        parser.error(f"the benchmarks are {', '.join(benchmarks)}")

    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:THREADS])
    truth = load(TEMPLATES / "ch2.nii.gz")
    print("| Measure | Figures | Result |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name in names:
            for row in benchmarks[name](truth):
                print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main()
