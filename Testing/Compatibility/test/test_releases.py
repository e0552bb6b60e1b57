"""What users of each release have must still work. These run against an installed wheel; see Testing/Packaging/run."""

import csv
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import hotv
import numpy as np
import pytest

HERE = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(HERE))
import surface  # noqa: E402


@pytest.fixture(params=sorted((HERE / "Releases").iterdir()), ids=lambda path: path.name)
def release(request, tmp_path, monkeypatch):
    """Its folder. The test runs in a copy of its stored outputs."""
    surface.copy_stored(request.param, tmp_path)
    monkeypatch.chdir(tmp_path)
    return request.param


def load(path):
    return json.loads(Path(path).read_text())


def assert_kept(now, then, place):
    """Tables may have gained entries."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{place} has lost {key}"
            assert_kept(now[key], value, f"{place} {key}")
    elif isinstance(then, list):
        assert len(now) == len(then), place
        for own, value in zip(now, then, strict=True):
            assert_kept(own, value, place)
    else:
        assert now == (pytest.approx(then, rel=1e-6, abs=1e-6) if isinstance(then, float) else then), place


def test_every_public_cpp_name_is_still_declared(release):
    names = set((release / "names.txt").read_text().splitlines())
    assert "hotv::TGVDenoisingImageFilter::SetOrder" in names
    assert names - surface.describe_cpp(HERE.parents[1], inherits=True) == set()


def test_every_flag_and_choice_is_still_taken(release):
    commands = load(release / "flags.json")
    for flag in commands.pop("hotv-cohort"):
        assert f"  {flag} " in surface.run("--help", program="hotv-cohort")
    calls = [(name, flag, value) for name, flags in commands.items() for flag, own in flags.items() for value in own]
    wrong = [("denoise", "--no-such-flag", None), ("denoise", "--noise", "pink"), ("sharpen", "--force", None)]
    with ThreadPoolExecutor(4) as pool:
        verdicts = pool.map(lambda words: surface.refuses(*words), calls + wrong)
    assert [words for words, is_refused in zip(calls + wrong, verdicts, strict=True) if is_refused] == wrong


def test_every_python_call_still_binds_alike(release):
    now = surface.describe_python()
    for name, then in load(release / "python.json").items():
        if not isinstance(then, list):
            assert_kept(now[name], then, name)
            continue
        positional = [parameter for parameter in then if "POSITIONAL" in parameter[1]]
        assert now[name][: len(positional)] == positional, name
        assert [parameter for parameter in then if parameter not in now[name]] == [], name
        added = [parameter for parameter in now[name] if parameter not in then]
        assert [own for own, kind, default in added if default is None and "VAR" not in kind] == [], name


def test_stored_images_open_whole(release):
    images = {name: facts for name, facts in load(release / "stored.json").items() if isinstance(facts, dict)}
    assert len(images) >= 13
    for name, facts in images.items():
        assert_kept(surface.describe_image(name), facts, name)


@pytest.mark.parametrize("layout", ["nifti", "fsl", "mrtrix"])
def test_stored_tensors_keep_their_directions(release, layout):
    given = [] if layout == "nifti" else ["--input-layout", layout]
    surface.run("dti", f"tensor-{layout}.nii.gz", "maps/", "--weights", "1e-9,1e-9", *given)
    then = hotv.read("color_fa.nii.gz").array
    assert then.max() > 0.4
    np.testing.assert_allclose(hotv.read("maps/color_fa.nii.gz").array, then, atol=0.01)


def test_stored_kspace_gives_the_same_image(release):
    surface.run("mri", "kspace.cfl", "again.nii", "--baseline", "sum-of-squares")
    np.testing.assert_allclose(hotv.read("again.nii").array, hotv.read("coils.nii.gz").array, atol=0.01)


def test_a_report_keeps_its_entries_and_repeats_its_run(release):
    then = load("report.json")
    weights = ",".join(map(str, then["weights"]))
    surface.run("denoise", then["input"], "again.nii", "--weights", weights, "--sigma", then["sigma"])
    result = hotv.read(then["output"]).array
    assert np.std(hotv.read(then["input"]).array - result) > 0.3 * then["sigma"]
    assert np.sqrt(np.mean((hotv.read("again.nii").array - result) ** 2)) < 0.03 * then["sigma"]

    surface.run(*load(release / "stored.json")["denoising"], "--force")
    now = load("report.json")
    assert_kept({key: type(value) for key, value in now.items()}, {key: type(then[key]) for key in then}, "report")


def test_a_cohort_goes_on_from_its_logs(release):
    def read_rows():
        with Path("cohort/summary.tsv").open() as file:
            return {row["study"]: row for row in csv.DictReader(file, dialect="excel-tab")}

    then, written = read_rows(), Path("cohort/good.nii.gz").stat().st_mtime_ns
    assert [row["status"] for row in then.values()] == ["failed", "done"]
    surface.run("convert", "noisy.nii.gz", "studies/damaged.nii", "--force")
    surface.run(*load(release / "stored.json")["cohort"], program="hotv-cohort")
    assert read_rows()["damaged"]["status"] == "done"
    assert_kept(read_rows()["good"], then["good"], "the row")
    assert Path("cohort/good.nii.gz").stat().st_mtime_ns == written
