"""Real worker processes, on loopback."""

import csv
import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import dask.array as da
import hotv
import hotv.cluster
import numpy as np
import psutil
import pytest
import zarr
from hotv.cluster._client import connect
from numpy.testing import assert_array_equal

SPACING = (2, 1, 1)


@pytest.fixture(scope="module")
def client():
    with connect(None, 2, 1) as made:
        yield made


@pytest.fixture
def volume(program):
    program("phantom", "head", "volume.nii", "--size", "96,80,48", "--sigma", 10)
    return hotv.read("volume.nii").array


def get_seam(chunked, whole, sigma):
    """The worst slice along any axis, in noise levels."""
    squares = (np.asarray(chunked) - whole) ** 2
    return (
        max(np.sqrt(np.moveaxis(squares, n, 0).reshape(squares.shape[n], -1).mean(1)).max() for n in range(3)) / sigma
    )


def test_a_local_cluster_listens_on_loopback_alone(client):
    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    listening = {c.laddr.ip for p in processes for c in p.net_connections() if c.status == psutil.CONN_LISTEN}
    assert listening == {"127.0.0.1"}


def test_chunked_denoising_equals_whole(client, volume):
    zarr.save_array("in.zarr", volume)
    plan, report = {}, {}
    whole = hotv.denoise(volume, spacing=SPACING, report=report)
    address = client.scheduler.address
    result = hotv.cluster.denoise("in.zarr", "out.zarr", spacing=SPACING, chunks=32, scheduler=address, report=plan)
    assert plan["weights"] == report["weights"]
    assert get_seam(result, whole, 10) < 0.02
    with pytest.raises(hotv.InputError, match="exists"):
        hotv.cluster.denoise("in.zarr", "out.zarr")


def test_chunks_follow_the_described_noise_and_refine(client, volume):
    counts = np.random.default_rng(1).poisson(np.abs(hotv.denoise(volume)) / 2 + 1).astype(np.float32)
    found, plan = {}, {}
    whole = hotv.denoise(counts, refine=True, tolerance=0.002, noise_map=found)
    result = hotv.cluster.denoise(
        da.from_array(counts, 48),
        "out.zarr",
        refine=True,
        tolerance=0.002,
        noise_map="map.zarr",
        scheduler=client.scheduler.address,
        report=plan,
    )
    assert "one level" not in plan["noise_in_words"]
    assert get_seam(result, whole, plan["sigma"]) < 0.02
    assert np.ptp(found["noise_map"]) > 3
    assert get_seam(zarr.open_array("map.zarr"), found["noise_map"], plan["sigma"]) < 0.001


def test_chunks_share_the_cost_of_time(client, volume):
    series = volume[24] + 5 * np.random.default_rng(1).standard_normal((24, 80, 96), np.float32)
    options = {"axes": "tyx", "fourth_axis": "time"}
    found, plan = {}, {}
    lazy = hotv.cluster.denoise(da.from_array(series, (12, 40, 96)), **options, noise_map=found, report=plan)
    assert plan["time_cost"] > 1
    assert get_seam(lazy.compute(), hotv.denoise(series, **options), 5) < 0.02
    assert found["noise_map"].mean().compute() == pytest.approx(5, 0.1)


def test_chunked_deconvolution_equals_whole(client, volume):
    options = {"psf_fwhm": (3, 2, 2), "spacing": SPACING, "weights": (4, 4), "sigma": 10}
    lazy = hotv.cluster.deconvolve(da.from_array(volume, (24, 40, 48)), **options)
    assert lazy.numblocks == (2, 2, 2)
    assert get_seam(lazy.compute(), hotv.deconvolve(volume, **options), 10) < 0.05


def test_chunks_share_a_mask_channels_and_the_regularisers_parameters(client, volume):
    colour = volume[20:23].transpose(1, 2, 0)
    options = {"axes": "yxc", "regularizer": "huber-tv", "mask": volume[10] > 30}
    lazy = hotv.cluster.denoise(da.from_array(colour, (40, 48, 1)), **options)
    assert get_seam(lazy.compute(), hotv.denoise(colour, **options), 10) < 0.02


def test_a_failure_leaves_no_store(client, volume):
    with pytest.raises(hotv.InputError, match="negative"):
        hotv.cluster.denoise(volume, "out.zarr", noise="poisson", scheduler=client)
    assert [path.name for path in Path().iterdir()] == ["volume.nii"]


def wait_for(find):
    for _ in range(6000):
        if found := find():
            return found
        time.sleep(0.01)
    raise TimeoutError


def test_a_killed_worker_loses_no_chunk(client, volume):
    options = {"weights": (7, 3), "sigma": 10, "tolerance": 0, "max_iterations": 400, "chunks": (24, 40, 48)}
    pids = client.run(os.getpid)

    def find_busy():
        tasks = client.run(lambda dask_worker: [str(task.key) for task in dask_worker.state.executing])
        return [pids[worker] for worker, keys in tasks.items() if any("solve" in key or "store" in key for key in keys)]

    with ThreadPoolExecutor(1) as pool:
        run = pool.submit(hotv.cluster.denoise, volume, "out.zarr", scheduler=client, **options)
        os.kill(wait_for(find_busy)[0], signal.SIGKILL)
        result = run.result()
    client.wait_for_workers(2, timeout=120)
    assert_array_equal(result, hotv.cluster.denoise(volume, **options).compute())


