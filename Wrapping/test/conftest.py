"""These tests run against an installed wheel; Testing/Packaging/run sets that up."""

import subprocess
import sys
from pathlib import Path

import nibabel
import numpy as np
import pytest


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def program():
    """Runs the wheel's own hotv."""

    def run(*words):
        subprocess.run([Path(sys.executable).with_name("hotv"), *map(str, words), "--quiet"], check=True)

    return run


@pytest.fixture
def load():
    return lambda name: np.asanyarray(nibabel.load(name, mmap=False).dataobj)


@pytest.fixture
def head(program):
    """head.nii on an oblique grid of uneven voxels, as nibabel loads it."""
    program("phantom", "head", "straight.nii", "--size", "40,34,22", "--sigma", 10)
    affine = np.eye(4)
    affine[:3, :3] = nibabel.eulerangles.euler2mat(0.3, -0.2, 0.1) * [1.0, 1.25, 2.0]
    affine[:3, 3] = 10, -20, 30
    nibabel.Nifti1Image(nibabel.load("straight.nii").get_fdata(dtype=np.float32), affine).to_filename("head.nii")
    return nibabel.load("head.nii", mmap=False)
