import pickle
import subprocess
import sys

import hotv
import itk
import nibabel
import numpy as np
import pytest
import SimpleITK as sitk
from numpy.testing import assert_allclose, assert_array_equal

SPACING = {"x": 1.0, "y": 1.25, "z": 2.0}


@pytest.fixture
def expected(head, program, load):
    program("denoise", "head.nii", "clean.nii")
    return load("clean.nii")


@pytest.mark.parametrize("axes", ["zyx", "xyz", "yzx"])
def test_array_in_any_order_equals_the_program(head, expected, axes):
    order = ["xyz".index(axis) for axis in axes]
    given = head.get_fdata().transpose(order)
    before = given.copy()
    result = hotv.denoise(given, spacing=[SPACING[axis] for axis in axes], axes=None if axes == "zyx" else axes)
    assert type(result) is np.ndarray and result.dtype == np.float32
    assert_allclose(result, expected.transpose(order), atol=1e-2)
    assert_array_equal(given, before)


def test_nibabel_keeps_its_header(head, expected):
    head.header["descrip"] = b"mine"
    result = hotv.denoise(head)
    assert type(result) is nibabel.Nifti1Image and result.header["descrip"] == b"mine"
    assert_array_equal(result.affine, head.affine)
    assert_array_equal(result.get_fdata(), expected)


def to_itk(image):
    made = itk.image_from_array(sitk.GetArrayFromImage(image))
    made.SetSpacing(image.GetSpacing())
    made.SetOrigin(image.GetOrigin())
    made.SetDirection(itk.matrix_from_array(np.reshape(image.GetDirection(), (3, 3))))
    return made


def test_every_kind_gets_the_values_and_the_new_grid_of_the_program(head, program):
    options = {"factor": (1, 1, 2), "weights": (1, 2), "tolerance": 0, "max_iterations": 20}
    program("zoom", "head.nii", "fine.nii", "--factor=1,1,2", "--weights=1,2", "--tolerance=0", "--max-iterations=20")
    wanted = sitk.ReadImage("fine.nii")

    simple = hotv.zoom(sitk.ReadImage("head.nii"), **options)
    full = hotv.zoom(to_itk(sitk.ReadImage("head.nii")), **options)
    assert type(full) is itk.Image[itk.F, 3]
    hotv.zoom(head, **options).to_filename("nibabel.nii")
    hotv.write(hotv.zoom("head.nii", **options), "own.nii")
    for result in (simple, sitk.ReadImage("nibabel.nii"), sitk.ReadImage("own.nii")):
        for fact in (sitk.Image.GetOrigin, sitk.Image.GetSpacing, sitk.Image.GetDirection):
            assert_allclose(fact(result), fact(wanted), atol=1e-4)
        assert_allclose(sitk.GetArrayFromImage(result), sitk.GetArrayFromImage(wanted), atol=1e-2)
    assert_allclose(tuple(full.GetOrigin()), wanted.GetOrigin(), atol=1e-4)
    assert_allclose(tuple(full.GetSpacing()), wanted.GetSpacing(), atol=1e-4)
    assert_allclose(itk.array_from_matrix(full.GetDirection()).ravel(), wanted.GetDirection(), atol=1e-4)
    assert_allclose(itk.array_from_image(full), sitk.GetArrayFromImage(wanted), atol=1e-2)


def test_values_for_each_axis_follow_the_array():
    assert hotv.zoom(np.ones((5, 6, 7)), (3, 2, 1)).shape == (15, 12, 7)
    assert hotv.zoom(np.ones((5, 6, 7)), (3, 2, 1), axes="xyz").shape == (15, 12, 7)
    assert hotv.zoom(np.ones((5, 6, 7)), spacing=(3, 1, 1)).shape == (15, 6, 7)
    assert hotv.zoom(np.ones((5, 6, 3)), new_spacing=(1, 2), spacing=(2, 2), axes="yxc").shape == (10, 6, 3)


def test_colour_and_complex_pixels_are_channels():
    pair = np.random.default_rng(1).normal(size=(20, 24, 2)).astype(np.float32)
    wanted = hotv.denoise(pair, axes="yxc", weights=(1, 2))
    assert np.std(wanted) < 0.5
    assert_array_equal(hotv.denoise(pair[..., 0] + 1j * pair[..., 1], weights=(1, 2)), wanted @ np.complex64([1, 1j]))
    assert_array_equal(hotv.denoise(pair.transpose(2, 0, 1), axes="cyx", weights=(1, 2)), wanted.transpose(2, 0, 1))
    simple = hotv.denoise(sitk.GetImageFromArray(pair, isVector=True), weights=(1, 2))
    assert simple.GetDimension() == 2
    assert_array_equal(sitk.GetArrayFromImage(simple), wanted)
    full = hotv.denoise(itk.image_from_array(pair, is_vector=True), weights=(1, 2))
    assert_array_equal(itk.array_from_image(full), wanted)


def test_a_mask_may_be_of_another_kind_and_order(head):
    inside = np.zeros(head.shape, bool)
    inside[5:30, 3:20] = True
    wanted = hotv.denoise(head, mask=inside, weights=(7, 3)).get_fdata()
    assert_array_equal(wanted[~inside], head.get_fdata()[~inside])
    assert (wanted != head.get_fdata())[inside].mean() > 0.99
    turned = nibabel.Nifti1Image(inside.astype(np.uint8), head.affine).as_reoriented([[1, -1], [0, 1], [2, 1]])
    assert_array_equal(hotv.denoise(head, mask=turned, weights=(7, 3)).get_fdata(), wanted)


def test_nibabel_in_microns_stays_so():
    image = nibabel.Nifti1Image(np.ones((6, 6, 6), np.int16), np.diag([2.0, 2.0, 4.0, 1.0]))
    image.header.set_xyzt_units("micron")
    result = hotv.zoom(image, new_spacing=0.002)
    assert result.header.get_zooms() == (2, 2, 2) and result.shape == (6, 6, 12)


def test_dicom_comes_back_as_the_program_writes_it(program):
    program("phantom", "head", "study/", "--size", "24,20,12", "--sigma", 10)
    program("denoise", "study/", "wanted/")
    image = hotv.read("study/")
    assert (image.axes, image.array.shape) == ("zyx", (12, 20, 24))
    assert_allclose(image.spacing, (160 / 12, 224 / 20, 224 / 24), 1e-5)
    hotv.write(hotv.denoise(image), "clean/")
    assert_array_equal(hotv.read("clean/"), hotv.read("wanted/"))
    uids = [
        sitk.ReadImage(sitk.ImageSeriesReader.GetGDCMSeriesFileNames(name)[0]).GetMetaData("0020|000d")
        for name in ("study", "clean")
    ]
    assert uids[0] == uids[1]
    assert_array_equal(pickle.loads(pickle.dumps(image)).affine, image.affine)


@pytest.mark.parametrize("order", ["hotv, itk, SimpleITK", "itk, SimpleITK; itk.Image; import hotv"])
def test_shares_a_process_with_other_copies_of_itk(order):
    script = f"""import numpy, {order}
array = numpy.random.default_rng(1).normal(size=(8, 9, 10)).astype("f")
for image in (itk.image_from_array(array), SimpleITK.GetImageFromArray(array)):
    assert type(hotv.denoise(image, weights=(1, 2))) is type(image)
assert SimpleITK.GetArrayFromImage(SimpleITK.Median(hotv.denoise(image, weights=(9, 9)))).std() < 0.2
try:
    hotv.read("absent.nii")
except hotv.InputError:
    print("caught")"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "caught\n"