def read_summary(folder):
    with Path(folder, "summary.tsv").open() as table:
        return {row["study"]: row for row in csv.DictReader(table, dialect="excel-tab")}


@pytest.fixture
def cohort(program):
    Path("cohort").mkdir()
    for seed, name in enumerate(("a/", "b.nii.gz", "c.nii")):
        program("phantom", "head", f"cohort/{name}", "--size", "40,40,20", "--sigma", 5 + 5 * seed, "--seed", seed)


def test_a_bad_study_stops_no_other_and_a_run_resumes(cohort, program, load):
    Path("cohort/bad.nii").write_bytes(b"no image")
    command = [Path(sys.executable).with_name("hotv-cohort"), "cohort", "out", "denoise", "--strength", "0.7"]
    assert subprocess.run(command).returncode == 1
    rows = read_summary("out")
    assert {name: row["status"] for name, row in rows.items()} == dict(a="done", b="done", bad="failed", c="done")
    assert "bad.nii" in rows["bad"]["message"] and float(rows["a"]["sigma"]) < float(rows["c"]["sigma"])
    program("denoise", "cohort/c.nii", "wanted.nii", "--strength", 0.7)
    assert_array_equal(load("out/c.nii.gz"), load("wanted.nii"))

    program("convert", "cohort/c.nii", "cohort/bad.nii", "--force")
    program("convert", "cohort/c.nii", "cohort/b.nii.gz", "--force")
    Path("out/c.nii.gz").unlink()
    lines = subprocess.check_output(command, text=True).splitlines()
    assert sorted(lines[:-1]) == ["b: done", "bad: done", "c: done"] and lines[-1].startswith("4 of 4")
    assert read_summary("out")["a"] == rows["a"]


def test_other_results_and_wrong_calls_are_refused(client, cohort):
    hotv.cluster.run_cohort("cohort", "out", ["convert"], scheduler=client)
    for output, call, words in (
        ("out", ["denoise"], "another call"),
        ("cohort", ["denoise"], "never overwritten"),
        ("cohort/a", ["denoise"], "not empty"),
        ("new", ["denoise", "--strenght", "2"], "no option --strenght"),
        ("new", ["dual-energy"], "takes A B OUTDIR"),
    ):
        with pytest.raises(hotv.Error, match=words):
            hotv.cluster.run_cohort("cohort", output, call, scheduler=client)
    assert not Path("new").exists()


def test_a_killed_worker_loses_no_study(client, cohort, program, load):
    options = ["--weights=7,3", "--tolerance=0", "--max-iterations=4000"]
    with ThreadPoolExecutor(1) as pool:
        run = pool.submit(hotv.cluster.run_cohort, "cohort", "out", ["denoise", *options], scheduler=client)
        workers = [psutil.Process(pid) for pid in client.run(os.getpid).values()]
        wait_for(lambda: [worker for worker in workers if worker.children()])[0].kill()
        assert [row["status"] for row in run.result()] == ["done"] * 3
    client.wait_for_workers(2, timeout=120)
    for name, source in (("a", "a/"), ("b", "b.nii.gz"), ("c", "c.nii")):
        program("denoise", f"cohort/{source}", "wanted.nii", *options, "--force")
        assert_array_equal(load(f"out/{name}.nii.gz"), load("wanted.nii"))
    assert list(Path("out").rglob(".hotv-*")) == []


def test_bids_gives_a_derivative(client, program):
    program("phantom", "dti", "scan/", "--size", "16,16,10")
    for subject in ("sub-1", "sub-2"):
        for kind, source, name in (("dwi", "dwi", "dwi"), ("anat", "fa", "T1w")):
            Path("bids", subject, kind).mkdir(parents=True)
            program("convert", f"scan/{source}.nii.gz", f"bids/{subject}/{kind}/{subject}_{name}.nii.gz")
    Path("bids/dataset_description.json").write_text("{}")
    call = ["dti", "--regularizer", "none", "--mask", "scan/mask.nii.gz"]
    rows = hotv.cluster.run_cohort("bids", "bids/derivatives/hotv", call, scheduler=client)
    assert [(row["study"], row["status"]) for row in rows] == [(f"sub-{n}/dwi/sub-{n}_dwi", "done") for n in (1, 2)]
    assert Path("bids/derivatives/hotv/sub-2/dwi/sub-2_dwi/fa.nii.gz").exists()
    assert json.loads(Path("bids/derivatives/hotv/dataset_description.json").read_text())["DatasetType"] == "derivative"


def test_the_calls_of_the_manual_run(tmp_path, monkeypatch):
    root = Path(__file__).resolve().parents[2]
    monkeypatch.syspath_prepend(root / "Testing/Manual")
    import stand_ins

    count, absent = stand_ins.run_examples(
        root / "docs/cluster.md", "hotv-cohort", tmp_path, Path(sys.executable).parent
    )
    assert (count, absent) == (3, set())
