"""Errors, warnings, threads, interruption and types."""

import multiprocessing
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import hotv
import numpy as np
import pytest
from numpy.testing import assert_array_equal

NOISE = np.random.default_rng(1).normal(size=(20, 30, 40))


@pytest.mark.parametrize(
    ("image", "options", "kind", "words"),
    [
        (NOISE, {"strenght": 2}, TypeError, "unexpected keyword argument 'strenght'"),
        (NOISE, {"max_iterations": 0}, hotv.UsageError, 'max_iterations: "0" is not a number of at least 1'),
        (NOISE, {"weights": (1, 2), "strength": 2}, hotv.UsageError, "excludes"),
        (NOISE, {"spacing": (1, 2)}, hotv.UsageError, "one for each of the axes zyx"),
        (NOISE, {"spacing": (1, 0, 1)}, hotv.UsageError, "positive"),
        (NOISE, {"axes": "yx"}, hotv.UsageError, "does not name each axis"),
        (NOISE, {"mask": np.ones((20, 30, 41))}, hotv.InputError, "mask: is 41 x 30 x 20"),
        (NOISE, {"noise": "poisson"}, hotv.InputError, "image: .*negative"),
        (NOISE, {"max_memory": "1M"}, hotv.InputError, "needs at least"),
        (NOISE[..., :3], {}, hotv.UsageError, "name the axes"),
        (NOISE[:0], {}, hotv.InputError, "holds no numbers"),
        (np.array([["a"]]), {}, hotv.InputError, "holds no numbers"),
        ("-absent\udcff.nii", {}, hotv.InputError, "absent\udcff.nii: cannot be read"),
    ],
)
def test_errors(image, options, kind, words):
    with pytest.raises(kind, match=words):
        hotv.denoise(image, **options)
    assert list(Path().iterdir()) == []


def test_an_error_of_a_lazy_array_passes_through():
    class Broken:
        shape, dtype, chunks = (8, 8), np.dtype("f"), (4, 4)

        def __getitem__(self, index):
            raise ConnectionError("gone")

    with pytest.raises(ConnectionError, match="gone"):
        hotv.denoise(Broken())


def test_the_iteration_limit_warns(capfd):
    with pytest.warns(hotv.HOTVWarning, match="raise max_iterations") as caught:
        hotv.denoise(NOISE, weights=(1, 2), max_iterations=2)
    assert caught[0].filename == __file__
    assert capfd.readouterr() == ("", "")


def test_threads_do_not_disturb_each_other():
    images = [NOISE * scale for scale in (1, 2, 3, 4)]
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda image: hotv.denoise(image, weights=(1, 2), threads=1), images))
    for image, result in zip(images, results, strict=True):
        assert_array_equal(result, hotv.denoise(image, weights=(1, 2)))


def test_a_forked_worker_goes_on_with_threads():
    expected = hotv.denoise(NOISE, weights=(1, 2))
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert_array_equal(pool.apply_async(hotv.denoise, (NOISE,), {"weights": (1, 2)}).get(timeout=120), expected)


def test_another_thread_runs_meanwhile_and_ctrl_c_ends_the_work():
    # Without the lock released the timer would never fire, and these iterations would take days.
    timer = threading.Timer(0.5, signal.raise_signal, [signal.SIGINT])
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            hotv.denoise(NOISE, weights=(1, 2), tolerance=0, max_iterations=2_000_000_000)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert hotv.denoise(NOISE, weights=(9, 9)).std() < 0.1


def test_types_are_shipped():
    Path("user.py").write_text(
        "import hotv, numpy\n"
        "reveal_type(hotv.denoise('a.nii', strength=2))\n"
        "reveal_type(hotv.dti(hotv.read('a.nii')))\n"
        "hotv.denoise(numpy.ones(3), strength='much')\n"
    )
    lines = subprocess.run([sys.executable, "-m", "mypy", "user.py"], capture_output=True, text=True).stdout
    assert 'user.py:2: note: Revealed type is "hotv._image.Image"' in lines
    assert 'str, hotv._image.Image]"' in lines
    assert "user.py:4: error" in lines and "Found 1 error" in lines
