"""Each function gives what the program gives."""

import inspect
import json
import shutil
import subprocess
import typing
from pathlib import Path

import hotv
import nibabel
import numpy as np
import pytest
from hotv import _core
from numpy.testing import assert_allclose, assert_array_equal

TOOLS = {"info", "convert", "compare", "phantom", "psf"}
# These concern only files, or are results.
NOT_IN_PYTHON = {"all_series", "dicom", "dry_run", "format", "mask_output"}


@pytest.mark.parametrize("command", sorted(set(_core.describe()) - TOOLS))
def test_every_model_has_a_function_with_its_options(command):
    function = getattr(hotv, command.replace("-", "_"))
    shared = typing.get_args(function.__annotations__["options"])[0]
    names = set(inspect.signature(function).parameters) | set(shared.__annotations__)
    options = [{word[2:].replace("-", "_") for word in spellings} for spellings in _core.describe()[command][1]]
    assert [spellings for spellings in options if not spellings & (names | NOT_IN_PYTHON)] == []
    assert set(shared.__annotations__) <= set().union(*options)


def test_denoise_with_parts_and_report(program, load):
    program("phantom", "affine", "in.nii", "--size", "40,30", "--sigma", 5)
    program("denoise", "in.nii", "out.nii", "--regularizer=ictv", "--parts=parts/", "--report=report.json")
    parts, report = {}, {}
    assert_array_equal(
        hotv.denoise(load("in.nii").T, regularizer="ictv", parts=parts, report=report).T, load("out.nii")
    )
    assert report["weights"] == json.loads(Path("report.json").read_text())["weights"]
    assert len(parts) == 2
    for name, part in parts.items():
        assert_array_equal(part.T, load(f"parts/{name}.nii.gz"))


def test_deconvolve(head, program, load):
    program("deconvolve", "head.nii", "out.nii", "--psf-fwhm=2,3,4", "--weights=1,1")
    assert_array_equal(hotv.deconvolve(head, psf_fwhm=(2, 3, 4), weights=(1, 1)).dataobj, load("out.nii"))
    psf = np.arange(1.0, 16).reshape(5, 3, 1)
    hotv.write(psf, "psf.nii", axes="xyz")
    program("deconvolve", "head.nii", "out.nii", "--psf=psf.nii", "--psf-center=3,1,0", "--weights=9,9", "--force")
    result = hotv.deconvolve(head.get_fdata().T, psf.T, psf_center=(0, 1, 3), weights=(9, 9), spacing=(2, 1.25, 1))
    assert_allclose(result.T, load("out.nii"), atol=0.05)


def test_inpaint(head, program, load):
    holes = np.random.default_rng(1).random(head.shape) < 0.2
    nibabel.Nifti1Image(holes.astype(np.uint8), head.affine).to_filename("holes.nii")
    program("inpaint", "head.nii", "out.nii", "--holes=holes.nii", "--regularizer=tv")
    assert_array_equal(hotv.inpaint(head, holes, regularizer="tv").dataobj, load("out.nii"))


def test_single_pixel(program, load):
    patterns = np.random.default_rng(1).integers(0, 2, (100, 12, 16)).astype(np.float32)
    counts = patterns[:, 3:9, 4:10].sum((1, 2))
    hotv.write(patterns, "patterns.nii")
    np.savetxt("counts.txt", counts)
    program("single-pixel", "counts.txt", "out.nii", "--patterns=patterns.nii", "--regularizer=tv")
    assert_array_equal(hotv.single_pixel(counts, patterns, regularizer="tv").T, load("out.nii").squeeze())


def test_dual_energy(program, load):
    for name, seed in (("enhanced-head", 1), ("head", 2)):
        program("phantom", name, f"{name}.nii", "--size", "32,32", "--sigma", 5, "--seed", seed)
    program("dual-energy", "enhanced-head.nii", "head.nii", "out/", "--noise=gaussian")
    results = hotv.dual_energy(nibabel.load("enhanced-head.nii"), load("head.nii"), noise="gaussian")
    assert set(results) == {"a", "b", "difference"}
    for name, image in results.items():
        assert_array_equal(image.dataobj, load(f"out/{name}.nii.gz"))


def test_dti(program, load):
    program("phantom", "dti", "scan/", "--size", "20,20,12")
    program("dti", "scan/dwi.nii.gz", "out/", "--mask=scan/mask.nii.gz")
    dwi, mask = nibabel.load("scan/dwi.nii.gz"), load("scan/mask.nii.gz")
    bval, bvec = np.loadtxt("scan/dwi.bval"), np.loadtxt("scan/dwi.bvec")
    results = hotv.dti(dwi, bval, bvec, mask=mask)
    assert set(results) == {"tensor", "fa", "md", "ad", "rd", "v1", "color_fa", "s0", "mask"}
    for name, image in results.items():
        assert_array_equal(image.dataobj, load(f"out/{name}.nii.gz"), name)
    assert results["tensor"].header.get_intent()[0] == "symmetric matrix"


def test_dti_of_an_array_takes_directions_along_its_axes():
    bvec = np.random.default_rng(1).normal(size=(13, 3))
    bvec /= np.linalg.norm(bvec, axis=1, keepdims=True)
    bval = np.array([0] + [1000] * 12)
    fibre = np.array([2, 1, 2]) / 3
    signal = 100 * np.exp(-bval * (3e-4 + 1.2e-3 * (bvec @ fibre) ** 2))
    dwi = np.broadcast_to(signal, (4, 5, 6, 13))
    results = hotv.dti(dwi, bval, bvec, axes="xyzt", regularizer="none", mask=np.ones((4, 5, 6)))
    assert results["fa"].shape == (4, 5, 6)
    assert_allclose(abs(results["v1"] @ fibre), 1, atol=1e-4)


def test_qsm(program, load):
    program("phantom", "qsm", "scan/", "--size", "28,28,24")
    program("qsm", "scan/phase.nii.gz", "chi.nii", "--magnitude=scan/magnitude.nii.gz", "--mask=scan/mask.nii.gz")
    phase, magnitude, mask = (nibabel.load(f"scan/{name}.nii.gz") for name in ("phase", "magnitude", "mask"))
    results = hotv.qsm(phase, magnitude, mask=mask, echo_time=(5, 12, 19), field_strength=3)
    assert_allclose(results["chi"].dataobj, load("chi.nii"), atol=1e-5)
    assert_array_equal(results["mask"].dataobj, load("chi_mask.nii"))


def test_mri(program, load):
    program("phantom", "mri", "scan/", "--size", "48,40")
    program("mri", "scan/kspace.cfl", "out.nii", "--sensitivities=scan/sensitivities.cfl")
    kspace, maps = (np.fromfile(f"scan/{name}.cfl", "F").reshape(8, 40, 48) for name in ("kspace", "sensitivities"))
    assert_array_equal(hotv.mri(kspace, maps).T, load("out.nii"))
    result = hotv.mri(kspace.T, maps, axes=("x", "y", "coil"), values="complex")
    assert result.dtype == np.complex64
    assert_allclose(abs(result), load("out.nii"), atol=1e-3)
    assert_array_equal(hotv.mri("scan/kspace.cfl", "scan/sensitivities.cfl").array.T, load("out.nii"))


def test_tomography(program, load):
    program("phantom", "tilt-series", "in/", "--size", "32,32,5")
    program("tomography", "in/haadf.mrc", "in/al.mrc", "out/", "--size=32,24")
    channels, angles = [hotv.read(f"in/{name}.mrc").array for name in ("haadf", "al")], np.loadtxt("in/al.rawtlt")
    for result, name in zip(hotv.tomography(channels, angles, size=(24, 32)), ("haadf", "al"), strict=True):
        assert_array_equal(result.T, load(f"out/{name}.nii.gz"))
    options = {"baseline": "fbp", "center": 15.5}
    volume = hotv.tomography(channels[0], angles, **options)
    assert_allclose(hotv.tomography(channels[0][:, 2], angles, **options), volume[2], atol=1e-3)
    counts = 2 + 50 * np.exp(-channels[0] / 1e5)
    absorbed = hotv.tomography(counts, angles, flat=np.full((5, 32), 52), dark=np.full((5, 32), 2), **options)
    assert_allclose(absorbed * 1e5, volume, atol=0.1)


def test_pet_and_mr_pet(program, load):
    program("phantom", "mr-pet", "in/", "--size", "32,32,1")
    program("pet", "in/counts.nii.gz", "pet.nii", "--randoms=in/randoms.nii.gz", "--psf-fwhm=9")
    program("mr-pet", "in/kspace.cfl", "in/counts.nii.gz", "joint/", "--randoms=in/randoms.nii.gz")
    counts, randoms = (load(f"in/{name}.nii.gz").squeeze().T for name in ("counts", "randoms"))
    assert_array_equal(hotv.pet(counts, randoms=randoms, psf_fwhm=9, spacing=7).T, load("pet.nii").squeeze())
    results = hotv.mr_pet(np.fromfile("in/kspace.cfl", "F").reshape(8, 32, 32), counts, randoms=randoms, spacing=7)
    assert set(results) == {"pet", "mr", "mr_phase"}
    for name, result in results.items():
        assert_array_equal(result.T, load(f"joint/{name}.nii.gz").squeeze())


def test_flow_and_stereo():
    generator = np.random.default_rng(3)
    waves = generator.uniform(-1, 1, (40, 3))
    y, x = np.indices((40, 56))

    def view(down, right):
        return sum(np.sin(a * (y + down) + b * (x + right) + 3 * c) for a, b, c in waves).astype("f")

    field = hotv.flow(view(1, -2), view(0, 0), spacing=(3, 2))
    assert field.shape == (40, 56, 2)
    assert_allclose(np.median(field, (0, 1)), (3, -4), atol=0.1)
    hidden = {}
    assert abs(np.median(hotv.stereo(view(0, -4), view(0, 0), 9, occlusions=hidden)) - 4) < 0.1
    assert hidden["mask"][:, 0].all()


def test_guide_and_manifold(head, program, load):
    program("denoise", "head.nii", "out.nii", "--guide=head.nii", "--weights=7,3")
    assert_array_equal(hotv.denoise(head, guide=head, weights=(7, 3)).get_fdata(), load("out.nii"))
    phase = np.angle(np.exp(1j * np.random.default_rng(1).normal(np.pi, 0.2, (24, 24))))
    assert abs(hotv.denoise(phase, manifold="circle")).min() > 3


@pytest.mark.skipif(not shutil.which("cjpeg"), reason="cjpeg is not installed")
def test_decompress(program, load):
    pixels = np.add.outer(np.arange(32), 3 * np.arange(48)).astype(np.uint8)
    subprocess.run(
        ["cjpeg", "-quality", "30", "-outfile", "in.jpg"], input=b"P5 48 32 255\n" + pixels.tobytes(), check=True
    )
    program("decompress", "in.jpg", "out.nii")
    result = hotv.decompress("in.jpg").array
    assert_array_equal(result.T, load("out.nii"))
    assert np.std(result - pixels) < np.std(hotv.decompress("in.jpg", model="standard").array - pixels)
    with pytest.raises(hotv.UsageError, match="name of a file"):
        hotv.decompress(pixels)
